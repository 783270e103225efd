"""Find the fates of cells from a table of their readings."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from numbers import Real
from typing import NamedTuple

from bnsense.errors import Doubt, Error, Note, Warn, listed, located, warn_of_each, whole_number
from bnsense.formats.cells.options import Cells, ReadingOptions
from bnsense.formats.cells.reader import blaming_the_table, read_cells
from bnsense.logic.solvers.budget import TimeLimit
from bnsense.network.merging import is_selector
from bnsense.network.problem import Problem
from bnsense.network.readings import Groups, Measurements
from bnsense.network.results import Classification, Findings
from bnsense.operations.preparing import SHARE_BEFORE_VIEWS, for_a_snapshot
from bnsense.readings.cells.doubts import doubts_about, doubts_about_fates
from bnsense.readings.cells.estimate import estimate_of
from bnsense.readings.cells.evidence import (
    evidence_of,
    inputs_by_group,
    means_by_group,
)
from bnsense.readings.cells.exact import classified_exactly
from bnsense.readings.cells.labels import (
    agreement_with_labels,
    counts_by_label,
    fates_of_labels,
    nodes_against,
)
from bnsense.readings.cells.nearest import Scorable, calls_by_listing, calls_by_search, scored
from bnsense.readings.cells.overview import overview_of, tallies_of
from bnsense.readings.cells.patterns import Patterns, patterns_of
from bnsense.readings.cells.trust import trust_in
from bnsense.readings.cells.unshown_fates import unshown_fates
from bnsense.readings.fates.names import FateNames
from bnsense.readings.projection import Projection, listed_projection_of
from bnsense.search.caveats import absent_fate_warnings, empty_model_warnings

Progress = Callable[[int, int], None]


class Matching(NamedTuple):
    """How cells are matched with attractors. Each field is named like its flag."""

    nearest: bool
    margin: float
    max_errors: int


def classify(
    problem: Problem,
    cells: Cells,
    reading: ReadingOptions,
    matching: Matching,
    time_limit: TimeLimit,
    warn: Warn,
    progress: Progress | None = None,
) -> Findings:
    """Match levels exactly, and score anything else."""
    problem, margin = for_a_snapshot(problem), matching.margin
    max_errors = whole_number(matching.max_errors, "max-errors")
    if not isinstance(margin, Real) or not margin >= 0:
        raise Error(f'the margin must be a number, 0 or more, not "{margin}"')
    warnings: list[str] = []

    def warn_and_keep(message: str) -> None:
        warnings.append(message)
        warn(message)

    with time_limit.paused():
        table = read_cells(cells, problem, reading, warn_and_keep)
    budget = time_limit.budget(SHARE_BEFORE_VIEWS)
    projection = budget.run(lambda: listed_projection_of(problem, budget, table.inputs, table.names))
    # An exact match needs these only if its labels name fates.
    patterns = cache(lambda: budget.run(lambda: patterns_of(projection)))
    is_scored = matching.nearest or table.groups or table.kind != "binary"
    if is_scored:
        if max_errors:
            warn("--max-errors has no effect: the nearest fate may contradict any number of readings")
        with blaming_the_table(table.path):
            findings = _nearest(problem, patterns(), table, float(margin), warn_and_keep, progress)
    else:
        if margin:
            warn("--margin has no effect: levels are matched exactly, unless you add --nearest")
        findings = _exact(projection, table, max_errors, warn_and_keep, progress)
    # An estimate depends on how many attractors there was time to find, but an exact match does not.
    result, cuts = findings.result, 0 if is_scored else budget.cuts
    if budget.stopped_since(cuts) and not result.stopped:
        message = (
            "there was no time to list all attractors, so the estimate may differ with a higher --timeout"
        )
        warn_and_keep(located(message, problem.model.path))
    warn_of_each(budget.run(lambda: absent_fate_warnings(problem, budget)), warn_and_keep)
    if not result.stopped and all(cell.status in ("inconsistent", "unknown") for cell in result.rows):
        empty = budget.run(lambda: empty_model_warnings(problem, budget))
        warn_of_each(empty, warn_and_keep)
    if table.labels:
        result = _with_labels(result, table, table.labels, _names(problem, time_limit), patterns)
    place = located("", table.path)
    doubts = [message.removeprefix(place) for message in warnings if isinstance(message, Doubt)]
    return replace(
        findings,
        result=replace(result, matched=table.matched, unmatched=table.unmatched, doubts=doubts),
        table=replace(table, profiles=None, graph=None),
        stopped=result.stopped or budget.stopped_since(cuts),
        has_named_fates=bool(problem.question.fates),
        warnings=tuple(message for message in warnings if not isinstance(message, Doubt)),
    )


def _with_labels(
    result: Classification,
    table: Measurements,
    labels: Groups,
    names: FateNames,
    patterns: Callable[[], Patterns],
) -> Classification:
    """Count the fates of each label. If the labels name several fates, hold each node against them too."""
    result = replace(result, labels=counts_by_label(table, labels, result, names))
    meant = fates_of_labels(labels.rows.ids, names)
    if len(set(map(tuple, meant.values()))) < 2:
        return result
    agreement = agreement_with_labels(table, labels, meant, patterns())
    return replace(
        result,
        labels_as_fates=tuple(labels.rows.ids[place] for place in meant),
        agreement_with_labels=agreement,
        against_labels=nodes_against(table, labels, meant, agreement),
    )


def with_tallies(problem: Problem, findings: Findings, time_limit: TimeLimit) -> Findings:
    """Add the count and the name of each fate."""
    return replace(findings, tallies=tallies_of(findings.result, _names(problem, time_limit)))


def with_overview(problem: Problem, findings: Findings, time_limit: TimeLimit) -> Findings:
    """Add all that a page shows."""
    names = _names(problem, time_limit)
    table, budget = findings.table, time_limit.budget()
    projection = budget.run(
        lambda: listed_projection_of(for_a_snapshot(problem), budget, table.inputs, table.names)
    )
    patterns = budget.run(lambda: patterns_of(projection))
    evidence = evidence_of(table, projection.name_levels)
    trust = findings.trust or trust_in(table, evidence, patterns)
    overview = overview_of(table, evidence, patterns, findings.result, names)
    return replace(findings, trust=trust, tallies=tallies_of(findings.result, names), overview=overview)


def _names(problem: Problem, time_limit: TimeLimit) -> FateNames:
    budget = time_limit.budget()
    return budget.run(lambda: FateNames(for_a_snapshot(problem), budget))


def _exact(
    projection: Projection, table: Measurements, max_errors: int, warn: Warn, progress: Progress | None
) -> Findings:
    result = projection.spaces.budget.run(lambda: classified_exactly(projection, table, max_errors, progress))
    if 2 * sum(cell.status == "inconsistent" for cell in result.rows) > len(result.rows):
        message = (
            "most rows fit no attractor exactly, as is usual for real cells; --nearest gives an estimate"
        )
        warn(located(Doubt(message), table.path))
    return Findings(result, table)


def _nearest(
    problem: Problem,
    patterns: Patterns,
    table: Measurements,
    margin: float,
    warn: Warn,
    progress: Progress | None,
) -> Findings:
    projection = patterns.projection
    budget = projection.spaces.budget
    estimate = budget.run(lambda: estimate_of(table, patterns))
    ids, rows = table.rows.ids, estimate.rows
    if groups := table.groups:
        inputs, is_mixed = inputs_by_group(table, groups)
        ids = groups.rows.ids
        rows = Scorable(means_by_group(rows.evidence, groups.members, len(ids)), inputs)
        differing = (name for name, column in zip(table.inputs, is_mixed.T) if column.any())
        if mixed := list(dict.fromkeys("the variant" if is_selector(name) else name for name in differing)):
            message = f"where the cells of a group differ on {listed(mixed)}, that is taken as missing"
            warn(located(message, table.path))
    if patterns.is_complete:
        calls = calls_by_listing(patterns, rows, margin)
    else:
        calls = calls_by_search(projection, rows, margin)
    result = budget.run(lambda: scored(calls, projection, ids, progress))
    if not result.stopped and (impossible := sum(cell.status == "unknown" for cell in result.rows)):
        message = f"{impossible:,} of the rows have inputs under which there is no steady state"
        warn(located(message, table.path))
    trust = trust_in(table, estimate.own, estimate.examples)
    # Rows that the user's own margin leaves open say nothing against the measured nodes.
    judged = (
        [cell for cell in result.rows if not 0 < (getattr(cell, "margin", 0) or 0) < margin]
        if margin
        else result.rows
    )
    warn_of_each(doubts_about(table, trust, problem.question.asked, judged), warn)
    if problem.question.asked and (unshown := unshown_fates(table, trust, patterns)):
        names = budget.run(lambda: FateNames(problem, budget))
        warn_of_each(doubts_about_fates(unshown, trust, names, table.path), warn)
    if (
        (table.profiles is not None or table.graph is not None)
        and not estimate.has_neighbours
        and not result.stopped
    ):
        message = (
            "each cell is scored alone, since cells that are alike in the other genes do not share a fate"
        )
        warn(located(Note(message), table.path))
    result = replace(result, agreement=trust.agreement, fit=trust.fit)
    return Findings(result, table, estimate.has_neighbours, trust)
