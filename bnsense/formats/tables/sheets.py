"""CSV as spreadsheets save it, and CSV that is safe to open in one."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count, islice, repeat

from bnsense.errors import Error

Line = tuple[int, list[str]]
# This much of a table is enough to see its delimiter and its header.
_SAMPLE_CHARACTERS, _SAMPLE_LINES = 2_000_000, 200
# Cells as Python's strings take many times the room of their text, so it is read this much at a time.
_BLOCK_CHARACTERS = 1_000_000
# Names and descriptions are shorter than this.
_ROOM_FOR_A_CELL = 200
_FORMULA_STARTS = tuple("=+-@\t\r")
_NEEDS_CARE = re.compile(r"""[,"]|\n[-=+@' ]""")


def write_rows(rows: Iterable[Iterable[object]]) -> str:
    """Write CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([_cell(value) for value in row] for row in rows)
    return text.getvalue()


def written_cells(texts: Sequence[str]) -> Sequence[str]:
    """Write printable texts as `write_rows` would, but quickly where none needs quotes or a guard."""
    if not _NEEDS_CARE.search("\n" + "\n".join(texts)):
        return texts
    return [line[1:] for line in write_rows(["", text] for text in texts).split("\n")[:-1]]


def distinct_titles(titles: Sequence[str]) -> list[object]:
    """Number a title that stands again, as pandas would."""
    distinct: dict[object, None] = {}
    for title in titles:
        spellings = chain([title], map("{}.{}".format, repeat(title), count(1)))
        distinct[next(each for each in spellings if each not in distinct)] = None
    return list(distinct)


def _cell(value: object) -> object:
    if isinstance(value, str):
        return f"'{value}" if value.lstrip("' ").startswith(_FORMULA_STARTS) else value
    return str(value).lower() if isinstance(value, bool) else value


def unguarded(cell: str) -> str:
    """Undo the apostrophe that `write_rows` adds."""
    if cell.startswith("'") and cell.lstrip("' ").startswith(_FORMULA_STARTS):
        return cell[1:]
    return cell


class TextRows:
    """Each row's line number and trimmed cells, as often as they are asked for.

    Comments, Markdown's fences and Excel's `sep=` line are skipped.
    """

    def __init__(self, text: str, path: str) -> None:
        self.delimiter, self.lines = _delimiter(text), text.count("\n") + 1
        self._text, self._path = _without_margin(text, self.delimiter), path

    def __iter__(self) -> Iterator[Line]:
        rows = self.as_written()
        sample = list(islice(rows, _SAMPLE_LINES))
        # Between commas, an extra cell may be a decimal mark, unless the row names have their quotes.
        may_have_row_names = self.delimiter != "," or '\n"' in self._text
        if may_have_row_names and _lacks_title_for_row_names([cells for _, cells in sample]):
            sample[0][1].insert(0, "")
        return chain(sample, rows)

    def as_written(self) -> Iterator[Line]:
        """Yield the rows without the empty title that is added for the row names of R."""
        return chain.from_iterable(self.rows_in(*block) for block in self.blocks())

    def heads(self, width: int) -> Iterator[Line]:
        """Yield the first cells of each row, which is much quicker than the whole rows of a wide table."""
        for after, block in self.blocks():
            if '"' in block or self.delimiter == " ":
                yield from ((line, cells[:width]) for line, cells in self._quoted_rows(after, block, width))
                continue
            for line, text in enumerate(block.split("\n"), after + 1):
                if not text.startswith("# "):
                    yield line, list(map(str.strip, text.split(self.delimiter, width)[:width]))

    def _quoted_rows(self, after: int, block: str, width: int) -> Iterator[Line]:
        """Yield the rows of a block. If only their first cells have quotes, the rest is cut off unread."""
        room, lines = _ROOM_FOR_A_CELL * width, block.split("\n")
        if all(text.find('"', room) < 0 for text in lines):
            block = "\n".join(text[: 2 * room] for text in lines)
        return self.rows_in(after, block)

    def with_header_uncommented(self) -> tuple[int, TextRows] | None:
        """Read the last comment above the rows as a row, and give its line. NumPy writes a header so."""
        comments = re.match(r"(?:[ \t]*\n|#.*\n)*?(#)(?:.*)\n(?!\s*#)", self._text)
        if not comments:
            return None
        place = comments.start(1)
        rows = TextRows(f"{self._text[:place]}{self._text[place + 1 :].lstrip(' ')}", self._path)
        return self._text.count("\n", 0, place) + 1, rows

    def blocks(self, after: int = 0) -> Iterator[tuple[int, str]]:
        """Yield the text below a line in blocks of whole rows, each with the number of lines above it."""
        text, start = self._text, 0
        for _ in range(after):
            start = self._end_of_line(start)
        while start < len(text):
            end = self._end_of_line(start + _BLOCK_CHARACTERS)
            quotes = text.count('"', start, end)
            while quotes % 2 and end < len(text):
                further = self._end_of_line(end)
                quotes, end = quotes + text.count('"', end, further), further
            yield after, text[start:end]
            after, start = after + text.count("\n", start, end), end

    def rows_in(self, after: int, block: str) -> Iterator[Line]:
        """Yield the rows of a block that starts after this many lines."""
        reader = csv.reader(io.StringIO(block), delimiter=self.delimiter, skipinitialspace=True)
        try:
            for cells in reader:
                if cells and cells[0] != "#" and not cells[0].startswith(("sep=", "# ", "```")):
                    yield after + reader.line_num, list(map(str.strip, cells))
        except csv.Error as fault:
            raise Error(f"not valid CSV: {fault}", self._path, after + reader.line_num) from None

    def _end_of_line(self, place: int) -> int:
        return self._text.find("\n", place) + 1 or len(self._text)


def _without_margin(text: str, delimiter: str) -> str:
    """Drop the columns on the left that are empty throughout."""
    sign = re.escape(delimiter)
    if delimiter == " " or re.search(rf"(?m)^[^{sign}\n]", text):
        return text
    margin = min(map(len, re.findall(rf"(?m)^{sign}+(?=[^{sign}\n])", text)), default=1)
    return re.sub(rf"(?m)^{sign}{{1,{margin}}}", "", text)


def _lacks_title_for_row_names(rows: Sequence[Sequence[str]]) -> bool:
    """Say whether rows start with names for which the header has no cell, as from R's `write.table`."""
    body = [cells for cells in rows[1:] if any(cells)]
    names = {cells[0] for cells in body}
    is_longer = all(len(cells) == len(rows[0]) + 1 for cells in body) and any(cells[-1] for cells in body)
    return is_longer and len(names) == len(body) and not names & {"", "0"}


def _delimiter(text: str) -> str:
    """Take the sign that stands on most lines. On a tie the comma loses, since it may be a decimal mark.

    Spaces part the cells only if they stand in most lines, and in more than any of those signs.
    """
    lines = re.sub(r'"[^"\n]*"', "x", text[:_SAMPLE_CHARACTERS]).split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES]
    rows = [line for line in lines if line.strip() and not line.startswith("# ")]
    counts = {delimiter: sum(delimiter in row for row in rows) for delimiter in ";\t,|"}
    spaced = sum(bool(re.search(r"[^\s,;|] +[^\s,;|]", row)) for row in rows)
    if 2 * spaced >= len(rows) > 1 and spaced > max(counts.values()) and re.search(r"\S +\S", rows[-1]):
        return " "
    if counts["\t"] == counts[","] and any(",\t" in row or "\t," in row for row in rows):
        return ","
    return max(counts, key=counts.__getitem__) if any(counts.values()) else ","
