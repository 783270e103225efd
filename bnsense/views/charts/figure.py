"""A drawing as an SVG file of its own, with the sentences that it needs to be understood."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from markupsafe import Markup

from bnsense.views.markup import filled
from bnsense.views.picture.lettering import SANS
from bnsense.views.picture.sizing import (
    TEXT_SIZE,
    Drawing,
    Figure,
    Frame,
    best_of,
    framed,
    misfit_of,
    rooms_to_try,
)
from bnsense.views.picture.style import FigureStyle

Draw = Callable[[float], Drawing]
"""Draws within this width as far as it can. The width is infinite unless the figure is to fit a column."""
# Larger letters are worth a few more wrapped names, but not a map that is cut into more parts.
_TALLER_FOR_LARGER_LETTERS = 1.15


def figure(title: str, draw: Draw, caption: Iterable[str], style: FigureStyle, to_leave_out: str) -> Figure:
    """Write the whole SVG. `to_leave_out` tells a user how to make it smaller, if it does not fit."""
    sentences = " ".join(caption)
    frames = [framed(draw(room), sentences, style) for room in rooms_to_try(style)]
    if fitting := [frame for frame in frames if frame.fits]:
        tallest = _TALLER_FOR_LARGER_LETTERS * min(frame.drawing.height for frame in fitting)
        frames = [frame for frame in fitting if frame.drawing.height <= tallest]
    frame = best_of(frames)
    return Figure(_svg(title, frame), frame.left_off, misfit_of(frame, to_leave_out))


def caption_alone(title: str, caption: Iterable[str], style: FigureStyle) -> Figure:
    """Write a figure that has nothing to draw. It keeps its caption in any style, since that says why."""
    frame = framed(Drawing(Markup(), 0, 0), " ".join(caption), style._replace(has_caption=True))
    return Figure(_svg(title, frame))


def _svg(title: str, frame: Frame) -> str:
    return str(filled("figure.svg", title=title, frame=frame, font=SANS, size=TEXT_SIZE))
