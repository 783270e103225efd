"""Seek one input sequence by following the uncertainty that it leaves: the successor tree of automata theory.

A block holds the present states of runs that have read the same so far. Within a block, a group holds those
that give the same answer. A block with one group is no doubt, and a sequence serves once none is left.
"""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count

import numpy

from bnsense.logic.solvers.bitsets import as_bits
from bnsense.logic.solvers.budget import Budget, OutOfTimeError
from bnsense.network.measurements import Array
from bnsense.network.problem import Stimulus
from bnsense.search.notions.pair_graph import Automaton

Group = frozenset[int]
Block = frozenset[Group]
Uncertainty = frozenset[Block]
# A search that holds this many states takes about a gigabyte.
_MOST_STATES_HELD = 4_000_000


class SequenceSearch:
    """`separable` has the pairs that some sequence can still resolve.

    With `is_current`, the answer is about the state at the last step, and else about the start.
    """

    def __init__(self, automaton: Automaton, separable: Array, is_current: bool, budget: Budget) -> None:
        self._moves = [
            (move.inputs, move.reading.tolist(), move.successor.tolist()) for move in automaton.moves
        ]
        self._answer: list[int] = automaton.answer.tolist()
        self._is_current, self._budget = is_current, budget
        rows = numpy.packbits(~separable, axis=1, bitorder="little")
        self._inseparable = [int.from_bytes(row.tobytes(), "little") for row in rows]

    def for_all_states(self) -> Stimulus | None:
        """Return one sequence that serves every state, or None if there is none."""
        return self._sequence_from(self._grouped(range(len(self._answer))))

    def for_one_state(self, state: int) -> Stimulus | None:
        """Return a sequence that tells this state from all with another answer, or None."""
        rivals = frozenset(
            other for other, answer in enumerate(self._answer) if answer != self._answer[state]
        )
        return self._sequence_from(frozenset([frozenset([state]), rivals]))

    def _sequence_from(self, block: Block) -> Stimulus | None:
        """Go on from the least uncertainty so far. Return None only if all have been tried."""
        start, order = frozenset([block]), count()
        queue: list[tuple[int, int, Uncertainty, Stimulus]] = [(_pairs_left(start), next(order), start, ())]
        seen, held = {start}, 0
        while queue:
            pairs_left, _, uncertainty, sequence = heapq.heappop(queue)
            size = sum(len(group) for block in uncertainty for group in block)
            for inputs, reading, successor in self._moves:
                self._budget.spend(size)
                parts = [part for block in uncertainty for part in _split(block, reading)]
                if all(len(part) < 2 for part in parts):
                    return *sequence, inputs
                following = self._moved(parts, successor)
                if following is None or following in seen:
                    continue
                entry = _pairs_left(following), next(order), following, (*sequence, inputs)
                if self._is_current and entry[0] < pairs_left:
                    # What serves all states serves any that are left, so there is never a need to go back.
                    queue, seen, held = [entry], {following}, 0
                    break
                heapq.heappush(queue, entry)
                seen.add(following)
                held += size + len(sequence)
            if held > _MOST_STATES_HELD:
                self._budget.stopped = self._budget.stopped or "timeout"
                raise OutOfTimeError
        return None

    def _moved(self, parts: Iterable[list[list[int]]], successor: list[int]) -> Uncertainty | None:
        """Return the uncertainty one step later, or None if it can no longer be resolved."""
        blocks = []
        for part in parts:
            groups = [frozenset(map(successor.__getitem__, group)) for group in part]
            if self._is_current:
                # A block with one answer may come to have two, unless it is one state.
                states = frozenset().union(*groups)
                blocks += [self._grouped(states)] if len(states) > 1 else []
            elif len(groups) > 1:
                if self._has_inseparable_pair(groups):
                    return None
                blocks.append(frozenset(groups))
        return frozenset(blocks)

    def _has_inseparable_pair(self, groups: Iterable[Group]) -> bool:
        earlier = 0
        for group in groups:
            if any(self._inseparable[state] & earlier for state in group):
                return True
            earlier |= as_bits(group)
        return False

    def _grouped(self, states: Iterable[int]) -> Block:
        groups = defaultdict(list)
        for state in states:
            groups[self._answer[state]].append(state)
        return frozenset(map(frozenset, groups.values()))


def _split(block: Block, reading: list[int]) -> Iterator[list[list[int]]]:
    """Yield the groups that are left of a block for each reading."""
    parts: dict[int, dict[int, list[int]]] = defaultdict(dict)
    for place, group in enumerate(block):
        for state in group:
            parts[reading[state]].setdefault(place, []).append(state)
    return (list(groups.values()) for groups in parts.values())


def _pairs_left(uncertainty: Uncertainty) -> int:
    """Count the pairs of states that share a block."""
    sizes = (sum(map(len, block)) for block in uncertainty)
    return sum(size * (size - 1) // 2 for size in sizes)
