"""Choose sensors."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple, get_args

from bnsense.errors import Error, Warn, listed, located, one_of, warn_of_each, whole_number
from bnsense.formats.cells.options import Cells, ReadingOptions
from bnsense.logic.solvers.budget import Budget, TimeLimit
from bnsense.network.circuit import Circuit
from bnsense.network.problem import Problem, as_number
from bnsense.network.readings import Measurements
from bnsense.network.results import Design, MethodName, Pilot, SensorKind, Tradeoff
from bnsense.network.sensors import Sensors
from bnsense.network.unknown_inputs import in_own_terms
from bnsense.operations.certifying import Certifier
from bnsense.operations.checking import check
from bnsense.operations.preparing import searchable
from bnsense.operations.variants import with_summary
from bnsense.pinning.matrices import explained
from bnsense.pinning.sensors import design_by_pinning
from bnsense.search import Progress
from bnsense.search.caveats import (
    absent_fate_warnings,
    empty_answer_warnings,
    ignored_constraint_warnings,
    is_a_reset,
    may_be_empty,
    question_warnings,
    reset_warning,
)
from bnsense.search.goals import circuit_for


class Method(NamedTuple):
    """How to design. Each field is named like its flag. If `name` is None, the question decides."""

    name: str | None
    coupling: str
    alternatives: int
    explain: bool


class PilotTable(NamedTuple):
    """The cells of a pilot experiment, how to read them, and whom to tell which columns were matched."""

    cells: Cells
    reading: ReadingOptions
    on_reading: Callable[[Measurements], None]


def method_for(problem: Problem, method: str | None, alternatives: int) -> MethodName:
    """Check or choose the method. Pinning knows one goal and no constraints, so more calls for exact."""
    question = problem.question
    beyond = [f"the constraint {name}" for name in question.constraints(problem.model.node_set)]
    if question.goal != "initial":
        beyond.append(f"the goal {question.goal}")
    if problem.model.levels:
        beyond.append("a multi-valued model, since the paper's method is Boolean")
    if problem.model.input_mode == "chosen":
        beyond.append("the input mode chosen")
    if whole_number(alternatives, "alternatives"):
        beyond.append("alternatives")
    if method is None:
        return "exact" if beyond or problem.model.input_mode == "unknown" else "pinning"
    name: MethodName = one_of(method, get_args(MethodName), "the method")
    if name != "exact" and beyond:
        raise Error(f"--method {name} cannot take {' or '.join(beyond)}", hint="use --method exact")
    return name


def design(
    problem: Problem,
    method: Method,
    time_limit: TimeLimit,
    warn: Warn,
    pilot: PilotTable | None = None,
    progress: Progress | None = None,
    certifier: Certifier | None = None,
) -> tuple[Problem, Design, Pilot | None]:
    """Choose sensors. Also return the problem as a pilot has narrowed it, and what that pilot says."""
    study, search, whole_time = None, None, time_limit
    if certifier:
        time_limit = certifier.time_for_the_search(problem, time_limit)
    if pilot:
        from bnsense.operations.piloting import PilotStudy  # NumPy is slow to import.

        study = PilotStudy(problem, pilot.cells, pilot.reading, time_limit, warn)
        problem = study.narrowed(problem)
        pilot.on_reading(study.pilot.table)
    searched = searchable(problem)
    name = method_for(problem, method.name, method.alternatives)
    coupling = one_of(method.coupling, get_args(SensorKind), "the coupling")
    caveats = _caveats(problem)
    if name != "exact":
        result = design_by_pinning(problem, name, coupling)
        result = explained(problem.model, problem.sensors, result) if method.explain else result
    else:
        from bnsense.search.designers import cheapest_design  # The solvers are slow to import.

        agreement = study.pilot.trust.agreement if study else None
        budget = time_limit.budget()
        circuit = circuit_for(searched, budget)
        seek = partial(cheapest_design, circuit, searched.question, budget, int(method.alternatives))
        result, search = budget.run(partial(seek, progress, agreement))
        cuts = budget.cuts
        result = _in_own_terms(result, problem, budget)
        caveats += _result_warnings(searched, result, circuit, budget)
        result = replace(with_summary(searched, result, budget, caveats.append), warnings=())
        result = study.tried(problem, result) if study else result
        ignored = _exact_method_warnings(result, coupling, method.explain)
        stopped = result.stopped or budget.stopped_since(cuts) or (study.stopped if study else None)
        result = replace(result, warnings=(*ignored, *result.warnings), stopped=stopped)
    if certifier:
        result = certifier.certified(problem, result, search, whole_time, caveats.append)
    warn_of_each(caveats, warn)
    return problem, replace(result, warnings=(*caveats, *result.warnings)), study.pilot if study else None


def _exact_method_warnings(design: Design, coupling: str, explain: bool) -> Iterator[str]:
    for flag, is_given in (("--coupling xor", coupling == "xor"), ("--explain", explain)):
        if is_given:
            yield f"{flag} has no effect: the exact method pins no node"
    if design.agreement is not None and design.optimal and design.stopped:
        yield "the search was cut short, so other markers of the same cost may agree better"


def _in_own_terms(design: Design, problem: Problem, budget: Budget) -> Design:
    resets = design.sensors == () and budget.run(lambda: is_a_reset(problem, design.stimulus, budget))
    return replace(design, witness=in_own_terms(design.witness, problem), resets=resets)


def plan_of(
    problem: Problem, keeps_stimulus: bool, time_limit: TimeLimit, warn: Warn
) -> tuple[Problem, Design] | None:
    """Split a designed file into what it started from and the design, if its sensors pass the check."""
    warnings: list[str] = []
    verdict = check(problem, "exact", time_limit, warnings.append)
    warn_of_each(warnings, warn)
    if verdict.verdict != "observable":
        return None
    added, question = _added(problem), problem.question
    plan = Design(
        question.goal, "file", added, verdict.horizon, paths=question.paths, warnings=tuple(warnings)
    )
    undesigned, budget = _undesigned(problem, keeps_stimulus), time_limit.budget()
    return undesigned, replace(
        with_summary(searchable(undesigned), plan, budget, lambda _: None),
        cost=as_number(Fraction(sum(question.costs.get(sensor.name, 1) for sensor in added))),
        stimulus=verdict.stimulus,
        resets=verdict.resets,
        least=verdict.least,
        horizon_at_least=verdict.horizon_at_least,
    )


def without_a_barred_design(problem: Problem, keeps_stimulus: bool, warn: Warn) -> Problem:
    """Drop a designed file's sensors if one of them reads a node that cannot be measured."""
    model, question = problem.model, problem.question
    read = model.components(name for sensor in _added(problem) for name in sensor.function.regulators())
    allowed = set(model.nodes if question.candidates is None else question.candidates) - set(question.exclude)
    barred = [name for name in read if name in model.node_set and name not in allowed]
    if not barred:
        return problem
    message = (
        f"this file's design measures {listed(barred)}, which is not allowed now, so a new one is sought"
    )
    if question.stimulus and not keeps_stimulus:
        message += ", with a stimulus of its own"
    warn(located(message, model.path))
    return _undesigned(problem, keeps_stimulus)


def _added(problem: Problem) -> Sensors:
    return tuple(sensor for sensor in problem.sensors if sensor.name in (problem.added or ()))


def _undesigned(problem: Problem, keeps_stimulus: bool) -> Problem:
    """Take the design out of a designed file. Its stimulus is part of it, unless the user has given one."""
    existing = tuple(sensor for sensor in problem.sensors if sensor.name not in (problem.added or ()))
    question = problem.question if keeps_stimulus else replace(problem.question, stimulus=())
    return replace(problem, sensors=existing, added=None, question=question)


def tradeoff(
    problem: Problem, time_limit: TimeLimit, warn: Warn, progress: Progress | None = None
) -> Tradeoff:
    """Find the cheapest sensors for each number of steps."""
    from bnsense.search.designers import sensors_against_steps

    searched = searchable(problem)
    budget = time_limit.budget()
    circuit = circuit_for(searched, budget)
    result = budget.run(lambda: sensors_against_steps(circuit, searched.question, budget, progress))
    cuts = budget.cuts
    best, *designs = (_in_own_terms(each, problem, budget) for each in (result.unlimited, *result.designs))
    warn_of_each([*_caveats(problem), *_result_warnings(searched, best, circuit, budget)], warn)
    return replace(
        result, unlimited=best, designs=tuple(designs), stopped=result.stopped or budget.stopped_since(cuts)
    )


def _caveats(problem: Problem) -> list[str]:
    return [*ignored_constraint_warnings(problem), *question_warnings(problem)]


def _result_warnings(problem: Problem, design: Design, circuit: Circuit, budget: Budget) -> list[str]:
    """Say if a design only resets the network, has nothing to tell apart, or depends on a default limit."""
    found = [reset_warning(problem)] if design.resets else []
    if may_be_empty(design):
        found = budget.run(lambda: empty_answer_warnings(circuit, problem.question, budget))
    if problem.question.fates and not found:
        found = budget.run(lambda: absent_fate_warnings(problem, budget))
    return found + [located(warning, problem.model.path) for warning in design.warnings]
