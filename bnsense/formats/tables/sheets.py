"""CSV as spreadsheets save it, and CSV that is safe to open in one."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from bnsense.errors import Error

Line = tuple[int, list[str]]
# This much of a table is enough to see its delimiter and its header.
_SAMPLE_CHARACTERS, _SAMPLE_LINES = 2_000_000, 200
_FORMULA_STARTS = tuple("=+-@\t\r")


def write_rows(rows: Iterable[Iterable[object]]) -> str:
    """Text that a spreadsheet would run as a formula gets the leading apostrophe that keeps it text."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([_cell(value) for value in row] for row in rows)
    return text.getvalue()


def _cell(value: object) -> object:
    if isinstance(value, str):
        return f"'{value}" if value.lstrip("' ").startswith(_FORMULA_STARTS) else value
    return str(value).lower() if isinstance(value, bool) else value


def unguarded(cell: str) -> str:
    """Undo the apostrophe that `write_rows` adds."""
    return cell[1:] if cell.startswith("'") and cell.lstrip("' ").startswith(_FORMULA_STARTS) else cell


def read_rows(text: str, path: str) -> Iterator[Line]:
    """Yield each row's line number and trimmed cells. Comments and Excel's `sep=` line are skipped."""
    delimiter = _delimiter(text)
    rows = _rows(text, delimiter, path)
    sample = list(islice(rows, _SAMPLE_LINES))
    # Between commas, an extra cell may be a decimal mark, unless the row names have their quotes.
    if _lacks_title_for_row_names([cells for _, cells in sample]) and (delimiter != "," or '\n"' in text):
        sample[0][1].insert(0, "")
    return chain(sample, rows)


def _rows(text: str, delimiter: str, path: str) -> Iterator[Line]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            if cells and not re.match(r"sep=|#(?: |$)", cells[0]):
                yield reader.line_num, [cell.strip() for cell in cells]
    except csv.Error as fault:
        raise Error(f"not valid CSV: {fault}", path, reader.line_num) from None


def _lacks_title_for_row_names(rows: Sequence[Sequence[str]]) -> bool:
    """R's `write.table` starts each row with its name, and the header with no cell for those."""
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
