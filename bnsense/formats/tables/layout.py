"""Find the header and the named columns of a table, whichever way round it is."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain, islice, zip_longest

from bnsense.errors import Error, Warn, located
from bnsense.formats.tables.sheets import Line, unguarded
from bnsense.formats.tables.titles import Spellings, is_sure
from bnsense.network.names import level_range

ROWS_BEFORE_HEADER = 30
"""What stands above a header is short."""
# This spares the look-ups in a table of thousands of genes.
_CELLS_BEFORE_HEADER = 10_000
# More than any genome has genes.
_MOST_NAMES_IN_ROWS = 200_000
NAMES_IN_ROWS = "names in rows"
VALUES: dict[str, int | None] = {
    **dict.fromkeys(["0", "false", "off", "no"], 0),
    **dict.fromkeys(["1", "true", "on", "yes"], 1),
    **dict.fromkeys(["", "na", "n/a", "#n/a", "nan", "<na>", "<nat>", "none", "null", "?"], None),
}


@dataclass(frozen=True)
class Sheet:
    """A table's header, and the rows below it.

    `rows` can be read once. If the file has its names in rows, `name_lines` has the line of each title.
    """

    path: str
    line: int
    titles: list[str]
    rows: Iterable[Line]
    name_lines: Sequence[int] = ()

    def full_rows(self) -> Iterator[Line]:
        """Yield the rows that hold anything, each as wide as the header."""
        width, is_empty = len(self.titles), True
        for line, cells in self.rows:
            if any(cells[width:]):
                raise Error(
                    "this row has more cells than the header", self.path, line, "is a comma a decimal mark?"
                )
            is_empty = False
            yield line, cells + [""] * (width - len(cells))
        if is_empty:
            raise Error("there are no rows below the header", self.path, self.line)

    def values(
        self, line: int, cells: Sequence[str], columns: Mapping[str, int], highest: Mapping[str, int]
    ) -> list[int | None]:
        """Return a row's level in each of these columns, with None for a gap."""
        try:
            return [VALUES[cells[column]] for column in columns.values()]
        except KeyError:
            return [
                self._value(line, cells[column], name, column, highest[name])
                for name, column in columns.items()
            ]

    def line_of(self, line: int, column: int) -> int:
        """Return the line of the file on which a cell stands, also if the table was turned round."""
        return self.name_lines[column] if self.name_lines else line

    def _value(self, line: int, cell: str, name: str, column: int, highest: int) -> int | None:
        if cell.lower() in VALUES:
            return VALUES[cell.lower()]
        number = number_in(cell)
        if number in range(highest + 1):
            return int(number or 0)
        if self.name_lines:
            place = f'row "{name}", column {line}'
        else:
            place = f'row {line}, column "{name}"'
        cause, line = f'{place}: "{cell}" is not {level_range(highest)}', self.line_of(line, column)
        if number is None or highest > 1:
            hint = f"write {level_range(highest)}, and NA or nothing for a missing reading"
            raise Error(cause, self.path, line, hint)
        hint = "choose a threshold for on and off"
        raise Error(f"{cause}; binarise the readings first", self.path, line, hint)


def find_sheet(rows: Iterable[Line], path: str, is_title: Callable[[str], bool]) -> Sheet | None:
    """Find the header, and turn the table round if its names are in rows. `rows` are read twice."""
    header = find_header(rows, is_title)
    if header == NAMES_IN_ROWS:
        return _turned([row for row in rows if any(row[1][1:])], path)
    if not isinstance(header, tuple):
        return None
    return Sheet(path, *header, (row for row in rows if row[0] > header[0] and any(row[1])))


def find_header(rows: Iterable[Line], is_title: Callable[[str], bool]) -> Line | str | None:
    """Return the row with most known titles, or `NAMES_IN_ROWS` if the first column has more."""
    filled = (row for row in rows if any(row[1]))
    start = list(_start(filled))
    # Cells repeat in a table of values, so each distinct one is looked up once.
    is_known = cache(lambda cell: is_title(unguarded(cell)))
    scores = [sum(map(is_known, cells)) for _, cells in start]
    best = max(scores, default=0)
    if best < 2:
        searched = islice(chain(start, filled), _MOST_NAMES_IN_ROWS)
        named = list(islice((cells for _, cells in searched if is_known(cells[0])), best + 1))
        is_data = [len(cells) > 1 and any(cells[1:]) and all(map(_is_value, cells[1:])) for cells in named]
        if len(named) > best or (named and all(is_data)):
            return NAMES_IN_ROWS
    if not best:
        return None
    line, titles = start[scores.index(best)]
    return line, list(map(unguarded, titles))


def _start(rows: Iterator[Line]) -> Iterator[Line]:
    cells = 0
    for row in islice(rows, ROWS_BEFORE_HEADER):
        yield row
        cells += len(row[1])
        if cells > _CELLS_BEFORE_HEADER:
            return


def named_columns(
    sheet: Sheet, wanted: Iterable[str], spellings: Spellings, skipped: int | None, warn: Warn
) -> dict[str, int]:
    """Map the wanted names that have a column to it.

    `spellings` knows these, and all that they could be taken for.
    """
    exact: dict[str, list[tuple[int, int]]] = defaultdict(list)
    respelt: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for column, title in enumerate(sheet.titles):
        if title and column != skipped:
            for name in (meanings := spellings.meanings(title)):
                (exact if name == title else respelt)[name].append((column, len(meanings)))
    columns = {}
    for name in wanted:
        if found := exact.get(name) or respelt.get(name):
            (column, rivals), title = found[0], sheet.titles[found[0][0]]
            line = sheet.line_of(sheet.line, column)
            if len(found) > 1 or rivals > 1:
                hint = "give it one, spelled exactly so"
                raise Error(f'it is not clear which column is "{name}"', sheet.path, line, hint)
            if title != name and not is_sure(title, name):
                warn(located(f'the column "{title}" is read as "{name}"', sheet.path, line))
            columns[name] = column
    return columns


def number_in(cell: str) -> float | None:
    """Return the number in a cell, which may have a decimal comma, or None if it holds none."""
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return None


def _is_value(cell: str) -> bool:
    return cell.lower() in VALUES or number_in(cell) is not None


def _turned(rows: Sequence[Line], path: str) -> Sheet | None:
    if not rows:
        return None
    titles, *columns = map(list, zip_longest(*(cells for _, cells in rows), fillvalue=""))
    while not any(columns[-1]):
        columns.pop()
    return Sheet(
        path, rows[0][0], list(map(unguarded, titles)), enumerate(columns, 2), [line for line, _ in rows]
    )
