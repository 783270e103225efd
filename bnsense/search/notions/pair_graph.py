"""Fixed points on the graph of pairs of states. A set of pairs is a square matrix of truth values."""

from __future__ import annotations

from collections.abc import Callable

import numpy

from bnsense.network.measurements import Array
from bnsense.search.notions.automaton import Automaton, Move
from bnsense.solvers.budget import Budget

# Fitted to timings of one pass over a matrix.
_PAIRS_PER_WORK = 300


class PairGraph:
    def __init__(self, automaton: Automaton, budget: Budget) -> None:
        self._moves, self._budget = automaton.moves, budget
        self.differing = ~_equal(automaton.answer)
        """The pairs that differ on a target."""

    def blind_for_ever(self) -> Array:
        """Return the pairs from which some sequence gives the same readings without end."""
        return self._settled(
            numpy.ones_like(self.differing), lambda pairs, move: _equal(move.reading) & _before(pairs, move)
        )

    def blind_at_any_time(self) -> Array:
        """Return the pairs that two runs can be in, having read the same for any number of steps."""
        late = self._settled(numpy.ones_like(self.differing), _after)
        return self._united(late, lambda pairs, move: pairs & _equal(move.reading))

    def separable(self) -> Array:
        """Return the pairs from which some sequence gives different readings."""
        return self._leading_to(numpy.zeros_like(self.differing))

    def homing(self) -> Array:
        """Return the pairs from which some sequence gives different readings, or makes the targets agree."""
        return self._leading_to(~self.differing)

    def _leading_to(self, ends: Array) -> Array:
        return self._settled(ends, lambda pairs, move: pairs | ~_equal(move.reading) | _before(pairs, move))

    def _settled(self, pairs: Array, step: Callable[[Array, Move], Array]) -> Array:
        while not numpy.array_equal(pairs, following := self._united(pairs, step)):
            pairs = following
        return pairs

    def _united(self, pairs: Array, step: Callable[[Array, Move], Array]) -> Array:
        union = numpy.zeros_like(pairs)
        for move in self._moves:
            union |= step(pairs, move)
            self._budget.spend(pairs.size // _PAIRS_PER_WORK)
        return union


def _equal(numbers: Array) -> Array:
    matrix: Array = numbers[:, None] == numbers
    return matrix


def _before(pairs: Array, move: Move) -> Array:
    return pairs.take(move.successor, axis=0).take(move.successor, axis=1)


def _after(pairs: Array, move: Move) -> Array:
    """Return the successors of those pairs that read the same."""
    first, second = numpy.nonzero(pairs & _equal(move.reading))
    successors = numpy.zeros_like(pairs)
    successors[move.successor[first], move.successor[second]] = True
    return successors
