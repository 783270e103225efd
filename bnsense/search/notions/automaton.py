"""A small network as tables: for each setting of the inputs, each state's readings and successor."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import product
from typing import NamedTuple

import numpy

from bnsense.network.circuit import Circuit
from bnsense.network.measurements import Array
from bnsense.solvers.budget import Budget


class Move(NamedTuple):
    """One setting of the inputs. Two states read the same if their numbers in `reading` are equal."""

    inputs: dict[str, int]
    reading: Array
    successor: Array


class Automaton(NamedTuple):
    """States are numbered from 0. Two agree on the targets if their numbers in `answer` are equal."""

    moves: list[Move]
    answer: Array


def automaton_of(circuit: Circuit, targets: Collection[int], budget: Budget) -> Automaton:
    """Simulate all states at once. Of the settings that act alike, one is kept."""
    sizes = [highest + 1 for highest in circuit.node_levels.highest]
    states = numpy.array([circuit.node_levels.bits(state) for state in product(*map(range, sizes))]).T
    count = states.shape[1]
    lanes, ones = [int("".join(map(str, bit[::-1])), 2) for bit in states], (1 << count) - 1
    moves: dict[bytes, Move] = {}
    for levels in product(*(range(highest + 1) for highest in circuit.input_levels.highest)):
        bits = circuit.input_levels.bits(levels)
        following, readings = (
            _unpacked(own, count) for own in circuit.step(lanes, [ones * b for b in bits], ones)
        )
        next_levels = [following[span.start : span.stop].sum(axis=0) for span in circuit.node_levels.spans]
        move = Move(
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
