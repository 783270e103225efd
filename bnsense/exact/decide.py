"""Decide whether measuring a set of nodes, with the network's own outputs, meets a goal."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import dataclass

from bnsense.exact.agreement import lags_of, settling_time
from bnsense.exact.blind import Blind
from bnsense.exact.pair import Pair
from bnsense.logic.budget import Budget
from bnsense.network.circuit import Circuit


@dataclass(frozen=True, slots=True)
class Proof:
    """The goal is met with this horizon, and with none below `at_least`."""

    horizon: int
    at_least: int = 0


def proof_by_wiring(circuit: Circuit, measured: Collection[int]) -> Proof | None:
    """Return a proof that needs no solver, if there is one. Linear."""
    question = circuit.network._question
    known = circuit.observed.union(measured)
    if question.goal == "initial":
        lags = lags_of(circuit, known)
        horizon = max(lags.values()) if len(lags) == circuit.size else None
    else:
        horizon = settling_time(circuit, known)
    if horizon is None or question.goal == "steady":
        return None if horizon is None else Proof(0)
    return Proof(horizon) if question.max_steps is None or horizon <= question.max_steps else None


def decide(circuit: Circuit, measured: Collection[int], budget: Budget) -> Proof | Blind:
    """Ask merge once, then apart and loop for 0, 1, 2, … steps, until one of them settles it."""
    if proof := proof_by_wiring(circuit, measured):
        return proof
    question = circuit.network._question
    window = math.inf if question.max_steps is None or question.goal == "steady" else question.max_steps
    known = circuit.observed.union(measured)
    lags = lags_of(circuit, known) if question.goal == "initial" else dict.fromkeys(known, 0)
    pair = Pair(circuit, lags, budget, window)
    formula, started = pair.formula, budget.spent
    if question.goal == "steady":
        pair.advance()
        return pair.blind("loop", 1) if formula.solve(pair.looped(may_swap=False)) else Proof(0)
    while formula.solve(pair.apart()):
        if pair.last == window:
            return pair.blind("late", pair.last + 1)
        pair.advance()
        if pair.last == 1 and question.goal == "initial" and formula.solve(pair.merged()):
            return pair.blind("merge", 1)
        # A long loop can be far harder to rule out than the goal is to prove, so it only gets a share.
        with budget.at_most(50_000 + (budget.spent - started) // (2 * pair.last)):
            if formula.solve(pair.looped()):
                return pair.blind("loop", pair.last)
    return Proof(int(min(window, pair.last + max(lags.values(), default=0))), pair.last)


def tightened(circuit: Circuit, measured: Collection[int], proof: Proof, budget: Budget) -> Proof:
    """Return the proof with its least horizon."""
    known = circuit.observed.union(measured)
    low, high = proof.at_least, proof.horizon
    if circuit.network._question.goal != "initial":
        pair = Pair(circuit, dict.fromkeys(known, 0), budget)
        while pair.last < high and (pair.last < low or pair.formula.solve(pair.apart())):
            pair.advance()
        return Proof(pair.last, pair.last)
    lags = lags_of(circuit, known)
    while low < high:
        # A short horizon is most often the least already. A long one is approached from below.
        steps = high - 1 if high <= 2 * low + 16 else 2 * low
        pair = Pair(circuit, lags, budget, steps)
        while pair.last < steps:
            pair.advance()
        low, high = (steps + 1, high) if pair.formula.solve() else (low, steps)
    return Proof(high, high)
