"""The size of a figure: as large as its drawing, or as wide as a journal's column.

A drawing is measured in pixels, of which 96 make an inch. To fit a column it is shrunk, until its letters
have from 8 down to 6 points. Its caption is then set in a size of its own, and wraps at the column's edge.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from markupsafe import Markup

from bnsense.messages import Message, Option
from bnsense.views.picture.lettering import shortened, width_of, wrapped
from bnsense.views.picture.style import NO_CAPTION, FigureStyle

TEXT_SIZE = 12
PIXELS_IN_AN_INCH, MILLIMETRES_IN_AN_INCH = 96, 25.4
_PIXELS_IN_A_MILLIMETRE = PIXELS_IN_AN_INCH / MILLIMETRES_IN_AN_INCH
_PIXELS_IN_A_POINT = PIXELS_IN_AN_INCH / 72
# Journals take no letters below 6 points, and a page has room for a figure of about 240 mm.
_SMALLEST_POINTS, _TALLEST = 6, 240
# The sizes that are tried for the text of a drawing. Few journals want more than the first, and the last
# leaves room for rounding.
_POINTS_TO_TRY = (8, 7, 6.02)
# In pixels. A caption under a narrow drawing may be this wide, and under a wide one stays easy to read.
_MARGIN, _CAPTION_SIZE, _NARROWEST_CAPTION, _WIDEST_CAPTION = 16, 11, 480, 900
# In a column, the page supplies the margin. This much only keeps a line at the edge from being cut.
_MARGIN_IN_A_COLUMN, _CAPTION_POINTS = 2, 7
_LINE_SPACING = 1.36


class Drawing(NamedTuple):
    """The elements of an SVG, the room that they take, and the size of their smallest text."""

    body: Markup
    width: float
    height: float
    smallest_text: float = TEXT_SIZE


class Frame(NamedTuple):
    """A drawing with its caption below it. All measures are in the drawing's own pixels."""

    drawing: Drawing
    width: float
    height: float
    margin: float
    caption: Sequence[tuple[str, float]]
    """Each line, with the height of its baseline."""
    caption_size: float
    millimetres: float | None
    """The printed width, if one was asked for."""
    left_off: str
    """The caption, if the style does not show it."""

    @property
    def indent(self) -> float:
        """How far the drawing moves to the right, to stand in the middle of a column."""
        return (self.width - self.drawing.width) / 2 - self.margin if self.millimetres else 0

    @property
    def _scale(self) -> float:
        return self.millimetres * _PIXELS_IN_A_MILLIMETRE / self.width if self.millimetres else 1

    @property
    def points(self) -> float:
        """The printed size of the smallest text of the drawing."""
        return self.drawing.smallest_text * self._scale / _PIXELS_IN_A_POINT

    @property
    def printed_height(self) -> float:
        """The height in millimetres."""
        return self.height * self._scale / _PIXELS_IN_A_MILLIMETRE

    @property
    def printed_size(self) -> tuple[str, str] | tuple[float, float]:
        """The width and the height, as an SVG states them."""
        if self.millimetres is None:
            return self.width, self.height
        return f"{self.millimetres:g}mm", f"{self.printed_height:.2f}mm"

    @property
    def is_legible(self) -> bool:
        """Whether a journal takes its letters."""
        return self.points >= _SMALLEST_POINTS

    @property
    def fits(self) -> bool:
        """Whether it is legible, and no higher than a page. Without a width, any size will do."""
        return self.millimetres is None or (self.is_legible and self.printed_height <= _TALLEST)


class Figure(NamedTuple):
    """A whole SVG. `left_off` has its caption if that is not shown, and `misfit` warns of its size."""

    svg: str
    left_off: str = ""
    misfit: str | None = None


def rooms_to_try(style: FigureStyle) -> Iterator[float]:
    """Yield the widths that a drawing may take, with ever smaller text."""
    if style.width is None:
        yield math.inf
        return
    for points in _POINTS_TO_TRY:
        yield _room_in_a_column(style.width) * TEXT_SIZE / (points * _PIXELS_IN_A_POINT)


def _room_in_a_column(millimetres: float) -> float:
    return millimetres * _PIXELS_IN_A_MILLIMETRE - 2 * _MARGIN_IN_A_COLUMN


def framed(drawing: Drawing, caption: str, style: FigureStyle) -> Frame:
    """Put the caption below a drawing, if the style shows one, and shrink both to the style's width."""
    shown, left_off = (caption, "") if style.has_caption else ("", caption)
    if style.width is None:
        margin, size = float(_MARGIN), float(_CAPTION_SIZE)
        lines = _lines(shown, size, min(max(drawing.width, _NARROWEST_CAPTION), _WIDEST_CAPTION))
        room = max([drawing.width, *(width_of(line, size) for line in lines)])
    else:
        room = max(drawing.width, next(rooms_to_try(style)))
        scale = _room_in_a_column(style.width) / room
        margin, size = _MARGIN_IN_A_COLUMN / scale, _CAPTION_POINTS * _PIXELS_IN_A_POINT / scale
        lines = _lines(shown, size, room)
    spacing = _LINE_SPACING * size
    top = drawing.height + spacing / 2
    placed = [(line, top + spacing * place) for place, line in enumerate(lines, 1)]
    bottom = placed[-1][1] + size / 3 if placed else drawing.height
    return Frame(drawing, room + 2 * margin, bottom + 2 * margin, margin, placed, size, style.width, left_off)


def _lines(caption: str, size: float, room: float) -> list[str]:
    """Wrap a caption. A name that is wider than a line loses its middle."""
    widest_letter = width_of("W", size)
    words = [
        word if width_of(word, size) <= room else shortened(word, int(room / widest_letter))
        for word in caption.split()
    ]
    return list(wrapped(words, size, room)) if words else []


def best_of(frames: Iterable[Frame]) -> Frame:
    """Take the largest letters that fit. If none do, take the lowest figure that can still be read."""

    def merit(frame: Frame) -> tuple[bool, bool, float]:
        if frame.is_legible and not frame.fits:
            return False, True, -frame.printed_height
        return frame.fits, frame.is_legible, round(frame.points, 1)

    return max(frames, key=merit)


def misfit_of(frame: Frame, to_leave_out: str) -> str | None:
    """Say how a figure misses its column, and what would help."""
    if frame.millimetres is None or frame.fits:
        return None
    if frame.is_legible:
        finding = f"this figure is {frame.printed_height:,.0f} mm high, which is more than a page"
        if frame.printed_height * (frame.drawing.height + 2 * frame.margin) / frame.height <= _TALLEST:
            to_leave_out = Message("leave the caption off with ", NO_CAPTION)
    else:
        points = math.floor(10 * frame.points) / 10
        enough = math.ceil(frame.millimetres * _POINTS_TO_TRY[-1] / frame.points)
        finding = (
            f"the smallest letters of this figure have {points:g} points, "
            f"and {_SMALLEST_POINTS} points would take {enough:,} mm"
        )
    cause = f"at a width of {frame.millimetres:g} mm, {finding}. "
    return Message(cause, "Raise ", Option("width"), ", or ", to_leave_out)
