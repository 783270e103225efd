"""One solver that finds blind pairs of one kind and length, whichever nodes are measured."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping

from bnsense.exact.blind import Blind
from bnsense.exact.pair import Pair
from bnsense.logic.budget import Budget
from bnsense.logic.formula import Formula
from bnsense.network.circuit import Circuit

_WORK = 30_000


class Probe:
    """Each node's sensor stands behind an assumption. `lags` are the nodes that every design reveals."""

    def __init__(
        self, circuit: Circuit, goal: str, kind: str, steps: int, lags: Mapping[int, int], budget: Budget
    ) -> None:
        self._kind, self._steps = kind, steps
        last = steps - 1 if kind == "late" else steps
        self._pair = pair = Pair(
            circuit, lags, Formula(budget, expects_solutions=True), last if kind == "late" else math.inf
        )
        formula = pair.formula
        pair.advance_to(last)
        if kind == "late":
            conditions = pair.apart() if goal == "current" else []
        else:
            conditions = pair.merged() if kind == "merge" else pair.looped(may_swap=goal != "steady")
        for condition in conditions:
            formula.add([condition])
        self.effort = _WORK + 4 * formula.variables
        self._differs: dict[int, int] = {}
        for differences in pair.differences[:steps]:
            for node, difference in differences.items():
                if node not in self._differs:
                    self._differs[node] = formula.fresh()
                formula.add([-difference, self._differs[node]])

    def find(self, measured: Collection[int]) -> Blind | None:
        """Return a blind pair, or None if there is none or it is hard to find."""
        assumptions = [-differs for node, differs in self._differs.items() if node in measured]
        formula = self._pair.formula
        with formula.budget.at_most(self.effort):
            if formula.solve(assumptions):
                return self._pair.blind(self._kind, self._steps)
        return None

    def shrunk(self, blind: Blind, candidates: Collection[int]) -> Blind:
        """Ask again with more candidates measured, until each that the runs differ on is needed."""
        others = {node for node in self._differs if node in candidates and node not in blind.differing}
        suspects = sorted(node for node in blind.differing if node in candidates)
        for node in suspects if len(suspects) > 1 else ():
            if node in blind.differing and (smaller := self.find(others | {node})):
                blind = smaller
                others.update(set(suspects) - blind.differing)
        return blind
