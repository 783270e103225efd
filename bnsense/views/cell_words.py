"""The sentences about real cells, for the terminal, a page and a notebook alike."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from bnsense.errors import listed
from bnsense.formats.cells.options import HOW_TO_MAP
from bnsense.messages import Message
from bnsense.network.classified import (
    WITH_A_FATE,
    CellStatus,
    Classification,
    Findings,
    Tally,
    Trust,
    is_estimate,
    responses_of,
    treatments_in,
)
from bnsense.network.measurements import Measurements
from bnsense.network.merging import is_selector
from bnsense.network.problem import Problem
from bnsense.network.results import Rehearsal
from bnsense.views.csv_rows import names_by_identity
from bnsense.views.treatment_words import CAN_END_IN, NOT_COMPARED
from bnsense.views.words import counted, why_stopped

_NAMES_LISTED = 60
# A rule of thumb: half a standard deviation in the mean of a single node would overturn such a lead.
_CLOSE_MARGIN = 0.5
CLOSE_CALL = "close call"
_KINDS = {"binary": "levels", "counts": "counts", "expression": "expression", "ct": "Ct values"}
_WITHOUT_A_CLEAR_FATE: dict[CellStatus, str] = {
    "blank": "For {rows}, the best match has no measured node on.",
    "ambiguous": "For {rows}, {what} is left open.",
    "inconsistent": "No attractor fits {rows}.",
    "unknown": "There is no answer for {rows}, because {why}.",
}
_EXACT = {
    "ambiguous": "Ambiguous: the attractors that fit disagree. Fill the gaps, or add columns.",
    "inconsistent": "Inconsistent: no attractor fits. The cell has not settled, a reading is wrong, or the "
    "model is. --max-errors allows wrong readings, and --nearest estimates the nearest {fate}.",
}
_ESTIMATED = {
    "blank": "Blank: no measured node is on in the nearest attractor, as after a failed reading.",
    "ambiguous": "Ambiguous: the evidence does not settle the {fate}. Two {fate}s tie, a second opinion "
    "finds another {fate} nearly as likely, or the lead is under --margin.",
}
_ESTIMATED_RESPONSE = (
    "Each cell gets the response of the attractor that it is most like. That is not a proof, and a cell that "
    "is in no attractor gets a response too."
)
_ESTIMATE = (
    "Each cell gets the fate of the attractor that it is most like. That is not a proof, and a cell that is "
    "in no attractor gets a fate too. The fates can be wrong even if the fit is good and no doubt is raised."
)
AGREEMENT = (
    "Agreement is the correlation of a node's readings with what the model expects from the other nodes. "
    "If it is near 0 or below, the node or its gene is misleading."
)
NO_AGREEMENT = "n/a means that the node does not vary, or the other nodes say nothing about it."


def findings_sentence(findings: Findings) -> str:
    """Say how many of the rows or groups get a fate, and why the others do not."""
    result = findings.result
    noun = "group" if findings.table.groups else "row"
    counts, total = Counter(cell.status for cell in result.rows), len(result.rows)
    called = counts["nearest"] + counts["unique"]
    if called < total or total == 1:
        share = f"{called:,} of {counted(total, noun)}"
    else:
        share = f"all {total:,} {noun}s"
    treatments = treatments_in(result)
    given = treatments[0] if len(treatments) == 1 else f"each of {len(treatments):,} treatments"
    if counts["unknown"] == total:
        sentences = []
    elif treatments and is_estimate(result):
        sentences = [
            f"For {share}, the nearest attractor predicts the response to {given}. That is an estimate."
        ]
    elif treatments:
        sentences = [f"For {share}, the readings determine what the model predicts after {given}."]
    elif is_estimate(result):
        verb = "resembles" if called == 1 else "resemble"
        sentences = [f"{share.capitalize()} {verb} a fate of the model. That is an estimate."]
    else:
        sentences = [f"The readings determine the fate of {share}."]
    why = "no steady state has those inputs"
    if result.stopped:
        why = why_stopped(result.stopped)
    what = {0: "the fate", 1: "the outcome"}.get(len(treatments), "some outcome")
    for status, sentence in _WITHOUT_A_CLEAR_FATE.items():
        if counts[status]:
            sentences.append(sentence.format(rows=counted(counts[status], noun), why=why, what=what))
    return " ".join(sentences)


def noun_for_rows(result: Classification) -> str:
    """Say what each row gets."""
    return "outcome" if treatments_in(result) else "fate"


def tallies_by_treatment(findings: Findings) -> dict[str | None, list[Tally]]:
    """Sort the tallies by their treatments. Without any, all stand under None."""
    return {name: list(tallies) for name, tallies in groupby(findings.tallies, attrgetter("treatment"))}


def caveats(result: Classification) -> list[str]:
    """Say what an estimate is worth, and what a predicted response is."""
    if not treatments_in(result):
        return [_ESTIMATE] if is_estimate(result) else []
    return [_ESTIMATED_RESPONSE, NOT_COMPARED] if is_estimate(result) else [NOT_COMPARED]


def doubt_sentences(doubts: Iterable[str]) -> list[str]:
    """Write each doubt as it stands at the top of a table, a page or a caption."""
    return [f"Doubt: {doubt}." for doubt in doubts]


class GroupCall(NamedTuple):
    """The fate of one cluster or sample. It has no `margin` if it was matched exactly, or has no rival."""

    group: str
    size: int
    status: CellStatus
    margin: float | None
    fate: str


def calls_of_groups(findings: Findings) -> list[GroupCall]:
    """Return the fate of each group, if the rows are groups. The findings must have their tallies."""
    groups = findings.table.groups
    if not groups:
        return []
    names = names_by_identity(findings)
    return [
        GroupCall(cell.id, size, cell.status, getattr(cell, "margin", None), names[id(cell.values)] or "")
        for cell, size in zip(findings.result.rows, groups.sizes)
    ]


def is_a_close_call(margin: float | None) -> bool:
    """Say whether a small change in one node's readings would give another fate."""
    return margin is not None and round(margin, 2) < _CLOSE_MARGIN


def margin_sentence(findings: Findings) -> str:
    """Say what a group's margin measures."""
    noun = noun_for_rows(findings.result)
    unit = "contradicted readings" if findings.table.kind == "binary" else "standard deviations of one node"
    sentence = (
        f"The margin is the lead of a group's best {noun} over the next, in {unit}. "
        f"Below {_CLOSE_MARGIN}, it is marked as a {CLOSE_CALL}. A larger margin is no proof."
    )
    if any(call.margin is None and call.status in WITH_A_FATE for call in calls_of_groups(findings)):
        sentence += f" A group has none if its inputs allow no other {noun}."
    return sentence


def rehearsal_sentence(problem: Problem, rehearsal: Rehearsal) -> str:
    """Say how many of a pilot's own calls its markers reproduce."""
    calls = "outcomes" if problem.question.treatments else "fates"
    sentence = (
        f"Alone, the markers reproduce {rehearsal.reproduced:.0%} of the {calls} that all the pilot's nodes "
        "give. That is an estimate from the same cells that chose the markers."
    )
    if not rehearsal.further_markers:
        return sentence
    further = " and ".join(rehearsal.further_markers)
    return f"{sentence} With {further} as well, it is {rehearsal.reproduced_with_further:.0%}."


def meanings_of_statuses(findings: Findings) -> Iterator[str]:
    """Explain each status that occurs and gives no clear fate."""
    meanings = _ESTIMATED if is_estimate(findings.result) else _EXACT
    occurring = {tally.status for tally in findings.tallies}
    noun = noun_for_rows(findings.result)
    yield from (meaning.format(fate=noun) for status, meaning in meanings.items() if status in occurring)
    responses = (each for cell in findings.result.rows for each in responses_of(cell).values())
    if treatments_in(findings.result) and any(len(each.fates or ()) > 1 for each in responses):
        yield CAN_END_IN
    if findings.result.stopped:
        yield "Unknown: raise --timeout, or ask for less with --target or --by."


def column_sentences(table: Measurements, has_neighbours: bool = False) -> Iterator[str]:
    """Say how a table was read, which nodes it measures, and how to map the rest."""
    pooled = ""
    if has_neighbours:
        pooled = ", and each cell borrows evidence from its nearest neighbours"
    yield f"The values are read as {_KINDS[table.kind]}{pooled}."
    matched = [
        name if titles == (name,) else f"{name} ({', '.join(titles)})"
        for name, titles in table.matched.items()
    ]
    total = len(matched) + len(table.unmatched)
    if matched:
        yield f"Matched {len(matched):,} of {total:,}: {listed(matched, _NAMES_LISTED)}."
    inputs = [name for name in table.inputs if name in table.matched]
    if inputs and table.kind != "binary":
        yield f"These columns hold levels, so they are taken as known inputs: {listed(inputs)}."
    if table.has_conditions:
        yield "Each row is compared with the attractors of its own condition."
    if any(map(is_selector, table.inputs)):
        yield "Each row is compared with the attractors of its own variant."
    if table.unmatched:
        yield Message(f"Not matched: {listed(table.unmatched, _NAMES_LISTED)}. ", HOW_TO_MAP, ".")


def fit_sentence(trust: Trust) -> str:
    """Say how many shuffles of the genes' names the true names beat."""
    sampled = ""
    if trust.is_sampled:
        sampled = " These figures are from a sample of the model's attractors."
    if trust.fit is None:
        return f"There are too few nodes or cells to test the model's fit against shuffled names.{sampled}"
    share = math.floor(100 * trust.fit)
    return f"Fit: the genes' true names fit the model better than {share}% of shuffled names do.{sampled}"


def agreement_text(agreement: float | None) -> str:
    """Write an agreement to two decimals, or "n/a" if it is not known."""
    return "n/a" if agreement is None else f"{round(agreement, 2) + 0:.2f}"


def by_agreement(trust: Trust, names: Iterable[str] | None = None) -> list[tuple[str, float | None]]:
    """Return the nodes with their agreement, the best first."""
    pairs = [(name, trust.agreement[name]) for name in (trust.agreement if names is None else names)]
    return sorted(pairs, key=lambda pair: (pair[1] is None, -(pair[1] or 0)))
