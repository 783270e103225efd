"""Treatments at the terminal: the key of each, and what each does to the cells of each fate."""

from __future__ import annotations

from collections.abc import Sequence

from bnsense.network.fates import Fate, Fates, SharedKey
from bnsense.network.problem import Problem
from bnsense.network.sensors import Sensor
from bnsense.views import fate_words, treatment_words
from bnsense.views.terminal.key import show_key
from bnsense.views.terminal.screen import Screen
from bnsense.views.words import counted

_TREATMENTS_IN_A_HEADING = 6
# JSON and CSV have the rest.
_OUTCOMES_SHOWN = 8
_CHANGES = "→"


def show_keys(
    problem: Problem, keys: Sequence[SharedKey], sensors: Sequence[Sensor], screen: Screen, owner: str = ""
) -> None:
    """Print the keys of some treatments. `owner` ends each heading with the variants that they are for."""
    signs: list[str] = []
    for block in treatment_words.key_blocks(keys):
        outcomes = block.outcomes or ()
        screen.heading(f"What happens {block.after(_TREATMENTS_IN_A_HEADING)}{owner}")
        if sentence := treatment_words.sentence_in_place_of(block, problem):
            screen.say(sentence)
            signs += [
                *fate_words.legend(each.name for each in outcomes),
                *treatment_words.outcome_legend(outcomes),
            ]
            continue
        if block.changes_nothing:
            screen.say("No cell changes its fate.")
        columns = fate_words.columns_in_use(problem.model.inputs, sensors, outcomes)
        signs += show_key(problem, columns, outcomes, screen)
        signs += fate_words.key_legend(outcomes)
    if left_out := len(problem.question.treatments) - len(keys):
        more = "more " if keys else ""
        signs.append(f"There is no room here for {counted(left_out, f'{more}key')}.")
    if signs:
        screen.gap()
        screen.say(" ".join(dict.fromkeys(signs)))


def show_outcomes(problem: Problem, result: Fates, screen: Screen) -> list[str]:
    """Print each fate with what the treatments do to it. Return what needs explaining."""
    for fate in result.fates:
        screen.gap()
        lead = f"{_CHANGES} " if fate.changed_by else "  "
        screen.flow(fate_words.words_in(fate.name), " ", lead, "      ", style="bold")
        if len(problem.question.treatments) == 1:
            _show_some(
                treatment_words.outcomes_in_words(fate, problem.question.treatments[0].name), "    ", screen
            )
        else:
            _show_by_treatment(fate, screen)
    signs = []
    if any(fate.changed_by for fate in result.fates):
        signs.append(f"{_CHANGES} marks a fate that a treatment can change.")
    signs += treatment_words.listing_legend(problem, result.fates)
    outcomes = (each for fate in result.fates for listed in (fate.outcomes or {}).values() for each in listed)
    return [*signs, *fate_words.legend(each.name for each in (*result.fates, *outcomes))]


def _show_by_treatment(fate: Fate, screen: Screen) -> None:
    by_effect = treatment_words.treatments_by_effect(fate)
    for outcomes, treatments in by_effect.items():
        if len(treatments) > _TREATMENTS_IN_A_HEADING and treatments[0] not in fate.changed_by:
            other = "other " if len(by_effect) > 1 else ""
            treatments = [f"each of the {other}{len(treatments):,} treatments"]
        heading = screen.flowed([*treatments[:-1], f"{treatments[-1]}: "], " or ", "    after ")
        if len(heading) == len(outcomes) == 1 and len(heading[0] + outcomes[0]) <= screen.width:
            screen.flow(outcomes, lead=heading[0])
        else:
            screen.flow([*treatments[:-1], f"{treatments[-1]}:"], " or ", "    after ")
            _show_some(outcomes, "      ", screen)


def _show_some(outcomes: Sequence[str], lead: str, screen: Screen) -> None:
    for outcome in outcomes[:_OUTCOMES_SHOWN]:
        screen.flow(fate_words.words_in(outcome), " ", lead, f"{lead}    ")
    if len(outcomes) > _OUTCOMES_SHOWN:
        rest = counted(len(outcomes) - _OUTCOMES_SHOWN, "more outcome")
        screen.say(f"{lead}… and {rest}, which --format csv lists")
