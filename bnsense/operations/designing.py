"""Choose and check sensors."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from bnsense.errors import Error, one_of, whole_number
from bnsense.goals import GOALS
from bnsense.network.circuit import Circuit
from bnsense.operations.posing import Warn, budget_of, warn_of_each
from bnsense.pinning.matrices import explained
from bnsense.pinning.sensors import design_by_pinning
from bnsense.results.design import Design, equipped
from bnsense.results.fates import Guide
from bnsense.search.caveats import emptiness, idle_constraints, idle_step_limit, may_be_empty

if TYPE_CHECKING:
    from bnsense.network.problem import Problem
    from bnsense.network.question import Question
    from bnsense.results.check import Check
    from bnsense.results.tradeoff import Tradeoff
    from bnsense.search import Progress
    from bnsense.solvers.budget import Budget

METHODS = ("pinning", "greedy", "exact")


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
    agreement: Mapping[str, float | None] | None = None,
    progress: Progress | None = None,
    circuit: Circuit | None = None,
) -> Design:
    """Choose sensors. The design keeps its warnings too.

    `agreement` is a pilot's, and decides among the cheapest designs. `circuit` is the problem's, if the
    caller has built it already.
    """
    method = method_for(problem, method, alternatives)
    coupling = one_of(coupling, ("direct", "xor"), "the coupling")
    caveats = [*idle_constraints(problem), *idle_step_limit(problem)]
    if method == "exact":
        from bnsense.search.fewest_sensors import FewestSensors  # The solvers are slow to import.

        budget, circuit = budget_of(timeout), circuit or Circuit(problem.model, problem.sensors)
        search = FewestSensors(circuit, problem.question, budget)
        result = budget.run(lambda: search.design(int(alternatives), progress, agreement=agreement))
        caveats += _if_empty(problem, result, circuit, budget)
        flags = {"--coupling xor": coupling == "xor", "--explain": explain}
        notes = [
            f"{flag} has no effect: the exact method pins no node" for flag, given in flags.items() if given
        ]
        if agreement is not None:
            markers = [sensor.name for sensor in result.sensors or ()]
            result = replace(result, agreement={name: agreement[name] for name in markers})
            if result.optimal and result.stopped:
                notes.append("the search was cut short, so other markers of the same cost may agree better")
        result = replace(result, warnings=tuple(notes))
    else:
        result = design_by_pinning(problem, method, coupling)
        result = explained(problem.model, problem.sensors, result) if explain else result
    warn_of_each(caveats, warn)
    return replace(result, warnings=(*caveats, *result.warnings))


def plan_of(problem: Problem, timeout: float, warn: Warn) -> tuple[Problem, Design] | None:
    """Split a designed file into what it started from and the design, if its sensors pass the check."""
    warnings: list[str] = []
    verdict = check(problem, "exact", timeout, warnings.append)
    warn_of_each(warnings, warn)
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

    budget, circuit = budget_of(timeout), Circuit(problem.model, problem.sensors)
    result = budget.run(lambda: sensors_against_steps(circuit, problem.question, budget, progress))
    warn_of_each([*idle_constraints(problem), *_if_empty(problem, result.unlimited, circuit, budget)], warn)
    return result


def _if_empty(problem: Problem, design: Design, circuit: Circuit, budget: Budget) -> list[str]:
    return budget.run(lambda: emptiness(circuit, problem.question, budget)) if may_be_empty(design) else []


def comparisons(
    circuit: Circuit, question: Question, design: Design, timeout: float, progress: Progress | None
) -> tuple[list[Design], Tradeoff]:
    from bnsense.search.tradeoff import compared

    budget = budget_of(timeout)
    return budget.run(lambda: compared(circuit, question, design, budget, progress))


def check(problem: Problem, method: str, timeout: float, warn: Warn) -> Check:
    from bnsense.search.check import check_exactly, check_structurally

    budget = budget_of(timeout)
    if one_of(method, ("exact", "structural"), "the method") == "structural":
        result = check_structurally(problem)
    else:
        result = budget.run(lambda: check_exactly(problem, budget))
    warn_of_each(idle_step_limit(problem), warn)
    if result.verdict == "observable" and GOALS[result.goal].is_snapshot:
        warn_of_each(budget.run(lambda: emptiness(Circuit(problem.model), problem.question, budget)), warn)
    return result


def snapshot_guide(problem: Problem, design: Design, timeout: float) -> Guide:
    """Work out what only a table or a report shows beside a design for one snapshot."""
    goal = GOALS[design.goal]
    if not goal.is_snapshot or design.sensors is None:
        return Guide()
    from bnsense.snapshots.key import confuses_attractors, fate_key

    designed, budget = equipped(problem, design), budget_of(0 if design.stopped else timeout)
    return budget.run(
        lambda: Guide(
            fate_key(designed, budget), not goal.may_oscillate and confuses_attractors(designed, budget)
        )
    )
