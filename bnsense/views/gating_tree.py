"""Turn the rows of a key into a gating tree: one reading after another, until the fate is known."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache
from itertools import groupby
from typing import NamedTuple, TypeAlias

from bnsense.network.fates import Setting, range_in
from bnsense.views.key_table import KeyColumn

LevelRange = tuple[int, int]
"""The lowest and the highest level of a reading."""
_Row = tuple[Sequence[LevelRange], str]
# Every order of the gates is tried, which takes a moment up to this many ways to have passed some.
_MOST_WAYS = 7000


class Gate(NamedTuple):
    """Reads one column, and goes on along the branch that has its level."""

    column: KeyColumn
    branches: tuple[tuple[LevelRange, Tree], ...]


Tree: TypeAlias = "Gate | str | None"
"""A gate, or else the meaning of the readings so far. That is None if no row has them."""


def leaves_of(tree: Tree) -> int:
    """Count the ends of a tree."""
    if not isinstance(tree, Gate):
        return 1
    return sum(leaves_of(branch) for _, branch in tree.branches)


def may_be_gated(columns: Sequence[KeyColumn]) -> bool:
    """Say whether these columns are few enough to find their smallest tree."""
    return math.prod(column.highest + 2 for column in columns) <= _MOST_WAYS


def gating_tree(rows: Sequence[tuple[Setting, str]], columns: Sequence[KeyColumn]) -> Tree:
    """Return a tree with the fewest ends. At each end, all readings match one row, or none matches any."""
    in_levels: list[_Row] = [
        ([range_in(readings.get(column.name), column.highest) for column in columns], meaning)
        for readings, meaning in rows
    ]
    markers_first = sorted(range(len(columns)), key=lambda place: columns[place].is_input)

    @cache
    def tree_for(read: tuple[int | None, ...]) -> Tree:
        fitting = [row for row in in_levels if all(map(_allows, row[0], read))]
        open_places = [
            {place for place, level in enumerate(read) if level is None and ranges[place] != whole[place]}
            for ranges, _ in fitting
        ]
        for (_, meaning), places in zip(fitting, open_places):
            if not places:
                return meaning
        useful = [place for place in markers_first if any(place in places for places in open_places)]
        return min((gate_on(place, read) for place in useful), key=leaves_of, default=None)

    def gate_on(place: int, read: tuple[int | None, ...]) -> Tree:
        def after(level: int) -> Tree:
            return tree_for((*read[:place], level, *read[place + 1 :]))

        runs = [
            (list(levels), tree) for tree, levels in groupby(range(columns[place].highest, -1, -1), after)
        ]
        if len(runs) == 1:
            return runs[0][1]
        return Gate(columns[place], tuple(((levels[-1], levels[0]), tree) for levels, tree in runs))

    whole = [(0, column.highest) for column in columns]
    return tree_for((None,) * len(columns))


def _allows(levels: LevelRange, reading: int | None) -> bool:
    return reading is None or levels[0] <= reading <= levels[1]
