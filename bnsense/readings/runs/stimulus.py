"""The inputs of a run that follows a stimulus. After its last step, a stimulus keeps its last values."""

from __future__ import annotations

from collections.abc import Sequence

from bnsense.errors import Warn, listed
from bnsense.network.measurements import Readings, Row
from bnsense.network.problem import Problem


def planned_inputs(problem: Problem, steps: int) -> list[Row]:
    """Return this many rows of the stimulus, and repeat its last row if it is shorter.

    It says nothing of the disturbances.
    """
    inputs = problem.model.inputs
    rows: list[Row] = [list(map(step.get, inputs)) for step in problem.question.stimulus[:steps]]
    return rows + rows[-1:] * (steps - len(rows))


def inputs_to_simulate(problem: Problem, given: Sequence[Row], steps: int, warn: Warn) -> Sequence[Row]:
    """Fill in from the stimulus whatever is not given."""
    _warn_of_a_departure(problem, given, warn)
    rows = planned_inputs(problem, steps)
    for step, (recorded, planned) in enumerate(zip(given, rows)):
        rows[step] = [level if value is None else value for value, level in zip(recorded, planned)]
    return rows


def with_planned_inputs(problem: Problem, readings: Readings, warn: Warn) -> Readings:
    """Take from the stimulus the inputs that have no column."""
    _warn_of_a_departure(problem, readings.inputs, warn)
    if not readings.unlisted:
        return readings
    last = len(problem.question.stimulus) - 1
    if len(readings.inputs) - 1 > last:
        warn(
            f"the stimulus ends at step {last}, and its last values are taken to hold from then on; "
            "if they did not, add a column for each input"
        )
    is_unlisted = [name in readings.unlisted for name in problem.model.inputs]
    rows = [
        [level if takes else value for value, level, takes in zip(recorded, planned, is_unlisted)]
        for recorded, planned in zip(readings.inputs, planned_inputs(problem, len(readings.inputs)))
    ]
    return readings._replace(inputs=rows)


def departure(problem: Problem, inputs: Sequence[Row]) -> tuple[int, list[str]] | None:
    """Return the first step at which some inputs are not those of the stimulus, and their names."""
    for step, (recorded, planned) in enumerate(zip(inputs, problem.question.stimulus)):
        if names := [name for name, value in zip(planned, recorded) if value not in (None, planned[name])]:
            return step, names
    return None


def _warn_of_a_departure(problem: Problem, inputs: Sequence[Row], warn: Warn) -> None:
    if found := departure(problem, inputs):
        step, names = found
        warn(
            f"the table departs from the stimulus at step {step}, in {listed(names)}; "
            "its own inputs are used, and the sensors are not proven to suffice under those"
        )
