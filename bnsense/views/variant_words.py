"""The sentences about a model's variants, for the terminal, a page and a notebook alike."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from bnsense.errors import listed
from bnsense.network.fates import Fate, Fates
from bnsense.network.problem import Problem
from bnsense.network.results import VariantSummary
from bnsense.network.variants import WILD_TYPE, Variants
from bnsense.views.words import counted, with_genes

NAMES_ON_A_SCREEN = 5
_MODES = {
    "known": "You must know which variant each cell is.",
    "hidden": "You need not know which variant a cell is.",
}


def mode_sentence(variants: Variants | VariantSummary) -> str:
    """Say whether one must know each cell's variant."""
    return _MODES[variants.mode]


def the_model(names: Sequence[str]) -> str:
    """Name the first variant, which is the model itself, within a sentence."""
    return f"the {WILD_TYPE}" if names[0] == WILD_TYPE else f"the model {names[0]}"


def comparison_sentences(problem: Problem, summary: VariantSummary, most: int) -> Iterator[str]:
    """Compare a design with that for the model alone. Up to `most` variants are named in each list."""
    subject, markers = the_model(summary.names), summary.own_markers
    if markers is None:
        yield f"It took too long to compare this with a design for {subject} alone."
        return
    needs = "no marker"
    if markers:
        names = listed([with_genes(problem, name) for name in markers], most)
        needs = f"{counted(len(markers), 'marker')}: {names}"
    yield f"Alone, {subject} needs {needs}."
    enough = "a best effort" if problem.question.best_effort else "enough"
    lacks_wrong_keys = summary.wrong_key is None and not problem.question.snapshot.has_panel_rules
    if summary.need_more is None or lacks_wrong_keys:
        yield "It took too long to find all the variants for which that fails."
    if summary.need_more == summary.names:
        yield f"That is not {enough} for all {len(summary.names):,} variants, since they can be confused."
    elif summary.need_more:
        yield f"That is not {enough} for {_counted_and_named(summary.need_more, most)}."
    elif summary.need_more is not None:
        yield f"That is {enough} for every variant."
    if summary.wrong_key:
        misled = _counted_and_named(summary.wrong_key, most)
        yield f"{subject[0].upper()}{subject[1:]}'s own key would mislead in {misled}."


def groups_sentence(summary: VariantSummary) -> str:
    """Say how many keys the variants have between them."""
    if summary.groups is None:
        return "It took too long to find out which variants share a key."
    if len(summary.groups) == 1:
        return "All variants share one key."
    return f"The variants fall into {len(summary.groups):,} groups, each with a key of its own."


def owner_of_the_first_key(summary: VariantSummary) -> str:
    """End a heading with the variants that a key is for, unless it is for all."""
    if summary.groups is None:
        return f", in {the_model(summary.names)} only"
    return ", in group 1" if len(summary.groups) > 1 else ""


def failure_sentences(summary: VariantSummary, most: int) -> Iterator[str]:
    """Say for which variants the sensors fail."""
    if summary.blind is None:
        yield "It took too long to find all the variants for which this fails."
    elif len(summary.blind) == len(summary.names):
        yield f"This fails for all {len(summary.names):,} variants."
    elif summary.mode == "known":
        yield f"This fails only for {_counted_and_named(summary.blind, most)}."
        yield "It works for the others."
    else:
        yield f"Every blind pair is among {_counted_and_named(summary.blind, most)}."
        yield "Without those, it works."
    if summary.mode == "hidden" and summary.blind_alone:
        failing = _counted_and_named(summary.blind_alone, most)
        yield f"Even if you know each cell's variant, it fails for {failing}."
    elif summary.mode == "hidden" and summary.blind_alone is not None:
        yield "If you know each cell's variant, it works: use --variant-mode known."


def is_new(fate: Fate, everyone: Sequence[str]) -> bool:
    """Say whether a fate is known to occur only in other variants than the model itself."""
    return fate.variants is not None and everyone[0] not in fate.variants[:1]


def has_keys_apart(result: Fates) -> bool:
    """Say whether there are keys whose rows do not stand beside the fates."""
    return bool(result.keys) and not any(fate.readings for fate in result.fates)


def occurrence(variants: Sequence[str], everyone: Sequence[str], most: int) -> str:
    """Say in which variants a fate occurs, or in which it does not if those are fewer."""
    having = set(variants)
    lacking = [name for name in everyone if name not in having]
    if not lacking:
        return f"all {len(everyone):,} variants"
    if len(lacking) < len(variants) and len(variants) > most:
        return f"{counted(len(variants), 'variant')}: all but {listed(lacking, most)}"
    return _counted_and_named(variants, most)


def _counted_and_named(variants: Sequence[str], most: int) -> str:
    return f"{counted(len(variants), 'variant')}: {listed(variants, most)}"
