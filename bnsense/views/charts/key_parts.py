"""What the two forms of a key's figure share: its signs, its colours, and the way it writes names."""

from __future__ import annotations

from collections.abc import Sequence

from bnsense.views.charts.canvas import LINE_OF_TEXT, Canvas
from bnsense.views.charts.figure import TEXT_SIZE
from bnsense.views.fate_words import words_in
from bnsense.views.gating_tree import LevelRange
from bnsense.views.key_table import KeyColumn, KeySection
from bnsense.views.picture.lettering import shortened, wrapped

# Orange against blue can be told apart by the colour-blind, and the signs still show in grey print.
ON, OFF, MARKER = "#f9d3b5", "#c5dcf2", "#12467a"
# In pixels. A longer name is wrapped, and a longer word is shortened.
ROW, GAP = 20, 8
_WIDEST_NAME, _WIDEST_HEADING, _LONGEST_WORD = 260, 460, 50


def sign_of(levels: LevelRange, column: KeyColumn) -> str:
    """Write a reading: + or − if it is on or off, and else its levels."""
    lowest, top = levels
    if column.highest == 1:
        return "+" if lowest else "−"
    return str(lowest) if lowest == top else f"{lowest}..{top}"


def title_of(column: KeyColumn) -> str:
    """Return the title of a column, cut to a length that a figure can hold."""
    return shortened(column.title, _LONGEST_WORD)


def lines_of(name: str, width: float = _WIDEST_NAME) -> list[str]:
    """Wrap the name of a fate, or a sentence."""
    return list(wrapped((shortened(word, _LONGEST_WORD) for word in words_in(name)), TEXT_SIZE, width))


def row_height(lines: Sequence[str]) -> float:
    """Return the height of a row that has these lines of text."""
    return ROW + LINE_OF_TEXT * (len(lines) - 1)


def write_heading(section: KeySection, top: float, canvas: Canvas) -> float:
    """Write whom a key is for, and its sentence. Return the height at which its rows can start."""
    for text, is_bold in ((section.heading, True), (section.sentence, False)):
        if text:
            lines = lines_of(text, _WIDEST_HEADING)
            canvas.write(lines, 0, top + row_height(lines) / 2, is_bold=is_bold)
            top += row_height(lines)
    return top
