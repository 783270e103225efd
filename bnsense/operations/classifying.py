"""Find the fates of cells from a table of their readings."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from numbers import Real
from typing import NamedTuple

from bnsense.errors import Error, Warn, listed, located, warn_of_each, whole_number
from bnsense.formats.cells.options import Cells, ReadingOptions
from bnsense.formats.cells.reader import blaming_the_table, read_cells
from bnsense.logic.solvers.budget import TimeLimit
from bnsense.messages import Advice, Doubt, Message, Note, Option, bare_name, without_advice
from bnsense.network.classified import AnyCell, Classification, Findings, treatments_in
from bnsense.network.compiler import Compiler
from bnsense.network.measurements import Groups, Measurements
from bnsense.network.merging import is_selector
from bnsense.network.problem import Problem
from bnsense.operations.preparing import SHARE_BEFORE_VIEWS, for_a_snapshot
from bnsense.proofs.trap_spaces.projection import Projection
from bnsense.proofs.trap_spaces.treatments.projection import ResponseProjection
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
from bnsense.readings.fates.treatments.cells import with_responses
from bnsense.readings.fates.treatments.names import naming
from bnsense.search.caveats import absent_fate_warnings, empty_answer_warnings
from bnsense.search.compiled import CompiledProblem

Progress = Callable[[int, int], None]


class Matching(NamedTuple):
    """How cells are matched with attractors. Each field is named like its flag."""

    nearest: bool
    margin: float
    max_errors: int


class Atlas:
    """A model's attractors and the names of its fates, as a classification and its views need them.

    Each is worked out once, within the one time limit.
    """

    def __init__(self, problem: Problem, time_limit: TimeLimit, compiler: Compiler) -> None:
        self.problem, self.time_limit = for_a_snapshot(problem), time_limit
        self._compiler = compiler
        self._patterns: Patterns | None = None

    @cached_property
    def compiled(self) -> CompiledProblem:
        """The problem, with a budget that leaves some time for the views."""
        return self._with_share(SHARE_BEFORE_VIEWS)

    @cached_property
    def names(self) -> FateNames:
        """The names of the fates."""
        compiled = self._with_share(1)
        return compiled.budget.run(lambda: FateNames(compiled))

    def patterns(self, table: Measurements) -> Patterns:
        """Return the attractors as the one table's columns show them."""
        if self._patterns is None:
            self._patterns = _patterns_in(self.compiled, table)
        return self._patterns

    def patterns_to_show(self, table: Measurements) -> Patterns:
        """Like `patterns`, but if the classification has left no time for any, use that of the views."""
        if self._patterns or self.compiled.budget.has_time():
            return self.patterns(table)
        return _patterns_in(self._with_share(1), table)

    def _with_share(self, share: float) -> CompiledProblem:
        return CompiledProblem(self.problem, self.time_limit.budget(share), self._compiler)


def _patterns_in(compiled: CompiledProblem, table: Measurements) -> Patterns:
    return compiled.budget.run(lambda: patterns_of(compiled.listed_projection(table.inputs, table.names)))


def classify(
    atlas: Atlas,
    cells: Cells,
    reading: ReadingOptions,
    matching: Matching,
    warn: Warn,
    progress: Progress | None = None,
) -> Findings:
    """Match levels exactly, and score anything else."""
    problem, margin = atlas.problem, matching.margin
    max_errors = whole_number(matching.max_errors, bare_name("max_errors"))
    if not isinstance(margin, Real) or not margin >= 0:
        raise Error(f'the margin must be a number, 0 or more, not "{margin}"')
    if reading.labels is not None and len(problem.question.treatments) > 1:
        cause = Message(
            Option("labels"), " compares your labels with the outcomes of one treatment, not of several"
        )
        raise Error(cause, hint=Message("give ", Option("treat"), " one at a time"))
    warnings: list[str] = []

    def warn_and_keep(message: str) -> None:
        warnings.append(message)
        warn(message)

    with atlas.time_limit.paused():
        table = read_cells(cells, problem, reading, warn_and_keep)
    compiled, budget = atlas.compiled, atlas.compiled.budget
    projection = budget.run(lambda: compiled.listed_projection(table.inputs, table.names))
    is_scored = matching.nearest or table.groups or table.kind != "binary"
    if is_scored:
        if max_errors:
            warn(
                Message(
                    Option("max_errors"),
                    " has no effect: the nearest fate may contradict any number of readings",
                )
            )
        with blaming_the_table(table.path):
            findings = _nearest(atlas, table, float(margin), warn_and_keep, progress)
    else:
        if margin:
            warn(
                Message(
                    Option("margin"),
                    " has no effect: levels are matched exactly, unless you add ",
                    Option("nearest", True),
                )
            )
        findings = _exact(projection, table, max_errors, warn_and_keep, progress)
    # An estimate depends on how many attractors there was time to find, but an exact match does not.
    result, cuts = findings.result, 0 if is_scored else budget.cuts
    if budget.stopped_since(cuts) and not result.stopped:
        message = Message(
            "there was no time to list all attractors, so the estimate may differ with a higher ",
            Option("timeout"),
        )
        warn_and_keep(located(message, problem.model.path))
    warn_of_each(budget.run(lambda: absent_fate_warnings(compiled)), warn_and_keep)
    if not result.stopped and all(cell.status in ("inconsistent", "unknown") for cell in result.rows):
        warn_of_each(budget.run(lambda: empty_answer_warnings(compiled)), warn_and_keep)
    if isinstance(projection, ResponseProjection):
        result = with_responses(result, projection, atlas.names)
    if table.labels:
        result = _with_labels(result, table, table.labels, atlas)
    place = located("", table.path)
    raised = [message for message in warnings if isinstance(message, Doubt)]
    doubts = [message.removeprefix(place) for message in raised]
    return replace(
        findings,
        result=replace(result, matched=table.matched, unmatched=table.unmatched, doubts=doubts),
        doubts_without_advice=[without_advice(message).removeprefix(place) for message in raised],
        table=replace(table, profiles=None, graph=None),
        stopped=result.stopped or budget.stopped_since(cuts),
        has_named_fates=bool(problem.question.fates),
        warnings=tuple(message for message in warnings if not isinstance(message, Doubt)),
    )


def _with_labels(result: Classification, table: Measurements, labels: Groups, atlas: Atlas) -> Classification:
    """Count the fates of each label. If the labels name several fates, hold each node against them too."""
    result = replace(result, labels=counts_by_label(table, labels, result, atlas.names))
    if treatments_in(result):
        return result
    meant = fates_of_labels(labels.rows.ids, atlas.names)
    if len(set(map(tuple, meant.values()))) < 2:
        return result
    agreement = agreement_with_labels(table, labels, meant, atlas.patterns(table))
    return replace(
        result,
        labels_as_fates=tuple(labels.rows.ids[place] for place in meant),
        agreement_with_labels=agreement,
        against_labels=nodes_against(table, labels, meant, agreement),
    )


def with_tallies(atlas: Atlas, findings: Findings) -> Findings:
    """Add the count and the name of each fate."""
    return replace(findings, tallies=tallies_of(findings.result, atlas.names))


def with_overview(atlas: Atlas, findings: Findings) -> Findings:
    """Add all that a page shows."""
    names, table = atlas.names, findings.table
    patterns = atlas.patterns_to_show(table)
    evidence = evidence_of(table, patterns.projection.name_levels)
    trust = findings.trust or trust_in(table, evidence, patterns)
    overview = overview_of(table, evidence, patterns, findings.result, names)
    return replace(with_tallies(atlas, findings), trust=trust, overview=overview)


def _exact(
    projection: Projection, table: Measurements, max_errors: int, warn: Warn, progress: Progress | None
) -> Findings:
    result = projection.spaces.budget.run(lambda: classified_exactly(projection, table, max_errors, progress))
    if 2 * sum(cell.status == "inconsistent" for cell in result.rows) > len(result.rows):
        message = Message(
            "most rows fit no attractor exactly, as is usual for real cells",
            Advice("; ", Option("nearest", True), " gives an estimate"),
        )
        warn(located(Doubt(message), table.path))
    return Findings(result, table)


def _nearest(
    atlas: Atlas,
    table: Measurements,
    margin: float,
    warn: Warn,
    progress: Progress | None,
) -> Findings:
    problem, patterns = atlas.problem, atlas.patterns(table)
    projection = patterns.projection
    budget = projection.spaces.budget
    estimate = budget.run(lambda: estimate_of(table, patterns))
    ids, rows = table.rows.ids, estimate.rows
    if groups := table.groups:
        inputs, is_mixed = inputs_by_group(table, groups)
        ids = groups.rows.ids
        rows = Scorable(means_by_group(rows.evidence, groups.members, len(ids)), inputs)
        differing = (name for name, column in zip(table.inputs, is_mixed.T) if column.any())
        if mixed := list(dict.fromkeys(_what_tells(name, table) for name in differing)):
            message = f"where the cells of a group differ on {listed(mixed)}, that is taken as missing"
            warn(located(message, table.path))
    if patterns.is_complete:
        calls = calls_by_listing(patterns, rows, margin)
    else:
        calls = calls_by_search(projection, rows, margin)
    result = budget.run(lambda: scored(calls, projection, ids, progress))
    if not result.stopped and (impossible := sum(cell.status == "unknown" for cell in result.rows)):
        noun = problem.question.definition.words.noun + problem.question.snapshot.within_the_experiment
        message = f"{impossible:,} of the rows have inputs under which there is no {noun}"
        warn(located(message, table.path))
    trust = trust_in(table, estimate.unpooled, estimate.examples)
    # Rows that the user's own margin leaves open say nothing against the measured nodes.
    judged: Sequence[AnyCell] = result.rows
    if margin:
        judged = [cell for cell in judged if not 0 < (getattr(cell, "margin", 0) or 0) < margin]
    warn_of_each(doubts_about(table, trust, problem.question.asked, judged), warn)
    if problem.question.asked and (unshown := unshown_fates(table, trust, patterns)):
        warn_of_each(doubts_about_fates(unshown, trust, naming(projection, atlas.names), table.path), warn)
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


def _what_tells(known_input: str, table: Measurements) -> str:
    """Name the column from which a known input has its levels."""
    if is_selector(known_input):
        return "the variant"
    return known_input if known_input in table.matched else "the condition"
