"""Draw keys as gating trees that grow from left to right, with all their ends in one column."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate

from bnsense.views.charts.canvas import GREY, INK, Canvas, room_for
from bnsense.views.charts.key_parts import (
    GAP,
    MARKER,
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
from bnsense.views.gating_tree import Gate, Tree, leaves_of
from bnsense.views.key_table import KeyTable

# In pixels: the stem after a gate, the branch that bears a sign, the box of that sign, the room between ends,
# and the width at which the name at an end wraps.
_STEM, _BRANCH, _SIGN, _BETWEEN_LEAVES, _WIDEST_LEAF = 10, 44, (30, 15), 8, 260
_NO_ROW = "no attractor reads so"


def draw_trees(table: KeyTable, trees: Sequence[Sequence[Tree]], canvas: Canvas) -> None:
    """Draw the tree of each block of each key, below one another."""
    conditions = [
        [lines_of_conditions(block, canvas) for block in section.blocks] for section in table.sections
    ]
    left = 0.0
    if table.has_conditions:
        left = room_for([line for of_a_key in conditions for lines in of_a_key for line in lines]) + 2 * GAP
    painter = _Painter(canvas, left, [tree for of_a_key in trees for tree in of_a_key])
    if table.has_conditions and not table.sections[0].heading:
        canvas.write(["Condition"], 0, ROW / 2, is_bold=True)
        canvas.write([table.noun.capitalize()], painter.leaves_at, ROW / 2, is_bold=True)
        painter.bottom = ROW
    for section, of_a_key, names in zip(table.sections, trees, conditions):
        painter.bottom = write_heading(section, painter.bottom, canvas)
        for tree, lines in zip(of_a_key, names):
            painter.draw_with_its_conditions(tree, lines if table.has_conditions else [])
        painter.bottom += GAP


class _Painter:
    """Gates of one depth stand in one column. The trees so far end at the height `bottom`."""

    def __init__(self, canvas: Canvas, left: float, trees: Sequence[Tree]) -> None:
        self._canvas, self.bottom = canvas, 0.0
        widths: dict[int, float] = {}
        for depth, gate in (each for tree in trees for each in _gates_in(tree)):
            widths[depth] = max(widths.get(depth, 0), _width_of(gate))
        steps = (widths[depth] + _STEM + _BRANCH for depth in sorted(widths))
        self._gates_at = list(accumulate(steps, initial=left))
        self.leaves_at = self._gates_at[-1] + GAP / 2

    def draw_with_its_conditions(self, tree: Tree, conditions: Sequence[str]) -> None:
        spare_room = max(0, row_height(conditions) - ROW * leaves_of(tree)) / 2
        self.bottom += spare_room
        start, middle = self._draw(tree, 0)
        if conditions:
            self._canvas.write(conditions, 0, middle)
            self._canvas.line((self._gates_at[0] - GAP, middle), (start, middle))
        self.bottom += spare_room + GAP / 2

    def _draw(self, tree: Tree, depth: int) -> tuple[float, float]:
        """Return the point at which a line enters this tree."""
        canvas = self._canvas
        if not isinstance(tree, Gate):
            lines = lines_of(tree or _NO_ROW, room_for_a_fate(self.leaves_at, _WIDEST_LEAF, canvas))
            height = row_height(lines) + _BETWEEN_LEAVES
            self.bottom += height
            canvas.write(lines, self.leaves_at, self.bottom - height / 2, colour=INK if tree else GREY)
            return self._gates_at[-1], self.bottom - height / 2
        ends = [self._draw(branch, depth + 1) for _, branch in tree.branches]
        left, fork = self._gates_at[depth], self._gates_at[depth + 1] - _BRANCH
        middle = (ends[0][1] + ends[-1][1]) / 2
        canvas.line((left, middle), (fork, middle))
        for (levels, _), (x, y) in zip(tree.branches, ends):
            canvas.line((fork, middle), (fork, y), (x, y))
            width, height = _SIGN
            centre = fork + _BRANCH / 2
            canvas.box(
                centre - width / 2, y - height / 2, width, height, ON if levels[0] else OFF, radius=height / 2
            )
            canvas.write([sign_of(levels, tree.column)], centre, y, anchor="middle")
        self._draw_gate(tree, left, middle)
        return left, middle

    def _draw_gate(self, gate: Gate, left: float, middle: float) -> None:
        width, is_input = _width_of(gate), gate.column.is_input
        fill, ink = ("#fff", INK) if is_input else (MARKER, "#fff")
        self._canvas.box(left, middle - ROW / 2, width, ROW, fill, stroke=MARKER, radius=3)
        self._canvas.write([title_of(gate.column)], left + width / 2, middle, anchor="middle", colour=ink)


def _gates_in(tree: Tree, depth: int = 0) -> Iterator[tuple[int, Gate]]:
    if isinstance(tree, Gate):
        yield depth, tree
        for _, branch in tree.branches:
            yield from _gates_in(branch, depth + 1)


def _width_of(gate: Gate) -> float:
    return room_for([title_of(gate.column)]) + GAP
