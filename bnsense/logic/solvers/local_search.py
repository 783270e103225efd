"""A light hitting set without a proof, by row weighting local search (after Gao, Yao, Weise and Li, 2015)."""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from bnsense.logic.solvers.bitsets import Nodes
from bnsense.logic.solvers.budget import Budget

# A flip in units of work, fitted to timings.
_WORK_PER_FLIP, _WORK_PER_ROW, _CHOSEN_PER_WORK = 4, 2, 4


def light_hitting_set(
    sets: Sequence[Nodes],
    weights: Mapping[int, int],
    start: Iterable[int],
    enough: int,
    moves: int,
    budget: Budget,
) -> Nodes:
    """Swap nodes in and out of `start`, and stop early at a weight of `enough`."""
    cover = _Cover(sets, weights, budget)
    for node in sorted(cover.rows_of.keys() & set(start)):
        cover.flip(node)
    while cover.unmet:
        cover.flip(max(cover.rows[min(cover.unmet)], key=cover.merit))
    best, least = frozenset(cover.chosen), cover.weight
    for move in range(1, moves + 1):
        if not cover.unmet:
            best, least = frozenset(cover.chosen), cover.weight
        if least <= enough:
            break
        cover.swap(move, least)
        cover.raise_urgency()
    return best


class _Cover:
    """The chosen nodes. A row that stays unmet grows more urgent, which leads out of local minima."""

    def __init__(self, sets: Sequence[Nodes], weights: Mapping[int, int], budget: Budget) -> None:
        self.rows = [sorted(nodes) for nodes in sets]
        self.rows_of: dict[int, list[int]] = defaultdict(list)
        for row, nodes in enumerate(self.rows):
            for node in nodes:
                self.rows_of[node].append(row)
        self.chosen: set[int] = set()
        self.unmet = set(range(len(sets)))
        self.weight = 0
        self._weights, self._budget = weights, budget
        self._hits, self._urgency = [0] * len(sets), [1] * len(sets)
        # For a chosen node, the urgency that only it meets. For another, the urgency that it would meet.
        self._worth = {node: len(its_rows) for node, its_rows in self.rows_of.items()}
        self._moved = dict.fromkeys(self.rows_of, 0)
        self._pick = random.Random(len(sets)).choice
        self._added: int | None = None

    def merit(self, node: int) -> tuple[float, int]:
        moved = self._moved[node]
        return self._worth[node] / self._weights[node], moved if node in self.chosen else -moved

    def flip(self, node: int) -> None:
        chosen, hits, worth, its_rows = self.chosen, self._hits, self._worth, self.rows_of[node]
        step = -1 if node in chosen else 1
        self.weight += step * self._weights[node]
        chosen.symmetric_difference_update((node,))
        for row in its_rows:
            hits[row] += step
            others = hits[row] - (step > 0)
            if others == 0:
                self.unmet.symmetric_difference_update((row,))
            if others <= 1:
                change = step * self._urgency[row]
                for other in self.rows[row]:
                    if other != node and (others == 0 or other in chosen):
                        worth[other] -= change
        self._budget.spend(_WORK_PER_FLIP + _WORK_PER_ROW * len(its_rows) + len(chosen) // _CHOSEN_PER_WORK)

    def swap(self, move: int, below: int) -> None:
        """Drop the node that is missed least, and add others while the weight stays below this."""
        dropped = min(self.chosen - {self._added} or self.chosen, key=self.merit, default=None)
        if dropped is not None:
            self.flip(dropped)
            self._moved[dropped] = move
        while self.unmet:
            row = self.rows[self._pick(sorted(self.unmet))]
            self._added = added = max(row, key=lambda node: (node != dropped, self.merit(node)))
            if self.weight + self._weights[added] >= below:
                break
            self.flip(added)
            self._moved[added] = move

    def raise_urgency(self) -> None:
        for row in self.unmet:
            self._urgency[row] += 1
            for node in self.rows[row]:
                self._worth[node] += 1
