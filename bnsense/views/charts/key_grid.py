"""Draw keys as a grid, with a column for each input and marker, and a row for each pattern of readings."""

from __future__ import annotations

import math
from itertools import accumulate, pairwise

from bnsense.network.fates import Setting, range_in
from bnsense.views.charts.canvas import INK, Canvas, room_for
from bnsense.views.charts.key_parts import (
    GAP,
    OFF,
    ON,
    ROW,
    lines_of,
    lines_of_conditions,
    room_for_a_fate,
    row_height,
    sign_of,
    title_of,
    write_heading,
)
from bnsense.views.condition_groups import Block
from bnsense.views.fate_words import ANY
from bnsense.views.key_table import KeyColumn, KeyTable

# In pixels. Titles lie flat if all columns together are no wider than this, and else they stand upright.
_NARROWEST_COLUMN, _WIDEST_FLAT_TITLES, _WIDEST_MEANING = 28, 420, 400
# In a journal's column, flat titles get this share of the width, and a plus or a minus needs so many pixels.
_SHARE_FOR_FLAT_TITLES, _ROOM_FOR_A_SIGN = 0.42, 17
_FAINT_RULE = "#c9d0d6"


def draw_grid(table: KeyTable, canvas: Canvas) -> None:
    """Draw all keys below one row of titles."""
    if table.has_rows:
        _Grid(table, canvas).draw()
        return
    top = 0.0
    for section in table.sections:
        top = write_heading(section, top, canvas)


class _Grid:
    def __init__(self, table: KeyTable, canvas: Canvas) -> None:
        self._table, self._canvas = table, canvas
        blocks = [block for section in table.sections for block in section.blocks]
        self._titles = list(map(title_of, table.columns))
        flat = max(_NARROWEST_COLUMN, room_for(self._titles, is_bold=True) + GAP)
        room_for_titles = min(_WIDEST_FLAT_TITLES, _SHARE_FOR_FLAT_TITLES * canvas.room)
        self._is_flat = flat * len(self._titles) <= room_for_titles
        widths = [flat if self._is_flat else self._least_width(column) for column in table.columns]
        left = 0.0
        if table.has_conditions:
            names = [line for block in blocks for line in lines_of_conditions(block, canvas)]
            left = room_for(["Condition", *names], is_bold=False) + 2 * GAP
        self._edges = list(accumulate(widths, initial=left))
        self._names_at = self._edges[-1] + 2 * GAP
        self._name_room = room_for_a_fate(self._names_at, _WIDEST_MEANING, canvas)
        names = [
            line
            for block in blocks
            for _, meaning in block.rows
            for line in lines_of(meaning, self._name_room)
        ]
        self._right = self._names_at + room_for([self._table.noun, *names])

    def _least_width(self, column: KeyColumn) -> float:
        is_tight = self._canvas.room < math.inf and column.highest == 1
        return _ROOM_FOR_A_SIGN if is_tight else _NARROWEST_COLUMN

    def draw(self) -> None:
        top = self._draw_titles()
        for number, section in enumerate(self._table.sections):
            top = write_heading(section, top + (GAP if number else 0), self._canvas)
            for place, block in enumerate(section.blocks):
                if place:
                    self._canvas.line((0, top), (self._right, top), colour=_FAINT_RULE)
                top = self._draw_block(block, top + GAP / 4) + GAP / 4
        self._canvas.line((0, top), (self._right, top), colour=INK)

    def _draw_titles(self) -> float:
        canvas, table = self._canvas, self._table
        bottom = ROW if self._is_flat else room_for(self._titles, is_bold=True) + GAP
        for column, title, (left, right) in zip(table.columns, self._titles, pairwise(self._edges)):
            middle = (left + right) / 2
            if self._is_flat:
                canvas.write([title], middle, ROW / 2, anchor="middle", is_bold=not column.is_input)
            else:
                canvas.write_upwards(title, middle, bottom - GAP / 2, is_bold=not column.is_input)
        if table.has_conditions:
            canvas.write(["Condition"], 0, bottom - ROW / 2)
        canvas.write([table.noun.capitalize()], self._names_at, bottom - ROW / 2)
        canvas.line((0, bottom), (self._right, bottom), colour=INK)
        return bottom

    def _draw_block(self, block: Block, top: float) -> float:
        canvas, conditions = self._canvas, lines_of_conditions(block, self._canvas)
        end_of_names = top + row_height(conditions)
        if block.conditions:
            canvas.write(conditions, 0, (top + end_of_names) / 2)
        for readings, meaning in block.rows:
            lines = lines_of(meaning, self._name_room)
            self._draw_readings(readings, top, row_height(lines))
            canvas.write(lines, self._names_at, top + row_height(lines) / 2)
            top += row_height(lines)
        return max(top, end_of_names)

    def _draw_readings(self, readings: Setting, top: float, height: float) -> None:
        for column, (left, right) in zip(self._table.columns, pairwise(self._edges)):
            sign, width = ANY, right - left
            if column.name in readings:
                levels = range_in(readings[column.name], column.highest)
                sign = sign_of(levels, column)
                self._canvas.box(left + 1, top + 1, width - 2, height - 2, ON if levels[0] else OFF)
            self._canvas.write([sign], left + width / 2, top + height / 2, anchor="middle")
