"""Cells from a table of text that has a column for each gene."""

from __future__ import annotations

import re
from collections.abc import Collection, Container, Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from bnsense.errors import Error
from bnsense.formats.cells.block import ROW_NAMES, Block
from bnsense.formats.cells.matching import Matcher, grouping_columns
from bnsense.formats.cells.table import CellTable, Numbers
from bnsense.formats.cells.text_numbers import Checker, empty_matrix, ids_among, plain_block, without_gaps
from bnsense.formats.tables.layout import Sheet
from bnsense.formats.tables.sheets import Line, TextRows, unguarded
from bnsense.messages import Option
from bnsense.network.measurements import Array, Rows

_ID = re.compile(
    r"(?:cell|barcode)(?:[ _.-]?(?:id|name|barcode))?|id|(?:sample|obs)[ _.-]?(?:id|names?)", re.IGNORECASE
)


class _Part(NamedTuple):
    """Some rows: their lines, all their numbers, and the texts of some columns."""

    lines: Array
    numbers: Array
    texts: dict[int, list[str]]


def gene_columns_table(
    rows: Iterable[Line], block: Block, path: str, matcher: Matcher, groupings: Mapping[Option, str]
) -> CellTable:
    """Read the rows below the header. `rows` are read more than once."""
    sheet = Sheet(path, block.line, block.header, rows)
    first_column = (cells[0] for line, cells in rows if line > block.line and any(cells))
    columns = matcher.columns(matcher.without_a_counter(sheet, first_column))
    matcher.require_readings(columns, path, sheet.line)
    measured = set(chain.from_iterable(columns.values()))
    groups = grouping_columns(groupings, sheet.titles, path)
    for_names = {column for column, title in enumerate(sheet.titles) if matcher.is_for_names(title)}
    id_column = _id_column(sheet.titles, measured | for_names)
    as_text = {column for column in (id_column, *groups.values()) if column is not None} | for_names
    body = _Reader(sheet, measured, as_text, id_column).body()
    labels = {
        sheet.titles[column]: texts
        for column, texts in sorted(body.texts.items())
        if column != id_column and column not in measured and any(texts)
    }
    if id_column is None:
        ids = ids_among(labels.values(), len(body.lines))
    else:
        ids = body.texts[id_column]
    return CellTable(
        path,
        Rows(ids, labels),
        sheet.titles,
        body.numbers,
        columns,
        [column for column in range(len(sheet.titles)) if column in measured or column not in body.texts],
        lambda row, column: _place(sheet, int(body.lines[row]), column),
        {
            option: (sheet.titles[column], without_gaps(body.texts[column]))
            for option, column in groups.items()
        },
    )


def _id_column(titles: Sequence[str], measured: Container[int]) -> int | None:
    """Find the ids by their title, or else take the first column, unless that names a node."""
    free = [(column, title) for column, title in enumerate(titles) if column not in measured]
    titled = (
        column
        for column, title in free
        if _ID.fullmatch(title) or (column == 0 and ROW_NAMES.fullmatch(title))
    )
    return next(titled, None if 0 in measured else 0)


def _place(sheet: Sheet, line: int, column: int) -> tuple[str, int]:
    return f'row {line}, column "{sheet.titles[column]}"', line


class _Reader:
    """Reads the rows below a header. A column that is not measured is text if any cell is a word."""

    def __init__(self, sheet: Sheet, measured: Collection[int], as_text: set[int], ids: int | None) -> None:
        self._sheet, self._measured, self._as_text, self._ids = sheet, measured, as_text, ids
        self._checker = Checker(sheet.path, sheet.rows)

    def body(self) -> _Part:
        sheet = self._sheet
        height = sheet.rows.lines if isinstance(sheet.rows, TextRows) else len(list(sheet.rows))
        matrix = empty_matrix(height, len(sheet.titles), sheet.path)
        body = None
        while body is None:
            body = self._filled(matrix)
        if not len(body.lines):
            raise Error("there are no rows below the header", sheet.path, sheet.line)
        self._checker.refuse_doubtful_commas()
        return body

    def _filled(self, matrix: Array) -> _Part | None:
        """Return None if one more column proves to be text. Its earlier cells must then be read again."""
        lines, size = np.empty(len(matrix), np.int32), 0
        texts: dict[int, list[str]] = {column: [] for column in self._as_text}
        for block in self._blocks():
            if len(self._as_text) > len(texts):
                return None
            part = slice(size, size + len(block.lines))
            lines[part], matrix[part], size = block.lines, block.numbers, part.stop
            for column, cells in block.texts.items():
                texts[column] += cells
        return _Part(lines[:size], matrix[:size], texts)

    def _blocks(self) -> Iterator[_Part]:
        rows = self._sheet.rows
        if not isinstance(rows, TextRows):
            yield self._cell_by_cell(row for row in rows if row[0] > self._sheet.line)
            return
        for after, text in rows.blocks(self._sheet.line):
            yield self._at_once(after, text, rows.delimiter) or self._cell_by_cell(rows.rows_in(after, text))

    def _at_once(self, after: int, text: str, delimiter: str) -> _Part | None:
        if not self._as_text.isdisjoint(self._measured):
            return None
        block = plain_block(text, delimiter, len(self._sheet.titles), self._as_text)
        if block is None:
            return None
        numbers, texts = block
        labels = {column: _as_labels(cells, column == self._ids) for column, cells in texts.items()}
        return _Part(np.arange(after + 1, after + len(numbers) + 1), numbers, labels)

    def _cell_by_cell(self, given: Iterable[Line]) -> _Part:
        sheet, width = self._sheet, len(self._sheet.titles)
        filled = [row for row in given if any(row[1])]
        if filled:
            rows = list(Sheet(sheet.path, sheet.line, sheet.titles, filled).full_rows())
        else:
            rows = []
        lines, flat = [line for line, _ in rows], list(chain.from_iterable(row[:width] for _, row in rows))
        texts = {column: _as_labels(flat[column::width], column == self._ids) for column in self._as_text}
        for column in self._as_text.difference(self._measured):
            flat[column::width] = ["0"] * len(rows)
        numbers = Numbers()
        matrix = numbers.of(flat).reshape(len(rows), width)
        if not numbers.words and not numbers.with_comma:
            return _Part(np.array(lines, int), matrix, texts)
        for column in range(width):
            if column in self._measured:
                self._check(numbers, flat[column::width], lines, column)
            elif not numbers.words.isdisjoint(flat[column::width]):
                self._as_text.add(column)
        return _Part(np.array(lines, int), matrix, texts)

    def _check(self, numbers: Numbers, cells: Sequence[str], lines: Sequence[int], column: int) -> None:
        self._checker.check(numbers, cells, lambda row: _place(self._sheet, lines[row], column))


def _as_labels(cells: Iterable[str], are_ids: bool) -> list[str]:
    """Return the texts. Labels repeat, unlike ids, so equal ones become one object."""
    labels = list(cells)
    if "'" in "".join(labels):
        labels = list(map(unguarded, labels))
    shared: dict[str, str] = {}
    return labels if are_ids else list(map(shared.setdefault, labels, labels))
