"""Collect the texts, boxes and lines of a figure, and measure the room that they take."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

from bnsense.views.markup import filled
from bnsense.views.picture.lettering import WIDER_IF_BOLD, width_of
from bnsense.views.picture.sizing import TEXT_SIZE, Drawing

LINE_OF_TEXT = 14
INK, GREY = "#1c2329", "#56616c"
# A line of text stands this far below its middle.
_BASELINE = 4
Anchor = Literal["start", "middle"]


class _Text(NamedTuple):
    text: str
    x: float
    y: float
    anchor: Anchor
    colour: str
    is_bold: bool
    is_upright: bool


class _Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    fill: str
    stroke: str
    radius: float


class Canvas:
    """A drawing that grows to the right and downwards. All measures are in pixels.

    Whoever draws on it tries to stay within its `room`.
    """

    def __init__(self, room: float) -> None:
        self.room = room
        self.width = self.height = 0.0
        self._texts: list[_Text] = []
        self._boxes: list[_Box] = []
        self._lines: list[tuple[str, str]] = []

    def write(
        self,
        lines: Sequence[str],
        x: float,
        middle: float,
        *,
        anchor: Anchor = "start",
        colour: str = INK,
        is_bold: bool = False,
    ) -> None:
        """Write lines of text, so that they are centred on this height."""
        for place, line in enumerate(lines):
            y = middle + _BASELINE + LINE_OF_TEXT * (place - (len(lines) - 1) / 2)
            self._texts.append(_Text(line, x, y, anchor, colour, is_bold, is_upright=False))
            width = room_for([line], is_bold=is_bold)
            self._reach(x + (width if anchor == "start" else width / 2), y + _BASELINE)

    def write_upwards(self, text: str, middle: float, bottom: float, *, is_bold: bool) -> None:
        """Write the title of a narrow column."""
        self._texts.append(_Text(text, middle + _BASELINE, bottom, "start", INK, is_bold, is_upright=True))
        self._reach(middle + LINE_OF_TEXT / 2, bottom)

    def box(
        self,
        x: float,
        y: float,
        width: float,
        height: float,
        fill: str,
        stroke: str = "none",
        radius: float = 0,
    ) -> None:
        """Draw a box from its upper left corner."""
        self._boxes.append(_Box(x, y, width, height, fill, stroke, radius))
        self._reach(x + width, y + height)

    def line(self, *points: tuple[float, float], colour: str = GREY) -> None:
        """Draw a line through these points."""
        self._lines.append((" ".join(f"{x:.1f},{y:.1f}" for x, y in points), colour))
        for point in points:
            self._reach(*point)

    def drawing(self) -> Drawing:
        """Return all that has been drawn."""
        body = filled("canvas.svg", texts=self._texts, boxes=self._boxes, lines=self._lines)
        return Drawing(body, self.width, self.height)

    def _reach(self, x: float, y: float) -> None:
        self.width, self.height = max(self.width, x), max(self.height, y)


def room_for(lines: Sequence[str], *, is_bold: bool = False) -> float:
    """Return the width of the longest of these lines."""
    size = TEXT_SIZE * WIDER_IF_BOLD if is_bold else TEXT_SIZE
    return max((width_of(line, size) for line in lines), default=0)
