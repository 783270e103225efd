"""Choose and check sensors."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from bnsense.errors import Error, Warn, located, warn_of_each
from bnsense.goals import GOALS
from bnsense.network.circuit import Circuit
from bnsense.network.sensors import Sensors
from bnsense.operations.preparing import budget_of, searchable
from bnsense.phrases import listed
from bnsense.pinning.matrices import explained
from bnsense.pinning.sensors import design_by_pinning
from bnsense.results.design import Design
from bnsense.search.caveats import (
    asynchrony,
    emptiness,
    fates_that_never_occur,
    idle_constraints,
    idle_step_limit,
    may_be_empty,
)
from bnsense.validation import one_of, whole_number

if TYPE_CHECKING:
    from bnsense.network.problem import Problem
    from bnsense.results.check import Check, Witness
    from bnsense.results.tradeoff import Tradeoff
    from bnsense.search import Progress
    from bnsense.solvers.budget import Budget

METHODS = ("pinning", "greedy", "exact")


class Method(NamedTuple):
    """How to design. Each is named like its flag, and a `name` of None leaves the choice to the question."""

    name: str | None
    coupling: str
    alternatives: int
    explain: bool


def method_for(problem: Problem, method: str | None, alternatives: int) -> str:
    """Check or choose the method. Pinning knows one goal and no constraints, so more calls for exact."""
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
    way: Method,
    timeout: float,
    warn: Warn,
    agreement: Mapping[str, float | None] | None = None,
    progress: Progress | None = None,
    circuit: Circuit | None = None,
) -> Design:
    """Choose sensors. The design keeps its warnings too.

    `agreement` is a pilot's, and decides among the cheapest designs. `circuit` is that of the
    `searchable` problem, if the caller has built it already.
    """
    problem = searchable(problem)
    method = method_for(problem, way.name, way.alternatives)
    coupling = one_of(way.coupling, ("direct", "xor"), "the coupling")
    caveats = _caveats(problem)
    if method == "exact":
        from bnsense.search.fewest_sensors import FewestSensors  # The solvers are slow to import.

        budget, circuit = budget_of(timeout), circuit or Circuit(problem.model, problem.sensors)
        search = FewestSensors(circuit, problem.question, budget)
        result = budget.run(lambda: search.design(int(way.alternatives), progress, agreement=agreement))
        result = replace(result, witness=_in_own_nodes(result.witness, problem))
        caveats += _if_empty(problem, result, circuit, budget)
        flags = {"--coupling xor": coupling == "xor", "--explain": way.explain}
        idle = (flag for flag, is_given in flags.items() if is_given)
        notes = [f"{flag} has no effect: the exact method pins no node" for flag in idle]
        if agreement is not None:
            markers = [sensor.name for sensor in result.sensors or ()]
            result = replace(result, agreement={name: agreement[name] for name in markers})
            if result.optimal and result.stopped:
                notes.append("the search was cut short, so other markers of the same cost may agree better")
        result = replace(result, warnings=tuple(notes))
    else:
        result = design_by_pinning(problem, method, coupling)
        result = explained(problem.model, problem.sensors, result) if way.explain else result
    warn_of_each(caveats, warn)
    return replace(result, warnings=(*caveats, *result.warnings))


def plan_of(problem: Problem, timeout: float, warn: Warn) -> tuple[Problem, Design] | None:
    """Split a designed file into what it started from and the design, if its sensors pass the check."""
    warnings: list[str] = []
    verdict = check(problem, "exact", timeout, warnings.append)
    warn_of_each(warnings, warn)
    if verdict.verdict != "observable":
        return None
    added, question = _added(problem), problem.question
    plan = Design(
        question.goal, "file", added, verdict.horizon, paths=question.paths, warnings=tuple(warnings)
    )
    return _undesigned(problem), plan


def without_a_barred_design(problem: Problem, warn: Warn) -> Problem:
    """Drop a designed file's sensors if one of them reads a node that cannot be measured."""
    model, question = problem.model, problem.question
    read = model.components(name for sensor in _added(problem) for name in sensor.function.regulators())
    allowed = set(model.nodes if question.candidates is None else question.candidates) - set(question.exclude)
    barred = [name for name in read if name in model.node_set and name not in allowed]
    if not barred:
        return problem
    doubt = f"this file's design measures {listed(barred)}, which is not allowed now, so a new one is sought"
    warn(located(doubt, model.path))
    return _undesigned(problem)


def _added(problem: Problem) -> Sensors:
    return tuple(sensor for sensor in problem.sensors if sensor.name in (problem.added or ()))


def _undesigned(problem: Problem) -> Problem:
    existing = tuple(sensor for sensor in problem.sensors if sensor.name not in (problem.added or ()))
    return replace(problem, sensors=existing, added=None)


def tradeoff(problem: Problem, timeout: float, warn: Warn, progress: Progress | None = None) -> Tradeoff:
    from bnsense.search.tradeoff import sensors_against_steps

    problem = searchable(problem)
    budget, circuit = budget_of(timeout), Circuit(problem.model, problem.sensors)
    result = budget.run(lambda: sensors_against_steps(circuit, problem.question, budget, progress))
    best = result.unlimited
    warn_of_each([*_caveats(problem), *_if_empty(problem, best, circuit, budget)], warn)
    return replace(result, unlimited=replace(best, witness=_in_own_nodes(best.witness, problem)))


def _caveats(problem: Problem) -> list[str]:
    return [*idle_constraints(problem), *idle_step_limit(problem), *asynchrony(problem)]


def _in_own_nodes(witness: Witness | None, problem: Problem) -> Witness | None:
    """Drop the nodes that stand for named fates."""
    if witness is None:
        return None
    first, second = (
        {name: value for name, value in state.items() if name not in problem.question.fates}
        for state in (witness.first, witness.second)
    )
    return replace(witness, first=first, second=second)


def _if_empty(problem: Problem, design: Design, circuit: Circuit, budget: Budget) -> list[str]:
    empty = budget.run(lambda: emptiness(circuit, problem.question, budget)) if may_be_empty(design) else []
    if empty or not problem.question.fates:
        return empty
    return budget.run(lambda: fates_that_never_occur(problem, budget))


def check(problem: Problem, method: str, timeout: float, warn: Warn) -> Check:
    from bnsense.search.check import check_exactly, check_structurally

    budget, searched = budget_of(timeout), searchable(problem)
    if one_of(method, ("exact", "structural"), "the method") == "structural":
        # The wiring can show only that all nodes are known, and then so are the named fates.
        everything = replace(problem, question=replace(problem.question, targets=(), fates={}))
        result = check_structurally(everything if problem.question.fates else problem)
    else:
        result = budget.run(lambda: check_exactly(searched, budget))
    warn_of_each([*idle_step_limit(problem), *asynchrony(problem)], warn)
    if result.verdict == "observable" and GOALS[result.goal].is_snapshot:
        empty = budget.run(lambda: emptiness(Circuit(problem.model), problem.question, budget))
        warn_of_each(empty or budget.run(lambda: fates_that_never_occur(problem, budget)), warn)
    return replace(result, witness=_in_own_nodes(result.witness, problem))
