"""A heat map with its colours, and as tables for a page. `heat_drawing.py` makes a figure of it."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from markupsafe import Markup

from bnsense.views.markup import filled
from bnsense.views.picture.lettering import SANS, width_of
from bnsense.views.picture.sizing import TEXT_SIZE

# Blue against orange can be told apart by the colour-blind, and is light enough for dark text.
_OFF, _MIDDLE, _ON = (110, 168, 222), (247, 247, 247), (240, 146, 70)
# An odd number, so that one shade is the middle.
_SHADES = 21
# The heats that a scale has labels for.
_STEPS = (-1, 0, 1)
# In pixels: the size of a ramp of colours, and the room for a swatch beside its label.
_RAMP, _SWATCH, _HEIGHT_OF_SWATCHES = (200, 47), 28, 35


class Square(NamedTuple):
    """One cell of the map. `heat` is -1 for off and 1 for on, or None if there is nothing to show."""

    text: str
    heat: float | None
    fill: str | None = None
    """A colour that stands for a kind, and takes the place of that for the heat."""

    @property
    def colour(self) -> str:
        """The colour for this heat, from blue through grey to orange."""
        if self.fill:
            return self.fill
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


class Scale(NamedTuple):
    """What the colours mean: a title, and the labels of full blue, of grey and of full orange.

    If it has `steps`, only those heats occur. It is then drawn as swatches, and not as a ramp.
    """

    title: str
    labels: tuple[str, str, str]
    steps: Sequence[int] = ()

    def for_lines(self, lines: Iterable[Line]) -> Scale:
        """Return the scale with the steps that these lines use, unless they have shades between those."""
        heats = {square.heat for line in lines for square in line.squares} - {None}
        if not heats.issubset(_STEPS):
            return self
        return self._replace(steps=[step for step in _STEPS if step or step in heats])

    @property
    def size(self) -> tuple[float, float]:
        """The width and the height of its drawing."""
        title = width_of(self.title, TEXT_SIZE)
        if self.steps:
            return max(title, sum(map(self._width_of_a_swatch, self.steps))), _HEIGHT_OF_SWATCHES
        return max(title, _RAMP[0]), _RAMP[1]

    def drawn(self) -> Markup:
        """Draw the scale as an SVG of its own, which can stand in a page or inside a figure."""
        heats = () if self.steps else (2 * shade / (_SHADES - 1) - 1 for shade in range(_SHADES))
        shades = [Square("", heat).colour for heat in heats]
        places = accumulate(map(self._width_of_a_swatch, self.steps), initial=0.0)
        swatches = [(x, Square("", step).colour, self._label_of(step)) for x, step in zip(places, self.steps)]
        return filled("scale.svg", scale=self, shades=shades, swatches=swatches, size=self.size, font=SANS)

    def _label_of(self, step: int) -> str:
        return self.labels[_STEPS.index(step)]

    def _width_of_a_swatch(self, step: int) -> float:
        return _SWATCH + width_of(self._label_of(step), TEXT_SIZE)


class HeatMap(NamedTuple):
    """Lines of squares under the titles of their `columns`, and the sentences that explain the signs.

    Each section has a heading, or "" for none. The `marked` columns get a bold title.
    """

    columns: Sequence[str]
    sections: Mapping[str, Sequence[Line]]
    legend: Sequence[str]
    marked: Collection[str] = ()
    scales: Sequence[Scale] = ()
    over_columns: str = ""
    """A heading that says what the columns are."""

    def tables(self, most_columns: int) -> Markup:
        """Write the map as HTML tables of equal width, each with up to this many columns."""
        return filled("heat_map.html", map=self, parts=parts_of(len(self.columns), most_columns))


def parts_of(columns: int, most: int) -> list[slice]:
    """Cut so many columns into the fewest parts of equal width, each with up to `most`."""
    width = math.ceil(columns / math.ceil(columns / most)) if columns else 1
    return [slice(start, start + width) for start in range(0, columns, width)]
