"""A small network as tables of readings and successors, and fixed points on its graph of pairs of states.

A set of pairs is a square matrix of truth values. Those that are still undecided are mostly few, so they are
followed as a list: an array of their first states, above one of their second.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import reduce
from itertools import product
from typing import NamedTuple

import numpy

from bnsense.logic.solvers.budget import Budget
from bnsense.network.circuit import Circuit
from bnsense.network.measurements import Array

# Fitted to timings of one pass over a list.
_PAIRS_PER_WORK = 100


class _Move(NamedTuple):
    """One setting of the inputs. Two states read the same if their numbers in `reading` are equal."""

    inputs: dict[str, int]
    reading: Array
    successor: Array


class Automaton(NamedTuple):
    """States are numbered from 0. Two agree on the targets if their numbers in `answer` are equal."""

    moves: list[_Move]
    answer: Array


def automaton_of(circuit: Circuit, targets: Collection[int], budget: Budget) -> Automaton:
    """Simulate all states at once. Of the settings that act alike, one is kept."""
    sizes = [highest + 1 for highest in circuit.node_levels.highest]
    states = numpy.array([circuit.node_levels.bits(state) for state in product(*map(range, sizes))]).T
    count = states.shape[1]
    lanes, ones = [int("".join(map(str, bit[::-1])), 2) for bit in states], (1 << count) - 1
    moves: dict[bytes, _Move] = {}
    for levels in product(*(range(highest + 1) for highest in circuit.input_levels.highest)):
        bits = circuit.input_levels.bits(levels)
        following, readings = (
            _unpacked(packed, count) for packed in circuit.step(lanes, [ones * b for b in bits], ones)
        )
        next_levels = [following[span.start : span.stop].sum(axis=0) for span in circuit.node_levels.spans]
        move = _Move(
            circuit.named_inputs(bits), _classes(readings), numpy.ravel_multi_index(next_levels, sizes)
        )
        moves.setdefault(move.reading.tobytes() + move.successor.tobytes(), move)
        budget.spend(count)
    return Automaton(list(moves.values()), _classes(states[sorted(targets)]))


def _unpacked(lanes: Sequence[int], count: int) -> Array:
    rows = [list(map(int, f"{value:0{count}b}"[::-1])) for value in lanes]
    return numpy.array(rows, dtype=int).reshape(len(lanes), count)


def _classes(rows: Array) -> Array:
    """Number the distinct columns."""
    numbers: dict[bytes, int] = {}
    return numpy.array([numbers.setdefault(column.tobytes(), len(numbers)) for column in rows.T])


class PairGraph:
    """The graph whose vertices are pairs of states, with an edge for each setting of the inputs."""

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

    def _are_alike(self, listed: Array, move: _Move) -> Array:
        self._budget.spend(listed.size // _PAIRS_PER_WORK)
        first, second = move.reading[listed]
        are_alike: Array = first == second
        return are_alike


def _equal(numbers: Array) -> Array:
    matrix: Array = numbers[:, None] == numbers
    return matrix


def _listed(pairs: Array) -> Array:
    return numpy.array(numpy.nonzero(pairs), dtype=numpy.int16)
