"""The key of a design as a figure: a gating tree if it is small, and otherwise a grid."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

from bnsense.messages import Message, Option
from bnsense.network.problem import Problem
from bnsense.network.results import Design
from bnsense.views import experiment_words
from bnsense.views.charts.canvas import Canvas
from bnsense.views.charts.figure import figure
from bnsense.views.charts.key_grid import draw_grid
from bnsense.views.charts.key_tree import draw_trees
from bnsense.views.fate_words import overlap_sentence
from bnsense.views.gating_tree import Tree, gating_tree, leaves_of, may_be_gated
from bnsense.views.key_table import KeyTable
from bnsense.views.picture.sizing import Drawing, Figure
from bnsense.views.picture.style import FigureStyle
from bnsense.views.words import aim, counted

# With more ends than these in all, a tree is no easier to follow than a grid.
_MOST_LEAVES = 20
_TO_LEAVE_OUT = Message(
    "shorten the key: name fewer nodes in ",
    Option("target"),
    ", name only your own media in ",
    Option("conditions"),
    ", or leave out some variants or treatments",
)


def key_figure(problem: Problem, design: Design, table: KeyTable, style: FigureStyle) -> Figure:
    """Draw all keys of a design in one form. A grid takes the place of trees that do not fit the column."""

    def drawn_as(trees: Sequence[Sequence[Tree]] | None) -> Figure:
        caption = [*_what_it_shows(problem, design, table), *_how_to_read(table, trees)]
        return figure(table.title, partial(_drawing, table, trees), caption, style, _TO_LEAVE_OUT)

    trees = _trees_of(problem, table)
    if trees is not None and not (as_trees := drawn_as(trees)).misfit:
        return as_trees
    return drawn_as(None)


def _drawing(table: KeyTable, trees: Sequence[Sequence[Tree]] | None, room: float) -> Drawing:
    canvas = Canvas(room)
    if trees is None:
        draw_grid(table, canvas)
    else:
        draw_trees(table, trees, canvas)
    return canvas.drawing()


def _trees_of(problem: Problem, table: KeyTable) -> list[list[Tree]] | None:
    """Return a tree for each block of each key, or None if a grid is better.

    A tree follows one reading at a time, so one failed marker would lead it astray even if there are spare
    ones.
    """
    rows = sum(len(section.rows) for section in table.sections)
    if problem.question.spare or not 0 < rows <= _MOST_LEAVES or not may_be_gated(table.columns):
        return None
    trees = [[gating_tree(block.rows, table.columns) for block in each.blocks] for each in table.sections]
    if sum(leaves_of(tree) for of_a_key in trees for tree in of_a_key) > _MOST_LEAVES:
        return None
    return trees


def _what_it_shows(problem: Problem, design: Design, table: KeyTable) -> Iterator[str]:
    markers = counted(len(problem.sensors) + len(design.sensors or ()), "marker")
    if design.complete:
        yield f"How to read {markers} to {aim(problem, design.goal)}."
    else:
        standing = "not proven" if design.complete is None else "not"
        yield f"How to read {markers} as a best effort to {aim(problem, design.goal)}."
        yield f"This panel is {standing} complete."
    yield from experiment_words.sentences(problem)


def _how_to_read(table: KeyTable, trees: Sequence[Sequence[Tree]] | None) -> Iterator[str]:
    kinds = {column.is_input for column in table.columns}
    if trees is not None and table.columns:
        yield "Follow a cell's readings from left to right."
    elif table.columns:
        yield f"A cell has the {table.noun} of a row that it matches."
    if any(column.highest == 1 for column in table.columns):
        yield "A plus means on, and a minus off."
    if any(column.highest > 1 for column in table.columns):
        yield "A number is a level."
    if trees is None and any(
        len(row) < len(table.columns) for each in table.sections for row, _ in each.rows
    ):
        yield "A dot is any value."
    if True in kinds and trees is not None:
        yield (
            "Dark boxes are markers, and white ones are inputs."
            if False in kinds
            else "The boxes are inputs."
        )
    elif True in kinds:
        yield "Markers are bold, and the rest are inputs." if False in kinds else "The columns are inputs."
    # A tree sends all readings to one end, so none matches two.
    yield from (sign for sign in table.legend if trees is None or sign != overlap_sentence(table.noun))
