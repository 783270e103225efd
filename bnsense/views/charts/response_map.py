"""Maps of what treatments do: fates before against fates after, and fates or cells against treatments."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from string import ascii_uppercase

from bnsense.errors import listed
from bnsense.network.problem import Problem
from bnsense.network.results import (
    AnyCell,
    Fate,
    Fates,
    Findings,
    Outcome,
    Response,
    responses_of,
    treatments_in,
)
from bnsense.views.charts.heat_map import HeatMap, Line, Square
from bnsense.views.charts.variant_map import ABSENT, MOST_LINES
from bnsense.views.fate_words import legend
from bnsense.views.treatment_words import CAN_END_IN, circumstances, listing_legend
from bnsense.views.words import counted

# Blue is a cell that stays, and orange one that moves. A paler colour says that it only may.
_STAYS, _MOVES, _MAY_STAY, _MAY_MOVE = Square("●", -0.6), Square("●", 1), Square("○", -0.3), Square("○", 0.5)
_KEPT, _RARER, _OPEN = "=", "+", "?"
# With more characters than this across all its squares, a line is wider than a sheet of paper.
_CHARACTERS_IN_A_LINE = 110
# With more rows than these, those that respond alike share a line. A map has twice as many columns at most.
_MOST_ROWS, _MOST_FATES_AFTER = 60, 54
_FATES_IN_A_SQUARE = 3
# Light shades of the colours of Okabe and Ito, which the colour-blind can tell apart.
_KINDS = ("#f3cf80", "#abd9f4", "#80cfb9", "#e6bcd3", "#f8f2a1", "#80b9d9", "#eaaf80")


def response_map(problem: Problem, result: Fates) -> HeatMap | None:
    """Show the fates against those after the one treatment, or else against the treatments."""
    fates = [fate for fate in result.fates if fate.outcomes]
    if not fates:
        return None
    treatments = [each.name for each in problem.question.treatments]
    if len(treatments) == 1:
        heat_map = _before_and_after(fates, treatments[0])
    else:
        heat_map = _fates_by_treatment(fates, treatments)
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


def _fates_by_treatment(fates: Sequence[Fate], treatments: Sequence[str]) -> HeatMap:
    def lines_with(labels: dict[str, str]) -> list[Line]:
        return [
            Line(fate.name, [_effect(fate, (fate.outcomes or {}).get(name), labels) for name in treatments])
            for fate in fates
        ]

    moved_to = [after.name for fate in fates for after in _fates_after([fate]) if after.name != fate.name]
    lines, key = _in_words_or_letters(moved_to, lines_with)
    signs = [
        "A square has the fates in which a line's cells can end after that treatment.",
        f"{_KEPT} is the fate that they had.",
        "Blue means that all keep their fate, orange that none does, and pale orange that some may.",
    ]
    return HeatMap(treatments, {"Fate before": lines}, [*signs, *key], over_columns="Treatment")


def _effect(before: Fate, outcomes: Sequence[Outcome] | None, labels: dict[str, str]) -> Square:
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


def _in_words_or_letters(
    names: Iterable[str], lines_with: Callable[[dict[str, str]], list[Line]]
) -> tuple[list[Line], list[str]]:
    """Write the names in the squares if they fit, and else letters. Also return what those stand for."""
    commonest = [name for name, _ in Counter(names).most_common()]
    lines = lines_with({name: name for name in commonest})
    widest = max(len(square.text) for line in lines for square in line.squares)
    if widest * len(lines[0].squares) <= _CHARACTERS_IN_A_LINE:
        return lines, []
    letters = dict(zip(commonest, ascii_uppercase))
    key = [f"{letter}: {name}." for name, letter in letters.items()]
    if len(commonest) > len(letters):
        key.append(f"{_RARER}: any rarer one.")
    return lines_with(dict.fromkeys(commonest, _RARER) | letters), key


def cells_by_treatment(findings: Findings) -> HeatMap:
    """Give each row a line or, if they are many, one line to all that respond alike."""
    rows, treatments = findings.result.rows, treatments_in(findings.result)
    alike: dict[object, list[AnyCell]] = defaultdict(list)
    for place, cell in enumerate(rows):
        shown = tuple(map(_shown, responses_of(cell).values()))
        alike[shown if len(rows) > _MOST_ROWS else place].append(cell)
    groups = sorted(alike.values(), key=len, reverse=True)[:_MOST_ROWS]
    noun = "group" if findings.table.groups else "row"
    responses = [each for first, *_ in groups for each in responses_of(first).values()]
    names = [_shown(each) for each in responses if _shown(each) not in ("", _OPEN)]
    fills = dict(zip((name for name, _ in Counter(names).most_common()), _KINDS))

    def square(response: Response, labels: dict[str, str]) -> Square:
        name = _shown(response)
        return Square(labels.get(name, name), 0, fills.get(name)) if name else ABSENT

    def lines_with(labels: dict[str, str]) -> list[Line]:
        return [
            Line(
                listed([cell.id for cell in cells], 2),
                [square(each, labels) for each in responses_of(cells[0]).values()],
                counted(len(cells), noun) if len(rows) > _MOST_ROWS else "",
            )
            for cells in groups
        ]

    lines, key = _in_words_or_letters(names, lines_with)
    signs = [f"A square has the fates in which a {noun} can end after that treatment.", *key]
    if any(each.status == "ambiguous" for each in responses):
        signs.append(
            f"{_OPEN} means that the readings leave the outcome open. What they do settle stands before it."
        )
    if any(not _shown(each) for each in responses):
        signs.append(f"An empty square means that no attractor was found for the {noun}.")
    if any(each.fates and len(each.fates) > 1 for each in responses):
        signs.append("Of several fates, the timing decides which. That is no probability.")
    if len(alike) > len(groups):
        signs.append(f"There is no room for {counted(len(rows) - sum(map(len, groups)), f'further {noun}')}.")
    return HeatMap(treatments, {"": lines}, [*signs, *legend(names)], over_columns="Treatment")


def _shown(response: Response) -> str:
    if response.status == "ambiguous":
        return f"{response.name.rpartition('; open: ')[0]} {_OPEN}".lstrip()
    if len(response.fates or ()) > _FATES_IN_A_SQUARE:
        return response.name
    return " / ".join(fate.name for fate in response.fates or ())
