"""A model's variants at the terminal: what a design means for them, and the key of each group."""

from __future__ import annotations

from collections.abc import Sequence

from bnsense.network.problem import Problem
from bnsense.network.results import VariantSummary
from bnsense.views import variant_words
from bnsense.views.terminal.screen import Screen
from bnsense.views.variant_words import NAMES_ON_A_SCREEN
from bnsense.views.words import any_one_of, counted

_GROUPS_SHOWN, _NAMES_IN_A_GROUP = 6, 3


def show_comparison(problem: Problem, summary: VariantSummary, screen: Screen) -> None:
    """Print how a design compares with that for the model alone, and which variants share a key."""
    screen.heading(counted(len(summary.names), "variant"))
    for sentence in variant_words.comparison_sentences(problem, summary, NAMES_ON_A_SCREEN):
        _say(sentence, screen)
    screen.say(variant_words.groups_sentence(summary))
    if summary.groups and len(summary.groups) > 1:
        _show_groups(summary.groups, screen)


def _show_groups(groups: Sequence[Sequence[str]], screen: Screen) -> None:
    """Show the group of the model itself, and then the largest."""
    numbered = sorted(enumerate(groups, 1), key=lambda pair: (pair[0] > 1, -len(pair[1])))
    for number, group in sorted(numbered[:_GROUPS_SHOWN]):
        screen.flow(any_one_of(group, _NAMES_IN_A_GROUP).split(" or "), " or ", f"  {number}. ", "     ")
    if len(groups) > _GROUPS_SHOWN:
        screen.say(f"  … and {counted(len(groups) - _GROUPS_SHOWN, 'more group')}.")


def show_failure(summary: VariantSummary | None, screen: Screen) -> None:
    """Print for which variants the sensors fail, if there are variants."""
    for sentence in variant_words.failure_sentences(summary, 4 * NAMES_ON_A_SCREEN) if summary else ():
        _say(sentence, screen)


def _say(sentence: str, screen: Screen) -> None:
    """Break a list only at its commas, since the name of a variant may have spaces."""
    if ": " in sentence:
        screen.flow(sentence.split(", "), lead="", indent="  ")
    else:
        screen.say(sentence)
