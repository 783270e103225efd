"""A heat map, as tables for a page or as one figure for a paper."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from markupsafe import Markup

from bnsense.views.charts.figure import TEXT_SIZE, Drawing
from bnsense.views.fate_words import words_in
from bnsense.views.markup import filled
from bnsense.views.picture.lettering import SANS, WIDER_IF_BOLD, shortened, width_of, wrapped

# Blue against orange can be told apart by the colour-blind, and is light enough for dark text.
_OFF, _MIDDLE, _ON = (110, 168, 222), (247, 247, 247), (240, 146, 70)
# An odd number, so that one shade is the middle.
_SHADES = 21
# The measures of a figure, in pixels. A longer name is wrapped, and a longer title is shortened.
_ROW, _NARROWEST_SQUARE, _LINE_OF_TEXT, _GAP, _WIDEST_NAME, _LONGEST_TITLE = 22, 22, 14, 8, 340, 80
_SIZE_IN_A_SQUARE, _FULL_BAR, _SCALE = 10, 40, (200, 46)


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
    """What the colours mean: a title, and the labels of full blue, of grey and of full orange."""

    title: str
    labels: tuple[str, str, str]

    def drawn(self) -> Markup:
        """Draw the scale as an SVG of its own, which can stand in a page or inside a figure."""
        shades = [Square("", 2 * shade / (_SHADES - 1) - 1).colour for shade in range(_SHADES)]
        return filled("scale.svg", scale=self, shades=shades, size=_SCALE, font=SANS)


class Bar(NamedTuple):
    """A value from -1 to 1 beneath a column, or None if it has none, and the text for that value."""

    text: str
    value: float | None


class Bars(NamedTuple):
    """A row of bars beneath the map, with one for each column."""

    heading: str
    bars: Sequence[Bar]


class _PlacedRow(NamedTuple):
    """A line, or a heading if `line` is None, with its wrapped name."""

    line: Line | None
    names: Sequence[str]
    y: float
    height: float

    @property
    def width_of_names(self) -> float:
        size = TEXT_SIZE if self.line else TEXT_SIZE * WIDER_IF_BOLD
        return max((width_of(name, size) for name in self.names), default=0)


class _PlacedBars(NamedTuple):
    """Bars rise from the line of `zero` if they are positive, and hang from it if they are negative."""

    heading: str
    bars: Sequence[Bar]
    zero: float
    bottom: float
    full: float = _FULL_BAR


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
        total = len(self.columns)
        width = math.ceil(total / math.ceil(total / most_columns)) if total else 1
        parts = [slice(start, start + width) for start in range(0, total, width)]
        return filled("heat_map.html", map=self, parts=parts)

    def drawing(self, bars: Bars | None = None) -> Drawing:
        """Draw the map in one piece, with any bars beneath it."""
        lines = [line for section in self.sections.values() for line in section]
        texts = {square.text for line in lines for square in line.squares}
        if bars:
            texts.update(bar.text for bar in bars.bars)
        step = max([_NARROWEST_SQUARE, *(width_of(text, _SIZE_IN_A_SQUARE) + 2 for text in texts)])
        titles = [shortened(column, _LONGEST_TITLE) for column in self.columns]
        top = _GAP + max((width_of(title, TEXT_SIZE) for title in titles), default=0)
        if self.over_columns:
            top += _ROW
        rows = list(self._rows(top))
        left = _GAP + max(row.width_of_names for row in rows)
        right = left + step * len(titles)
        bottom = rows[-1].y + rows[-1].height
        beneath = None
        if bars:
            beneath = _placed(bars, bottom)
            bottom = beneath.bottom
        details = max((width_of(line.detail, TEXT_SIZE) for line in lines), default=0)
        heading = left + width_of(self.over_columns, TEXT_SIZE * WIDER_IF_BOLD)
        width = max(right + _GAP + details, heading, len(self.scales) * (_SCALE[0] + 3 * _GAP))
        body = filled(
            "heat_map.svg",
            map=self,
            titles=titles,
            rows=rows,
            bars=beneath,
            left=left,
            right=right,
            top=top,
            step=step,
            gap=_GAP,
            line_of_text=_LINE_OF_TEXT,
            small=_SIZE_IN_A_SQUARE,
            scales_at=(_SCALE[0] + 3 * _GAP, bottom + 2 * _GAP),
        )
        if self.scales:
            bottom += 2 * _GAP + _SCALE[1]
        return Drawing(body, width, bottom)

    def _rows(self, y: float) -> Iterator[_PlacedRow]:
        """Yield each heading and each line with its place. A line is as high as its wrapped name."""
        for heading, lines in self.sections.items():
            if heading and lines:
                row = _placed_row(None, heading, y + _GAP)
                yield row
                y += _GAP + row.height
            for line in lines:
                row = _placed_row(line, line.name, y)
                yield row
                y += row.height


def _placed_row(line: Line | None, name: str, y: float) -> _PlacedRow:
    names = [shortened(part, _LONGEST_TITLE) for part in wrapped(words_in(name), TEXT_SIZE, _WIDEST_NAME)]
    return _PlacedRow(line, names, y, height=_ROW + _LINE_OF_TEXT * (len(names) - 1))


def _placed(bars: Bars, top: float) -> _PlacedBars:
    zero = top + 2 * _GAP + _FULL_BAR
    lowest = min(0, *(bar.value or 0 for bar in bars.bars))
    return _PlacedBars(bars.heading, bars.bars, zero, bottom=zero - lowest * _FULL_BAR + _LINE_OF_TEXT)
