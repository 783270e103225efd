"""What a user may choose about a figure, whichever kind it is."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from bnsense.errors import Error
from bnsense.messages import Message, Option, Wording
from bnsense.views.picture import FIGURE_FORMATS, PICTURE_FORMATS

# In millimetres: narrower than any journal's column, and as wide as a poster. Inches fall below that.
_NARROWEST, _WIDEST = 30, 1200
NO_CAPTION = Wording("--no-caption", "caption=False")


class FigureStyle(NamedTuple):
    """The `width` is in millimetres. Without one, a figure is as wide as its drawing."""

    width: float | None = None
    has_caption: bool = True


def figure_style(width: object, has_caption: bool) -> FigureStyle:
    """Check the width that a user gave."""
    if width is None:
        return FigureStyle(None, has_caption)
    if not isinstance(width, int | float) or not _NARROWEST <= width <= _WIDEST:
        raise Error(
            Message(Option("width"), f" must be a number of millimetres, from {_NARROWEST} to {_WIDEST:,}"),
            hint="one column of a journal has about 85 mm, and two have about 175 mm",
        )
    return FigureStyle(float(width), has_caption)


def without_effect(style: FigureStyle, form: str) -> Iterator[Message]:
    """Yield a warning for each choice that this format has no use for."""
    why = " has no effect: it is for a figure as SVG, PNG or PDF"
    if style.width is not None and form not in FIGURE_FORMATS:
        yield Message(Option("width"), why)
    if not style.has_caption and form not in PICTURE_FORMATS:
        yield Message(NO_CAPTION, why)
