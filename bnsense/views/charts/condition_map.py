"""The map of an experiment's conditions against the fates, for each variant."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from bnsense.network.fates import Fates
from bnsense.network.problem import Problem
from bnsense.views.charts.heat_map import HeatMap, Line, Square
from bnsense.views.charts.variant_map import (
    ABSENT,
    AS_IN_THE_MODEL,
    EACH_ALONE,
    MOST_LINES,
    NAMES_IN_A_LINE,
    NEW,
)
from bnsense.views.condition_groups import variant_groups
from bnsense.views.fate_words import legend
from bnsense.views.variant_words import the_model
from bnsense.views.words import any_one_of, counted

_LOST = Square("×", 0)
# Up to this many lines fit a page. If there would be more, a variant shows only where it departs.
_LINES_OF_A_WHOLE_MAP = 48


def condition_map(problem: Problem, result: Fates) -> HeatMap | None:
    """Give each condition a line. Variants that have the same fates under every condition share a section."""
    placed = [fate for fate in result.fates if fate.conditions]
    if not placed:
        return None
    fates = [fate.name for fate in placed]
    first, *others = groups = variant_groups(problem, placed)
    is_whole = not others or len(groups) * len(problem.question.conditions) <= _LINES_OF_A_WHOLE_MAP
    sections, room, left_out = {}, MOST_LINES, 0
    for group in groups:
        shown = group.fates_by_condition if is_whole or group is first else group.departing_from(first)
        lines = _lines(shown, first.fates_by_condition, fates)
        sections[any_one_of(group.variants, NAMES_IN_A_LINE)] = lines[:room]
        left_out += len(lines[room:])
        room = max(0, room - len(lines))
    marks = {square for lines in sections.values() for line in lines for square in line.squares}
    signs = [f"{AS_IN_THE_MODEL.text} means that cells can end in this fate under this condition."]
    if NEW in marks:
        signs.append(f"{NEW.text} means the same for a fate that {the_model(first.variants)} lacks there.")
    if _LOST in marks:
        signs.append(f"{_LOST.text} means that the variant has lost this fate there.")
    if any(len(group.variants) > 1 for group in groups):
        signs.append(EACH_ALONE)
    if not is_whole:
        signs.append(
            f"A condition that is not shown for a variant gives the fates of {the_model(first.variants)}."
        )
    signs += legend(fates)
    if left_out:
        signs.append(f"There is no room for {counted(left_out, 'further line')}.")
    if not result.complete or len(placed) < len(result.fates):
        signs.append("These are only some of the fates.")
    return HeatMap(fates, sections, signs)


def _lines(
    shown: Mapping[str, Sequence[str]], in_the_model: Mapping[str, Sequence[str]], fates: Sequence[str]
) -> list[Line]:
    marks = {(True, True): AS_IN_THE_MODEL, (True, False): NEW, (False, True): _LOST, (False, False): ABSENT}
    return [
        Line(condition, [marks[fate in its_fates, fate in in_the_model[condition]] for fate in fates])
        for condition, its_fates in shown.items()
    ]
