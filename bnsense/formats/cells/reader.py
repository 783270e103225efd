"""Read any table of cells into measurements of a model's nodes."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import numpy as np

from bnsense.errors import Error, Warn, listed, located, one_of, wrong_type
from bnsense.formats.cells import annotated, refusals
from bnsense.formats.cells.amounts import MANY_GENES, Amounts, are_levels
from bnsense.formats.cells.condition_column import with_condition_column
from bnsense.formats.cells.frames import frame_table
from bnsense.formats.cells.matching import Matcher
from bnsense.formats.cells.options import Cells, ReadingOptions
from bnsense.formats.cells.surroundings import without_summaries
from bnsense.formats.cells.table import CellTable
from bnsense.formats.cells.text import text_table
from bnsense.formats.cells.text_numbers import TOO_LARGE
from bnsense.formats.cells.unused_columns import name_other_genes
from bnsense.formats.cells.variant_column import with_variants
from bnsense.formats.files import source
from bnsense.formats.tables.sheets import TextRows
from bnsense.formats.tables.sources import rows_of
from bnsense.messages import Message, Option
from bnsense.network.measurements import KINDS_OF_VALUES, Groups, Measurements, Rows, ValueKind
from bnsense.network.names import level_range
from bnsense.network.problem import Problem
from bnsense.network.sensors import highest_readings

# Enough of a file to see its mark, even through gzip.
_START_BYTES = 4096
# In a smaller table, a cell's neighbours would be too large a part of all. In a larger one, comparing
# every cell with every other would take longer than all the rest.
_FEWEST_FOR_NEIGHBOURS, _MOST_FOR_NEIGHBOURS = 100, 20_000
# scanpy gives each cell 14 neighbours, and hardly anyone asks for fewer than these.
_FEWEST_IN_A_GRAPH = 4
# Leaving out a few cells of poor quality does a graph no harm.
_SHARE_IF_CUT = 0.15
_NEARLY_1 = 0.9999


def read_cells(cells: Cells, problem: Problem, options: ReadingOptions, warn: Warn) -> Measurements:
    """Use every column that stands for an input, a node or a sensor."""
    if options.values is None:
        stated = None
    else:
        stated = one_of(options.values, KINDS_OF_VALUES, "values")
    for role, name in (("layer", options.layer), ("by", options.by), ("labels", options.labels)):
        if not isinstance(name, str | None):
            raise wrong_type(name, role, "give its name")
    matcher = Matcher(problem, options.genes, warn)
    path = os.fspath(cells) if isinstance(cells, str | os.PathLike) else "<rows>"
    with blaming_the_table(path), _table(cells, matcher, problem, options, warn) as whole:
        table = without_summaries(whole, warn)
        highest = highest_readings(problem.model, problem.sensors)
        amounts = Amounts(table, highest)
        result = _measurements(table, amounts, matcher, problem, stated, warn)
        _warn_of_absent(result, problem, warn)
        if problem.question.conditions:
            result = with_condition_column(result, problem, matcher, warn)
        seeks_neighbours = options.neighbours and result.kind != "binary" and options.by is None
        name_other_genes(
            table, amounts.other_genes, matcher, result.kind == "counts" or seeks_neighbours, warn
        )
        if problem.question.variants:
            result = with_variants(result, problem.question.variants, matcher, warn)
        result = replace(
            result,
            groups=_groups_of(Option("by"), table, warn),
            labels=_groups_of(Option("labels"), table, warn),
        )
        if seeks_neighbours:
            return _with_neighbours(result, table, amounts, warn)
        return result


@contextmanager
def blaming_the_table(path: str | None) -> Iterator[None]:
    """Say that it was the table, and not the model, if memory runs out in this block."""
    try:
        yield
    except MemoryError:
        hint = "save it as .h5ad, which is read in parts; or keep fewer cells or genes"
        raise Error("there is not enough memory for this table of cells", path, hint=hint) from None


@contextmanager
def _table(
    cells: Cells, matcher: Matcher, problem: Problem, options: ReadingOptions, warn: Warn
) -> Iterator[CellTable]:
    def annotated_table(data: annotated.Annotated, path: str) -> CellTable:
        inputs = problem.model.inputs
        return annotated.annotated_table(data, path, matcher, inputs, options.layer, options.groupings, warn)

    if annotated.is_annotated(cells):
        yield annotated_table(annotated.parts_of(cells), "<AnnData>")
        return
    if isinstance(cells, str | os.PathLike):
        path = os.fspath(cells)
        content = _content(path)
        if not isinstance(content, tuple):
            with annotated.opened(content, path) as data:
                yield annotated_table(data, path)
            return
        for message in content[1]:
            warn(message)
        table = text_table(TextRows(content[0], path), path, matcher, options, warn)
        del content  # The text is larger than its numbers.
    elif hasattr(cells, "itertuples"):
        table = frame_table(cells, matcher, options, warn)
    else:
        table = text_table(*rows_of(cells, counter="cell")[:2], matcher, options, warn)
    if options.layer is not None:
        warn(located(Message(Option("layer"), " has no effect: only an .h5ad has layers"), table.path))
    yield table


def _content(path: str) -> str | io.BytesIO | tuple[str, list[str]]:
    """Return where an HDF5 file can be read from, or else the text with any warnings."""
    refusals.refuse_by_name(path)
    if path != "-" and os.path.isfile(path):
        with suppress(OSError), open(path, "rb") as stream:
            start = stream.read(_START_BYTES)
            refusals.refuse_by_content(start, path)
            if annotated.is_hdf5(start):
                return path
    try:
        data = source.fetch(path)
        refusals.refuse_by_content(data[:_START_BYTES], path)
        return io.BytesIO(data) if annotated.is_hdf5(data) else source.decode(data, path)
    except Error as error:
        if error.cause.endswith("which is the limit"):
            error.hint = TOO_LARGE
        raise


def _measurements(
    table: CellTable,
    amounts: Amounts,
    matcher: Matcher,
    problem: Problem,
    stated: ValueKind | None,
    warn: Warn,
) -> Measurements:
    """Interpret the table's numbers.

    Among amounts, an input is known only if its own column holds levels. Otherwise it is one more gene.
    """
    model = problem.model
    inputs = [name for name in model.inputs if name in table.columns]
    kind = amounts.kind([name for name in table.columns if name not in inputs], stated, warn)
    if kind != "binary":
        may_be_known = [] if table.known_inputs is not None else inputs
        inputs = [name for name in may_be_known if name not in matcher.genes and amounts.has_levels(name)]
    amounts.set_aside(inputs)
    names = [name for name in table.columns if name not in inputs]
    apart = table.known_inputs or {}
    for name, levels in apart.items():
        if not are_levels(levels, model.highest(name)).all():
            raise Error(f'the input "{name}" in obs must be {level_range(model.highest(name))}', table.path)
    matched = {
        name: tuple(table.titles[column] for column in places) for name, places in table.columns.items()
    }
    matched |= {name: (name,) for name in apart}
    return Measurements(
        table.path,
        table.rows,
        kind,
        tuple(names),
        amounts.levels(names) if kind == "binary" else amounts.amounts(names, kind),
        (*inputs, *apart),
        np.column_stack([amounts.levels(inputs), *apart.values()]),
        matched,
        tuple(name for name in matcher.names if name not in matched),
        by_letter_case=tuple(name for name in names if matcher.is_by_letter_case(name, matched[name])),
    )


def _warn_of_absent(result: Measurements, problem: Problem, warn: Warn) -> None:
    needed = dict.fromkeys([*problem.inputs_to_record, *(sensor.name for sensor in problem.sensors)])
    if absent := [name for name in needed if name not in result.matched]:
        message = f"there is no column for {listed(absent)}, so those values are taken as missing"
        warn(located(message, result.path))


def _with_neighbours(result: Measurements, table: CellTable, amounts: Amounts, warn: Warn) -> Measurements:
    size = len(result.rows.ids)
    can_be_sought = len(amounts.other_genes) >= MANY_GENES and size >= _FEWEST_FOR_NEIGHBOURS
    if (graph := table.graph()) is not None:
        if not _is_cut(graph):
            return replace(result, graph=graph)
        fate = "rebuilt" if can_be_sought and size <= _MOST_FOR_NEIGHBOURS else "left out"
        message = f"many cells have lost neighbours in the stored graph, as after subsetting, so it is {fate}"
        warn(located(f"{message}; scanpy.pp.neighbors makes a new one", table.path))
    if not can_be_sought:
        return result
    if size > _MOST_FOR_NEIGHBOURS:
        message = (
            f"each cell is scored alone, since neighbours are sought among {_MOST_FOR_NEIGHBOURS:,} at most"
        )
        warn(located(f"{message}; those that scanpy.pp.neighbors stores in an .h5ad are used", table.path))
        return result
    return replace(result, profiles=amounts.profiles(result.kind))


def _is_cut(graph: Any) -> bool:
    """Say whether many cells have lost neighbours: nearly all, or the nearest, which scanpy weighs as 1."""
    has_few = np.asarray((graph != 0).sum(axis=1)).ravel() < _FEWEST_IN_A_GRAPH
    has_nearest = np.asarray((graph > _NEARLY_1).sum(axis=1)).ravel() > 0
    is_from_scanpy = graph.max() <= 1 and has_nearest.mean() > _SHARE_IF_CUT
    return bool(np.mean(has_few | ~has_nearest if is_from_scanpy else has_few) > _SHARE_IF_CUT)


def _groups_of(option: Option, table: CellTable, warn: Warn) -> Groups | None:
    """Group the cells, in natural order. A text column stays if the cells of every group agree on it."""
    if option not in table.groupings:
        return None
    (column, labels), cells, path = table.groupings[option], table.rows, table.path
    distinct = sorted(dict.fromkeys(label for label in labels if label is not None), key=_in_natural_order)
    if not distinct:
        raise Error(Message(f'the column "{column}" of ', option, " is empty"), path)
    places: dict[object, int] = {label: place for place, label in enumerate(distinct)} | {None: -1}
    members = [places[label] for label in labels]
    if (lost := members.count(-1)) and option == Option("by"):
        warn(located(f'{lost:,} of the rows have no "{column}", and are in no group', path))
    shared = {}
    for title, texts in cells.labels.items():
        pairs = {pair for pair in zip(members, texts) if pair[0] >= 0}
        if title != column and len(pairs) == len(distinct):
            shared[title] = [text for _, text in sorted(pairs)]
    index = None if cells.index is None else distinct
    sizes = np.bincount(np.add(members, 1))[1:].tolist()
    return Groups(column, Rows(list(map(str, distinct)), shared, index), np.array(members), sizes)


def _in_natural_order(label: object) -> list[int | str]:
    """Return a key that sorts cluster 10 after cluster 9."""
    parts = re.split(r"([0-9]{1,18})", str(label).casefold())
    return [int(part) if place % 2 else part for place, part in enumerate(parts)]
