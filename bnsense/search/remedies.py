"""What would help if sensors do not suffice: some further nodes, or more steps."""

from __future__ import annotations

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

from bnsense.logic.solvers.budget import OPTIONAL_WORK, OutOfTimeError
from bnsense.network.problem import phenotypes_of
from bnsense.network.results import Remedy
from bnsense.proofs.blind_pair import BlindPair, Proof
from bnsense.search.compiled import CompiledProblem
from bnsense.search.goals.goal import Goal


def remedy(compiled: CompiledProblem, allowed: Collection[int], blind: BlindPair) -> Remedy:
    """Find what would make a design possible. What the budget does not suffice to prove is left out."""
    goal, found = compiled.goal, Remedy()
    with suppress(OutOfTimeError):
        if blind.kind == "late" and not goal.question.stimulus:
            found = Remedy(steps=_steps_needed(compiled.asking(max_steps=None).goal, allowed))
        found = replace(found, nodes=goal.circuit.components(_nodes_needed(goal, allowed, blind)))
    return found


def blind_to_every_node(goal: Goal) -> BlindPair | None:
    """Return a pair for which no nodes suffice, if one is found in time.

    Two hidden variants may be alike in every node, and yet differ in a named fate or a response. Any two
    attractors may differ on too few nodes for the spare markers.
    """
    question, circuit = goal.question, goal.circuit
    if question.spare or (question.variants and question.variants.mode == "hidden"):
        no_candidates = [*circuit.model.helpers, *(circuit.observed_names if question.spare else ())]
        measurable = set(circuit.model.nodes).difference(no_candidates)
        with suppress(OutOfTimeError):
            if isinstance(answer := goal.decide(circuit.numbers(measurable)), BlindPair):
                return answer
    return None


def _steps_needed(unlimited: Goal, allowed: Collection[int]) -> int | None:
    def least() -> int | None:
        answer = unlimited.decide(allowed)
        if isinstance(answer, BlindPair):
            return None
        return unlimited.least_horizon(allowed, answer).horizon

    return unlimited.budget.attempt(OPTIONAL_WORK, least)


def _nodes_needed(goal: Goal, allowed: Collection[int], blind: BlindPair) -> list[int]:
    """Return further nodes that suffice, or none if not even all would."""
    circuit, extra = goal.circuit, list[int]()
    answer: Proof | BlindPair = blind
    helpers = circuit.numbers(circuit.model.helpers)
    phenotypes = set(circuit.numbers(phenotypes_of(goal.question, circuit.model)))
    while isinstance(answer, BlindPair):
        goal.budget.check_time()
        helpful = answer.differing.difference(helpers)
        if not helpful:
            return []
        extra += sorted(helpful - phenotypes or helpful)
        answer = goal.decide({*allowed, *extra})

    def drop_needless() -> None:
        latest_first = extra[::-1]
        for node in sorted(latest_first, key=lambda node: node not in phenotypes):
            goal.budget.check_time()
            if isinstance(goal.decide({*allowed, *extra} - {node}), Proof):
                extra.remove(node)

    goal.budget.attempt(OPTIONAL_WORK, drop_needless)
    return sorted(extra)
