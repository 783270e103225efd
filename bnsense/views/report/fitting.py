"""Choose the keys, the length of the lists and the size of the letters with which a sheet fits one page.

A browser lays the sheet out in whichever font it has. So every height here is a generous estimate, in lines
of text, and `report.css` and `sheet.typ` must take no more room than it allows.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from bnsense.network.fates import Guide, Setting
from bnsense.network.problem import Problem
from bnsense.network.results import Design
from bnsense.views.key_table import KeySection, KeyTable, conditions_of, key_table, signs_of
from bnsense.views.picture.lettering import WIDER_IF_BOLD, width_of, wrapped
from bnsense.views.report.sheet import Definitions, Item, Markers, Paragraph, Sheet, sheet_of
from bnsense.views.words import counted


class _Paper(NamedTuple):
    """The room on a sheet, in points of the text that the estimates assume."""

    width: float
    height: float


# What both A4 and US Letter leave inside margins of 12 mm.
_IN_A_BROWSER = _Paper(527, 720)
# A PDF is A4, has narrower letters and closer lines, and shrinks if an estimate was too low.
_IN_A_PDF = _Paper(620, 850)
# In sizes of the letters: the height of a line, and the room around a heading, a paragraph and a row.
_LINE, _AROUND_A_HEADING, _AROUND_A_PARAGRAPH, _AROUND_A_ROW = 1.3, 1.15, 0.35, 0.22
_TITLE_SIZE, _HEADING_SIZE, _MARKER_HEIGHT, _MARKER_PADDING, _NARROWEST_COLUMN = 1.45, 1.15, 2.2, 2.2, 2.4
# What each of two columns loses to the gap between them, to its indent, and to its bold terms.
_GUTTER = 3
# Titles lie flat if they take no more than the first share of the width. Conditions get the second.
_SHARE_FOR_FLAT_TITLES, _SHARE_FOR_CONDITIONS = 0.5, 0.24


class _Room(NamedTuple):
    """The most names in a list, the most pairs of fates that are described, and the size of the letters."""

    most: int
    pairs: int
    size: float


# The pairs of fates give way first, since the key shows them too. Lists are cut only to save a key.
_FROM_ROOMY_TO_TIGHT = [
    *(_Room(200, 12, size) for size in (10, 9)),
    *(_Room(200, 3, size) for size in (9, 8.5, 8)),
    *(_Room(200, 0, size) for size in (8, 7.5, 7)),
    *(_Room(most, 0, 7) for most in (60, 24, 12, 5)),
]
# If not all keys fit anyway, one more is not worth the smallest letters.
_BESIDE_SOME_KEYS = _Room(60, 0, 7.5)
# Every key takes at least two lines, so no more than these could ever fit.
_MOST_KEYS_TRIED = 60


class FittedSheet(NamedTuple):
    """A sheet, with the keys that it has no room for. If it `has_cut_lists`, it lacks some names too."""

    sheet: Sheet
    other_keys: KeyTable | None
    has_cut_lists: bool


def fitted_sheet(problem: Problem, design: Design, guide: Guide | None, *, is_pdf: bool) -> FittedSheet:
    """Keep as many keys as can be, and then as much room for the rest."""
    table = guide and key_table(problem, design, guide)
    paper = _IN_A_PDF if is_pdf else _IN_A_BROWSER
    elsewhere = "The report in HTML has every key." if is_pdf else "Look below it."

    def sheet_with(sections: Sequence[KeySection], room: _Room) -> Sheet:
        key = list(_key_items(table, sections, elsewhere)) if table else []
        return sheet_of(problem, design, guide, key, room.most, room.pairs)._replace(size=room.size)

    def fits(sections: Sequence[KeySection], room: _Room) -> bool:
        return _height_of(sheet_with(sections, room), paper) <= paper.height

    every_key, tightest = list(table.sections if table else ()), _FROM_ROOMY_TO_TIGHT[-1]
    kept = every_key
    if not fits(every_key, tightest):
        kept = []
        for section in every_key[:_MOST_KEYS_TRIED]:
            if fits([*kept, section], _BESIDE_SOME_KEYS):
                kept.append(section)
    room = next((each for each in _FROM_ROOMY_TO_TIGHT if fits(kept, each)), tightest)
    sheet, others = sheet_with(kept, room), [section for section in every_key if section not in kept]
    has_cut_lists = sheet != sheet_with(kept, room._replace(most=sys.maxsize))
    return FittedSheet(sheet, table._replace(sections=others) if table and others else None, has_cut_lists)


def _key_items(table: KeyTable, sections: Sequence[KeySection], elsewhere: str) -> Iterator[Item]:
    """A key that is cut would mislead, so each is shown whole or not at all."""
    shown = table._replace(sections=sections)
    if sections:
        yield shown
    if signs := " ".join(signs_of(shown)):
        yield Paragraph(signs, "small")
    if left_out := len(table.sections) - len(sections):
        keys = "the key" if len(table.sections) == 1 else counted(left_out, "more key" if sections else "key")
        yield Paragraph(f"This sheet has no room for {keys}. {elsewhere}", "warning")


def has_flat_titles(table: KeyTable, size: float) -> bool:
    """Say whether the titles of the columns have room to lie flat."""
    return _flat_width(table) <= _SHARE_FOR_FLAT_TITLES * _IN_A_BROWSER.width / size


def _flat_width(table: KeyTable) -> float:
    return sum(max(_NARROWEST_COLUMN, width_of(each.title, WIDER_IF_BOLD) + 1) for each in table.columns)


def _height_of(sheet: Sheet, paper: _Paper) -> float:
    """All lengths below are in sizes of the letters, and only the result is in points."""
    size, width = sheet.size, paper.width / sheet.size
    height = _lines(sheet.source, width)
    height += _TITLE_SIZE * _lines(sheet.title, width / _TITLE_SIZE / WIDER_IF_BOLD) + _AROUND_A_PARAGRAPH
    for part in sheet.parts:
        height += _HEADING_SIZE * _LINE + _AROUND_A_HEADING
        height += sum(_height_of_item(item, size, width) + _AROUND_A_PARAGRAPH for item in part.items)
    return height * size


def _height_of_item(item: Item, size: float, width: float) -> float:
    if isinstance(item, Paragraph):
        return _lines(item.text, width)
    if isinstance(item, Definitions):
        return _height_in_two_columns([f"{term}: {meaning}" for term, meaning in item.pairs], width)
    if isinstance(item, Markers):
        return _height_of_markers(item, width)
    return _height_of_keys(item, size, width)


def _height_in_two_columns(texts: Sequence[str], width: float) -> float:
    ends = list(accumulate(_lines(text, width / 2 - _GUTTER) for text in texts))
    return min(max(end, ends[-1] - end) for end in ends)


def _height_of_markers(markers: Markers, width: float) -> float:
    height, room = 0.0, 0.0
    for _, label in markers.labels:
        needed = width_of(label, WIDER_IF_BOLD) + _MARKER_PADDING
        if needed > room:
            height += _MARKER_HEIGHT + _LINE * (math.ceil(needed / width) - 1)
            room = width
        room -= needed
    return height


def _height_of_keys(table: KeyTable, size: float, width: float) -> float:
    for_conditions = _SHARE_FOR_CONDITIONS * width if table.has_conditions else 0
    height, for_readings = _LINE + 2 * _AROUND_A_ROW, _flat_width(table)
    if not table.is_grid:
        for_readings = width / 2
    elif not has_flat_titles(table, size):
        height = max(width_of(each.title, WIDER_IF_BOLD) for each in table.columns) + 1
        for_readings = _NARROWEST_COLUMN * len(table.columns)
    for_meanings = width - for_conditions - for_readings - 2

    def height_of_row(readings: Setting, meaning: str) -> float:
        in_words = 0 if table.is_grid else _lines(table.in_words(readings), for_readings - 1)
        return max(_lines(meaning, for_meanings), in_words) + _AROUND_A_ROW

    for section in table.sections:
        height += sum(
            _lines(text, width / WIDER_IF_BOLD) + 0.5 for text in (section.heading, section.sentence) if text
        )
        for block in section.blocks:
            names = _lines(conditions_of(block), for_conditions - 1) if block.conditions else 0
            height += max(names, sum(height_of_row(*row) for row in block.rows)) + _AROUND_A_ROW
    return height


def _lines(text: str, width: float) -> float:
    """Return the height of a text. A word that is longer than a line is broken."""
    lines = wrapped(text.split(" "), 1, width)
    return _LINE * sum(max(1, math.ceil(width_of(line, 1) / width)) for line in lines)
