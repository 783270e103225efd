"""List a model's fates, and work out what a table or a report shows beside a design."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from bnsense.errors import Error, Warn, located, warn_of_each, whole_number
from bnsense.logic.solvers.budget import Budget, OutOfTimeError, TimeLimit
from bnsense.network.circuit import Circuit
from bnsense.network.problem import Problem
from bnsense.network.results import (
    Design,
    Fates,
    FateValue,
    Guide,
    Report,
    SharedKey,
    VariantSummary,
    with_design_added,
)
from bnsense.operations.preparing import SHARE_BEFORE_VIEWS, for_a_snapshot, searchable
from bnsense.proofs.blind_pair import BlindPair
from bnsense.search import Progress
from bnsense.search.caveats import absent_fate_warnings, empty_model_warnings
from bnsense.search.goals import GOALS, goal_of

# A page has room for a longer key than a screen, but a heat map of more fates cannot be read.
_ROWS_ON_A_PAGE, _FATES_ON_A_PAGE = 120, 64


def fates(problem: Problem, limit: int, time_limit: TimeLimit, warn: Warn) -> Fates:
    """List up to `limit` of a model's fates, and warn if it has none or a named fate never occurs."""
    from bnsense.readings.fates.listing import listed_fates  # The solvers are slow to import.

    problem, budget = for_a_snapshot(problem), time_limit.budget()
    if not (limit := whole_number(limit, "the limit")):
        raise Error("the limit must be 1 or more")
    result = budget.run(lambda: listed_fates(problem, limit, budget, warn))
    if problem.question.variants and (problem.sensors or problem.is_design):
        result = budget.run(lambda: _with_keys(problem, result, budget, warn))
    if result.fates:
        warn_of_each(budget.run(lambda: absent_fate_warnings(problem, budget)), warn)
    elif result.complete:
        warn_of_each(budget.run(lambda: empty_model_warnings(problem, budget)), warn)
    return replace(result, stopped=result.stopped or budget.stopped_since())


def _with_keys(problem: Problem, result: Fates, budget: Budget, warn: Warn) -> Fates:
    """Add each group's key. If one key settles all fates, its rows are the fates' readings."""
    from bnsense.readings.fates.listing import NO_READINGS
    from bnsense.search.variant_summary import Summariser

    searched, variants = searchable(problem), problem.question.variants
    assert variants
    circuit = Circuit(searched.model, searched.sensors, budget)
    try:
        if isinstance(goal_of(circuit, searched.question, budget).decide(()), BlindPair):
            warn(located(NO_READINGS, problem.model.path))
            return result
    except OutOfTimeError:
        return replace(result, stopped=budget.stopped)
    groups = Summariser(circuit, searched.question, variants, budget).groups(())
    keys = _keys(problem, groups or _each_alone(variants.names), _ROWS_ON_A_PAGE, budget)
    only = keys[0].fates or () if len(keys) == 1 else ()
    rows = (
        {}
        if any(None in fate.values.values() for fate in only)
        else {each.name: each.readings for each in only}
    )
    fates = tuple(replace(fate, readings=rows.get(fate.name)) for fate in result.fates)
    return replace(result, fates=fates, keys=keys, stopped=budget.stopped)


def _each_alone(names: Sequence[str]) -> tuple[tuple[str, ...], ...]:
    """If it took too long to find out which variants share a key, each gets its own."""
    return tuple((name,) for name in names)


def _keys(
    problem: Problem, groups: Sequence[Sequence[str]], most_rows: int, budget: Budget
) -> tuple[SharedKey, ...]:
    from bnsense.readings.fates.across_variants import shared_keys  # The solvers are slow to import.
    from bnsense.readings.fates.names import FateNames

    return shared_keys(problem, groups, FateNames(problem, budget), most_rows, budget)


def guides(problem: Problem, design: Design, most_rows: int, time_limit: TimeLimit) -> Iterator[Guide]:
    """Yield ever shorter guides to a design, if it is one for a snapshot."""
    if not _has_fates(design):
        return
    from bnsense.readings.fates.guides import Guides  # The solvers are slow to import.

    budget = _budget_after(design, time_limit)
    if design.variants:
        first = (design.variants.groups or _each_alone(design.variants.names))[:1]
        for key in budget.run(lambda: _keys(with_design_added(problem, design), first, most_rows, budget)):
            yield Guide(problem.model.inputs, key.fates or ())
        yield Guide(problem.model.inputs)
        return
    found = Guides(with_design_added(problem, design), budget).from_most_to_least(most_rows)
    while guide := budget.run(lambda: next(found, None)):
        yield guide


def report(
    problem: Problem, design: Design, time_limit: TimeLimit, progress: Progress | None = None
) -> Report:
    """Compare a design with the other goals and horizons, and add its fates."""
    from bnsense.search.designers import compared  # The solvers are slow to import.

    searched, budget = searchable(problem), _budget_after(design, time_limit.part(SHARE_BEFORE_VIEWS))
    circuit = Circuit(searched.model, searched.sensors, budget)
    goals, tradeoff = budget.run(lambda: compared(circuit, searched.question, design, budget, progress))
    return with_fates(problem, Report(design, tuple(goals), tradeoff), time_limit)


def with_fates(problem: Problem, report: Report, time_limit: TimeLimit) -> Report:
    """Add the guide that fits a page, and the nodes' values in each of its fates."""
    if not _has_fates(report.design):
        return report
    from bnsense.readings.fates.guides import Guides  # The solvers are slow to import.

    budget = _budget_after(report.design, time_limit)
    if summary := report.design.variants:
        return report._replace(
            guide=Guide(problem.model.inputs),
            across_variants=budget.run(lambda: _across_variants(problem, report.design, summary, budget)),
        )
    source = Guides(with_design_added(problem, report.design), budget)
    fitting = (
        each for each in source.from_most_to_least(_ROWS_ON_A_PAGE) if len(each.fates) <= _FATES_ON_A_PAGE
    )
    guide = budget.run(lambda: next(fitting))
    return report._replace(guide=guide, patterns=budget.run(lambda: source.patterns(guide)))


def patterns_of_fates(problem: Problem, result: Fates, time_limit: TimeLimit) -> list[dict[str, FateValue]]:
    """Return the nodes' values in each fate, for its map. The map of variants needs none."""
    if problem.question.variants or not result.fates:
        return []
    from bnsense.readings.fates.guides import Guides  # The solvers are slow to import.

    budget = _budget_after(result, time_limit)
    source = Guides(for_a_snapshot(problem), budget)
    return budget.run(lambda: source.patterns(Guide((), result.fates)))


def _across_variants(problem: Problem, design: Design, summary: VariantSummary, budget: Budget) -> Fates:
    from bnsense.readings.fates.listing import listed_fates  # The solvers are slow to import.

    groups = summary.groups or _each_alone(summary.names)
    keys = _keys(with_design_added(problem, design), groups, _ROWS_ON_A_PAGE, budget)
    return replace(listed_fates(problem, _FATES_ON_A_PAGE, budget, lambda _: None), keys=keys)


def _has_fates(design: Design) -> bool:
    return GOALS[design.goal].is_snapshot and design.sensors is not None


def _budget_after(answer: Design | Fates, time_limit: TimeLimit) -> Budget:
    return Budget(0) if answer.stopped == "interrupt" else time_limit.budget()
