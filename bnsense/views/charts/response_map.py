"""The map of what treatments do: fates before against fates after, or fates against treatments."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from bnsense.network.fates import Fate, Fates, Outcome
from bnsense.network.problem import Problem
from bnsense.views.charts.heat_map import HeatMap, Line, Square
from bnsense.views.charts.labels import Labels, labelled_sections
from bnsense.views.charts.variant_map import ABSENT, MOST_LINES
from bnsense.views.fate_words import legend
from bnsense.views.treatment_words import CAN_END_IN, circumstances, listing_legend
from bnsense.views.words import counted

# Blue is a cell that stays, and orange one that moves. A paler colour says that it only may.
_STAYS, _MOVES, _MAY_STAY, _MAY_MOVE = Square("●", -0.6), Square("●", 1), Square("○", -0.3), Square("○", 0.5)
_KEPT = "="
# Three tables of a page.
_MOST_FATES_AFTER = 54
_FATES_IN_A_SQUARE = 3


def response_map(problem: Problem, result: Fates, room: float = math.inf) -> HeatMap | None:
    """Show the fates against those after the one treatment, or else against the treatments.

    If the names of fates do not fit the `room`, letters stand for them.
    """
    fates = [fate for fate in result.fates if fate.outcomes]
    if not fates:
        return None
    treatments = [each.name for each in problem.question.treatments]
    if len(treatments) == 1:
        heat_map = _before_and_after(fates, treatments[0])
    else:
        heat_map = _fates_by_treatment(fates, treatments, room)
    names = (fate.name for fate in (*fates, *_fates_after(fates)))
    signs = [*heat_map.legend, *listing_legend(problem, result.fates), *legend(names)]
    if not result.complete:
        signs.append("These are only some of the fates.")
    return heat_map._replace(legend=[sign for sign in signs if sign != CAN_END_IN])


def _fates_after(fates: Iterable[Fate]) -> list[Fate]:
    by_treatment = (outcomes for fate in fates for outcomes in (fate.outcomes or {}).values())
    return [after for outcomes in by_treatment for outcome in outcomes for after in outcome.fates]


def _before_and_after(fates: Sequence[Fate], treatment: str) -> HeatMap:
    """Give each outcome of a fate a line. The columns start in the order of the lines, to form a diagonal."""
    reached = dict.fromkeys(fate.name for fate in _fates_after(fates))
    in_order = [name for name in dict.fromkeys([*(fate.name for fate in fates), *reached]) if name in reached]
    columns = in_order[:_MOST_FATES_AFTER]
    lines = [
        Line(fate.name, [_mark(name, fate, outcome) for name in columns], circumstances(outcome, fate))
        for fate in fates
        for outcome in (fate.outcomes or {})[treatment]
    ]
    signs = [
        f"Each line is a fate before {treatment}, and each column a fate after it.",
        f"{_STAYS.text} is where these cells end.",
        "Blue means that they keep their fate, and orange that it changes.",
    ]
    if any(_MAY_MOVE in line.squares for line in lines):
        signs.append(
            f"{_MAY_MOVE.text} is where they can end, depending on the timing. That is no probability."
        )
    if len(in_order) > len(columns):
        signs.append(f"There is no room for {counted(len(in_order) - len(columns), 'further column')}.")
    if len(lines) > MOST_LINES:
        signs.append(f"There is no room for {counted(len(lines) - MOST_LINES, 'further line')}.")
    return HeatMap(columns, {"Fate before": lines[:MOST_LINES]}, signs, over_columns="Fate after")


def _mark(after: str, before: Fate, outcome: Outcome) -> Square:
    if all(fate.name != after for fate in outcome.fates):
        return ABSENT
    if len(outcome.fates) == 1:
        return _STAYS if outcome.stays else _MOVES
    return _MAY_STAY if after == before.name else _MAY_MOVE


def _fates_by_treatment(fates: Sequence[Fate], treatments: Sequence[str], room: float) -> HeatMap:
    def lines_with(labels: Labels) -> list[Line]:
        return [
            Line(fate.name, [_effect(fate, (fate.outcomes or {}).get(name), labels) for name in treatments])
            for fate in fates
        ]

    moved_to = [after.name for fate in fates for after in _fates_after([fate]) if after.name != fate.name]
    sections = labelled_sections("Fate before", moved_to, lines_with, room=room)
    signs = [
        "A square has the fates in which a line's cells can end after that treatment.",
        f"{_KEPT} is the fate that they had.",
        "Blue means that all keep their fate, orange that none does, and pale orange that some may.",
    ]
    return HeatMap(treatments, sections, signs, over_columns="Treatment")


def _effect(before: Fate, outcomes: Sequence[Outcome] | None, labels: Labels) -> Square:
    if outcomes is None:
        return ABSENT
    after = dict.fromkeys(fate.name for outcome in outcomes for fate in outcome.fates)
    moved = list(dict.fromkeys(labels[name] for name in after if name != before.name))
    if not moved:
        return Square(_KEPT, _STAYS.heat)
    if len(moved) > _FATES_IN_A_SQUARE:
        moved[_FATES_IN_A_SQUARE - 1 :] = ["…"]
    if before.name in after:
        return Square(" / ".join([*moved, _KEPT]), _MAY_MOVE.heat)
    return Square(" / ".join(moved), _MOVES.heat)
