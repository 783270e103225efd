"""When no design meets the constraints: which forbidden nodes, or how many steps, would."""

from __future__ import annotations

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

from bnsense.exact.blind import Blind
from bnsense.exact.decide import Proof, decide, tightened
from bnsense.logic.budget import Budget, OutOfTimeError
from bnsense.network.circuit import Circuit
from bnsense.network.design import Remedy
from bnsense.network.network import Question


def remedy(
    circuit: Circuit, question: Question, allowed: Collection[int], blind: Blind, budget: Budget
) -> Remedy:
    """Whatever the budget does not suffice to prove is left out."""
    found = Remedy()
    with suppress(OutOfTimeError):
        if blind.kind == "late":
            with budget.at_most(2_000_000):
                answer = decide(circuit, replace(question, max_steps=None), allowed, budget)
                if isinstance(answer, Proof):
                    found = Remedy(steps=tightened(circuit, question.goal, allowed, answer, budget).horizon)
        extra: list[int] = []
        answer = blind
        while isinstance(answer, Blind):
            extra += sorted(answer.differing)
            answer = decide(circuit, question, {*allowed, *extra}, budget)
        with budget.at_most(2_000_000):
            for node in extra[::-1]:
                if isinstance(decide(circuit, question, {*allowed, *extra} - {node}, budget), Proof):
                    extra.remove(node)
        found = replace(found, nodes=tuple(circuit.names[node] for node in sorted(extra)))
    return found
