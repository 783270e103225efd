"""A heat map as tables, each narrow enough for a sheet of paper."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from markupsafe import Markup

from bnsense.views.markup import filled

# Blue against orange can be told apart by the colour-blind, and is light enough for dark text.
_OFF, _MIDDLE, _ON = (110, 168, 222), (247, 247, 247), (240, 146, 70)


class Square(NamedTuple):
    """One cell of the map. `heat` is -1 for off and 1 for on, or None if there is nothing to show."""

    text: str
    heat: float | None

    @property
    def colour(self) -> str:
        """The colour for this heat, from blue through grey to orange."""
        heat = max(-1, min(1, self.heat or 0))
        mixed = (
            middle + abs(heat) * (end - middle) for middle, end in zip(_MIDDLE, _ON if heat > 0 else _OFF)
        )
        return "#fff" if self.heat is None else "#" + "".join(f"{round(part):02x}" for part in mixed)


class Line(NamedTuple):
    """One row of a heat map: its name, its squares, and a few words beside it."""

    name: str
    squares: Sequence[Square]
    detail: str = ""


class LegendedMap(NamedTuple):
    """A heat map, and the sentences that explain its signs."""

    tables: Markup
    legend: list[str]


def heat_map(
    columns: Sequence[str],
    sections: Mapping[str, Sequence[Line]],
    most_columns: int,
    marked: Sequence[str] = (),
) -> Markup:
    """Draw the map.

    Each section has a heading, or "" for none. The `marked` columns get a bold title.
    """
    width = math.ceil(len(columns) / math.ceil(len(columns) / most_columns)) if columns else 1
    parts = [slice(start, start + width) for start in range(0, len(columns), width)]
    return filled("heat_map.html", columns=columns, sections=sections, parts=parts, marked=set(marked))
