"""Decide whether measuring a set of nodes, with the network's own outputs, meets a goal."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

from bnsense.exact.agreement import lags_of, settling_time
from bnsense.exact.blind import Blind
from bnsense.exact.hunt import Hunter
from bnsense.exact.loops import LoopSearch
from bnsense.exact.pair import Pair
from bnsense.logic.budget import Budget
from bnsense.logic.formula import Formula
from bnsense.network.circuit import Circuit
from bnsense.network.network import Question

_TURN = 60_000
SHORT_WINDOW = 8
"""Up to this step limit, unrolling all the way is quicker than looking for loops."""


@dataclass(frozen=True, slots=True)
class Proof:
    """The goal is met with this horizon, and with none below `at_least`."""

    horizon: int
    at_least: int = 0


def window_of(question: Question) -> float:
    """Return the last step that may be read."""
    return math.inf if question.max_steps is None or question.goal == "steady" else question.max_steps


def agreeing(circuit: Circuit, question: Question, measured: Collection[int]) -> dict[int, int]:
    """Return the nodes to share between two copies, with their lags.

    For `current` these are the measured nodes alone, which makes the first proven horizon the least.
    """
    known = circuit.observed.union(measured)
    return dict.fromkeys(known, 0) if question.goal == "current" else lags_of(circuit, known)


def proof_by_wiring(circuit: Circuit, question: Question, measured: Collection[int]) -> Proof | None:
    """Return a proof that needs no solver, if there is one. Linear."""
    known = circuit.observed.union(measured)
    if question.goal == "initial":
        lags = lags_of(circuit, known)
        horizon = max(lags.values()) if len(lags) == circuit.size else None
    else:
        horizon = settling_time(circuit, known)
    return proof_within(question, horizon)


def proof_within(question: Question, horizon: int | None) -> Proof | None:
    """Turn a horizon that is known to suffice into a proof, if it is within the question's step limit."""
    if horizon is None or horizon > window_of(question):
        return None
    return Proof(0 if question.goal == "steady" else horizon)


class Decision:
    """Ask merge once, then apart for 0, 1, 2, … steps, and in between look for a loop, until one settles it.

    Ruling a loop out can be far harder than proving the goal, so that search gets a share of the work only.
    If an allowance ends first, a later call of `reach` goes on from there.
    """

    def __init__(
        self, circuit: Circuit, question: Question, measured: Collection[int], budget: Budget
    ) -> None:
        self.measured = measured
        self._circuit, self._question, self._budget = circuit, question, budget
        self._window = window_of(question)
        self._lags = agreeing(circuit, question, measured)
        self._loops = LoopSearch(circuit, self._lags, budget)
        self._may_merge = question.goal == "initial"
        self._work: Counter[str] = Counter()

    @cached_property
    def _pair(self) -> Pair:
        with self._budget.in_full():
            return Pair(self._circuit, self._lags, Formula(self._budget), self._window)

    def reach(self) -> Proof | Blind:
        if not self._work and (proof := proof_by_wiring(self._circuit, self._question, self.measured)):
            return proof
        pair, solve = self._pair, self._pair.formula.solve
        if self._question.goal == "steady":
            if pair.last == 0:
                self._advance()
            return pair.blind("loop", 1) if solve(pair.looped(may_swap=False)) else Proof(0)
        while True:
            if self._may_merge and pair.last == 1:
                if solve(pair.merged()):
                    return pair.blind("merge", 1)
                self._may_merge = False
            apart, is_apart = pair.apart(), None
            while is_apart is None:
                with self._charged("apart"), self._budget.at_most(_TURN + self._work["apart"] // 8):
                    is_apart = solve(apart)
                if is_apart is not False and self._window > SHORT_WINDOW:
                    share = self._loop_share()
                    if loop := self._loops.turn(pair.last, share):
                        return loop
            if not is_apart:
                return Proof(
                    int(min(self._window, pair.last + max(self._lags.values(), default=0))), pair.last
                )
            if pair.last == self._window:
                return pair.blind("late", pair.last + 1)
            if loop := self._hunt():
                return loop
            self._advance()

    def blame(self) -> Counter[int]:
        """Count the steps at which each node differed in the longest blind pair so far."""
        return self._pair.blame()

    def _loop_share(self) -> int:
        """Most loops are short and turn up early, so their share is large at first and then falls."""
        apart = self._work["apart"]
        return 2 * _TURN + min(apart, 100_000 + 1500 * self._circuit.step_work) + apart // 12

    def _advance(self) -> None:
        with self._charged("apart"), self._budget.in_full():
            self._pair.advance()

    def _hunt(self) -> Blind | None:
        """Simulate on from the solver's last pair. This finds the loops that are too long to unroll."""
        pair, budget = self._pair, self._budget
        if pair.last >= SHORT_WINDOW and self._work["hunt"] <= self._work["apart"] // 12:
            late = pair.blind("late", pair.last + 1)
            with self._charged("hunt"), budget.at_most(4000 * self._circuit.step_work + self._work["apart"]):
                found = Hunter(self._circuit, budget).after(late, self.measured, self._loops.ruled_out)
                return found[0] if found else None
        return None

    @contextmanager
    def _charged(self, account: str) -> Iterator[None]:
        started = self._budget.spent
        try:
            yield
        finally:
            self._work[account] += self._budget.spent - started


def decide(circuit: Circuit, question: Question, measured: Collection[int], budget: Budget) -> Proof | Blind:
    return Decision(circuit, question, measured, budget).reach()


def tightened(circuit: Circuit, goal: str, measured: Collection[int], proof: Proof, budget: Budget) -> Proof:
    """Return the proof with its least horizon."""
    lags = agreeing(circuit, Question(goal), measured)
    low, high = proof.at_least, proof.horizon
    if goal == "current" and low < high:
        pair = Pair(circuit, lags, Formula(budget))
        while pair.last < high and (pair.last < low or pair.formula.solve(pair.apart())):
            pair.advance()
        return Proof(pair.last, pair.last)
    while low < high:
        # A short horizon is most often the least already. A long one is approached from below.
        steps = high - 1 if high <= 2 * low + 16 else 2 * low
        pair = Pair(circuit, lags, Formula(budget), steps)
        pair.advance_to(steps)
        low, high = (steps + 1, high) if pair.formula.solve() else (low, steps)
    return Proof(high, high)
