"""A table of readings, inputs or a stimulus over time, as a spreadsheet, R or pandas saves it."""

from __future__ import annotations

import re
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from itertools import islice, pairwise
from typing import Literal

from bnsense.errors import Error, Warn, did_you_mean, listed, located, placed, warn_of_each
from bnsense.formats.tables import time_columns
from bnsense.formats.tables.layout import Sheet, find_sheet, named_columns, number_in
from bnsense.formats.tables.sheets import Line
from bnsense.formats.tables.sources import Table, rows_of
from bnsense.formats.tables.titles import Spellings
from bnsense.network.model import Model
from bnsense.network.options import checked_stimulus
from bnsense.network.problem import Problem, Stimulus
from bnsense.network.readings import Readings, Row, check_length
from bnsense.network.sensors import highest_readings

Role = Literal["readings", "inputs", "stimulus"]
"""What a table is given as. Only readings have sensors, and a stimulus must have every input."""
_NAMES_IN_A_MESSAGE = 8


def read_readings(
    rows: Iterable[Line], path: str, problem: Problem, warn: Warn, role: Role = "readings"
) -> Readings:
    """Return the readings from step 0 to the last row's."""
    model, inputs_only = problem.model, role != "readings"
    sensors = [] if inputs_only else [sensor.name for sensor in problem.sensors]
    is_unrecorded = model.input_mode == "unknown" and not inputs_only
    names = dict.fromkeys([*(() if is_unrecorded else model.inputs), *sensors])
    spellings = Spellings([*dict.fromkeys([*model.inputs, *names]), *model.nodes])
    sheet = find_sheet(
        rows, path, lambda title: bool(spellings.meanings(title)) or time_columns.is_time(title)
    )
    if sheet is None:
        hint = f"start with a line that names the columns: {','.join(['t', *islice(names, 5)])}"
        raise Error("no header names a sensor, an input or the time", path, 1, hint)
    clock = time_columns.step_column(sheet.titles, names, spellings)
    columns = named_columns(sheet, names, spellings, clock, warn)
    unused = sorted(set(range(len(sheet.titles))).difference(columns.values(), [clock]))
    titles = [sheet.titles[column] for column in unused]
    table, messages = _by_step(
        sheet, clock, columns, [c for c in unused if not spellings.meanings(sheet.titles[c])], problem
    )
    messages += _unused_column_warnings(titles, spellings, columns, inputs_only, model.inputs)
    absent = [name for name in names if name not in columns]
    planned = [name for name in absent if name in model.inputs] if problem.question.stimulus else []
    strangers = [title for title in titles[:100] if not spellings.meanings(title)]
    for name in absent:
        kind, guess = "input" if name in model.inputs else "sensor", did_you_mean(name, strangers)
        if role == "stimulus":
            hint = guess or "add one, or hold that input with --fix"
            raise Error(f'the input "{name}" has no column', path, sheet.line, hint)
        if name not in planned or guess:
            fate = "drawn at random" if inputs_only else "taken as missing"
            fate = "taken from the stimulus" if name in planned else fate
            messages.append(
                f'the {kind} "{name}" has no column, so it is {fate}' + (f"; {guess}" if guess else "")
            )
    if role == "stimulus":
        messages += _stimulus_column_warnings(list(filter(None, strangers)), model)
    for message in messages:
        warn(located(message, path))
    readings = _readings(table, list(columns), sensors, model, path)
    return readings._replace(unlisted=tuple(planned))


def _by_step(
    sheet: Sheet, clock: int | None, columns: Mapping[str, int], unnamed: Iterable[int], problem: Problem
) -> tuple[dict[int, list[int | None]], list[str]]:
    """Return each step's values for the columns that were found, and any doubts about the steps."""
    table: dict[int, list[int | None]] = {}
    lines = []
    left_out: dict[int, list[str]] = {column: [] for column in unnamed if clock is None}
    highest = highest_readings(problem.model, problem.sensors)
    for line, cells in sheet.full_rows():
        step = len(table) if clock is None else _step(cells[clock], sheet.path, sheet.line_of(line, clock))
        if step in table:
            hint = "a table holds one run, so put each replicate in a file of its own"
            raise Error(f"step {step} has two rows", sheet.path, sheet.line_of(line, clock or 0), hint)
        table[step] = sheet.values(line, cells, columns, highest)
        lines.append(line)
        for column, own in left_out.items():
            own.append(cells[column])
    try:
        check_length(max(table), problem.model)
    except Error as error:
        raise Error(error.cause, sheet.path, hint=time_columns.RENUMBER) from None
    if clock is not None:
        return table, list(time_columns.step_warnings(sheet.titles[clock], sorted(table)))
    messages = list(time_columns.row_order_warnings(sheet.titles, left_out))
    if skipped := next((earlier + 1 for earlier, later in pairwise(lines) if later > earlier + 1), None):
        messages.append(
            f"line {skipped} is empty and counts as no step; for a step without readings, write NA"
        )
    return table, messages


def _step(cell: str, path: str, line: int) -> int:
    number = number_in(cell)
    if number is not None and number >= 0 and number.is_integer():
        return int(number)
    raise Error(f'the time "{cell}" is not a step', path, line, time_columns.RENUMBER)


def _stimulus_column_warnings(strangers: Sequence[str], model: Model) -> Iterator[str]:
    """Name the columns of a stimulus that are not applied, since they are no names of the model."""
    spellings = Spellings(model.fixed)
    if fixed := [name for title in strangers for name in spellings.meanings(title)]:
        yield f"--fix takes the place of this stimulus for {listed(fixed)}"
    if others := [title for title in strangers if not spellings.meanings(title)]:
        yield f"these columns of the stimulus name no input, and are left out: {listed(others)}"


def _unused_column_warnings(
    titles: Sequence[str],
    spellings: Spellings,
    used: Container[str],
    inputs_only: bool,
    inputs: Container[str],
) -> Iterator[str]:
    """Name the columns that were left out although they speak of the model."""
    nodes: list[str] = []
    unrecorded: list[str] = []
    for title in titles:
        # R and pandas tell a repeated title apart by a number.
        meanings = spellings.meanings(title) or spellings.meanings(re.sub(r"\.+\d+$", "", title))
        if meanings and meanings[0] in used:
            yield f'the column "{title}" is left out, although it may be a second one for "{meanings[0]}"'
        elif meanings:
            (unrecorded if meanings[0] in inputs else nodes).append(meanings[0])
    if unrecorded:
        way = "to use them, give --input-mode varying, or name some with --observe"
        yield f"the columns of {listed(unrecorded)} are left out, as the inputs are declared unknown; {way}"
    if nodes:
        shown = ",".join(nodes[:_NAMES_IN_A_MESSAGE]) + (",…" if len(nodes) > _NAMES_IN_A_MESSAGE else "")
        way = (
            f"this table is read for its inputs only, and not for {shown}"
            if inputs_only
            else f"to use them, add --observe {shown}"
        )
        yield f"the columns of nodes that are not sensors are left out; {way}"


def _readings(
    table: Mapping[int, list[int | None]],
    found: Sequence[str],
    sensors: Sequence[str],
    model: Model,
    path: str,
) -> Readings:
    place = {name: number for number, name in enumerate(found)}
    gap = [None] * len(found)
    # A last None stands for each name that has no column.
    full = [[*table.get(step, gap), None] for step in range(max(table) + 1)]

    def picked(names: Sequence[str]) -> list[Row]:
        places = [place.get(name, -1) for name in names]
        return [list(map(row.__getitem__, places)) for row in full]

    inputs = picked(model.inputs)
    if model.input_mode == "constant":
        inputs = [_constant(inputs, model.inputs, path)] * len(inputs)
    return Readings(inputs, picked(sensors))


def _constant(inputs: Sequence[Row], names: Sequence[str], path: str) -> Row:
    values = []
    for name, column in zip(names, zip(*inputs)):
        given = set(column) - {None}
        if len(given) > 1:
            step = sorted(map(column.index, given))[1]
            cause = f'the input "{name}" changes at step {step}, but inputs are declared constant'
            raise Error(cause, path, hint="use --input-mode varying")
        values.append(next(iter(given), None))
    return values


def read_stimulus(table: Table, problem: Problem, warn: Warn) -> Stimulus:
    """Read a table that gives every input a level at every step."""
    inputs = problem.model.inputs
    if not inputs:
        cause = f"this model has no inputs{' that are not fixed' if problem.model.fixed else ''}"
        raise Error(f"{cause}, so it takes no stimulus", hint="--input makes inputs of nodes")
    lines, path, messages = rows_of(table)
    warn_of_each(messages, warn)
    rows = read_readings(lines, path, problem, warn, role="stimulus").inputs
    steps = [{name: level for name, level in zip(inputs, row) if level is not None} for row in rows]
    hint = "give every input at every step from 0, or hold one with --fix"
    return checked_stimulus(steps, problem.model, placed("stimulus", path, None), hint)
