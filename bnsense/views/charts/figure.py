"""A drawing as an SVG file of its own, with the sentences that it needs to be understood."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from markupsafe import Markup

from bnsense.views.markup import filled
from bnsense.views.picture.lettering import SANS, width_of, wrapped

TEXT_SIZE = 12
# In pixels. A caption under a narrow drawing may be this wide, and under a wide one stays easy to read.
_MARGIN, _CAPTION_SIZE, _CAPTION_LINE, _NARROWEST, _WIDEST_CAPTION = 16, 11, 15, 480, 900


class Drawing(NamedTuple):
    """The elements of an SVG, and the room that they take."""

    body: Markup
    width: float
    height: float


def figure(title: str, drawing: Drawing | None, caption: Iterable[str]) -> str:
    """Write the whole SVG. Without a drawing, it has the caption alone."""
    drawing = drawing or Drawing(Markup(), 0, 0)
    room = min(max(drawing.width, _NARROWEST), _WIDEST_CAPTION)
    lines = list(wrapped(" ".join(caption).split(), _CAPTION_SIZE, room))
    width = max([drawing.width, *(width_of(line, _CAPTION_SIZE) for line in lines)])
    top = drawing.height + _CAPTION_LINE // 2
    svg = filled(
        "figure.svg",
        title=title,
        body=drawing.body,
        font=SANS,
        sizes=(TEXT_SIZE, _CAPTION_SIZE),
        margin=_MARGIN,
        width=width + 2 * _MARGIN,
        height=top + _CAPTION_LINE * len(lines) + 2 * _MARGIN,
        caption=[(line, top + _CAPTION_LINE * place) for place, line in enumerate(lines, 1)],
    )
    return str(svg)
