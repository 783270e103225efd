"""Choose sensors."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import nullcontext
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple, get_args

from bnsense.errors import Error, Warn, listed, located, one_of, warn_of_each, whole_number
from bnsense.formats.cells.options import Cells, ReadingOptions
from bnsense.logic.solvers.budget import TimeLimit
from bnsense.messages import Message, Option, Part, bare_name, joined
from bnsense.network.classified import Pilot
from bnsense.network.compiler import Compiler
from bnsense.network.fates import Recognition
from bnsense.network.measurements import Measurements
from bnsense.network.problem import Problem, as_number
from bnsense.network.results import Design, MethodName, Remedy, SensorKind, Tradeoff
from bnsense.network.sensors import Sensors
from bnsense.operations.certifying import Certifier
from bnsense.operations.checking import check_as_designed
from bnsense.operations.experiment import witness_for_the_user
from bnsense.operations.panels import check_sensors_of_a_best_effort, with_recognition, without_best_effort
from bnsense.operations.preparing import check_named_fates
from bnsense.operations.variants import with_summary
from bnsense.pinning.matrices import explained
from bnsense.pinning.sensors import design_by_pinning
from bnsense.search import Progress
from bnsense.search.caveats import (
    ignored_constraint_warnings,
    is_a_reset,
    may_be_empty,
    question_warnings,
    reset_warning,
    snapshot_warnings,
)
from bnsense.search.compiled import CompiledProblem

if TYPE_CHECKING:
    from bnsense.operations.piloting import PilotStudy
    from bnsense.search.implicit_hitting_set import Search

# The rest of the time goes to finding out what the panel tells.
_SHARE_FOR_A_BEST_EFFORT = 0.85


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
    beyond: list[Part] = [
        Message("the constraint ", bare_name(name)) for name in question.constraints(problem.model.node_set)
    ]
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
        cause = Message(Option("method", name), " cannot take ", joined(" or ", beyond))
        raise Error(cause, hint=Message("use ", Option("method", "exact")))
    return name


def design(
    problem: Problem,
    method: Method,
    time_limit: TimeLimit,
    warn: Warn,
    compiler: Compiler,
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

        study = PilotStudy(problem, pilot.cells, pilot.reading, time_limit, warn, compiler)
        problem = study.narrowed(problem)
        pilot.on_reading(study.pilot.table)
    check_named_fates(problem)
    check_sensors_of_a_best_effort(problem)
    name = method_for(problem, method.name, method.alternatives)
    coupling = one_of(method.coupling, get_args(SensorKind), "the coupling")
    caveats = _caveats(problem)
    if name != "exact":
        result = design_by_pinning(problem, name, coupling)
        if method.explain:
            result = explained(problem.model, problem.sensors, result)
    else:
        compiled = CompiledProblem(problem, time_limit.budget(), compiler)
        result, search = _exact_design(compiled, int(method.alternatives), study, progress, caveats.append)
        ignored = _exact_method_warnings(coupling, method.explain)
        result = replace(result, warnings=(*ignored, *result.warnings))
    if certifier:
        compiled = CompiledProblem(problem, whole_time.budget(), compiler)
        result = certifier.certified(compiled, result, search, caveats.append)
    warn_of_each(caveats, warn)
    return problem, replace(result, warnings=(*caveats, *result.warnings)), study.pilot if study else None


def _exact_design(
    compiled: CompiledProblem,
    alternatives: int,
    study: PilotStudy | None,
    progress: Progress | None,
    warn: Warn,
) -> tuple[Design, Search | None]:
    from bnsense.search.designers import cheapest_design  # The solvers are slow to import.

    budget = compiled.budget
    agreement = study.pilot.trust.agreement if study else None
    with budget.share(_SHARE_FOR_A_BEST_EFFORT) if compiled.question.best_effort else nullcontext():
        result, search = budget.run(lambda: cheapest_design(compiled, alternatives, progress, agreement))
    cuts = budget.cuts
    result = with_recognition(compiled, _for_the_user(result, compiled))
    warn_of_each(_result_warnings(compiled, result), warn)
    result = replace(with_summary(compiled, result, warn), warnings=())
    stopped = budget.stopped_since(cuts)
    if study:
        result = study.tried(compiled.problem, result)
        stopped = stopped or study.stopped
    if result.agreement is not None and result.optimal and result.stopped:
        message = "the search was cut short, so other markers of the same cost may agree better"
        result = replace(result, warnings=(message, *result.warnings))
    return replace(result, stopped=result.stopped or stopped), search


def _exact_method_warnings(coupling: str, explain: bool) -> Iterator[str]:
    for option, is_given in (
        (Option("coupling", "xor"), coupling == "xor"),
        (Option("explain", True), explain),
    ):
        if is_given:
            yield Message(option, " has no effect: the exact method pins no node")


def _for_the_user(design: Design, compiled: CompiledProblem) -> Design:
    """Take the helper nodes out of a design's witness, and note whether it only resets the network."""
    resets = design.sensors == () and compiled.budget.run(lambda: is_a_reset(compiled, design.stimulus))
    witness = design.witness and witness_for_the_user(design.witness, compiled, _tried(design, compiled))
    return replace(design, witness=witness, resets=resets)


def _tried(design: Design, compiled: CompiledProblem) -> list[str]:
    """Return the nodes that were measured in vain, beside the problem's own sensors."""
    model, observed = compiled.problem.model, compiled.circuit.observed_names
    is_hopeless = design.remedy == Remedy() and not design.stopped
    nodes = model.nodes if is_hopeless else compiled.problem.question.measurable(model)
    return [node for node in nodes if node not in observed]


def plan_of(
    problem: Problem, keeps_stimulus: bool, time_limit: TimeLimit, warn: Warn, compiler: Compiler
) -> tuple[Problem, Design] | None:
    """Split a designed file into what it started from and the design, if its sensors pass the check."""
    warnings: list[str] = []
    verdict = check_as_designed(problem, time_limit, warnings.append, compiler)
    warn_of_each(warnings, warn)
    if verdict.verdict != "observable":
        return None
    added, question = _added(problem), problem.question
    plan = Design(
        question.goal, "file", added, verdict.horizon, paths=question.paths, warnings=tuple(warnings)
    )
    undesigned = _undesigned(problem, keeps_stimulus)
    compiled = CompiledProblem(undesigned, time_limit.budget(), compiler)
    if question.best_effort:
        plan = with_recognition(compiled, replace(plan, recognition=Recognition()))
    return undesigned, replace(
        with_summary(compiled, plan, lambda _: None),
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
    question = problem.question
    if not keeps_stimulus:
        question = replace(question, stimulus=())
    return replace(problem, sensors=existing, added=None, question=question)


def tradeoff(
    problem: Problem, time_limit: TimeLimit, warn: Warn, progress: Progress | None = None
) -> Tradeoff:
    """Find the cheapest sensors for each number of steps."""
    from bnsense.search.designers import sensors_against_steps

    check_named_fates(problem)
    problem = without_best_effort(problem, "a tradeoff is about the whole goal", warn)
    budget = time_limit.budget()
    compiled = CompiledProblem(problem, budget, Compiler())
    result = budget.run(lambda: sensors_against_steps(compiled, progress))
    cuts = budget.cuts
    best, *designs = (_for_the_user(each, compiled) for each in (result.unlimited, *result.designs))
    warn_of_each([*_caveats(problem), *_result_warnings(compiled, best)], warn)
    return replace(
        result, unlimited=best, designs=tuple(designs), stopped=result.stopped or budget.stopped_since(cuts)
    )


def _caveats(problem: Problem) -> list[str]:
    return [*ignored_constraint_warnings(problem), *question_warnings(problem)]


def _result_warnings(compiled: CompiledProblem, design: Design) -> list[str]:
    """Say if a design only resets the network, has nothing to tell apart, or depends on a default limit."""
    found = []
    if design.resets:
        found.append(reset_warning(compiled.problem))
    if design.sensors == () and design.complete is False and not compiled.problem.sensors:
        message = "no candidate tells any two fates apart, so the best effort is to measure none"
        found.append(located(message, compiled.problem.model.path))
    if compiled.question.definition.is_snapshot:
        found += compiled.budget.run(lambda: snapshot_warnings(compiled, may_be_empty=may_be_empty(design)))
    return found + [located(warning, compiled.problem.model.path) for warning in design.warnings]
