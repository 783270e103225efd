"""A table with one row for each cell, sample or condition."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import islice

from bnsense.errors import Error, listed, located
from bnsense.formats.tables.layout import find_sheet, named_columns
from bnsense.formats.tables.sheets import Line, unguarded
from bnsense.formats.tables.titles import Spellings
from bnsense.network.problem import Problem
from bnsense.network.readings import Snapshots
from bnsense.network.sensors import highest_readings


def read_snapshots(
    rows: Iterable[Line], path: str, problem: Problem, warn: Callable[[str], None]
) -> Snapshots:
    """Use every column that names an input, a node or a sensor.

    Without a column of ids, rows count from 1.
    """
    model = problem.model
    sensors = [sensor.name for sensor in problem.sensors]
    names = dict.fromkeys([*model.inputs, *sensors, *model.nodes])
    spellings = Spellings(names)
    sheet = find_sheet(rows, path, lambda title: bool(spellings.meanings(title)))
    columns = named_columns(sheet, names, spellings, None, warn) if sheet else {}
    # Inputs alone are enough only for a design that needs no sensor.
    needs_readings = bool(sensors) or not problem.is_design
    if sheet is None or (
        needs_readings and not any(name in model.node_set or name in sensors for name in columns)
    ):
        hint = f"start with a line that names the columns: {','.join(['cell', *islice(names, 5)])}"
        raise Error(
            "no column names a node or a sensor of this model", path, sheet.line if sheet else 1, hint
        )
    has_ids = 0 not in columns.values()
    unused = [
        title
        for column, title in enumerate(sheet.titles)
        if column and title and column not in columns.values()
    ]
    if unused:
        warn(located(f"columns that name nothing new in the model are left out: {listed(unused)}", path))
    if absent := [name for name in dict.fromkeys([*model.inputs, *sensors]) if name not in columns]:
        warn(located(f"there is no column for {listed(absent)}, so those values are taken as missing", path))
    highest = highest_readings(model, problem.sensors)
    ids: list[str] = []
    table = []
    distinct: dict[tuple[int | None, ...], tuple[int | None, ...]] = {}
    for line, cells in sheet.full_rows():
        values = tuple(sheet.values(line, cells, columns, highest))
        table.append(distinct.setdefault(values, values))
        ids.append(unguarded(cells[0]) if has_ids else str(len(table)))
    return Snapshots(list(columns), ids, table)
