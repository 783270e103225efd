"""Fixed points on the graph of pairs of states.

A set of pairs is a square matrix of truth values. Those that are still in doubt are mostly few, so they are
followed as a list: an array of their first states, above one of their second.
"""

from __future__ import annotations

from functools import reduce

import numpy

from bnsense.network.measurements import Array
from bnsense.search.notions.automaton import Automaton, Move
from bnsense.solvers.budget import Budget

# Fitted to timings of one pass over a list.
_PAIRS_PER_WORK = 100


class PairGraph:
    def __init__(self, automaton: Automaton, budget: Budget) -> None:
        self._moves, self._budget = automaton.moves, budget
        self._readings = list({move.reading.tobytes(): move.reading for move in self._moves}.values())
        self.differing = ~_equal(automaton.answer)
        """The pairs that differ on a target."""

    def blind_for_ever(self) -> Array:
        """Return the pairs from which some sequence gives the same readings without end."""
        pairs = self._reading_alike(numpy.logical_or)
        while True:
            stuck = _listed(pairs)
            for move in self._moves:
                stuck = stuck[:, ~(self._are_alike(stuck, move) & pairs[tuple(move.successor[stuck])])]
            if not stuck.size:
                return pairs
            pairs[tuple(stuck)] = False

    def blind_at_any_time(self) -> Array:
        """Return the pairs that two runs can be in, having read the same for any number of steps."""
        pairs = alike = self._reading_alike(numpy.logical_or)
        while True:
            listed, following = _listed(pairs), numpy.zeros_like(pairs)
            for move in self._moves:
                following[tuple(move.successor[listed[:, self._are_alike(listed, move)]])] = True
            following &= alike
            if numpy.array_equal(following, pairs):
                return pairs
            pairs = following

    def separable(self) -> Array:
        """Return the pairs from which some sequence gives different readings."""
        return self._leading_to(numpy.zeros_like(self.differing))

    def homing(self) -> Array:
        """Return the pairs from which some sequence gives different readings, or makes the targets agree."""
        return self._leading_to(~self.differing)

    def _leading_to(self, ends: Array) -> Array:
        pairs: Array = ends | ~self._reading_alike(numpy.logical_and)
        left, count = _listed(~pairs), None
        while left.size != count:
            count = left.size
            for move in self._moves:
                self._budget.spend(left.size // _PAIRS_PER_WORK)
                arrives = pairs[tuple(move.successor[left])]
                pairs[tuple(left[:, arrives])] = True
                left = left[:, ~arrives]
        return pairs

    def _reading_alike(self, join: numpy.ufunc) -> Array:
        """Return the pairs that read the same under any setting of the inputs, or under all."""

        def alike(reading: Array) -> Array:
            self._budget.spend(self.differing.size // _PAIRS_PER_WORK)
            return _equal(reading)

        return reduce(join, map(alike, self._readings))

    def _are_alike(self, listed: Array, move: Move) -> Array:
        self._budget.spend(listed.size // _PAIRS_PER_WORK)
        first, second = move.reading[listed]
        are_alike: Array = first == second
        return are_alike


def _equal(numbers: Array) -> Array:
    matrix: Array = numbers[:, None] == numbers
    return matrix


def _listed(pairs: Array) -> Array:
    return numpy.array(numpy.nonzero(pairs), dtype=numpy.int16)
