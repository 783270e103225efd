"""The cheapest set of nodes that meets each of a growing list of sets.

Before a solver sees the problem, it is shrunk by row and column dominance, and split into independent parts.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping

from bnsense.logic.solvers.bitsets import Nodes
from bnsense.logic.solvers.budget import Budget
from bnsense.logic.solvers.local_search import light_hitting_set
from bnsense.logic.solvers.maxsat import lightest

# Local search gets a few moves for each set, and a few more where a good answer spares RC2 its hardest call.
_BASE_MOVES, _MOVES_FOR_A_GUESS, _MOVES_BEFORE_A_PROOF = 20, 4, 6
# It starts from the last answer, so past this many sets more moves gain little.
_MOST_SETS_COUNTED = 250


class HittingSet:
    """Sets to meet, and the cheapest way to.

    `lower_bound` is proven at every moment, also after the budget has cut a call short.
    """

    def __init__(self, weights: Mapping[int, int], budget: Budget) -> None:
        self.lower_bound = 0
        self.popularity: Counter[int] = Counter()
        self._sets: list[Nodes] = []
        self._banned: list[Nodes] = []
        self._weights, self._budget = weights, budget
        self._latest: Nodes = frozenset()
        self._solved: dict[frozenset[Nodes], Nodes] = {}

    def weight(self, nodes: Nodes) -> int:
        """Return the sum of the weights of these nodes."""
        return sum(map(self._weights.__getitem__, nodes))

    def add(self, nodes: Nodes) -> None:
        """Add a set of which every answer must hold a node."""
        self.popularity.update(nodes)
        if not any(map(nodes.issuperset, self._sets)):
            self._sets = [*(other for other in self._sets if not nodes <= other), nodes]

    def ban(self, nodes: Nodes) -> None:
        """Rule out this answer, and every larger one that holds it."""
        self._banned.append(nodes)

    def admits(self, nodes: Nodes) -> bool:
        """Say whether these nodes meet every set, and hold no banned answer."""
        return not any(map(nodes.isdisjoint, self._sets)) and not any(map(nodes.issuperset, self._banned))

    def guess(self) -> Nodes:
        """Return a light hitting set quickly. It may be banned, and is optimal only if it meets the bound."""
        forced = frozenset().union(*(nodes for nodes in self._sets if len(nodes) == 1))
        choices = [nodes for nodes in self._sets if len(nodes) != 1]
        enough = self.lower_bound - self.weight(forced)
        self._latest = forced | self._covered(choices, enough, _MOVES_FOR_A_GUESS)
        return self._latest

    def cheapest(self) -> Nodes | None:
        """Return an optimum, or None if all answers are banned."""
        if self.admits(self._latest) and self.weight(self._latest) == self.lower_bound:
            return self._latest
        self.lower_bound = max(self.lower_bound, self._packing())
        if self._banned:
            chosen = lightest(self._sets, self._banned, self._weights, self._budget, lambda bound: False)
        else:
            chosen = frozenset()
            for group in independent_parts(self._sets, self._weights, []):
                chosen |= self._solve(group, self.weight(chosen))
        if chosen is not None:
            self.lower_bound = self.weight(chosen)
            if not self.admits(self._latest) or self.weight(self._latest) > self.lower_bound:
                self._latest = chosen
        return chosen and self._latest

    def polished(self, nodes: Nodes, merit: Callable[[int], float]) -> Nodes:
        """Swap each node for the one of most merit that meets the same sets alone and is no dearer."""
        holders = defaultdict(list)
        for each in self._sets:
            for node in each & nodes:
                holders[node].append(each)
        chosen = set(nodes)
        for node in sorted(nodes):
            met_by_it_alone = [each for each in holders[node] if len(each & chosen) == 1]
            rivals = sorted(frozenset.intersection(*met_by_it_alone)) if met_by_it_alone else [node]
            best = max((rival for rival in rivals if self._weights[rival] <= self._weights[node]), key=merit)
            chosen.remove(node)
            chosen.add(best)
        return frozenset(chosen)

    def _packing(self) -> int:
        """Return a bound that needs no solver: sets that share no node need one each."""
        taken: set[int] = set()
        bound = 0
        for nodes in sorted(self._sets, key=len):
            if nodes and taken.isdisjoint(nodes):
                taken |= nodes
                bound += min(map(self._weights.__getitem__, nodes))
        return bound

    def _covered(self, sets: list[Nodes], enough: int, moves_for_a_set: int) -> Nodes:
        moves = _BASE_MOVES + moves_for_a_set * min(len(sets), _MOST_SETS_COUNTED)
        return light_hitting_set(sets, self._weights, self._latest, enough, moves, self._budget)

    def _solve(self, group: list[Nodes], elsewhere: int) -> Nodes:
        """Solve one part. RC2 stops once its bound meets a known answer, which spares it the hardest call."""
        key = frozenset(group)
        if key not in self._solved:
            guess = self._covered(group, min(map(self._weights.__getitem__, group[0])), _MOVES_BEFORE_A_PROOF)

            def is_enough(bound: int) -> bool:
                self.lower_bound = max(self.lower_bound, elsewhere + bound)
                return bound == self.weight(guess)

            self._solved[key] = lightest(group, (), self._weights, self._budget, is_enough) or guess
        return self._solved[key]


def independent_parts(
    sets: Iterable[Nodes], weights: Mapping[int, int], swaps: list[tuple[int, int]]
) -> list[list[Nodes]]:
    """Return groups of sets that share no node, smallest first.

    A set is dropped if it holds another. A node is dropped if another, no dearer, is in all of its sets.
    Those two are added to `swaps`, in an order in which each node's substitute is still there.
    """
    rows = list(sets)
    while True:
        rows = list(_minimal(rows))
        holders = defaultdict(list)
        for row in rows:
            for node in row:
                holders[node].append(row)
        needless = _dominated(holders, weights)
        if not needless:
            break
        swaps += needless.items()
        rows = [row.difference(needless) for row in rows]
    groups = []
    for first in list(holders):
        group = dict.fromkeys(queue := holders.pop(first, []))
        for row in queue:
            for linked in (other for node in row for other in holders.pop(node, ()) if other not in group):
                group[linked] = None
                queue.append(linked)
        if group:
            groups.append(sorted(group, key=len))
    return sorted(groups, key=len)


def _dominated(holders: Mapping[int, list[Nodes]], weights: Mapping[int, int]) -> dict[int, int]:
    """Map each node for which another, no dearer, can stand in to that other.

    Of nodes that stand in the same sets, only the last of the lightest is compared with the others.
    """
    twins: dict[tuple[int, ...], int] = {}
    keys = {node: tuple(map(id, rows)) for node, rows in holders.items()}
    for node, key in keys.items():
        if key not in twins or weights[node] <= weights[twins[key]]:
            twins[key] = node
    needless = {node: twins[key] for node, key in keys.items() if twins[key] != node}
    for node in twins.values():
        rivals = frozenset.intersection(*holders[node]) - {node}
        for rival in rivals:
            if rival not in needless and weights[rival] <= weights[node]:
                needless[node] = rival
                break
    return needless


def _minimal(rows: list[Nodes]) -> Iterator[Nodes]:
    by_first_node: dict[int, list[Nodes]] = defaultdict(list)
    for row in sorted(rows, key=len):
        if not any(smaller <= row for node in row for smaller in by_first_node[node]):
            by_first_node[min(row)].append(row)
            yield row
