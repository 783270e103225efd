"""What the two forms of a key's figure share: its signs, its colours, and the way it writes names."""

from __future__ import annotations

from collections.abc import Sequence

from bnsense.views.charts.canvas import LINE_OF_TEXT, Canvas
from bnsense.views.condition_groups import Block
from bnsense.views.gating_tree import LevelRange
from bnsense.views.key_table import KeyColumn, KeySection, conditions_of
from bnsense.views.picture.lettering import WIDER_IF_BOLD, shortened, wrapped_name
from bnsense.views.picture.sizing import TEXT_SIZE

# Orange against blue can be told apart by the colour-blind, and the signs still show in grey print.
ON, OFF, MARKER = "#f9d3b5", "#c5dcf2", "#12467a"
# In pixels. A longer name is wrapped, and a longer word is shortened.
ROW, GAP = 20, 8
_WIDEST_HEADING, _WIDEST_CONDITIONS, _NARROWEST_NAME, _LONGEST_WORD = 460, 150, 100, 50
# In a column, the names of the conditions get no more than this share of the width.
_SHARE_FOR_CONDITIONS = 0.28


def sign_of(levels: LevelRange, column: KeyColumn) -> str:
    """Write a reading: + or − if it is on or off, and else its levels."""
    lowest, top = levels
    if column.highest == 1:
        return "+" if lowest else "−"
    return str(lowest) if lowest == top else f"{lowest}..{top}"


def title_of(column: KeyColumn) -> str:
    """Return the title of a column, cut to a length that a figure can hold."""
    return shortened(column.title, _LONGEST_WORD)


def lines_of(name: str, width: float) -> list[str]:
    """Wrap the name of a fate, or a sentence."""
    return wrapped_name(name, TEXT_SIZE, width, _LONGEST_WORD)


def lines_of_conditions(block: Block, canvas: Canvas) -> list[str]:
    """Wrap the names of the conditions that share these rows."""
    return lines_of(conditions_of(block), min(_WIDEST_CONDITIONS, _SHARE_FOR_CONDITIONS * canvas.room))


def room_for_a_fate(left: float, widest: float, canvas: Canvas) -> float:
    """Return the width at which to wrap the name of a fate that starts here."""
    return min(widest, max(_NARROWEST_NAME, canvas.room - left))


def row_height(lines: Sequence[str]) -> float:
    """Return the height of a row that has these lines of text."""
    return ROW + LINE_OF_TEXT * (len(lines) - 1)


def write_heading(section: KeySection, top: float, canvas: Canvas) -> float:
    """Write whom a key is for, and its sentence. Return the height at which its rows can start."""
    for text, is_bold in ((section.heading, True), (section.sentence, False)):
        if text:
            room = canvas.room / WIDER_IF_BOLD if is_bold else canvas.room
            lines = lines_of(text, min(_WIDEST_HEADING, room))
            canvas.write(lines, 0, top + row_height(lines) / 2, is_bold=is_bold)
            top += row_height(lines)
    return top
