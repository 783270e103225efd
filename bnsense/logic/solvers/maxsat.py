"""The lightest set of nodes that meets each of some sets, proven by core-guided MaxSAT (`core_guided.py`).

Three sets of two nodes in a ring need two nodes:

>>> sets = [frozenset(each) for each in ([1, 2], [2, 3], [3, 1])]
>>> solver = LightestSet(sets, dict.fromkeys([1, 2, 3], 1), Budget())
>>> len(solver.below(3)), solver.bound
(2, 2)
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from bnsense.logic.solvers.bitsets import Nodes
from bnsense.logic.solvers.budget import Budget
from bnsense.logic.solvers.core_guided import SoftLiterals
from bnsense.logic.solvers.formula import Formula


class Excess(NamedTuple):
    """Says that more than so many of the members of an earlier core hold. Cores are counted from 0."""

    core: int
    more_than: int


class Core(NamedTuple):
    """In every answer, one of the members holds, and that adds the `weight`. A node holds if it is taken."""

    members: list[int | Excess]
    weight: int


class LightestSet:
    """An answer meets all `sets`, and holds none of the `banned` ones. Work that is cut off is not lost."""

    def __init__(
        self, sets: Iterable[Nodes], weights: Mapping[int, int], budget: Budget, banned: Iterable[Nodes] = ()
    ) -> None:
        self._formula = formula = Formula(budget)
        self._is_taken: dict[int, int] = {}
        for sign, group in ((1, sets), (-1, banned)):
            for nodes in group:
                formula.add([sign * self._variable(node) for node in sorted(nodes)])
        left_out = {-literal: weights[node] for node, literal in self._is_taken.items()}
        self._soft = SoftLiterals(formula, (), left_out)

    def _variable(self, node: int) -> int:
        if node not in self._is_taken:
            self._is_taken[node] = self._formula.fresh()
        return self._is_taken[node]

    @property
    def bound(self) -> int:
        """A weight that every answer is proven to have at least."""
        return self._soft.lost

    def below(self, weight: float) -> Nodes | None:
        """Return the lightest answer, or None if it is proven that none weighs less than this."""
        return self._soft.best(self._answer, weight)

    def _answer(self, assumptions: list[int]) -> Nodes | None:
        if self._formula.solve(assumptions):
            return frozenset(self._formula.those_that_hold(self._is_taken))
        return None

    def cores(self) -> Iterator[Core]:
        """Yield the reasons for the bound, which is the sum of their weights."""
        node_of = {-literal: node for node, literal in self._is_taken.items()}
        places: dict[tuple[int, ...], int] = {}

        def member(literal: int) -> int | Excess:
            if literal in node_of:
                return node_of[literal]
            core, failures = self._soft.counters[literal]
            return Excess(places[tuple(core)], failures)

        for place, (core, weight) in enumerate(self._soft.cores):
            yield Core(list(map(member, core)), weight)
            places.setdefault(tuple(core), place)
