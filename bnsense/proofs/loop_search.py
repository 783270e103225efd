"""Ask the solver for a loop, one length at a time, with most of the effort on the short ones."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from functools import partial

from bnsense.network.circuit import Circuit
from bnsense.proofs.blind_pair import BlindPair, Form, Wanted
from bnsense.proofs.pair_finder import WORK_FOR_A_QUERY, unrolled_form
from bnsense.proofs.self_composition import SelfComposition
from bnsense.solvers.budget import Budget

# Work goes to each length in inverse proportion to the length plus this, which favours short ones mildly.
_LENGTH_OFFSET = 4
# Encoding one step of two copies costs about as much as simulating this many.
_SIMULATED_STEPS_PER_ENCODED = 20


class LoopSearch:
    """Seeks loops. A length that is neither found nor ruled out keeps its solver for a longer turn."""

    def __init__(self, circuit: Circuit, lags: Mapping[int, int], wanted: Wanted, budget: Budget) -> None:
        self._circuit, self._budget = circuit, budget
        self._unrolled = partial(unrolled_form, circuit, lags, wanted, budget)
        self._open: dict[int, SelfComposition] = {}
        self.ruled_out: set[int] = set()
        self._work: Counter[int] = Counter()

    def turn(self, longest: int, allowance: int) -> BlindPair | None:
        """Take turns until the allowance, which counts from the first call, is used up."""
        while lengths := [length for length in range(1, longest + 1) if length not in self.ruled_out]:
            length = min(lengths, key=self._work_had)
            steps_to_encode = 0 if length in self._open else length
            encoding = steps_to_encode * _SIMULATED_STEPS_PER_ENCODED * self._circuit.step_work
            if self._work.total() + encoding >= allowance:
                break
            started = self._budget.spent
            try:
                if blind := self._ask(length):
                    return blind
            finally:
                self._work[length] += self._budget.spent - started
        return None

    def _work_had(self, length: int) -> int:
        return (self._work[length] + WORK_FOR_A_QUERY) * (length + _LENGTH_OFFSET)

    def _ask(self, length: int) -> BlindPair | None:
        if length not in self._open:
            with self._budget.unmetered():
                self._open[length] = self._unrolled(Form("loop", length))
        pair = self._open[length]
        has_loop = self._budget.attempt(WORK_FOR_A_QUERY + self._work[length] // 2, pair.formula.solve)
        if has_loop is False:
            self.ruled_out.add(length)
            del self._open[length]
        return pair.blind("loop", length) if has_loop else None
