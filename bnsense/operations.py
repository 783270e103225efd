"""What each command does, on plain values. The commands and the Python interface both call these."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

from bnsense.errors import Error, located, one_of, whole_number
from bnsense.formats.tables.costs import read_costs
from bnsense.formats.tables.sources import Table, rows_of
from bnsense.goals import GOALS
from bnsense.network.circuit import Circuit
from bnsense.network.name_lists import Bits, state_in
from bnsense.network.problem import Problem
from bnsense.network.question import Question
from bnsense.network.readings import Readings
from bnsense.options.amend import Options, amended
from bnsense.options.question import check_targets
from bnsense.pinning.matrices import explained
from bnsense.pinning.sensors import design_by_pinning
from bnsense.results.check import Check
from bnsense.results.design import Design, equipped
from bnsense.results.fates import Classification, Guide
from bnsense.results.runs import Reconstruction, Simulation
from bnsense.results.tradeoff import Tradeoff
from bnsense.search.caveats import emptiness, idle_constraints, idle_step_limit, may_be_empty
from bnsense.solvers.budget import Budget

Warn = Callable[[str], None]
Progress = Callable[[float, float], None]
_CLASSIFY = "if they are different cells or conditions, use `bnsense classify`"
METHODS = ("pinning", "greedy", "exact")


class CostsFile(NamedTuple):
    path: str
    data: bytes


def posed(problem: Problem, options: Options, warn: Warn, costs_file: CostsFile | None = None) -> Problem:
    """Apply the flags or keywords. This is the last word on the question."""
    if costs_file:
        model = problem.model
        costs, doubts = read_costs(costs_file.data, costs_file.path, {*model.nodes, *model.inputs})
        _warn_of_each(doubts, warn)
        options = options | Options(costs=costs)
    problem = amended(problem, options)
    if "target" in options:
        check_targets(problem)
    return problem


def method_for(problem: Problem, method: str | None, alternatives: int) -> str:
    """Pinning knows one goal and no constraints, so anything more calls for the exact method."""
    question = problem.question
    beyond = [f"the constraint {name}" for name in question.constraints(problem.model.node_set)]
    if question.goal != "initial":
        beyond.append(f"the goal {question.goal}")
    if problem.model.levels:
        beyond.append("a multi-valued model, since the paper's method is Boolean")
    if whole_number(alternatives, "alternatives"):
        beyond.append("alternatives")
    if method is None:
        return "exact" if beyond else "pinning"
    method = one_of(method, METHODS, "the method")
    if method != "exact" and beyond:
        raise Error(f"--method {method} cannot take {' or '.join(beyond)}", hint="use --method exact")
    return method


def design(
    problem: Problem,
    *,
    method: str | None,
    coupling: str,
    alternatives: int,
    explain: bool,
    timeout: float,
    warn: Warn,
    progress: Progress | None = None,
    circuit: Circuit | None = None,
) -> Design:
    """`circuit` is the problem's, if the caller has built it already. The design keeps its warnings too."""
    method = method_for(problem, method, alternatives)
    coupling = one_of(coupling, ("direct", "xor"), "the coupling")
    caveats = [*idle_constraints(problem), *idle_step_limit(problem)]
    if method == "exact":
        from bnsense.search.fewest_sensors import FewestSensors  # The solvers are slow to import.

        budget, circuit = _budget(timeout), circuit or Circuit(problem.model, problem.sensors)
        search = FewestSensors(circuit, problem.question, budget)
        result = budget.run(lambda: search.design(int(alternatives), progress))
        caveats += _if_empty(problem, result, circuit, budget)
        flags = {"--coupling xor": coupling == "xor", "--explain": explain}
        notes = [
            f"{flag} has no effect: the exact method pins no node" for flag, given in flags.items() if given
        ]
        result = replace(result, warnings=tuple(notes))
    else:
        result = design_by_pinning(problem, method, coupling)
        result = explained(problem.model, problem.sensors, result) if explain else result
    _warn_of_each(caveats, warn)
    return replace(result, warnings=(*caveats, *result.warnings))


def plan_of(problem: Problem, timeout: float, warn: Warn) -> tuple[Problem, Design] | None:
    """Split a designed file into what it started from and the design, if its sensors pass the check."""
    warnings: list[str] = []
    verdict = check(problem, "exact", timeout, warnings.append)
    _warn_of_each(warnings, warn)
    if verdict.verdict != "observable":
        return None
    names, question = problem.added or frozenset(), problem.question
    added = tuple(sensor for sensor in problem.sensors if sensor.name in names)
    before = replace(
        problem, sensors=tuple(sensor for sensor in problem.sensors if sensor.name not in names), added=None
    )
    plan = Design(
        question.goal, "file", added, verdict.horizon, paths=question.paths, warnings=tuple(warnings)
    )
    return before, plan


def tradeoff(problem: Problem, timeout: float, warn: Warn, progress: Progress | None = None) -> Tradeoff:
    from bnsense.search.tradeoff import sensors_against_steps

    budget, circuit = _budget(timeout), Circuit(problem.model, problem.sensors)
    result = budget.run(lambda: sensors_against_steps(circuit, problem.question, budget, progress))
    _warn_of_each([*idle_constraints(problem), *_if_empty(problem, result.unlimited, circuit, budget)], warn)
    return result


def _if_empty(problem: Problem, design: Design, circuit: Circuit, budget: Budget) -> list[str]:
    return budget.run(lambda: emptiness(circuit, problem.question, budget)) if may_be_empty(design) else []


def comparisons(
    circuit: Circuit, question: Question, design: Design, timeout: float, progress: Progress | None
) -> tuple[list[Design], Tradeoff]:
    from bnsense.search.tradeoff import compared

    budget = _budget(timeout)
    return budget.run(lambda: compared(circuit, question, design, budget, progress))


def check(problem: Problem, method: str, timeout: float, warn: Warn) -> Check:
    from bnsense.search.check import check_exactly, check_structurally

    budget = _budget(timeout)
    if one_of(method, ("exact", "structural"), "the method") == "structural":
        result = check_structurally(problem)
    else:
        result = budget.run(lambda: check_exactly(problem, budget))
    _warn_of_each(idle_step_limit(problem), warn)
    if result.verdict == "observable" and GOALS[result.goal].is_snapshot:
        _warn_of_each(budget.run(lambda: emptiness(Circuit(problem.model), problem.question, budget)), warn)
    return result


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
    steps, budget = whole_number(steps, "steps"), _budget(timeout)
    result = simulated(problem, steps, start, given, seed, states, budget)
    _warn_of_each(result.warnings, warn)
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
    budget = _budget(timeout)
    result = budget.run(lambda: reconstructed(problem, readings, errors, budget))
    if goal.is_snapshot and (
        (result.conflict and result.conflict.t) or len(set(map(tuple, readings.inputs))) > 1
    ):
        warn(f"all rows are taken as readings of one fixed point; {_CLASSIFY}")
    return result, readings


def classify(
    problem: Problem,
    table: Table,
    max_errors: int,
    timeout: float,
    warn: Warn,
    progress: Callable[[int, int], None] | None = None,
) -> Classification:
    """A goal that follows a run gives way to `attractor`."""
    from bnsense.estimation.classification import classified
    from bnsense.formats.tables.snapshots import read_snapshots

    if not GOALS[problem.question.goal].is_snapshot:
        problem = amended(problem, Options(goal="attractor"))
    rows, path, doubts = rows_of(table)
    _warn_of_each(doubts, warn)
    snapshots, errors = read_snapshots(rows, path, problem, warn), whole_number(max_errors, "max-errors")
    budget = _budget(timeout)
    result = budget.run(lambda: classified(problem, snapshots, errors, budget, progress))
    if all(cell.status == "inconsistent" for cell in result.rows):
        _warn_of_each(budget.run(lambda: emptiness(Circuit(problem.model), problem.question, budget)), warn)
    return result


def snapshot_guide(problem: Problem, design: Design, timeout: float) -> Guide:
    """Work out what only a table or a report shows beside a design for one snapshot."""
    goal = GOALS[design.goal]
    if not goal.is_snapshot or design.sensors is None:
        return Guide()
    from bnsense.estimation.fate_key import confuses_attractors, fate_key

    designed, budget = equipped(problem, design), _budget(0 if design.stopped else timeout)
    return budget.run(
        lambda: Guide(
            fate_key(designed, budget), not goal.may_oscillate and confuses_attractors(designed, budget)
        )
    )


def _readings(table: Table, problem: Problem, warn: Warn, inputs_only: bool = False) -> Readings:
    from bnsense.formats.tables.readings import read_readings

    rows, path, doubts = rows_of(table)
    _warn_of_each(doubts, warn)
    return read_readings(rows, path, problem, warn, inputs_only=inputs_only)


def _warn_if_no_sensors(problem: Problem, warn: Warn) -> None:
    if not problem.sensors and not problem.is_design:
        warn(
            located(
                "this model has no sensors: name them with --observe, or design some first",
                problem.model.path,
            )
        )


def _warn_of_each(messages: Iterable[str], warn: Warn) -> None:
    for message in messages:
        warn(message)


def _budget(timeout: float) -> Budget:
    if not isinstance(timeout, int | float) or not timeout >= 0:
        raise Error(f'the timeout must be a number of seconds, 0 or more, not "{timeout}"')
    return Budget(timeout)
