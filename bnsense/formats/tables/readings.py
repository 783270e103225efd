"""A table of readings, inputs or a stimulus over time, as a spreadsheet, R or pandas saves it."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import Literal

from bnsense.errors import Error, Warn, did_you_mean, listed, located, placed, safe, warn_of_each
from bnsense.formats.tables import time_columns
from bnsense.formats.tables.layout import Sheet, find_sheet, named_columns, number_in
from bnsense.formats.tables.left_out import Column, name_left_out, name_of
from bnsense.formats.tables.replicates import ONE_RUN, may_name_runs, names_runs
from bnsense.formats.tables.sheets import Line
from bnsense.formats.tables.sources import Table, rows_of
from bnsense.formats.tables.titles import Spellings, without_number
from bnsense.messages import Message, Option
from bnsense.network.measurements import Readings, Row, check_length
from bnsense.network.model import Model
from bnsense.network.options import checked_stimulus
from bnsense.network.problem import Problem, Stimulus
from bnsense.network.sensors import highest_readings

Role = Literal["readings", "inputs", "stimulus"]
"""What a table is given as. Only readings have sensors, and a stimulus must have every input."""
_NAMES_IN_A_MESSAGE, _EXAMPLES = 8, 3


def read_readings(
    rows: Iterable[Line], path: str, problem: Problem, warn: Warn, role: Role = "readings"
) -> Readings:
    """Return the readings from step 0 to the last row's."""
    model, inputs_only = problem.model, role != "readings"
    sensors = [] if inputs_only else [sensor.name for sensor in problem.sensors]
    inputs = model.inputs if role == "inputs" else model.known_inputs
    names = dict.fromkeys([*inputs, *sensors])
    spellings = Spellings([*dict.fromkeys([*model.inputs, *names]), *model.nodes])
    sheet = find_sheet(
        rows, path, lambda title: bool(spellings.meanings(title)) or time_columns.is_time(title)
    )
    if sheet is None:
        hint = f"start with a line that names the columns: {','.join(['t', *islice(names, 5)])}"
        raise Error("no header names a sensor, an input or the time", path, 1, hint)
    clock = time_columns.step_column(sheet.titles, names, spellings)
    columns = named_columns(sheet, names, spellings, clock, warn)
    used = {*columns.values(), clock}
    places = [place for place in range(len(sheet.titles)) if place not in used]
    table, others, messages = _by_step(sheet, clock, columns, places, problem)
    steps = None if clock is None else list(table)
    _LeftOut(model, spellings, columns, steps, role).name(others, sheet, warn)
    absent = [name for name in names if name not in columns]
    if problem.question.stimulus:
        planned = [name for name in absent if name in model.known_inputs]
    else:
        planned = []
    strangers = [column.title for column in others[:100] if not spellings.meanings(column.title)]
    for name in absent:
        kind, guess = "input" if name in model.inputs else "sensor", did_you_mean(name, strangers)
        if role == "stimulus":
            hint = guess or Message("add one, or hold that input with ", Option("fix"))
            raise Error(f'the input "{name}" has no column', path, sheet.line, hint)
        if name not in planned or guess:
            fate = "drawn at random" if inputs_only else "taken as missing"
            fate = "taken from the stimulus" if name in planned else fate
            messages.append(
                f'the {kind} "{name}" has no column, so it is {fate}' + (f"; {guess}" if guess else "")
            )
    for message in messages:
        warn(located(message, path))
    readings = _readings(table, list(columns), sensors, model, path)
    return readings._replace(unlisted=tuple(planned))


def _by_step(
    sheet: Sheet, clock: int | None, columns: Mapping[str, int], others: Iterable[int], problem: Problem
) -> tuple[dict[int, list[int | None]], list[Column], list[str]]:
    """Return each step's values for the columns that were found, the other columns, and any doubts."""
    table: dict[int, list[int | None]] = {}
    lines = []
    left_out: dict[int, list[str]] = {column: [] for column in others}
    highest = highest_readings(problem.model, problem.sensors)
    for line, cells in sheet.full_rows():
        if clock is None:
            step = len(table)
        else:
            step = _step(cells[clock], sheet.path, sheet.line_of(line, clock))
        if step in table:
            raise Error(f"step {step} has two rows", sheet.path, sheet.line_of(line, clock or 0), ONE_RUN)
        table[step] = sheet.values(line, cells, columns, highest)
        lines.append(line)
        for column, so_far in left_out.items():
            so_far.append(cells[column])
    try:
        check_length(max(table), problem.model)
    except Error as error:
        raise Error(error.cause, sheet.path, hint=time_columns.RENUMBER) from None
    rest = [Column(place, sheet.titles[place], cells) for place, cells in left_out.items()]
    if clock is not None:
        return table, rest, list(time_columns.step_warnings(sheet.titles[clock], sorted(table)))
    messages = []
    if skipped := next((earlier + 1 for earlier, later in pairwise(lines) if later > earlier + 1), None):
        messages.append(
            f"line {skipped} is empty and counts as no step; for a step without readings, write NA"
        )
    return table, rest, messages


def _step(cell: str, path: str, line: int) -> int:
    number = number_in(cell)
    if number is not None and number >= 0 and number.is_integer():
        return int(number)
    raise Error(f'the time "{cell}" is not a step', path, line, time_columns.RENUMBER)


@dataclass
class _LeftOut:
    """Says why each column that is not used may matter. Without a column of `steps`, they are None."""

    model: Model
    spellings: Spellings
    used: Container[str]
    steps: Sequence[int] | None
    role: Role

    def name(self, columns: Sequence[Column], sheet: Sheet, warn: Warn) -> None:
        noun = "row" if sheet.name_lines else "column"
        for column in columns:
            if self.steps is None and not self.spellings.meanings(column.title) and names_runs(column):
                cause = f"the {noun} {name_of(column)} tells replicates apart: {_examples(column)}"
                hint = f"{ONE_RUN}; if this is one run, number its steps in a {noun} t"
                raise Error(cause, sheet.path, sheet.line_of(sheet.line, column.place), hint)
        columns = [column for column in columns if any(column.cells) or self.spellings.meanings(column.title)]
        nodes = [name for column in columns for name in self.spellings.meanings(column.title)[:1]]
        nodes = [name for name in nodes if name in self.model.node_set]
        shown = ",".join(nodes[:_NAMES_IN_A_MESSAGE]) + (",…" if len(nodes) > _NAMES_IN_A_MESSAGE else "")
        reasons = {column.place: self._reason(column, shown) for column in columns}
        # A first column without a title only names the rows.
        columns = [column for column in columns if reasons[column.place] or column.place or column.title]
        name_left_out(columns, lambda column: reasons[column.place], sheet.path, warn, noun)

    def _reason(self, column: Column, nodes: str) -> str | None:
        meanings = self.spellings.meanings(column.title)
        for name in (meanings or self.spellings.meanings(without_number(column.title)))[:1]:
            if name in self.used:
                return f'although {{it}} may be a second one for "{name}"'
        if not meanings:
            return self._against_one_run(column) or self._against_a_stimulus(column)
        if meanings[0] in self.model.disturbances and self.role == "stimulus":
            return "as {it} is a disturbance, which no stimulus sets"
        if meanings[0] in self.model.disturbances:
            return Message(
                "as {it} is a disturbance; if you did record one, name it with ", Option("observe")
            )
        if meanings[0] in self.model.inputs:
            way = Message(
                "to use them, give ",
                Option("input_mode", "varying"),
                ", or name some with ",
                Option("observe"),
            )
            return Message("as the inputs are declared unknown; ", way)
        if self.role == "readings":
            return Message(
                "as {it} is a node and no sensor; to use such nodes, add ", Option("observe", nodes)
            )
        return "as this table is read for its inputs only"

    def _against_one_run(self, column: Column) -> str | None:
        if self.steps is not None:
            if names_runs(column):
                return "although {it} tells replicates apart, and all rows are taken as one run"
            is_rival = time_columns.counts_other_steps(column, self.steps)
            return "although {it} may count the steps too" if is_rival else None
        reason = time_columns.against_row_order(column)
        if not reason and may_name_runs(column):
            reason = f"although {{it}} may tell replicates apart ({_examples(column)}), and "
            reason += time_columns.IN_ROW_ORDER
        return reason

    def _against_a_stimulus(self, column: Column) -> str | None:
        if self.role != "stimulus" or not column.title:
            return None
        if Spellings(self.model.fixed).meanings(column.title):
            return Message("as ", Option("fix"), " takes the place of this stimulus there")
        return "as {it} names no input"


def _examples(column: Column) -> str:
    return listed([safe(cell) for cell in dict.fromkeys(column.cells) if cell], _EXAMPLES)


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
    if model.constant_inputs:
        constant = _constant(inputs, model.constant_inputs, path)
        inputs = [[*constant, *row[len(constant) :]] for row in inputs]
    return Readings(inputs, picked(sensors))


def _constant(inputs: Sequence[Row], names: Sequence[str], path: str) -> Row:
    values = []
    for name, column in zip(names, zip(*inputs)):
        given = set(column) - {None}
        if len(given) > 1:
            step = sorted(map(column.index, given))[1]
            cause = f'the input "{name}" changes at step {step}, but inputs are declared constant'
            raise Error(cause, path, hint=Message("use ", Option("input_mode", "varying")))
        values.append(next(iter(given), None))
    return values


def read_stimulus(table: Table, problem: Problem, warn: Warn) -> Stimulus:
    """Read a table that gives every input a level at every step."""
    inputs = problem.model.known_inputs
    if not inputs:
        cause = f"this model has no inputs{' that are not fixed' if problem.model.fixed else ''}"
        if problem.model.disturbances:
            cause += ", but for its disturbances"
        raise Error(
            f"{cause}, so it takes no stimulus", hint=Message(Option("input"), " makes inputs of nodes")
        )
    lines, path, messages = rows_of(table)
    warn_of_each(messages, warn)
    rows = read_readings(lines, path, problem, warn, role="stimulus").inputs
    steps = [{name: level for name, level in zip(inputs, row) if level is not None} for row in rows]
    hint = Message("give every input at every step from 0, or hold one with ", Option("fix"))
    return checked_stimulus(steps, problem.model, placed("stimulus", path, None), hint)
