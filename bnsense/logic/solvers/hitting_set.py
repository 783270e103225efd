"""The cheapest set of nodes that meets each of a growing list of sets.

Before a solver sees the problem, it is shrunk by row and column dominance, and split into independent groups.
On each group, a local search lightens the answer and MaxSAT raises the bound, until the two meet.
"""

from __future__ import annotations

import math
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from functools import cached_property, partial

from bnsense.logic.solvers.bitsets import Nodes
from bnsense.logic.solvers.budget import Budget
from bnsense.logic.solvers.local_search import LocalSearch
from bnsense.logic.solvers.maxsat import LightestSet

# A guess gets a few moves of local search for each set.
_BASE_MOVES, _MOVES_FOR_A_SET = 20, 4
# It starts from the last answer, so past this many sets more moves gain little.
_MOST_SETS_COUNTED = 250
# MaxSAT and local search take turns on a group. Most groups are done in the first, and later ones grow.
_FIRST_TURN, _GROWTH = 20_000, 1.5
# Local search gets this share of a turn. It finds an optimum far sooner than MaxSAT, but cannot prove one.
_SHARE_FOR_LOCAL_SEARCH = 1 / 3


class HittingSet:
    """Sets to meet, and the cheapest way to.

    `lower_bound` is proven at every moment, also after the budget has cut a call short.
    """

    def __init__(self, weights: Mapping[int, int], budget: Budget) -> None:
        self.lower_bound = 0
        self.popularity: Counter[int] = Counter()
        self.sets: list[Nodes] = []
        """None of these holds another."""
        self._banned: list[Nodes] = []
        self._weights, self._budget = weights, budget
        self._latest: Nodes = frozenset()
        self._groups: dict[frozenset[Nodes], Group] = {}

    def weight(self, nodes: Nodes) -> int:
        """Return the sum of the weights of these nodes."""
        return sum(map(self._weights.__getitem__, nodes))

    def add(self, nodes: Nodes) -> None:
        """Add a set of which every answer must hold a node."""
        self.popularity.update(nodes)
        if not any(map(nodes.issuperset, self.sets)):
            self.sets = [*(other for other in self.sets if not nodes <= other), nodes]

    def ban(self, nodes: Nodes) -> None:
        """Rule out this answer, and every larger one that holds it."""
        self._banned.append(nodes)

    def admits(self, nodes: Nodes) -> bool:
        """Say whether these nodes meet every set, and hold no banned answer."""
        return not any(map(nodes.isdisjoint, self.sets)) and not any(map(nodes.issuperset, self._banned))

    def guess(self) -> Nodes:
        """Return a light hitting set quickly. It may be banned, and is optimal only if it meets the bound.

        The sets only grow, so a guess that is as light as the last one is good enough.
        """
        forced = frozenset().union(*(nodes for nodes in self.sets if len(nodes) == 1))
        choices = [nodes for nodes in self.sets if len(nodes) != 1]
        enough = max(self.lower_bound, self.weight(self._latest)) - self.weight(forced)
        search = LocalSearch(choices, self._weights, self._latest, self._budget)
        self._latest = forced | search.improve(_moves_for(choices), enough)
        return self._latest

    def cheapest(self) -> Nodes | None:
        """Return an optimum, or None if all answers are banned."""
        if self._banned:
            return self._cheapest_allowed()
        if not self._latest_is_optimal():
            self._narrow(lambda: False)
        return self._latest

    def lighter_than(self, weight: float) -> Nodes | None:
        """Return any answer that weighs less than this, or None if it is proven that there is none."""
        if self._banned:
            chosen = self._cheapest_allowed()
            return chosen if chosen is not None and self.weight(chosen) < weight else None
        self._narrow(lambda: not self.lower_bound < weight <= self.weight(self._latest))
        return self._latest if self.weight(self._latest) < weight else None

    def _latest_is_optimal(self) -> bool:
        return self.admits(self._latest) and self.weight(self._latest) <= self.lower_bound

    def _cheapest_allowed(self) -> Nodes | None:
        if not self._latest_is_optimal():
            chosen = LightestSet(self.sets, self._weights, self._budget, self._banned).below(math.inf)
            if chosen is None:
                return None
            self.lower_bound = self.weight(chosen)
            if not self._latest_is_optimal():
                self._latest = chosen
        return self._latest

    def _narrow(self, is_enough: Callable[[], bool]) -> None:
        """Raise the bound and lighten the latest answer until they meet, or until that is enough."""
        groups = self._current_groups()
        self._take_stock(groups)
        for group in groups:
            while group.bound < group.least and not is_enough():
                try:
                    group.take_a_turn()
                finally:
                    self._take_stock(groups)

    def _current_groups(self) -> list[Group]:
        """A group that no new set has changed keeps what it has learnt."""
        swaps: list[tuple[int, int]] = []
        parts = independent_parts(self.sets, self._weights, swaps)
        start = set(self._latest)
        for node, substitute in swaps:
            if node in start:
                start.add(substitute)
        known, self._groups = self._groups, {}
        for sets in parts:
            key = frozenset(sets)
            self._groups[key] = known.get(key) or Group(sets, self._weights, start, self._budget)
        return list(self._groups.values())

    def _take_stock(self, groups: list[Group]) -> None:
        self.lower_bound = max(self.lower_bound, sum(group.bound for group in groups))
        if not self.admits(self._latest) or sum(group.least for group in groups) < self.weight(self._latest):
            self._latest = frozenset().union(*(group.best for group in groups))

    def polished(self, nodes: Nodes, merit: Callable[[int], tuple[float, ...]]) -> Nodes:
        """Swap each node for the one of most merit that meets the same sets alone and is no dearer."""
        holders = defaultdict(list)
        for each in self.sets:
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


class Group:
    """Sets that share no node with any others. It has the `best` answer so far, and a proven `bound`."""

    def __init__(
        self, sets: list[Nodes], weights: Mapping[int, int], start: Container[int], budget: Budget
    ) -> None:
        self.sets, self._weights, self._budget = sets, weights, budget
        self._search = LocalSearch(sets, weights, start, budget)
        self.best = self._search.best
        self.bound = _packing(sets, weights)
        self._turns = 0

    @property
    def least(self) -> int:
        """The weight of the best answer."""
        return sum(map(self._weights.__getitem__, self.best))

    @cached_property
    def maxsat(self) -> LightestSet:
        """The solver behind the bound. Many groups never need it."""
        return LightestSet(self.sets, self._weights, self._budget)

    def take_a_turn(self) -> None:
        """Work on the answer, and then on the bound. MaxSAT stops at that answer, before its hardest call."""
        turn = _FIRST_TURN * _GROWTH**self._turns
        moves = sys.maxsize if self._turns else _moves_for(self.sets)
        self._budget.attempt(turn * _SHARE_FOR_LOCAL_SEARCH, partial(self._search.improve, moves, self.bound))
        self.best = self._search.best
        if self.bound < self.least:
            try:
                lighter = self._budget.attempt(turn, lambda: self.maxsat.below(self.least))
                self.best = self.best if lighter is None else lighter
            finally:
                self.bound = max(self.bound, self.maxsat.bound)
        self._turns += 1


def _moves_for(sets: list[Nodes]) -> int:
    return _BASE_MOVES + _MOVES_FOR_A_SET * min(len(sets), _MOST_SETS_COUNTED)


def _packing(sets: Iterable[Nodes], weights: Mapping[int, int]) -> int:
    """Return a bound that needs no solver: sets that share no node need one each."""
    taken: set[int] = set()
    bound = 0
    for nodes in sorted(sets, key=len):
        if taken.isdisjoint(nodes):
            taken |= nodes
            bound += min(map(weights.__getitem__, nodes))
    return bound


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
