"""Simulate readings, and find states from them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bnsense.errors import Error, located, whole_number
from bnsense.formats.tables.sources import Table, rows_of
from bnsense.goals import GOALS
from bnsense.network.name_lists import Bits, state_in
from bnsense.operations.posing import Warn, budget_of, warn_of_each

if TYPE_CHECKING:
    from bnsense.network.problem import Problem
    from bnsense.network.readings import Readings
    from bnsense.results.runs import Reconstruction, Simulation

_CLASSIFY = "if they are different cells or conditions, use `bnsense classify`"


def simulate(
    problem: Problem,
    steps: int,
    initial: Bits,
    inputs: Table | None,
    seed: int,
    states: bool,
    timeout: float,
    warn: Warn,
) -> Simulation:
    from bnsense.estimation.simulation import simulated

    if not states:
        _warn_if_no_sensors(problem, warn)
    start = state_in(initial, problem.model)
    given = () if inputs is None else _readings(inputs, problem, warn, inputs_only=True).inputs
    steps, budget = whole_number(steps, "steps"), budget_of(timeout)
    result = simulated(problem, steps, start, given, seed, states, budget)
    warn_of_each(result.warnings, warn)
    return result


def reconstruct(
    problem: Problem, table: Table, max_errors: int, timeout: float, warn: Warn
) -> tuple[Reconstruction, Readings]:
    from bnsense.estimation.reconstruction import reconstructed

    goal = GOALS[problem.question.goal]
    if goal.may_oscillate:
        raise Error("the goal attractor follows no run, so there is none to reconstruct", hint=_CLASSIFY)
    _warn_if_no_sensors(problem, warn)
    readings, errors = _readings(table, problem, warn), whole_number(max_errors, "max-errors")
    budget = budget_of(timeout)
    result = budget.run(lambda: reconstructed(problem, readings, errors, budget))
    if goal.is_snapshot and (
        (result.conflict and result.conflict.t) or len(set(map(tuple, readings.inputs))) > 1
    ):
        warn(f"all rows are taken as readings of one fixed point; {_CLASSIFY}")
    return result, readings


def _readings(table: Table, problem: Problem, warn: Warn, inputs_only: bool = False) -> Readings:
    from bnsense.formats.tables.readings import read_readings

    rows, path, doubts = rows_of(table)
    warn_of_each(doubts, warn)
    return read_readings(rows, path, problem, warn, inputs_only=inputs_only)


def _warn_if_no_sensors(problem: Problem, warn: Warn) -> None:
    if not problem.sensors and not problem.is_design:
        warn(
            located(
                "this model has no sensors: name them with --observe, or design some first",
                problem.model.path,
            )
        )
