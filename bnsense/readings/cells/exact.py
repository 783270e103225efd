"""The fate of each cell: what all minimal trap spaces that fit its readings have in common.

The spaces found so far are the bits of integers, so a row is compared with all of them at once. If they are
known to be all, that is the answer. Otherwise a solver is asked for one that fits and says something new.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cached_property, reduce
from itertools import product
from operator import getitem, or_

import numpy as np

from bnsense.logic.solvers.budget import OutOfTimeError
from bnsense.logic.solvers.formula import NO
from bnsense.network.classified import Cell, CellStatus, Classification
from bnsense.network.fates import FateValue
from bnsense.network.measurements import Measurements
from bnsense.network.model import MAX_LEVEL
from bnsense.proofs.trap_spaces.projection import Projection, Shared
from bnsense.proofs.trap_spaces.snapshot_rules import Space

# A row costs the solver a few queries, so listing all spaces is worth trying up to that many for each row.
_SPACES_FOR_A_ROW = 4
# Past this many, comparing a row with all of them costs as much as asking the solver.
_MOST_LISTED = 50_000
_SHARE_FOR_LISTING = 0.3
# The verdict on a set of spaces is kept if the set is this small an integer.
_BITS_OF_A_KEPT_SET = 2000
_GAP = MAX_LEVEL + 1
_Row = bytes
"""A level or `_GAP` for each known input, and then for each name that is read."""
_Verdict = tuple[CellStatus, Mapping[str, FateValue]]


def classified_exactly(
    projection: Projection, table: Measurements, max_errors: int, progress: Callable[[int, int], None] | None
) -> Classification:
    """Give each row what all attractors share that fit it. Rows that time leaves undone are unknown."""
    budget, rows = projection.spaces.budget, _rows(table)
    unknown: _Verdict = "unknown", dict.fromkeys(projection.targets)
    verdicts, done = dict.fromkeys(rows, unknown), 0
    with suppress(OutOfTimeError):
        classifier = _Classifier(projection, min(max_errors, len(table.names)))
        if projection.listed is not None:
            classifier.list_all(len(projection.listed))
        else:
            with suppress(OutOfTimeError), budget.share(_SHARE_FOR_LISTING):
                classifier.list_all(min(_MOST_LISTED, _SPACES_FOR_A_ROW * len(verdicts)))
        for row in verdicts:
            budget.check()
            verdicts[row], done = classifier.verdict(row), done + 1
            if progress:
                progress(done, len(verdicts))
    cells = tuple([Cell(name, *verdicts[row]) for name, row in zip(table.rows.ids, rows)])
    return Classification(projection.goal, cells, budget.stopped if done < len(verdicts) else None)


def _rows(table: Measurements) -> list[_Row]:
    columns = [*table.levels.T, *table.amounts.T]
    levels = np.empty((len(table.amounts), len(columns)), np.uint8)
    for place, column in enumerate(columns):
        levels[:, place] = np.nan_to_num(column, nan=_GAP)
    return list(levels.view(f"V{len(columns)}").ravel().tolist())


class _Classifier:
    def __init__(self, projection: Projection, max_errors: int) -> None:
        self._projection, self._max_errors = projection, max_errors
        # The spaces that contradict each level of each column, and those in which each target has each range.
        self._opposed = [[0] * (_GAP + 1) for _ in projection.columns]
        self._spaces_with: list[Counter[Space]] = [Counter() for _ in projection.targets]
        self._found: list[list[Space]] = []
        self._has_all = False
        inconsistent: _Verdict = "inconsistent", dict.fromkeys(projection.targets)
        self._by_fate: dict[Shared | None, _Verdict] = {None: inconsistent}
        self._by_spaces: dict[int, _Verdict] = {}

    def list_all(self, most: int) -> None:
        if self._projection.shared_nodes and not self._projection.spaces.fixed_points:
            return  # A listing would judge each column alone.
        for values in self._projection.distinct_values():
            self._add(values)
            if len(self._found) > most:
                return
        self._has_all = True

    def verdict(self, row: _Row) -> _Verdict:
        fitting = self._fitting(row)
        while not self._has_all and (values := self._solver.another(row, self._shared(fitting))):
            self._add(values)
            fitting = self._fitting(row)
        if fitting in self._by_spaces:
            return self._by_spaces[fitting]
        shared = self._shared(fitting)
        if shared and shared not in self._by_fate:
            status: CellStatus = "ambiguous" if None in shared else "unique"
            self._by_fate[shared] = status, self._projection.named(shared)
        if fitting.bit_length() <= _BITS_OF_A_KEPT_SET:
            self._by_spaces[fitting] = self._by_fate[shared]
        return self._by_fate[shared]

    @cached_property
    def _solver(self) -> _FittingSpaces:
        return _FittingSpaces(self._projection, self._max_errors)

    def _add(self, values: Space) -> None:
        space, groups = 1 << len(self._found), list(map(tuple, self._projection.levels.split(values)))
        for opposed, bits in zip(self._opposed, groups):
            for level in range(len(bits) + 1):
                if not bits.count(1) <= level <= len(bits) - bits.count(0):
                    opposed[level] |= space
        self._found.append(groups[len(self._opposed) :])
        for having, bits in zip(self._spaces_with, self._found[-1]):
            having[bits] |= space

    def _fitting(self, row: _Row) -> int:
        """Return the spaces, of those known so far, that fit the row."""
        contradicting = list(map(getitem, self._opposed, row))
        strict = len(self._projection.inputs) if self._max_errors else len(row)
        # `wrong[k]` are the spaces that contradict more than k readings.
        wrong = [reduce(or_, contradicting[:strict], 0)] * (self._max_errors + 1)
        for spaces in contradicting[strict:]:
            for errors in reversed(range(1, len(wrong))):
                wrong[errors] |= wrong[errors - 1] & spaces
            wrong[0] |= spaces
        return ((1 << len(self._found)) - 1) & ~wrong[-1]

    def _shared(self, fitting: int) -> Shared | None:
        if not fitting:
            return None
        one = zip(self._spaces_with, self._found[fitting.bit_length() - 1])
        return tuple([bits if (having[bits] & fitting) == fitting else None for having, bits in one])


class _FittingSpaces:
    """One formula for all rows: the readings, and the targets' values so far, are assumptions."""

    def __init__(self, projection: Projection, max_errors: int) -> None:
        self._space = projection.in_a_formula()
        formula, rails = self._space.formula, self._space.rails
        # For each column and level, a literal which says that the column reads so.
        self._reads: list[list[int]] = []
        wrong = [NO] * (max_errors + 1)
        for name, bits in zip(projection.columns, projection.levels.spans):
            if name in projection.inputs or not max_errors:
                error = NO
            else:
                error = formula.fresh()
            wrong = formula.counted(wrong, error)
            self._reads.append([formula.fresh() for _ in range(len(bits) + 1)])
            for (level, reads), (below, bit) in product(enumerate(self._reads[-1]), enumerate(bits)):
                formula.add([-reads, error, rails[bit][level > below]])
        formula.add([-wrong[-1]])

    def another(self, row: _Row, shared: Shared | None) -> Space | None:
        """Return the values of a space that fits the row, and departs from any shared ones."""
        assumptions = [reads[value] for reads, value in zip(self._reads, row) if value != _GAP]
        departs = self._space.departs_from(shared) if shared else []
        return self._space.find(assumptions + departs)
