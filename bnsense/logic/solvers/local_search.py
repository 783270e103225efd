"""A light hitting set without a proof, by row weighting local search (after Gao, Yao, Weise and Li, 2015).

Each set is a row. The search keeps a choice of nodes that is lighter than the best so far, and swaps nodes
until that meets every row. A row that stays unmet grows more urgent, which leads out of local minima.
"""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Collection, Container, Mapping, Sequence
from operator import truediv

from bnsense.logic.solvers.bitsets import Nodes
from bnsense.logic.solvers.budget import Budget

# A flip in units of work, fitted to timings.
_WORK_PER_FLIP, _ROWS_PER_WORK, _CHOSEN_PER_WORK = 8, 2, 16


class LocalSearch:
    """Starts from the nodes of `start`. `best` meets every set, and each `improve` goes on from the last."""

    def __init__(
        self, sets: Sequence[Nodes], weights: Mapping[int, int], start: Container[int], budget: Budget
    ) -> None:
        self._weights, self._budget = weights, budget
        self._rows = [sorted(nodes) for nodes in sets]
        self._rows_of: dict[int, list[int]] = defaultdict(list)
        for row, nodes in enumerate(self._rows):
            for node in nodes:
                self._rows_of[node].append(row)
        self._chosen: dict[int, None] = {}
        """The node that was added last comes last."""
        self._weight = 0
        self._unmet = set(range(len(sets)))
        self._urgency = [1] * len(sets)
        self._hits = [0] * len(sets)
        self._sum_of_hits = [0] * len(sets)
        """Where one chosen node alone meets a row, this is that node."""
        self._worth = {node: len(its_rows) for node, its_rows in self._rows_of.items()}
        """For a chosen node, the urgency that only it meets. For another, the urgency that it would meet."""
        self._moves = 0
        self._dropped_at = dict.fromkeys(self._rows_of, 0)
        self._pick = random.Random(len(sets)).choice
        for node in sorted(filter(start.__contains__, self._rows_of)):
            self._add(node)
        while self._unmet:
            self._add(max(self._rows[min(self._unmet)], key=self._merit))
        self.best, self.least = frozenset(self._chosen), self._weight

    def improve(self, moves: int, enough: float) -> Nodes:
        """Make so many moves, or stop early at a weight of `enough`. Return the best so far."""
        for _ in range(moves):
            if self.least <= enough:
                break
            self._swap()
            self._raise_urgency()
            if not self._unmet:
                self.best, self.least = frozenset(self._chosen), self._weight
            self._budget.check()
        return self.best

    def _swap(self) -> None:
        """Drop the node that is missed least, and add others while the choice stays lighter than the best."""
        self._moves += 1
        chosen = list(self._chosen)
        dropped = None
        if chosen:
            may_drop_the_last = len(chosen) == 1 or not self._unmet
            dropped = self._missed_least(chosen if may_drop_the_last else chosen[:-1])
            self._drop(dropped)
        while self._unmet:
            row = self._rows[self._pick(sorted(self._unmet))]
            added = max([node for node in row if node != dropped] or row, key=self._merit)
            if self._weight + self._weights[added] >= self.least:
                break
            self._add(added)

    def _missed_least(self, nodes: Sequence[int]) -> int:
        """Among equals, return the first."""
        losses = list(
            map(truediv, map(self._worth.__getitem__, nodes), map(self._weights.__getitem__, nodes))
        )
        return nodes[losses.index(min(losses))]

    def _merit(self, node: int) -> tuple[float, int]:
        return self._worth[node] / self._weights[node], -self._dropped_at[node]

    def _add(self, node: int) -> None:
        hits, sums, worth, urgency = self._hits, self._sum_of_hits, self._worth, self._urgency
        worth_before = worth[node]
        for row in self._rows_of[node]:
            if hits[row] == 0:
                self._unmet.remove(row)
                self._change_worth(self._rows[row], -urgency[row])
            elif hits[row] == 1:
                worth[sums[row]] -= urgency[row]
            hits[row] += 1
            sums[row] += node
        worth[node] = worth_before
        self._chosen[node] = None
        self._weight += self._weights[node]
        self._count_a_flip(node)

    def _drop(self, node: int) -> None:
        hits, sums, worth, urgency = self._hits, self._sum_of_hits, self._worth, self._urgency
        worth_before = worth[node]
        for row in self._rows_of[node]:
            hits[row] -= 1
            sums[row] -= node
            if hits[row] == 0:
                self._unmet.add(row)
                self._change_worth(self._rows[row], urgency[row])
            elif hits[row] == 1:
                worth[sums[row]] += urgency[row]
        worth[node] = worth_before
        del self._chosen[node]
        self._weight -= self._weights[node]
        self._dropped_at[node] = self._moves
        self._count_a_flip(node)

    def _raise_urgency(self) -> None:
        for row in self._unmet:
            self._urgency[row] += 1
            self._change_worth(self._rows[row], 1)

    def _change_worth(self, nodes: Collection[int], change: int) -> None:
        worth = self._worth
        for node in nodes:
            worth[node] += change

    def _count_a_flip(self, node: int) -> None:
        rows, chosen = len(self._rows_of[node]), len(self._chosen)
        self._budget.spent += _WORK_PER_FLIP + rows // _ROWS_PER_WORK + chosen // _CHOSEN_PER_WORK
