"""The column of a table of cells that says which condition each cell had."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from bnsense.errors import Error, Warn, located
from bnsense.formats.cells.matching import Matcher
from bnsense.formats.cells.name_columns import NO_NAME, levels_by_row, note_as_unused, numbers_of, texts_in
from bnsense.network.conditions import CONDITION_COLUMN
from bnsense.network.measurements import Measurements
from bnsense.network.problem import Problem


def with_condition_column(
    table: Measurements, problem: Problem, matcher: Matcher, warn: Warn
) -> Measurements:
    """Give each row the inputs that its condition sets. A row without a condition may be of any."""
    conditions, texts = problem.question.conditions, texts_in(table, CONDITION_COLUMN, matcher)
    if not problem.knows_the_condition:
        if texts is not None:
            note_as_unused(table, CONDITION_COLUMN, "input_mode", warn)
        return table
    settable = [name for name in problem.model.inputs if any(name in each.levels for each in conditions)]
    if texts is None:
        if len(conditions) > 1 and not set(settable).issubset(table.inputs):
            message = (
                f'there is no column "{CONDITION_COLUMN}", so each row may be of any that fits its inputs'
            )
            warn(located(message, table.path))
        return table
    numbers = numbers_of(texts, [each.name for each in conditions], table, CONDITION_COLUMN, lambda _: ())
    if gaps := int((numbers == NO_NAME).sum()):
        warn(located(f"{gaps:,} of the rows name no condition, and so may be of any", table.path))
    columns = dict(zip(table.inputs, table.levels.T))
    for name in settable:
        ranges = [condition.levels.get(name, (np.nan, np.nan)) for condition in conditions]
        lowest, top = levels_by_row(numbers, ranges).T
        given = columns.get(name, np.full(len(numbers), np.nan, np.float32))
        for row in np.flatnonzero((given < lowest) | (given > top))[:1]:
            level = f"{name}={given[row]:g}"
            cause = f'"{table.rows.ids[row]}" has {level}, but its condition "{texts[row]}" rules that out'
            raise Error(
                cause, table.path, hint="correct one of the two, or take out the column of this input"
            )
        columns[name] = np.where(lowest == top, lowest, given)
    levels = np.column_stack(list(columns.values())) if columns else table.levels
    unmatched = tuple(name for name in table.unmatched if name not in settable)
    return replace(table, inputs=tuple(columns), levels=levels, unmatched=unmatched, has_conditions=True)
