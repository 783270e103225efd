"""The cheapest set of nodes that meets each of a growing list of sets."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping

from bnsense.exact.maxsat import Nodes, lightest
from bnsense.exact.swaps import light_cover
from bnsense.logic.budget import Budget


class HittingSet:
    """`lower_bound` is proven at every moment, also after the budget has cut a call short."""

    def __init__(self, weights: Mapping[int, int], budget: Budget) -> None:
        self.lower_bound = 0
        self.popularity: Counter[int] = Counter()
        self._sets: list[Nodes] = []
        self._banned: list[Nodes] = []
        self._weights, self._budget = weights, budget
        self._latest: Nodes = frozenset()
        self._solved: dict[frozenset[Nodes], Nodes] = {}

    def weight(self, nodes: Nodes) -> int:
        return sum(map(self._weights.__getitem__, nodes))

    def add(self, nodes: Nodes) -> None:
        self.popularity.update(nodes)
        if not any(map(nodes.issuperset, self._sets)):
            self._sets = [*(other for other in self._sets if not nodes <= other), nodes]

    def ban(self, nodes: Nodes) -> None:
        """Rule out this answer, and every larger one that holds it."""
        self._banned.append(nodes)

    def admits(self, nodes: Nodes) -> bool:
        return not any(map(nodes.isdisjoint, self._sets)) and not any(map(nodes.issuperset, self._banned))

    def guess(self) -> Nodes:
        """Return a light hitting set quickly. It may be banned, and is optimal only if it meets the bound."""
        moves = min(20 + 4 * len(self._sets), 1000)
        self._latest = light_cover(
            self._sets, self._weights, self._latest, self.lower_bound, moves, self._budget
        )
        return self._latest

    def cheapest(self) -> Nodes | None:
        """Return an optimum, or None if all answers are banned."""
        if self.admits(self._latest) and self.weight(self._latest) == self.lower_bound:
            return self._latest
        if self._banned:
            chosen = lightest(self._sets, self._banned, self._weights, self._budget, lambda bound: False)
        else:
            chosen = frozenset()
            for group in sorted(self._groups(), key=len):
                chosen |= self._solve(group, self.weight(chosen))
        if chosen is not None:
            self._latest, self.lower_bound = chosen, self.weight(chosen)
        return chosen

    def _solve(self, group: list[Nodes], elsewhere: int) -> Nodes:
        key = frozenset(group)
        if key not in self._solved:
            guess = self._latest & frozenset().union(*group)
            is_cover = not any(map(guess.isdisjoint, group))

            def is_enough(bound: int) -> bool:
                self.lower_bound = max(self.lower_bound, elsewhere + bound)
                return is_cover and bound == self.weight(guess)

            self._solved[key] = lightest(group, (), self._weights, self._budget, is_enough) or guess
        return self._solved[key]

    def _groups(self) -> Iterator[list[Nodes]]:
        """Split the sets into groups that share no node."""
        holders: dict[int, list[Nodes]] = {}
        for nodes in self._sets:
            for node in nodes:
                holders.setdefault(node, []).append(nodes)
        seen: set[Nodes] = set()
        for nodes in self._sets:
            group = [] if nodes in seen else [nodes]
            seen.add(nodes)
            for member in group:
                for node in member:
                    linked = [other for other in holders.pop(node, ()) if other not in seen]
                    seen.update(linked)
                    group += linked
            if group:
                yield sorted(group, key=len)
