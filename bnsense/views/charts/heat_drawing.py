"""Lay a heat map out as a figure.

In a narrow column the names wrap, and any words beside a line move below its name. If that is not enough, the
map is cut into parts that stand below one another, and only the first has those words.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from markupsafe import Markup

from bnsense.views.charts.heat_map import HeatMap, Line, parts_of
from bnsense.views.markup import filled
from bnsense.views.picture.lettering import WIDER_IF_BOLD, shortened, width_of, wrapped_name
from bnsense.views.picture.sizing import TEXT_SIZE, Drawing

# In pixels. A longer name is wrapped, and a title of more characters is shortened.
_LINE_OF_TEXT, _GAP, _FULL_BAR, _WIDEST_NAME, _LONGEST_TITLE = 14, 8, 40, 340, 80
# However many the squares are, the names keep this share of the width.
_SHARE_FOR_NAMES = 0.36
# In a column, long titles wrap at the first of these lengths for which there is room.
_LENGTHS_OF_TITLES = (130, 200, 300)
_BOLD = TEXT_SIZE * WIDER_IF_BOLD


class _Squares(NamedTuple):
    """The least side of a square, and the size of its text."""

    side: float
    text_size: float


# In a column all text has one size, since the smallest decides how far the figure may shrink.
_ROOMY, _IN_A_COLUMN = _Squares(22, 10), _Squares(17, TEXT_SIZE)


class Bar(NamedTuple):
    """A value from -1 to 1 beneath a column, or None if it has none, and the text for that value."""

    text: str
    value: float | None


class Bars(NamedTuple):
    """A row of bars beneath the map, with one for each column."""

    heading: str
    bars: Sequence[Bar]


class _Row(NamedTuple):
    """A line, or a heading if `line` is None, with its wrapped name and any words below that."""

    line: Line | None
    names: Sequence[str]
    details: Sequence[str]
    height: float

    @property
    def width_of_names(self) -> float:
        size = TEXT_SIZE if self.line else _BOLD
        return max(width_of(text, size) for text in (*self.names, *self.details))


class _PlacedBars(NamedTuple):
    """Bars rise from the line of `zero` if they are positive, and hang from it if they are negative."""

    heading: str
    bars: Sequence[Bar]
    zero: float
    bottom: float
    has_upright_texts: bool
    full: float = _FULL_BAR


def heat_drawing(heat_map: HeatMap, room: float, bars: Bars | None = None) -> Drawing:
    """Draw the map within this width, with any bars beneath it."""
    layout = _Layout(heat_map, room, bars)
    pieces, top, width = [], 0.0, 0.0
    for columns in layout.parts:
        part = layout.part(columns)
        pieces.append(_moved(part.body, 0, top))
        width, bottom = max(width, part.width), top + part.height
        top = bottom + 2 * _GAP
    left = 0.0
    for scale in heat_map.scales:
        scale_width, scale_height = scale.size
        if left and left + scale_width > room:
            left, top = 0, bottom + _GAP
        pieces.append(_moved(scale.drawn(), left, top))
        width, bottom = max(width, left + scale_width), max(bottom, top + scale_height)
        left += scale_width + 3 * _GAP
    return Drawing(Markup().join(pieces), width, bottom, layout.squares.text_size)


def _moved(body: Markup, x: float, y: float) -> Markup:
    return Markup('<g transform="translate({:.1f} {:.1f})">\n{}</g>\n').format(x, y, body)


class _Layout:
    """All parts of a map have the same squares and the same names."""

    def __init__(self, heat_map: HeatMap, room: float, bars: Bars | None) -> None:
        self._map, self._bars = heat_map, bars
        self.squares = _ROOMY if room == math.inf else _IN_A_COLUMN
        lines = [line for section in heat_map.sections.values() for line in section]
        texts = {square.text for line in lines for square in line.squares}
        if bars and room == math.inf:
            texts.update(bar.text for bar in bars.bars)
        self._step = max([self.squares.side, *(width_of(text, self.squares.text_size) + 2 for text in texts)])
        columns = len(heat_map.columns)

        beside_the_squares = room - self._step * columns - _GAP
        self._name_room = min(_WIDEST_NAME, max(beside_the_squares, _SHARE_FOR_NAMES * room))
        self._detail_room = max((_GAP + width_of(line.detail, TEXT_SIZE) for line in lines), default=0)
        self._has_details_beside = True
        if self._width_of_names() + self._detail_room > beside_the_squares:
            self._has_details_beside, self._detail_room = False, 0
        self._left = self._width_of_names() + _GAP

        self._titles = [[shortened(column, _LONGEST_TITLE)] for column in heat_map.columns]
        if room == math.inf:
            self.parts = [slice(0, columns)]
        else:
            self._wrap_the_titles(room - self._left - self._detail_room)
            self.parts = parts_of(columns, max(1, int((room - self._left) / self._step)))

    def _width_of_names(self) -> float:
        of_the_bars = width_of(self._bars.heading, _BOLD) if self._bars else 0
        return max([of_the_bars, *(row.width_of_names for row in self._rows(slice(None), is_last=True))])

    def _wrap_the_titles(self, room: float) -> None:
        """Widen the squares for titles of several lines, if the map still fits in one piece."""
        for length in _LENGTHS_OF_TITLES:
            titles = [_wrapped(title, TEXT_SIZE, length) for title in self._map.columns]
            step = max(self._step, 3 + _LINE_OF_TEXT * max(map(len, titles), default=0))
            if step * len(titles) <= room:
                self._titles, self._step = titles, step
                return

    def _rows(self, columns: slice, *, is_last: bool) -> Iterator[_Row]:
        """Yield each heading and each line. A section with fewer squares is a key, and ends the last part."""
        for heading, lines in self._map.sections.items():
            is_a_key = any(len(line.squares) < len(self._map.columns) for line in lines)
            if not lines or (is_a_key and not is_last):
                continue
            if heading:
                yield self._row(None, _wrapped(heading, _BOLD, self._name_room), [])
            for line in lines:
                details = []
                if line.detail and not self._has_details_beside and not columns.start:
                    details = _wrapped(line.detail, TEXT_SIZE, self._name_room)
                shown = line if is_a_key else line._replace(squares=line.squares[columns])
                yield self._row(shown, _wrapped(line.name, TEXT_SIZE, self._name_room), details)

    def _row(self, line: Line | None, names: Sequence[str], details: Sequence[str]) -> _Row:
        return _Row(line, names, details, self.squares.side + _LINE_OF_TEXT * (len(names) + len(details) - 1))

    def part(self, columns: slice) -> Drawing:
        """Draw these columns, with their titles above them and their bars below."""
        heat_map, left = self._map, self._left
        titles = [
            (lines, column in heat_map.marked)
            for lines, column in zip(self._titles[columns], heat_map.columns[columns])
        ]
        lengths = (width_of(line, _BOLD if bold else TEXT_SIZE) for lines, bold in titles for line in lines)
        top = _GAP + max(lengths, default=0)
        if heat_map.over_columns:
            top += self.squares.side
        rows, bottom = [], top
        for row in self._rows(columns, is_last=columns == self.parts[-1]):
            if row.line is None:
                bottom += _GAP
            rows.append((row, bottom))
            bottom += row.height
        beneath = None
        if self._bars:
            beneath = self._placed(self._bars.heading, self._bars.bars[columns], bottom)
            bottom = beneath.bottom
        right = left + self._step * len(titles)
        body = filled(
            "heat_map.svg",
            over_columns=heat_map.over_columns,
            titles=titles,
            rows=rows,
            bars=beneath,
            has_details_beside=self._has_details_beside,
            left=left,
            right=right,
            top=top,
            step=self._step,
            gap=_GAP,
            line_of_text=_LINE_OF_TEXT,
            small=self.squares.text_size,
        )
        width = max(right + self._detail_room, left + width_of(heat_map.over_columns, _BOLD))
        return Drawing(body, width, bottom)

    def _placed(self, heading: str, bars: Sequence[Bar], top: float) -> _PlacedBars:
        zero = top + 2 * _GAP + _FULL_BAR
        lowest = zero - _FULL_BAR * min(0, *(bar.value or 0 for bar in bars))
        longest = max(width_of(bar.text, self.squares.text_size) for bar in bars)
        is_upright = longest > self._step
        return _PlacedBars(
            heading, bars, zero, lowest + (longest if is_upright else _LINE_OF_TEXT), is_upright
        )


def _wrapped(name: str, size: float, room: float) -> list[str]:
    return wrapped_name(name, size, room, _LONGEST_TITLE)
