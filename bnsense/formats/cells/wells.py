"""Cells from a long table, as qPCR machines write it: a row for a well, with its sample, gene and value."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import compress
from typing import NamedTuple

import numpy as np

from bnsense.errors import Error, Warn, listed, located
from bnsense.formats.cells.block import SAMPLE_TITLE, Block
from bnsense.formats.cells.cycles import CycleMarks, may_be_undetected
from bnsense.formats.cells.matching import Matcher, grouping_columns
from bnsense.formats.cells.options import ReadingOptions
from bnsense.formats.cells.replicate_wells import (
    controls_among,
    differ_like_samples,
    is_technical,
    parts_a_sample,
)
from bnsense.formats.cells.table import UNDETECTED, CellTable, Numbers
from bnsense.formats.cells.text_numbers import Checker, empty_matrix, without_gaps
from bnsense.formats.tables.layout import Sheet
from bnsense.formats.tables.left_out import Column, columns_of, name_left_out, name_of, tells_apart, unused
from bnsense.formats.tables.sheets import Line, unguarded
from bnsense.messages import Note, Option
from bnsense.network.measurements import Array, Rows

# One maker writes the T of CT as a Cyrillic letter.
_CYCLES = re.compile(r"c[tqpт]|c\([tq]\)|c[tq] value|crt", re.IGNORECASE)
_AMOUNT = re.compile(r"values?|expr(?:ession)?|counts?|amount|level|tpm", re.IGNORECASE)
_HINT = 'title the columns "sample", "gene" and "value", or "Cq"; or give a row for each cell'
_DOCUMENTED = ("cq", "value")


class _Wells(NamedTuple):
    """The line of each well, all columns, and the places of the samples, the genes and the values."""

    lines: Sequence[int]
    columns: Sequence[Column]
    used: tuple[int, int, int]

    @property
    def samples(self) -> Column:
        return self.columns[self.used[0]]

    @property
    def genes(self) -> Column:
        return self.columns[self.used[1]]

    @property
    def values(self) -> Column:
        return self.columns[self.used[2]]

    @property
    def others(self) -> list[Column]:
        return [column for column in self.columns if column.place not in self.used]


def wells_table(
    rows: Iterable[Line], block: Block, path: str, matcher: Matcher, options: ReadingOptions, warn: Warn
) -> CellTable:
    """Turn the wells into a row for each sample. Replicates of one sample and gene are averaged."""
    value_in = _value_column(block, path)
    used = _sample_column(block, value_in, path), block.names_in, value_in
    wells = _wells_in(rows, block, used, path, warn)
    value_title = wells.values.title
    is_ct = str(options.values).lower() == "ct" or (
        not options.values and bool(_CYCLES.fullmatch(value_title))
    )
    wells, values = _without_controls(wells, _values(wells, Checker(path, rows)), is_ct, path, warn)
    parting = _parting(wells)
    samples = _samples_of(wells.samples, parting, path, warn)
    (ids, cell_of), (titles, gene_of) = _numbered(samples), _numbered(wells.genes.cells)
    columns = matcher.columns(Sheet(path, block.line, titles, ()))
    matcher.require_readings(columns, path, block.line)
    if is_ct:
        marks = CycleMarks([values])
        marks.tell(path, warn)
        values = marks.applied(values)
    matrix = _averaged(values, cell_of, gene_of, empty_matrix(len(ids), len(titles), path))
    message = (
        f'this is a long table, with a row for each well. Its cells are in "{wells.samples.title}", its '
        f'genes in "{wells.genes.title}" and its values in "{value_title}". Replicates are averaged'
    )
    warn(located(Note(message), path))
    if differ_like_samples(values, cell_of, gene_of):
        message = "the wells that are averaged differ more than the samples do, so they may be no replicates"
        warn(located(f"{message}; give each sample a name of its own", path))
    of_samples, *shared = _shared_by_wells([wells.samples, *wells.others], cell_of.tolist())
    labels = [column for column in shared if _is_a_label(column, matcher)]
    groups = _groups_among([of_samples, *shared], options, path)
    used_too = [*labels, *groups.values(), *parting]
    reason = partial(_why_it_may_matter, wells, list(zip(samples, wells.genes.cells)), matcher)
    name_left_out(unused(wells.others, {column.place for column in used_too}), reason, path, warn)
    return CellTable(
        path,
        Rows(ids, {column.title: column.cells for column in labels}),
        titles,
        matrix,
        columns,
        range(len(titles)),
        lambda row, gene: (f'sample "{ids[row]}", gene "{titles[gene]}"', None),
        {option: (column.title, without_gaps(column.cells)) for option, column in groups.items()},
        are_marked_cycles=is_ct,
        noun="gene",
    )


def _wells_in(
    rows: Iterable[Line], block: Block, used: tuple[int, int, int], path: str, warn: Warn
) -> _Wells:
    sample_in, gene_in, _ = used
    below = [(line, cells) for line, cells in rows if line > block.line and any(cells)]
    last = max(sample_in, gene_in)
    named = [
        (line, cells) for line, cells in below if last < len(cells) and cells[sample_in] and cells[gene_in]
    ]
    if not named:
        raise Error(f'no row has both a "{block.header[sample_in]}" and a gene', path, block.line, _HINT)
    if len(named) < len(below):
        warn(located(f"{len(below) - len(named):,} rows name no sample or no gene, and are left out", path))
    columns = [
        each._replace(cells=list(map(unguarded, each.cells))) for each in columns_of(block.header, named)
    ]
    return _Wells([line for line, _ in named], columns, used)


def _without_controls(
    wells: _Wells, values: Array, is_ct: bool, path: str, warn: Warn
) -> tuple[_Wells, Array]:
    is_undetected = may_be_undetected(values) if is_ct else ~np.isfinite(values)
    signs = controls_among(wells.others, wells.samples, is_undetected)
    is_kept = [not sign for sign in signs]
    if all(is_kept):
        return wells, values
    kinds = listed(list(dict.fromkeys(filter(None, signs))))
    if not any(is_kept):
        raise Error(f"all wells are controls: {kinds}", path)
    message = f"{is_kept.count(False):,} wells are controls or are marked to be omitted, and are left out"
    warn(located(f"{message}: {kinds}", path))
    columns = [column._replace(cells=list(compress(column.cells, is_kept))) for column in wells.columns]
    return _Wells(list(compress(wells.lines, is_kept)), columns, wells.used), values[is_kept]


def _parting(wells: _Wells) -> list[Column]:
    """Return the further columns that name a sample. Their order in the table makes no difference."""
    found = (
        column for column in wells.others if parts_a_sample(column, wells.samples.cells, wells.genes.cells)
    )
    return sorted(found, key=lambda column: column.title)


def _samples_of(samples: Column, parting: Sequence[Column], path: str, warn: Warn) -> list[str]:
    """Return the sample of each well."""
    if parting:
        message = f"wells of one {name_of(samples)} differ in {listed(list(map(name_of, parting)))}"
        warn(located(f"{message}, so they are taken as different samples, and are not averaged", path))
    parts = zip(samples.cells, *(column.cells for column in parting))
    return [" / ".join(filter(None, names)) for names in parts]


def _groups_among(columns: Sequence[Column], options: ReadingOptions, path: str) -> dict[Option, Column]:
    places = grouping_columns(options.groupings, [column.title for column in columns], path)
    return {option: columns[place] for option, place in places.items()}


def _is_a_label(column: Column, matcher: Matcher) -> bool:
    return matcher.is_for_names(column.title) or any(map(Numbers().is_word, column.cells))


def _why_it_may_matter(
    wells: _Wells, pairs: Sequence[tuple[str, str]], matcher: Matcher, column: Column
) -> str | None:
    """`pairs` has the sample and the gene of each well."""
    if _CYCLES.fullmatch(column.title) or _AMOUNT.fullmatch(column.title):
        if column.cells == wells.values.cells:
            return None
        return "although {it} may hold the values too"
    if column.cells != wells.genes.cells and any(map(matcher.is_title, set(column.cells))):
        return "although {it} names genes too"
    # A column with a text of its own for nearly every well only counts them.
    has_groups = 2 * len(set(column.cells)) <= len(pairs)
    if has_groups and not is_technical(column) and tells_apart(column, pairs):
        return "although {it} tells apart wells that are averaged"
    return None


def _value_column(block: Block, path: str) -> int:
    for pattern in (_CYCLES, _AMOUNT):
        if titled := [place for place, title in enumerate(block.header) if pattern.fullmatch(title)]:
            return min(titled, key=lambda place: block.header[place].lower() not in _DOCUMENTED)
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


def _numbered(texts: Sequence[str]) -> tuple[list[str], Array]:
    """Return the distinct texts, and the number of each well's among those."""
    places: dict[str, int] = {}
    numbers = [places.setdefault(text, len(places)) for text in texts]
    return list(places), np.array(numbers)


def _values(wells: _Wells, checker: Checker) -> Array:
    numbers, column = Numbers(), wells.values
    values = numbers.of(column.cells)
    checker.check(numbers, column.cells, lambda well: (f'column "{column.title}"', wells.lines[well]))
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


def _shared_by_wells(columns: Sequence[Column], cell_of: Sequence[int]) -> list[Column]:
    """Return the columns on which all wells of each sample agree, with one cell for each sample."""
    shared = []
    for column in columns:
        pairs = set(zip(cell_of, column.cells))
        if len(pairs) == max(cell_of) + 1:
            shared.append(column._replace(cells=[text for _, text in sorted(pairs)]))
    return shared
