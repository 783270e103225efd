"""Cells from a long table, as qPCR machines write it: a row for a well, with its sample, gene and value."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from bnsense.errors import Error, Note, Warn, listed, located
from bnsense.formats.cells.block import SAMPLE_TITLE, Block
from bnsense.formats.cells.cycles import CycleMarks
from bnsense.formats.cells.matching import Matcher, column_for_groups
from bnsense.formats.cells.options import ReadingOptions
from bnsense.formats.cells.table import UNDETECTED, CellTable, Numbers
from bnsense.formats.cells.text_numbers import Checker, empty_matrix, without_gaps
from bnsense.formats.tables.layout import Sheet
from bnsense.formats.tables.sheets import Line, unguarded
from bnsense.network.readings import Array, Rows

# One maker writes the T of CT as a Cyrillic letter.
_CYCLES = re.compile(r"c[tqpт]|c\([tq]\)|c[tq] value|crt", re.IGNORECASE)
_AMOUNT = re.compile(r"values?|expr(?:ession)?|counts?|amount|level|tpm", re.IGNORECASE)
_HINT = 'title the columns "sample", "gene" and "value", or "Cq"; or give a row for each cell'


def wells_table(
    rows: Iterable[Line], block: Block, path: str, matcher: Matcher, options: ReadingOptions, warn: Warn
) -> CellTable:
    """Turn the wells into a row for each sample. Replicates of one sample and gene are averaged."""
    header, gene_in = block.header, block.names_in
    value_in = _value_column(block, path)
    sample_in = _sample_column(block, value_in, path)
    below = [(line, cells + [""] * len(header)) for line, cells in rows if line > block.line and any(cells)]
    wells = [(line, cells) for line, cells in below if cells[sample_in] and cells[gene_in]]
    if not wells:
        raise Error(f'no row has both a "{header[sample_in]}" and a gene', path, block.line, _HINT)
    if len(wells) < len(below):
        warn(located(f"{len(below) - len(wells):,} rows name no sample or no gene, and are left out", path))
    (ids, cell_of), (titles, gene_of) = (_numbered(wells, column) for column in (sample_in, gene_in))
    columns = matcher.columns(Sheet(path, block.line, titles, ()))
    matcher.require_readings(columns, path, block.line)
    values = _values(wells, value_in, header, Checker(path, rows))
    is_ct = str(options.values).lower() == "ct" or (
        not options.values and _CYCLES.fullmatch(header[value_in])
    )
    if is_ct:
        marks = CycleMarks([values])
        marks.tell(path, warn)
        values = marks.applied(values)
    matrix = _averaged(values, cell_of, gene_of, empty_matrix(len(ids), len(titles), path))
    message = (
        f'this is a long table, with a row for each well. Its cells are in "{header[sample_in]}", its genes '
        f'in "{header[gene_in]}" and its values in "{header[value_in]}". Replicates are averaged'
    )
    warn(located(Note(message), path))
    labels = _labels(wells, cell_of.tolist(), header, (sample_in, gene_in, value_in))
    worded = [
        title
        for title in labels
        if matcher.is_for_variants(title) or any(map(Numbers().is_word, labels[title]))
    ]
    group = options.by and _group_title(options.by, header[sample_in], labels, path)
    return CellTable(
        path,
        Rows(ids, {title: labels[title] for title in worded}),
        titles,
        matrix,
        columns,
        range(len(titles)),
        lambda row, gene: (f'sample "{ids[row]}", gene "{titles[gene]}"', None),
        (group, without_gaps(labels.get(group, ids))) if group else None,
        are_marked_cycles=bool(is_ct),
    )


def _value_column(block: Block, path: str) -> int:
    for pattern in (_CYCLES, _AMOUNT):
        if titled := [place for place, title in enumerate(block.header) if pattern.fullmatch(title)]:
            return titled[0]
    numbers = Numbers()
    numeric = [
        place
        for place, title in enumerate(block.header)
        if not SAMPLE_TITLE.fullmatch(title)
        and any(numbers.is_reading(row[place]) for row in block.samples if place < len(row))
    ]
    if len(numeric) != 1:
        names = listed([f'"{block.header[place]}"' for place in numeric]) or "none of its columns"
        cause = f"this is a long table, with a row for each well, and its values may be in {names}"
        raise Error(cause, path, block.line, _HINT)
    return numeric[0]


def _sample_column(block: Block, value_in: int, path: str) -> int:
    others = [place for place in range(len(block.header)) if place not in (block.names_in, value_in)]
    titled = [place for place in others if SAMPLE_TITLE.fullmatch(block.header[place])]
    # A sample may hold many cells.
    titled.sort(key=lambda place: block.header[place].lower().startswith(("sample", "specimen")))
    if not titled and len(others) != 1:
        cause = "this is a long table, with a row for each well, and no column is titled as the samples"
        raise Error(cause, path, block.line, _HINT)
    return (titled or others)[0]


def _numbered(wells: Sequence[Line], column: int) -> tuple[list[str], Array]:
    """Return a column's distinct texts, and the number of each well's among those."""
    places: dict[str, int] = {}
    own = [places.setdefault(unguarded(cells[column]), len(places)) for _, cells in wells]
    return list(places), np.array(own)


def _values(wells: Sequence[Line], column: int, header: Sequence[str], checker: Checker) -> Array:
    numbers, texts = Numbers(), [cells[column] for _, cells in wells]
    values = numbers.of(texts)
    checker.check(numbers, texts, lambda well: (f'column "{header[column]}"', wells[well][0]))
    checker.refuse_doubtful_commas()
    return values


def _averaged(values: Array, cell_of: Array, gene_of: Array, matrix: Array) -> Array:
    """Fill the matrix. A gene is undetected if it is so in most of its replicates."""

    def sums(weights: Array) -> Array:
        places = cell_of * matrix.shape[1] + gene_of
        return np.bincount(places, weights, matrix.size).reshape(matrix.shape)

    is_undetected = values == UNDETECTED
    is_number = ~np.isnan(values) & ~is_undetected
    counts = sums(is_number)
    matrix[:] = np.where(counts > 0, sums(np.where(is_number, values, 0)) / np.maximum(counts, 1), np.nan)
    matrix[sums(is_undetected) > counts] = UNDETECTED
    return matrix


def _labels(
    wells: Sequence[Line], cell_of: Sequence[int], header: Sequence[str], used: Sequence[int]
) -> dict[str, list[str]]:
    """Return the other columns on which all wells of each sample agree."""
    labels = {}
    for place, title in enumerate(header):
        pairs = {(cell, cells[place]) for cell, (_, cells) in zip(cell_of, wells)}
        if place not in used and len(pairs) == max(cell_of) + 1:
            labels[title] = [unguarded(text) for _, text in sorted(pairs)]
    return labels


def _group_title(by: str, of_samples: str, labels: Mapping[str, Sequence[str]], path: str) -> str:
    titles = [of_samples, *labels]
    return titles[column_for_groups(by, titles, path)]
