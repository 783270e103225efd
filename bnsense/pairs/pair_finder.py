"""One solver that finds blind pairs of one kind and length, whichever nodes are measured."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping

from bnsense.logic.encoding import Encoding
from bnsense.network.circuit import Circuit
from bnsense.pairs.blind_pair import BlindPair
from bnsense.pairs.self_composition import SelfComposition
from bnsense.solvers.budget import Budget

Form = tuple[str, int]
"""A blind pair's kind, and its number of steps."""

# A query that takes much longer than reading its formula once is left to the full decision.
_WORK_FOR_A_QUERY, _WORK_PER_VARIABLE = 30_000, 4
# Each query to shrink a pair reads every variable. This many readings take about a second.
_VARIABLES_READ_TO_SHRINK = 10_000_000


class PairFinder:
    """Each node's sensor stands behind an assumption. `pair` must admit only blind pairs of this form."""

    def __init__(self, pair: SelfComposition, kind: str, steps: int) -> None:
        self._pair, self._kind, self._steps = pair, kind, steps
        formula = pair.formula
        self.effort = _WORK_FOR_A_QUERY + _WORK_PER_VARIABLE * formula.variables
        self._differs: dict[int, int] = {}
        for differences in pair.differences[:steps]:
            for node, difference in differences.items():
                if node not in self._differs:
                    self._differs[node] = formula.fresh()
                formula.add([-difference, self._differs[node]])

    def find(self, measured: Collection[int]) -> BlindPair | None:
        """Return a blind pair, or None if there is none or it is hard to find."""
        assumptions = [-differs for node, differs in self._differs.items() if node in measured]
        formula = self._pair.formula
        with formula.budget.at_most(self.effort):
            if formula.solve(assumptions):
                return self._pair.blind(self._kind, self._steps)
        return None

    def shrunk(self, blind: BlindPair, candidates: Collection[int]) -> BlindPair:
        """Ask again with more candidates measured, until each that the runs differ on is needed."""
        others = {node for node in self._differs if node in candidates and node not in blind.differing}
        suspects = sorted(node for node in blind.differing if node in candidates)
        most = _VARIABLES_READ_TO_SHRINK // self._pair.formula.variables
        for node in suspects[:most] if len(suspects) > 1 else ():
            if node in blind.differing and (smaller := self.find(others | {node})):
                blind = smaller
                others.update(set(suspects) - blind.differing)
        return blind


def unrolled_form(
    circuit: Circuit,
    lags: Mapping[int, int],
    budget: Budget,
    form: Form,
    *,
    ends_apart: bool = False,
    may_swap: bool = True,
) -> SelfComposition:
    """Encode the blind pairs of one form. `lags` are the nodes that every design reveals."""
    kind, steps = form
    last, window = (steps - 1, steps - 1) if kind == "late" else (steps, math.inf)
    pair = SelfComposition(circuit, lags, Encoding(budget, expects_solutions=True), window)
    pair.advance_to(last)
    if kind == "late":
        conditions = pair.apart() if ends_apart else []
    else:
        conditions = pair.merged() if kind == "merge" else pair.looped(may_swap)
    for condition in conditions:
        pair.formula.add([condition])
    return pair
