"""A table of readings or inputs, as a spreadsheet saves it."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain, islice, pairwise

from bnsense.errors import Error, located
from bnsense.formats.tables import sheets
from bnsense.network.model import Model
from bnsense.network.problem import Problem
from bnsense.network.readings import Readings, Row, check_length

_TIME = re.compile(r"(t|(time[ _-]?)?(step|point)s?|times?)( ?[(\[].*)?", re.IGNORECASE)
_VALUES: dict[str, int | None] = {
    **dict.fromkeys(["0", "false", "off", "no"], 0),
    **dict.fromkeys(["1", "true", "on", "yes"], 1),
    **dict.fromkeys(["", "na", "n/a", "#n/a", "nan", "<na>", "none", "null", "?"], None),
}
_ROWS_BEFORE_HEADER = 30


def read_readings(
    rows: Iterable[sheets.Row], path: str, problem: Problem, *, inputs_only: bool = False
) -> tuple[Readings, list[str]]:
    """Return the readings from step 0 to the last row's, and any warnings."""
    model = problem.model
    sensors = [] if inputs_only else [sensor.name for sensor in problem.sensors]
    names = list(dict.fromkeys([*model.inputs, *sensors]))
    table, columns, warnings = _table(iter(rows), path, names, model)
    absent = [name for name in names if name not in columns]
    for name in absent:
        kind = "input" if name in model.inputs else "sensor"
        fate = "drawn at random" if inputs_only else "taken as missing"
        warnings.append(located(f'the {kind} "{name}" has no column, so it is {fate}', path))
    place = {name: number for number, name in enumerate(columns)}
    picks = [place.get(name, -1) for name in sensors]
    gap: list[int | None] = [None] * (len(columns) + 1)
    full = [table.get(step, gap) for step in range(max(table) + 1)]
    inputs: list[Row] = [[row[place.get(name, -1)] for name in model.inputs] for row in full]
    if model.input_mode == "constant":
        inputs = [_constant(inputs, model.inputs, path)] * len(inputs)
    return Readings(inputs, [list(map(row.__getitem__, picks)) for row in full]), warnings


def _table(
    rows: Iterable[sheets.Row], path: str, names: Sequence[str], model: Model
) -> tuple[dict[int, list[int | None]], dict[str, int], list[str]]:
    """Return each step's values for the columns that were found, with a last None for those that were not."""
    start = list(islice((row for row in rows if any(row[1])), _ROWS_BEFORE_HEADER))
    wanted = {name.casefold() for name in names}
    scores = [
        sum(sheets.unguarded(cell).casefold() in wanted or bool(_TIME.fullmatch(cell)) for cell in cells)
        for _, cells in start
    ]
    if not any(scores):
        hint = f"start with a line that names the columns: {','.join(['t', *names[:5]])}"
        raise Error("no header names a sensor, an input or the time", path, 1, hint)
    place = scores.index(max(scores))
    header_line, titles = start[place][0], list(map(sheets.unguarded, start[place][1]))
    clock, columns = _columns(titles, names, model, path, header_line)
    table: dict[int, list[int | None]] = {}
    lines: list[int] = []
    for line, cells in chain(start[place + 1 :], (row for row in rows if any(row[1]))):
        if any(cells[len(titles) :]):
            raise Error("this row has more cells than the header", path, line, "is a comma a decimal mark?")
        cells += [""] * (len(titles) - len(cells))
        step = len(table) if clock is None else _step(cells[clock], path, line)
        if step in table:
            raise Error(
                f"step {step} has two rows", path, line, "a table holds one run; split replicates apart"
            )
        try:
            table[step] = [*(_VALUES[cells[column]] for column in columns.values()), None]
        except KeyError:
            table[step] = [
                *(_value(cells[column], name, path, line) for name, column in columns.items()),
                None,
            ]
        lines.append(line)
    if not table:
        raise Error("there are no rows below the header", path, header_line)
    try:
        check_length(max(table), model)
    except Error as error:
        raise Error(error.cause, path, hint="number the rows by update step: 0, 1, 2, …") from None
    return table, columns, _doubts(sorted(table), lines if clock is None else [], path)


def _columns(
    titles: Sequence[str], names: Sequence[str], model: Model, path: str, line: int
) -> tuple[int | None, dict[str, int]]:
    """Find the time and each name: spelled exactly if it is there, and otherwise in any letter case."""
    exact, folded = defaultdict(list), defaultdict(list)
    known = {*names, *model.nodes}
    clocks = [
        column
        for column, title in enumerate(titles)
        if _TIME.fullmatch(title) and (title not in names or title in titles[column + 1 :])
    ]
    clock = min(
        clocks,
        key=lambda column: (
            titles[column] != "t",
            titles[column] in known,
            "step" not in titles[column].lower(),
        ),
        default=None,
    )
    for column, title in enumerate(titles):
        if column != clock:
            exact[title].append(column)
            if title not in known:
                folded[title.casefold()].append(column)
    columns: dict[str, int] = {}
    taken: set[int] = set()
    for name in names:
        found = exact.get(name) or folded.get(name.casefold(), [])
        if len(found) > 1 or taken.intersection(found):
            raise Error(
                f'it is not clear which column is "{name}"', path, line, "give it one, spelled exactly so"
            )
        if found:
            columns[name] = found[0]
            taken.add(found[0])
    return clock, columns


def _step(cell: str, path: str, line: int) -> int:
    number = _number(cell)
    if number is not None and number >= 0 and number.is_integer():
        return int(number)
    raise Error(f'the time "{cell}" is not a step', path, line, "number the rows by update step: 0, 1, 2, …")


def _number(cell: str) -> float | None:
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return None


def _value(cell: str, name: str, path: str, line: int) -> int | None:
    if cell.lower() in _VALUES:
        return _VALUES[cell.lower()]
    number = _number(cell)
    if number in (0, 1):
        return int(number or 0)
    cause = f'row {line}, column "{name}": "{cell}" is not 0 or 1'
    if number is None:
        raise Error(cause, path, line, "write 0 or 1, and NA or nothing for a missing reading")
    raise Error(f"{cause}; binarise the readings first", path, line, "choose a threshold for on and off")


def _doubts(steps: Sequence[int], unnumbered_lines: Sequence[int], path: str) -> list[str]:
    doubts = []
    if steps[0] > 0:
        doubts.append(f"the first row is step {steps[0]}, so steps from 0 up to it count as not measured")
    strides = {later - earlier for earlier, later in pairwise(steps)}
    if len(steps) > 2 and len(strides) == 1 and min(strides) > 1:
        doubts.append(
            f"the rows are {min(strides)} steps apart; if these are clock times, number them 0, 1, 2, …"
        )
    skipped = next(
        (earlier + 1 for earlier, later in pairwise(unnumbered_lines) if later > earlier + 1), None
    )
    if skipped:
        doubts.append(f"line {skipped} is empty and counts as no step; for a step without readings, write NA")
    return [located(doubt, path) for doubt in doubts]


def _constant(inputs: Sequence[Row], names: Sequence[str], path: str) -> Row:
    values = []
    for name, column in zip(names, zip(*inputs)):
        given = set(column) - {None}
        if len(given) > 1:
            step = max(column.index(0), column.index(1))
            cause = f'the input "{name}" changes at step {step}, but inputs are declared constant'
            raise Error(cause, path, hint="use --input-mode varying")
        values.append(next(iter(given), None))
    return values
