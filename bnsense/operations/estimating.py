"""Simulate readings, and find states from them."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from bnsense.errors import TOO_HARD, Error, Warn, located, warn_of_each, whole_number
from bnsense.formats.tables.sources import Table, rows_of
from bnsense.logic.solvers.budget import OutOfTimeError, TimeLimit
from bnsense.messages import Message, Option, bare_name, command
from bnsense.network.measurements import Readings, check_length
from bnsense.network.names import Bits, state_in
from bnsense.network.problem import Problem
from bnsense.network.results import Reconstruction, Simulation
from bnsense.operations.experiment import without_the_experiment
from bnsense.operations.variants import with_variants_that_settle
from bnsense.search.caveats import asynchrony_warnings

if TYPE_CHECKING:
    from bnsense.formats.tables.readings import Role

CELLS_ARE_UNTREATED = "the cells are made up as they are before any treatment"
_CLASSIFY = Message("if they are different cells or conditions, use ", command("classify"))


def simulate(
    problem: Problem,
    steps: int | None,
    cells: int | None,
    initial: Bits,
    inputs: Table | None,
    seed: int,
    states: bool,
    time_limit: TimeLimit,
    warn: Warn,
) -> Simulation:
    """Check what the user gave, and then simulate a run or make up settled cells."""
    from bnsense.readings.runs.in_turn import simulated_in_turn
    from bnsense.readings.runs.simulation import Request
    from bnsense.readings.runs.stimulus import inputs_to_simulate

    if steps is None and cells is None and problem.question.stimulus:
        steps = len(problem.question.stimulus) - 1
    if (steps is None) == (cells is None):
        raise Error(Message("give either ", Option("steps"), " or ", Option("cells")))
    if cells is not None:
        if not problem.question.definition.is_snapshot:
            hint = Message("add ", Option("goal", "attractor"), ", or give ", Option("steps"), " for one run")
            raise Error(Message(Option("cells"), " needs the goal attractor or steady"), hint=hint)
        if (steps := whole_number(cells, "cells") - 1) < 0:
            raise Error("cells must be 1 or more")
    if inputs is not None and problem.question.conditions:
        cause = Message(Option("inputs"), " and the conditions cannot both set the inputs")
        raise Error(cause, hint=Message("give those settings as a table of ", Option("conditions")))
    if problem.question.start and cells is None and makes_cells(problem, cells):
        message = Message(
            "each row is a cell that has settled from the start; for a run from some values, use ",
            Option("initial"),
        )
        warn(located(message, problem.model.path))
    problem = replace(problem, question=replace(problem.question, treatments=()))
    if not states:
        _warn_if_no_sensors(problem, warn)
    warn_of_each(asynchrony_warnings(problem), warn)
    start = state_in(initial, problem.model)
    start |= {name: level for name, level in problem.model.fixed.items() if name in problem.model.node_set}
    with time_limit.paused():
        given = () if inputs is None else _readings(inputs, problem, warn, "inputs").inputs
    check_length(steps := whole_number(steps, "steps"), problem.model)
    if problem.question.stimulus:
        given = inputs_to_simulate(problem, given, steps + 1, warn)
    elif problem.seeks_a_stimulus and problem.model.known_inputs and inputs is None:
        message = Message(
            "there is no stimulus to apply, so the inputs are drawn at random; give ",
            Option("stimulus"),
            ", or design one",
        )
        warn(located(message, problem.model.path))
    request = Request(steps, start, given, seed, states, makes_cells(problem, cells))
    budget = time_limit.budget()
    try:
        problem = with_variants_that_settle(problem, budget, warn)
        if request.are_cells:
            _warn_of_too_few_cells(problem, steps + 1, warn)
        result = simulated_in_turn(problem, request, budget)
    except OutOfTimeError:
        raise Error(TOO_HARD, hint=Message("raise ", Option("timeout"))) from None
    warn_of_each(result.warnings, warn)
    return result


def _warn_of_too_few_cells(problem: Problem, cells: int, warn: Warn) -> None:
    variants, conditions = len(problem.question.variants or ()), len(problem.question.conditions)
    if variants and conditions:
        needed, noun = variants * conditions, "pairs of a variant and a condition"
    else:
        needed, noun = variants + conditions, "variants" if variants else "conditions"
    if cells < needed:
        warn(located(f"only the first {cells:,} of {needed:,} {noun} get a cell", problem.model.path))


def makes_cells(problem: Problem, cells: int | None) -> bool:
    """Say whether each simulated row is a cell of its own. The goal `attractor` has no run to follow."""
    return cells is not None or problem.question.definition.may_oscillate


def reconstruct(
    problem: Problem, table: Table, max_errors: int, time_limit: TimeLimit, warn: Warn
) -> tuple[Reconstruction, Readings]:
    """Read a table of readings, and recover the run from it. The readings are returned too."""
    from bnsense.readings.runs.reconstruction import reconstructed
    from bnsense.readings.runs.stimulus import with_planned_inputs

    goal = problem.question.definition
    if goal.may_oscillate:
        raise Error(
            "the goal attractor is for one snapshot, so there is no run to reconstruct", hint=_CLASSIFY
        )
    _warn_if_no_sensors(problem, warn)
    warn_of_each(asynchrony_warnings(problem), warn)
    if problem.question.variants:
        message = Message(
            "this file's variants are ignored, so the answer holds only for a run of the model itself; "
            "for the run of a mutant use ",
            Option("fix"),
            ", and for cells of any variant ",
            command("classify"),
        )
        warn(located(message, problem.model.path))
        problem = replace(problem, question=replace(problem.question, variants=None))
    problem = without_the_experiment(problem, "the readings of a run are fitted to every state", warn)
    if problem.question.fates:
        message = Message("named fates have no effect on a run; ", command("classify"), " gives them")
        warn(located(message, problem.model.path))
    with time_limit.paused():
        readings = with_planned_inputs(problem, _readings(table, problem, warn, "readings"), warn)
    errors, budget = whole_number(max_errors, bare_name("max_errors")), time_limit.budget()
    result = budget.run(lambda: reconstructed(problem, readings, errors, budget))
    rows_differ = bool(result.conflict and result.conflict.t) or len(set(map(tuple, readings.inputs))) > 1
    if goal.is_snapshot and rows_differ:
        warn(Message("all rows are taken as readings of one fixed point; ", _CLASSIFY))
    return result, readings


def _readings(table: Table, problem: Problem, warn: Warn, role: Role) -> Readings:
    from bnsense.formats.tables.readings import read_readings

    rows, path, messages = rows_of(table)
    warn_of_each(messages, warn)
    return read_readings(rows, path, problem, warn, role)


def _warn_if_no_sensors(problem: Problem, warn: Warn) -> None:
    if not problem.sensors and not problem.is_design:
        noun = problem.question.definition.sensor_noun
        message = Message(
            f"this model has no {noun}s: name them with ", Option("observe"), ", or design some first"
        )
        warn(located(message, problem.model.path))
