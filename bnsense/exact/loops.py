"""Ask the solver for a loop, one length at a time, with most of the effort on the short ones."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

from bnsense.exact.blind import Blind
from bnsense.exact.pair import Pair
from bnsense.logic.budget import Budget
from bnsense.logic.formula import Formula
from bnsense.network.circuit import Circuit

_TURN = 30_000


class LoopSearch:
    """A length that is neither found nor ruled out keeps its solver, and gets another turn later."""

    def __init__(self, circuit: Circuit, lags: Mapping[int, int], budget: Budget) -> None:
        self._circuit, self._lags, self._budget = circuit, lags, budget
        self._open: dict[int, Pair] = {}
        self.ruled_out: set[int] = set()
        self._work: Counter[int] = Counter()

    def turn(self, longest: int, allowance: int) -> Blind | None:
        """Take turns until the allowance, which counts from the first call, is used up."""
        while lengths := [length for length in range(1, longest + 1) if length not in self.ruled_out]:
            length = min(lengths, key=lambda length: (self._work[length] + _TURN) * (length + 4))
            encoding = 0 if length in self._open else 20 * length * self._circuit.step_work
            if self._work.total() + encoding >= allowance:
                break
            started = self._budget.spent
            try:
                if blind := self._ask(length):
                    return blind
            finally:
                self._work[length] += self._budget.spent - started
        return None

    def _ask(self, length: int) -> Blind | None:
        if length not in self._open:
            with self._budget.in_full():
                self._open[length] = pair = Pair(
                    self._circuit, self._lags, Formula(self._budget, expects_solutions=True)
                )
                pair.advance_to(length)
                pair.formula.add(pair.looped())
        pair = self._open[length]
        with self._budget.at_most(_TURN + self._work[length] // 2):
            if pair.formula.solve():
                return pair.blind("loop", length)
            self.ruled_out.add(length)
            del self._open[length]
        return None
