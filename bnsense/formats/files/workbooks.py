"""One sheet of an Excel workbook as CSV, in which each row is the line of the same number."""

from __future__ import annotations

import csv
import io
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

import openpyxl  # With defusedxml installed, it refuses XML entities.
from openpyxl.reader.workbook import WorkbookParser
from openpyxl.utils import coordinate_to_tuple, range_boundaries
from openpyxl.utils.escape import unescape

from bnsense.errors import Error, located

WORKBOOK = "xl/workbook.xml"

_FORMULA = re.compile(
    rb"<(?:\w+:)?c\b([^<>]*)>\s*<(?:\w+:)?f\b[^<>]*?(?:/>|>[^<]*</(?:\w+:)?f>)\s*(?:<(?:\w+:)?v>([^<]*))?"
)
_PLACE, _MERGED = re.compile(rb'\br="([A-Z]+\d+)"'), re.compile(rb'mergeCell\s+ref="([A-Z]+\d+:[A-Z]+\d+)"')
_RECALCULATES = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_VALUE = re.compile(r"[-+.,\d]+|true|false|on|off|yes|no", re.IGNORECASE)

_STRICT, _USUAL = b"http://purl.oclc.org/ooxml/", b"http://schemas.openxmlformats.org/"
_USUAL_NAMESPACES = {
    _STRICT + b"spreadsheetml/main": _USUAL + b"spreadsheetml/2006/main",
    _STRICT + b"officeDocument/relationships": _USUAL + b"officeDocument/2006/relationships",
}

_Row = list[str]


def main_sheet(data: bytes, path: str, most_bytes: int, preferred: str) -> tuple[str, list[str]]:
    """Return the `preferred` sheet, or else the first visible one that holds anything, and any warnings."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # About styles and extensions that it drops.
        data = _transitional(data)
        sheets = _sheets(data)
        named = [sheet for sheet in sheets if sheet.title.strip().lower() == preferred.lower()]
        filled = named or [sheet for sheet in sheets if sheet.sheet_state == "visible" and _is_filled(sheet)]
        if not filled:
            for hidden in filter(_is_filled, sheets):
                cause = f'every visible sheet is empty, and the sheet "{hidden.title}" is hidden'
                raise Error(cause, path, hint="unhide it")
            return "", []
        text, lacks_values = _as_csv(filled[0], data, path, most_bytes)
    messages = []
    if len(filled) > 1:
        messages.append(
            f'only the sheet "{filled[0].title}" is read, and not "{filled[1].title}" or any after it'
        )
    if lacks_values:
        messages.append(
            "a formula has no saved value, and is read as an empty cell; save the file from a spreadsheet"
        )
    return text, [located(message, path) for message in messages]


def sheet_named(title: str, data: bytes, path: str, most_bytes: int) -> str | None:
    """Return one more sheet of a workbook that has been read already, if it has one of this name."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        data = _transitional(data)
        for sheet in _sheets(data):
            if sheet.title.strip().lower() == title.lower():
                return _as_csv(sheet, data, path, most_bytes)[0]
    return None


def _transitional(data: bytes) -> bytes:
    """Rewrite a Strict Open XML workbook in the usual namespaces. In its own, openpyxl finds no sheet."""
    workbook = zipfile.ZipFile(io.BytesIO(data)).read(WORKBOOK)
    if any(namespace in workbook for namespace in _USUAL_NAMESPACES):
        return _rewritten(data)
    return data


@lru_cache(maxsize=1)  # A second sheet of the same workbook may be asked for next.
def _rewritten(data: bytes) -> bytes:
    archive, rewritten = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
    with zipfile.ZipFile(rewritten, "w") as copy:
        for name in archive.namelist():
            member = archive.read(name).replace(b' conformance="strict"', b"")
            for strict, usual in _USUAL_NAMESPACES.items():
                member = member.replace(strict, usual)
            copy.writestr(name, member)
    return rewritten.getvalue()


def _is_filled(sheet: Any) -> bool:
    return any(cell is not None for row in sheet.values for cell in row)


def _sheets(data: bytes) -> list[Any]:
    workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    sheets = list(workbook.worksheets)
    for sheet in sheets:
        sheet.reset_dimensions()  # Some programs write wrong ones, which would hide cells.
    return sheets


def _as_csv(sheet: Any, data: bytes, path: str, most_bytes: int) -> tuple[str, bool]:
    """Return the text, and whether a formula lacks its value.

    openpyxl streams neither formulas beside their values nor merged cells, so those are found in the XML.
    """
    archive = zipfile.ZipFile(io.BytesIO(data))
    parser = WorkbookParser(archive, WORKBOOK, keep_links=False)
    parser.parse()
    markup = archive.read(
        next(link.target for listed_sheet, link in parser.find_sheets() if listed_sheet.name == sheet.title)
    )
    unsaved = _unsaved_formulas(markup, bool(_RECALCULATES.search(archive.read(WORKBOOK))))
    ranges = [range_boundaries(found.decode()) for found in _MERGED.findall(markup)]
    rows, size = [], 0
    for row in _with_merged_cells(_rows(sheet, unsaved), ranges):
        rows.append(row)
        size += sum(map(len, row)) + len('"",') * len(row)
        if size > most_bytes:
            raise Error(f"this sheet holds more than {most_bytes >> 20} MiB, which is the limit", path)
    text = io.StringIO()
    csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL).writerows(_without_margin(rows))
    return text.getvalue(), bool(unsaved)


def _unsaved_formulas(markup: bytes, recalculates: bool) -> set[tuple[int, int]]:
    """Return their rows and columns. XlsxWriter stores 0 for every formula, and asks for recalculation."""
    places = set()
    for attributes, value in _FORMULA.findall(markup):
        is_empty_text = not value and b't="str"' in attributes and not recalculates
        if (not value and not is_empty_text) or (value == b"0" and recalculates):
            place = _PLACE.search(attributes)
            places.add(coordinate_to_tuple(place[1].decode()) if place else (0, 0))
    return places


def _rows(sheet: Any, unsaved: set[tuple[int, int]]) -> Iterator[_Row]:
    for number, cells in enumerate(sheet.values, 1):
        known = (None if (number, column) in unsaved else cell for column, cell in enumerate(cells, 1))
        yield ["" if cell is None else " ".join(_unescaped(str(cell)).split()) for cell in known]


def _unescaped(text: str) -> str:
    """Undo codes such as _x000D_, which stands for a carriage return."""
    return str(unescape(text)).encode(errors="replace").decode() if "_x" in text else text


def _with_merged_cells(rows: Iterator[_Row], ranges: Iterable[tuple[int, int, int, int]]) -> Iterator[_Row]:
    """Give a merged cell's value to all that it covers, unless it is a heading with nothing beside it."""
    starting: dict[int, list[tuple[range, int]]] = defaultdict(list)
    for left, top, right, bottom in ranges:
        starting[top].append((range(left - 1, right), bottom))
    spreading: list[tuple[range, int, str]] = []
    number = 1
    while (row := next(rows, None)) is not None or spreading:
        row = row or []
        for columns, bottom in starting.get(number, ()):
            if value := "".join(row[columns.start : columns.start + 1]):
                spreading.append((columns, bottom, value))
        merged = {column for columns, _, _ in spreading for column in columns}
        has_unmerged_cells = bool(merged) and any(
            cell for column, cell in enumerate(row) if column not in merged
        )
        for columns, _, value in spreading:
            if has_unmerged_cells or _VALUE.fullmatch(value):
                row += [""] * (columns.stop - len(row))
                row[columns.start : columns.stop] = [value] * len(columns)
        yield row
        number += 1
        spreading = [each for each in spreading if each[1] >= number]


def _without_margin(rows: list[_Row]) -> Iterator[_Row]:
    """Drop the columns to the left of the table. A title, which is one cell, may stand in them."""
    filled = [[column for column, cell in enumerate(row) if cell][:2] for row in rows]
    starts = [columns[0] for columns in filled if columns[1:]] or [
        columns[0] for columns in filled if columns
    ]
    margin = min(starts, default=0)
    for row, columns in zip(rows, filled):
        yield row[min([margin, *columns]) :]
