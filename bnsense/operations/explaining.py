"""List a model's fates, and work out what a table or a report shows beside a design."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from bnsense.errors import Error, Warn, located, warn_of_each, whole_number
from bnsense.logic.solvers.budget import Budget, OutOfTimeError, TimeLimit
from bnsense.network.compiler import Compiler
from bnsense.network.fates import DrawnFates, Fates, Guide
from bnsense.network.goals import GOALS
from bnsense.network.loops import DecidingLoops
from bnsense.network.problem import Problem
from bnsense.network.results import Design, Report, with_design_added
from bnsense.operations.preparing import SHARE_BEFORE_VIEWS, check_named_fates, for_a_snapshot
from bnsense.proofs.blind_pair import BlindPair
from bnsense.search import Progress
from bnsense.search.caveats import snapshot_warnings
from bnsense.search.compiled import CompiledProblem

# A page has room for a longer key than a screen, but a heat map of more fates cannot be read.
_ROWS_ON_A_PAGE, _FATES_ON_A_PAGE = 120, 64
# A figure with more fates than these would be over a metre long.
_FATES_IN_A_FIGURE = 200
# The key of a treatment takes at least two lines of a screen, and mostly eight.
_TREATMENTS_ON_A_SCREEN = 16
# On a page, the maps of the fates get the rest of the time.
_SHARE_FOR_KEYS = 2 / 3
_NO_VARIANTS: tuple[tuple[str, ...], ...] = ((),)
_NO_KEYS = "the markers do not predict the response, so there is no key"


def fates(problem: Problem, limit: int, time_limit: TimeLimit, warn: Warn) -> Fates:
    """List up to `limit` of a model's fates, and warn if it has none or a named fate never occurs."""
    compiled = CompiledProblem(for_a_snapshot(problem), time_limit.budget(), Compiler())
    return _listed(compiled, limit, warn, with_inputs=True)


def fates_to_draw(
    problem: Problem, limit: int, time_limit: TimeLimit, warn: Warn
) -> tuple[Fates, DrawnFates]:
    """Like `fates`, with what a figure shows. That is the nodes' values in each fate, and not its inputs."""
    compiled = CompiledProblem(for_a_snapshot(problem), time_limit.budget(), Compiler())
    with compiled.budget.share(SHARE_BEFORE_VIEWS):
        result = _listed(compiled, limit, warn, with_inputs=False)
    return result, _drawn(compiled, result)


def drawn_fates(problem: Problem, result: Fates, time_limit: TimeLimit) -> DrawnFates:
    """Work out what a figure shows of fates that have been listed before."""
    return _drawn(
        CompiledProblem(for_a_snapshot(problem), _budget_after(result, time_limit), Compiler()), result
    )


def _drawn(compiled: CompiledProblem, result: Fates) -> DrawnFates:
    from bnsense.readings.fates.guides import patterns_of_fates  # The solvers are slow to import.

    shown = result.fates[:_FATES_IN_A_FIGURE]
    question = compiled.question
    if question.variants or question.conditions or question.treatments or not shown:
        return DrawnFates(shown, ())  # A map of variants, conditions or treatments needs no patterns.
    return DrawnFates(shown, compiled.budget.run(lambda: patterns_of_fates(compiled, shown)))


def _listed(compiled: CompiledProblem, limit: int, warn: Warn, *, with_inputs: bool) -> Fates:
    from bnsense.readings.fates.listing import has_whole_keys, listed_fates  # Slow to import.

    problem, budget = compiled.problem, compiled.budget
    if not (limit := whole_number(limit, "the limit")):
        raise Error("the limit must be 1 or more")
    result = budget.run(lambda: listed_fates(compiled, limit, warn, with_inputs=with_inputs))
    if has_whole_keys(problem.question) and (problem.sensors or problem.is_design):
        result = budget.run(lambda: _with_keys(compiled, result, warn))
    if result.fates or result.complete:
        warn_of_each(budget.run(lambda: snapshot_warnings(compiled, may_be_empty=not result.fates)), warn)
    return replace(result, stopped=result.stopped or budget.stopped_since())


def _with_keys(compiled: CompiledProblem, result: Fates, warn: Warn) -> Fates:
    """Add each group's key. If one key settles all fates, its rows are the fates' readings."""
    from bnsense.readings.fates.across_variants import shared_keys
    from bnsense.readings.fates.listing import NO_READINGS
    from bnsense.readings.fates.treatments.keys import guide_to_treatments
    from bnsense.search.variant_summary import Summariser

    budget, variants = compiled.budget, compiled.question.variants
    try:
        must_suffice = not compiled.question.best_effort
        if must_suffice and isinstance(compiled.asking(spare=0).goal.decide(()), BlindPair):
            message = _NO_KEYS if compiled.question.treatments else NO_READINGS
            warn(located(message, compiled.problem.model.path))
            return result
    except OutOfTimeError:
        return replace(result, stopped=budget.stopped)
    groups = _NO_VARIANTS
    if variants:
        groups = Summariser(compiled).groups(()) or _each_alone(variants.names)
    if compiled.question.treatments:
        keys = guide_to_treatments(compiled, groups, _ROWS_ON_A_PAGE).keys
        return replace(result, keys=keys, stopped=budget.stopped)
    keys = shared_keys(compiled, groups, _ROWS_ON_A_PAGE)
    readings = {}
    if len(keys) == 1:
        in_the_key = keys[0].fates or ()
        if not any(None in fate.values.values() for fate in in_the_key):
            readings = {fate.name: fate.readings for fate in in_the_key}
    fates = tuple(replace(fate, readings=readings.get(fate.name)) for fate in result.fates)
    return replace(result, fates=fates, keys=keys, stopped=budget.stopped)


def _each_alone(names: Sequence[str]) -> tuple[tuple[str, ...], ...]:
    """If it took too long to find out which variants share a key, each gets its own."""
    return tuple((name,) for name in names)


def _groups_of(design: Design) -> tuple[tuple[str, ...], ...]:
    if not design.variants:
        return _NO_VARIANTS
    return design.variants.groups or _each_alone(design.variants.names)


def _guide_to_treatments(
    designed: CompiledProblem,
    groups: Sequence[Sequence[str]],
    most_rows: int,
    most_treatments: int | None = None,
) -> Guide:
    from bnsense.readings.fates.guides import Guides  # The solvers are slow to import.
    from bnsense.readings.fates.treatments.keys import guide_to_treatments

    guide = guide_to_treatments(designed, groups, most_rows, most_treatments)
    if designed.question.variants:
        return guide
    return Guides(designed).with_caveats(guide)


def guides(
    problem: Problem, design: Design, most_rows: int, time_limit: TimeLimit, compiler: Compiler
) -> Iterator[Guide]:
    """Yield ever shorter guides to a design, if it is one for a snapshot."""
    if not _has_fates(design):
        return
    from bnsense.readings.fates.across_variants import shared_keys  # The solvers are slow to import.
    from bnsense.readings.fates.guides import Guides
    from bnsense.readings.fates.treatments.keys import with_ever_fewer_keys

    budget = _budget_after(design, time_limit)
    designed = CompiledProblem(with_design_added(problem, design), budget, compiler)
    first = _groups_of(design)[:1]
    if problem.question.treatments:
        whole = budget.run(lambda: _guide_to_treatments(designed, first, most_rows, _TREATMENTS_ON_A_SCREEN))
        yield from with_ever_fewer_keys(whole)
        return
    if design.variants:
        for key in budget.run(lambda: shared_keys(designed, first, most_rows)):
            yield Guide(problem.inputs_to_record, key.fates or ())
        yield Guide(problem.inputs_to_record)
        return
    found = Guides(designed).from_most_to_least(most_rows)
    while guide := budget.run(lambda: next(found, None)):
        yield guide


def report(
    problem: Problem,
    design: Design,
    time_limit: TimeLimit,
    compiler: Compiler,
    progress: Progress | None = None,
) -> Report:
    """Compare a design with the other goals and horizons, and add its fates."""
    from bnsense.search.designers import compared  # The solvers are slow to import.

    check_named_fates(problem)
    budget = _budget_after(design, time_limit.part(SHARE_BEFORE_VIEWS))
    compiled = CompiledProblem(problem, budget, compiler)
    goals, tradeoff = budget.run(lambda: compared(compiled, design, progress))
    return with_fates(problem, Report(design, tuple(goals), tradeoff), time_limit, compiler)


def with_fates(problem: Problem, report: Report, time_limit: TimeLimit, compiler: Compiler) -> Report:
    """Add the guide that fits a page, where each fate occurs, and the nodes' values in each."""
    if not _has_fates(report.design):
        return report
    from bnsense.readings.fates.guides import patterns_of_fates  # The solvers are slow to import.

    budget, question = _budget_after(report.design, time_limit), problem.question
    designed = CompiledProblem(with_design_added(problem, report.design), budget, compiler)
    with budget.share(_SHARE_FOR_KEYS):
        guide = budget.run(lambda: _guide_for_a_page(designed, report.design))
    report = report._replace(guide=guide)
    if not question.treatments and not question.variants:
        patterns = budget.run(lambda: patterns_of_fates(designed, guide.single_fates, guide.part or ()))
        report = report._replace(patterns=patterns)
    if question.treatments or question.variants or question.conditions:
        report = report._replace(occurrences=budget.run(lambda: _occurrences(designed)))
    return report


def guide_for_a_page(
    problem: Problem, design: Design, time_limit: TimeLimit, compiler: Compiler
) -> Guide | None:
    """Return all keys of a design, if it is one for a snapshot."""
    if not _has_fates(design):
        return None
    budget = _budget_after(design, time_limit)
    designed = CompiledProblem(with_design_added(problem, design), budget, compiler)
    return budget.run(lambda: _guide_for_a_page(designed, design))


def _guide_for_a_page(designed: CompiledProblem, design: Design) -> Guide:
    from bnsense.readings.fates.across_variants import shared_keys  # The solvers are slow to import.
    from bnsense.readings.fates.guides import Guides
    from bnsense.readings.fates.key import inputs_in

    if designed.question.treatments:
        return _guide_to_treatments(designed, _groups_of(design), _ROWS_ON_A_PAGE)
    if design.variants:
        keys = shared_keys(designed, _groups_of(design), _ROWS_ON_A_PAGE)
        inputs = designed.problem.inputs_to_record
        if all(key.fates is not None for key in keys):
            inputs = inputs_in((fate for key in keys for fate in key.fates or ()), inputs)
        return Guide(inputs, keys=keys)
    candidates = Guides(designed).from_most_to_least(_ROWS_ON_A_PAGE)
    return next(each for each in candidates if len(each.single_fates) <= _FATES_ON_A_PAGE)


def loops_to_draw(
    problem: Problem, markers: Sequence[str], targets: Sequence[str], budget: Budget, compiler: Compiler
) -> DecidingLoops:
    """Find the feedback loops that decide between the fates of a snapshot."""
    from bnsense.search.deciding_loops import deciding_loops  # The solvers are slow to import.

    compiled = CompiledProblem(problem, budget, compiler)
    return budget.run(lambda: deciding_loops(compiled, markers, targets))


def _occurrences(compiled: CompiledProblem) -> Fates:
    """List the fates that fit a page, with the variants and the conditions in which each occurs."""
    from bnsense.readings.fates.listing import listed_fates  # The solvers are slow to import.

    return listed_fates(compiled.without_sensors(), _FATES_ON_A_PAGE, lambda _: None, with_inputs=False)


def _has_fates(design: Design) -> bool:
    return GOALS[design.goal].is_snapshot and design.sensors is not None


def _budget_after(answer: Design | Fates, time_limit: TimeLimit) -> Budget:
    if answer.stopped == "interrupt":
        return Budget(0)
    return time_limit.budget()
