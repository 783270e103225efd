"""CSV as spreadsheets save it, and CSV that is safe to open in one."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Iterator

from bnsense.errors import Error

Row = tuple[int, list[str]]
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


def read_rows(text: str, path: str) -> Iterator[Row]:
    """Yield each row's line number and trimmed cells. Comments and Excel's `sep=` line are skipped."""
    reader = csv.reader(io.StringIO(text), delimiter=_delimiter(text), skipinitialspace=True)
    try:
        for cells in reader:
            if cells and not re.match(r"sep=|#(?: |$)", cells[0]):
                yield reader.line_num, [cell.strip() for cell in cells]
    except csv.Error as fault:
        raise Error(f"not valid CSV: {fault}", path, reader.line_num) from None


def _delimiter(text: str) -> str:
    """Take the sign that stands on most lines. On a tie the comma loses, since it may be a decimal mark."""
    lines = re.sub(r'"[^"\n]*"', "x", text[:2_000_000]).split("\n", 200)[:200]
    rows = [line for line in lines if not line.startswith("# ")]
    counts = {delimiter: sum(delimiter in row for row in rows) for delimiter in ";\t,|"}
    if counts["\t"] == counts[","] and any(",\t" in row or "\t," in row for row in rows):
        return ","
    return max(counts, key=counts.__getitem__) if any(counts.values()) else ","
