"""Cells from a table of text that has a row for each gene."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from bnsense.errors import Error, Warn
from bnsense.formats.cells.block import Block
from bnsense.formats.cells.matching import Matcher, grouping_columns
from bnsense.formats.cells.surroundings import gene_descriptions, warn_of_descriptions
from bnsense.formats.cells.table import CellTable, Numbers
from bnsense.formats.cells.text_numbers import Checker, empty_matrix, ids_among, plain_block, without_gaps
from bnsense.formats.tables.layout import Sheet
from bnsense.formats.tables.sheets import Line, TextRows, unguarded
from bnsense.formats.tables.titles import Spellings
from bnsense.messages import Option
from bnsense.network.measurements import Rows


def gene_rows_table(
    rows: Iterable[Line],
    block: Block,
    path: str,
    matcher: Matcher,
    groupings: Mapping[Option, str],
    warn: Warn,
) -> CellTable:
    """Read the rows below the header. A row that is not measured is a label if any of its cells is a word."""
    described = gene_descriptions(block.header, block.samples, block.names_in)
    warn_of_descriptions(block.header, [place for place in described if place != block.names_in], path, warn)
    reader = _Reader(rows, block, path, described, matcher, groupings)
    titles, lines, labels, places = reader.titles, reader.lines, reader.labels, reader.places
    matrix = reader.matrix[:, : len(titles)]
    while places and block.line and not block.header[places[-1]] and reader.is_empty(len(places) - 1):
        places, matrix = places[:-1], matrix[:-1]
    if not places:
        raise Error("there is no column of numbers beside the names of the genes", path, block.line or None)
    labels = {gene: texts[: len(places)] for gene, texts in labels.items()}
    columns = matcher.columns(Sheet(path, block.line, titles, (), lines))
    matcher.require_readings(columns, path, block.line or None)
    measured = {gene for values in columns.values() for gene in values}
    groups = grouping_columns(groupings, titles, path)
    texts = {titles[gene]: values for gene, values in labels.items() if gene not in measured}
    ids = [block.header[place] for place in places]
    return CellTable(
        path,
        Rows(ids if any(ids) else ids_among(texts.values(), len(ids)), texts),
        titles,
        matrix,
        columns,
        [gene for gene in range(len(titles)) if gene in measured or gene not in labels],
        lambda row, gene: (_words(titles[gene], places[row]), lines[gene]),
        {option: (titles[row], without_gaps(labels[row])) for option, row in groups.items()},
        noun="row",
    )


def _words(title: str, place: int) -> str:
    return f'row "{title}", column {place + 1}'


class _Reader:
    """Fills the `matrix` with a column for each row of the file. `places` are the file's columns of cells."""

    def __init__(
        self,
        rows: Iterable[Line],
        block: Block,
        path: str,
        described: Sequence[int],
        matcher: Matcher,
        groupings: Mapping[Option, str],
    ) -> None:
        self._block, self._path, self._matcher = block, path, matcher
        self._groupings, self._checker = groupings, Checker(path, rows)
        self.places = sorted(set(range(len(block.header))).difference(described))
        self.titles: list[str] = []
        self.lines: list[int] = []
        self.labels: dict[int, list[str]] = {}
        height = rows.lines if isinstance(rows, TextRows) else len(list(rows))
        self.matrix = empty_matrix(len(self.places), height, path)
        if isinstance(rows, TextRows):
            for after, text in rows.blocks(block.line):
                if not self._at_once(after, text, rows.delimiter, set(described)):
                    self._cell_by_cell(rows.rows_in(after, text))
        else:
            self._cell_by_cell(row for row in rows if row[0] > block.line)
        self._checker.refuse_doubtful_commas()

    def is_empty(self, cell: int) -> bool:
        genes = [gene for gene in range(len(self.titles)) if gene not in self.labels]
        return bool(np.isnan(self.matrix[cell, genes]).all()) and not any(
            texts[cell] for texts in self.labels.values()
        )

    def _is_a_label(self, titles: Sequence[str]) -> bool:
        """Say whether one of these rows is read as text, whatever it holds."""
        is_for_groups = any(Spellings(titles).meanings(title) for title in self._groupings.values())
        return is_for_groups or any(map(self._matcher.is_for_names, titles))

    def _at_once(self, after: int, text: str, delimiter: str, described: set[int]) -> bool:
        plain = plain_block(text, delimiter, len(self._block.header), described)
        if plain is None:
            return False
        numbers, titles = plain[0], list(map(unguarded, plain[1][self._block.names_in]))
        if self._is_a_label(titles):
            return False
        first = len(self.titles)
        self.matrix.T[first : first + len(titles)] = np.delete(numbers, sorted(described), axis=1)
        self.titles += titles
        self.lines += range(after + 1, after + len(titles) + 1)
        return True

    def _cell_by_cell(self, given: Iterable[Line]) -> None:
        names_in, header = self._block.names_in, self._block.header
        filled = [row for row in given if any(row[1][1:])]
        for line, row in Sheet(self._path, 0, header, filled).full_rows() if filled else ():
            gene, title, numbers = len(self.titles), unguarded(row[names_in]), Numbers()
            cells = [row[place] for place in self.places]
            self.matrix[:, gene] = numbers.of(cells)
            self.titles.append(title)
            self.lines.append(line)
            is_measured = self._matcher.is_title(title)
            if is_measured:
                self._check(numbers, cells, title, line)
            if self._is_a_label([title]) or (numbers.words and not is_measured):
                self.labels[gene] = list(map(unguarded, cells))
            if gene in self.labels and not is_measured:
                self.matrix[:, gene] = 0

    def _check(self, numbers: Numbers, cells: Sequence[str], title: str, line: int) -> None:
        self._checker.check(numbers, cells, lambda cell: (_words(title, self.places[cell]), line))
