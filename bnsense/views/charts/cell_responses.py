"""The map of classified rows against treatments."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from bnsense.errors import listed
from bnsense.network.classified import AnyCell, Findings, Response, responses_of, treatments_in
from bnsense.views.charts.heat_map import HeatMap, Line, Square
from bnsense.views.charts.labels import Labels, labelled_sections
from bnsense.views.charts.variant_map import ABSENT
from bnsense.views.fate_words import legend
from bnsense.views.treatment_words import CAN_END_IN
from bnsense.views.words import counted

# With more rows than these, those that respond alike share a line.
_MOST_LINES = 60
_IDS_IN_A_LINE = 2
_OPEN = "?"
# Light shades of the colours of Okabe and Ito, which the colour-blind can tell apart.
_COLOURS = ("#f3cf80", "#abd9f4", "#80cfb9", "#e6bcd3", "#f8f2a1", "#80b9d9", "#eaaf80")


def cells_by_treatment(findings: Findings, room: float = math.inf) -> HeatMap:
    """Give each row a line or, if they are many, one line to all that respond alike."""
    rows, noun = findings.result.rows, "group" if findings.table.groups else "row"
    groups = [[cell] for cell in rows] if len(rows) <= _MOST_LINES else _responding_alike(rows)[:_MOST_LINES]
    responses = [each for first, *_ in groups for each in responses_of(first).values()]
    settled = Counter(each.name for each in responses if each.fates)
    colours = dict(zip((name for name, _ in settled.most_common()), _COLOURS))

    def square_for(name: str, label: str) -> Square:
        if name in settled:
            return Square(label, 0, colours.get(name))
        return Square(f"{label} {_OPEN}".lstrip(), 0)

    def line_of(cells: Sequence[AnyCell], labels: Labels) -> Line:
        its_names = (each.name for each in responses_of(cells[0]).values())
        squares = [square_for(name, labels.get(name, "")) if name else ABSENT for name in its_names]
        size = counted(len(cells), noun) if len(rows) > _MOST_LINES else ""
        return Line(listed([cell.id for cell in cells], _IDS_IN_A_LINE), squares, size)

    names = [each.name for each in responses if _says_something(each)]
    sections = labelled_sections(
        "", names, lambda labels: [line_of(each, labels) for each in groups], square_for, room
    )
    signs = [*_legend(responses, noun), *legend(names)]
    if left_out := len(rows) - sum(map(len, groups)):
        signs.append(f"There is no room for {counted(left_out, f'further {noun}')}.")
    return HeatMap(treatments_in(findings.result), sections, signs, over_columns="Treatment")


def _responding_alike(rows: Sequence[AnyCell]) -> list[list[AnyCell]]:
    """Put together the rows that have the same responses, with the largest group first."""
    alike: dict[tuple[str, ...], list[AnyCell]] = defaultdict(list)
    for cell in rows:
        alike[tuple(each.name for each in responses_of(cell).values())].append(cell)
    return sorted(alike.values(), key=len, reverse=True)


def _says_something(response: Response) -> bool:
    return bool(response.fates) or any(value is not None for value in response.values.values())


def _legend(responses: Sequence[Response], noun: str) -> Iterator[str]:
    yield f"A square says what the model predicts for a {noun} after that treatment."
    if any(each.status == "ambiguous" for each in responses):
        yield f"{_OPEN} means that the readings leave the outcome open, though they may settle some targets."
    if not all(each.name for each in responses):
        yield f"An empty square means that no attractor was found for the {noun}."
    if any(len(each.fates or ()) > 1 for each in responses):
        yield CAN_END_IN
