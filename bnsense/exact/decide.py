"""Decide whether measuring a set of nodes, with the network's own outputs, meets a goal."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import dataclass

from bnsense.exact.agreement import lags_of, settling_time
from bnsense.exact.blind import Blind
from bnsense.exact.hunt import Hunter
from bnsense.exact.pair import Pair
from bnsense.logic.budget import Budget
from bnsense.network.circuit import Circuit
from bnsense.network.network import Question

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
    if horizon is None or horizon > window_of(question):
        return None
    return Proof(0 if question.goal == "steady" else horizon)


class Decision:
    """Ask merge once, then apart and loop for 0, 1, 2, … steps, until one of them settles it.

    If an allowance of work ends first, a later call of `reach` goes on from there.
    """

    def __init__(
        self, circuit: Circuit, question: Question, measured: Collection[int], budget: Budget
    ) -> None:
        self.measured = measured
        self._circuit, self._question, self._budget = circuit, question, budget
        self._lags = agreeing(circuit, question, measured)
        self._pair: Pair | None = None
        self._may_merge = question.goal == "initial"
        self._next_hunt = 4

    def reach(self) -> Proof | Blind:
        budget, window = self._budget, window_of(self._question)
        if self._pair is None:
            if proof := proof_by_wiring(self._circuit, self._question, self.measured):
                return proof
            with budget.in_full():
                self._pair = Pair(self._circuit, self._lags, budget, window)
                if self._question.goal == "steady":
                    self._pair.advance()
        pair, solve = self._pair, self._pair.formula.solve
        if self._question.goal == "steady":
            return pair.blind("loop", 1) if solve(pair.looped(may_swap=False)) else Proof(0)
        while True:
            if self._may_merge and pair.last == 1:
                if solve(pair.merged()):
                    return pair.blind("merge", 1)
                self._may_merge = False
            started = budget.spent
            if not solve(pair.apart()):
                return Proof(int(min(window, pair.last + max(self._lags.values(), default=0))), pair.last)
            late = pair.blind("late", pair.last + 1)
            if pair.last == window:
                return late
            if window > SHORT_WINDOW and (loop := self._loop(pair, late, budget.spent - started)):
                return loop
            with budget.in_full():
                pair.advance()

    def _loop(self, pair: Pair, late: Blind, effort: int) -> Blind | None:
        """Ruling a long loop out can be far harder than proving the goal, so looking gets a share only."""
        if pair.last >= self._next_hunt:
            self._next_hunt += 1 + self._next_hunt // 4
            with self._budget.at_most(400 * self._circuit.step_work + effort):
                if found := Hunter(self._circuit, self._budget).after(late, self.measured):
                    return found[0]
        if pair.last:
            with self._budget.at_most(10_000 + effort // 2):
                if pair.formula.solve(pair.looped()):
                    return pair.blind("loop", pair.last)
        return None


def decide(circuit: Circuit, question: Question, measured: Collection[int], budget: Budget) -> Proof | Blind:
    return Decision(circuit, question, measured, budget).reach()


def tightened(circuit: Circuit, goal: str, measured: Collection[int], proof: Proof, budget: Budget) -> Proof:
    """Return the proof with its least horizon."""
    lags = agreeing(circuit, Question(goal), measured)
    low, high = proof.at_least, proof.horizon
    if goal == "current" and low < high:
        pair = Pair(circuit, lags, budget)
        while pair.last < high and (pair.last < low or pair.formula.solve(pair.apart())):
            pair.advance()
        return Proof(pair.last, pair.last)
    while low < high:
        # A short horizon is most often the least already. A long one is approached from below.
        steps = high - 1 if high <= 2 * low + 16 else 2 * low
        pair = Pair(circuit, lags, budget, steps)
        while pair.last < steps:
            pair.advance()
        low, high = (steps + 1, high) if pair.formula.solve() else (low, steps)
    return Proof(high, high)
