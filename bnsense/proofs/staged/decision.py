"""Decide the goal `current` by the full model check and by the proof node by node, in turns."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from functools import cached_property

from bnsense.proofs.blind_pair import BlindPair
from bnsense.proofs.evidence import Decision, Proof
from bnsense.proofs.staged.agreement import WINDOWS, StagedAgreement
from bnsense.solvers.bitsets import as_bits
from bnsense.solvers.budget import Budget

# Most decisions end within the first turn. Most of the rest are of designs that were proven by stages.
_FIRST_TURN = 300_000

# Failed queries in a row before the first round moves on. Each later round has this many times more.
_PATIENCE, _MOST_DOUBLINGS = 20, 10
# Each failure is charged this part of a turn, so that the turn ends even if failing costs no solver work.
_FAILURES_PER_TURN = 20


class StagedDecision(Decision):
    """Take turns between a decision that can also refute, and the proof node by node.

    `likely` gives nodes whose agreement would settle the rest. They are tried in every window before all are.
    """

    def __init__(
        self,
        other: Decision,
        agreement: Callable[[], StagedAgreement],
        likely: Callable[[], Iterable[int]],
        measured: Collection[int],
        budget: Budget,
    ) -> None:
        self._other, self._agreement, self._likely, self._budget = other, agreement, likely, budget
        self._measured = as_bits(measured)
        self._turn, self._failures = _FIRST_TURN, 0

    def reach(self) -> Proof | BlindPair:
        attempt = self._budget.attempt
        while True:
            if answer := attempt(self._turn, self._other.reach):
                return answer
            self._turn *= 2
            if proof := attempt(self._turn, self._by_stages):
                return proof

    def _by_stages(self) -> Proof:
        while not self._proves():
            self._failures += 1
            self._budget.spend(self._turn // _FAILURES_PER_TURN)
        return Proof(self._agreement().horizon(self._measured))

    @cached_property
    def _first(self) -> int:
        return as_bits(self._likely())

    def _proves(self) -> bool:
        """Try the next window. Each round through them has more patience, and allows more conflicts."""
        rounds, width = divmod(self._failures, len(WINDOWS))
        doublings = min(rounds, _MOST_DOUBLINGS)
        window = WINDOWS[width]._replace(conflicts=WINDOWS[width].conflicts << doublings)
        return not self._agreement().unproven(
            self._measured, window, self._first, _PATIENCE ** (1 + doublings)
        )
