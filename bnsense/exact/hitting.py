"""The cheapest set of nodes that meets each of a growing list of sets, by MaxSAT."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping, Sequence

from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from bnsense.logic.budget import Budget


class _BudgetedRC2(RC2):  # type: ignore[misc]
    """RC2 takes an undecided call for "unsatisfiable". Here each call is decided, or the deadline raises."""

    def __init__(self, budget: Budget) -> None:
        super().__init__(WCNF(), solver="glucose4", exhaust=True, trim=2)
        self._budget = budget
        self._effort = 0

    def _call_oracle(self, assumptions: Sequence[int] = (), expect_interrupt: bool = False) -> bool:
        while True:
            self.oracle.conf_budget(2000)
            answer: bool | None = self.oracle.solve_limited(assumptions=assumptions)
            counts = self.oracle.accum_stats()
            effort = counts["propagations"] // 10 + 10 * counts["conflicts"]
            work, self._effort = effort - self._effort + 30 + len(assumptions) // 4, effort
            self._budget.spend(work)
            if answer is not None:
                return answer


class HittingSet:
    def __init__(self, weights: Mapping[int, int], budget: Budget) -> None:
        self.sets: list[frozenset[int]] = []
        self.popularity: Counter[int] = Counter()
        self._banned: list[frozenset[int]] = []
        self._weights, self._budget = weights, budget
        self._solver = _BudgetedRC2(budget)
        self._known: set[int] = set()

    @property
    def lower_bound(self) -> int:
        """Proven at every moment, also after the deadline has cut `cheapest` short."""
        return int(self._solver.cost)

    def add(self, nodes: frozenset[int]) -> None:
        self.sets.append(nodes)
        self.popularity.update(nodes)
        self._solver.add_clause(self._variables(nodes))

    def ban(self, nodes: frozenset[int]) -> None:
        """Rule out this answer, and every larger one that holds it."""
        self._banned.append(nodes)
        self._solver.add_clause([-variable for variable in self._variables(nodes)])

    def admits(self, nodes: frozenset[int]) -> bool:
        return not any(map(nodes.isdisjoint, self.sets)) and not any(map(nodes.issuperset, self._banned))

    def cheapest(self) -> frozenset[int] | None:
        if not self._known:
            return None if self.sets or self._banned else frozenset()
        with self._budget.in_full():
            model = self._solver.compute()
        return None if model is None else frozenset(variable - 1 for variable in model if variable > 0)

    def _variables(self, nodes: Collection[int]) -> list[int]:
        for node in sorted(set(nodes) - self._known):
            self._known.add(node)
            self._solver.add_clause([-node - 1], weight=self._weights[node])
        return [node + 1 for node in sorted(nodes)]
