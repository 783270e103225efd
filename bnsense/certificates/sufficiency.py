"""Make the evidence that sensors suffice: a proof that the checker's own formula has no solution."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress

from bnsense.certificates import checker
from bnsense.certificates.by_wiring import LemmaChain, route_within
from bnsense.certificates.claims import Record
from bnsense.logic.solvers.budget import Budget
from bnsense.logic.solvers.shifting import ShiftingSolver
from bnsense.logic.tables import covers
from bnsense.network.circuit import Circuit
from bnsense.network.problem import Problem
from bnsense.proofs.trap_spaces.minimal import TrapSpaces
from bnsense.proofs.trap_spaces.space_pairs import SpacePairs

# The steps that shifting unrolls at first.
_WINDOW = 16
# Shifting shows that all nodes upstream of the targets come to agree, which need not be so. So with targets
# it gets only about ten seconds.
_WORK_FOR_TARGETS = 10_000_000


class FalseClaimError(Exception):
    """The checker's formula has a solution. Either it or the search has a fault."""


def refutation(formula: checker.Formula, budget: Budget, horizon: int = 0) -> list[str]:
    """Prove that no pair of runs satisfies the formula at the steps 0 to `horizon`."""
    solver = ShiftingSolver(formula.mirror, horizon, budget, is_bounded=True, keeps_proof=True)
    for clause, span in zip(formula.clauses, formula.spans):
        solver.state(clause, span)
    if solver.refute() is None:
        raise FalseClaimError
    return solver.proof()


def for_a_snapshot(claim: checker.Claim, circuit: Circuit, budget: Budget) -> Record:
    """Prove that no two fixed points, or minimal trap spaces, are blind. The circuit has all the sensors."""
    if claim.goal == "steady":
        cubes = _cubes(circuit)
        return {"cubes": cubes, "proof": refutation(checker.two_runs(claim, cubes, 0), budget)}
    held = [node for node, rule in enumerate(claim.rules) if rule.branches == [(node, 0, 1)]]
    motifs = [[sign * (node + 1)] for node in held for sign in (1, -1)]
    with suppress(FalseClaimError):
        return {"motifs": motifs, "proof": refutation(checker.two_trap_spaces(claim, motifs), budget)}
    # The formula admits some spaces that are not minimal. The search for a pair learns what rules them out.
    spaces = TrapSpaces(circuit, budget)
    SpacePairs(spaces, claim.targets).find(())
    for node, fixed in spaces.lemmas:
        motifs.append([bit + 1 if fixed[bit] else -bit - 1 for bit in dict.fromkeys([node, *fixed])])
    return {"motifs": motifs, "proof": refutation(checker.two_trap_spaces(claim, motifs), budget)}


def for_runs(
    claim: checker.Claim, problem: Problem, circuit: Circuit, is_least: bool, budget: Budget
) -> Iterator[tuple[int, Record]]:
    """Yield horizons with their evidence, and at last the one that is claimed. The problem has the sensors.

    One query over the whole horizon may be too hard, unless that is how it was shown to be the least.
    """
    horizon, cubes = claim.stated["horizon"], _cubes(circuit)
    formula = checker.two_runs(claim, cubes, horizon)
    if horizon > 1 and (route := route_within(horizon, claim, problem, circuit)):
        yield horizon, {"cubes": cubes, "proof": LemmaChain(claim, formula, budget).proof(route)}
        return
    is_unlimited = claim.goal == "current" and claim.last_step is None and claim.mode != "unknown"
    if is_unlimited and horizon > 1 and not is_least:
        solver = ShiftingSolver(formula.mirror, _WINDOW, budget, keeps_proof=True)
        for clause, span in zip(formula.clauses, formula.spans):
            solver.state(clause, span, is_used=span[1] <= 1)
        work = _WORK_FOR_TARGETS if claim.stated["targets"] else math.inf
        if budget.attempt(work, solver.refute) is not None:
            yield max(horizon, solver.horizon), {"cubes": cubes, "proof": solver.proof()}
            if solver.horizon <= horizon:
                return
        del solver
    yield horizon, {"cubes": cubes, "proof": refutation(formula, budget, horizon)}


def _cubes(circuit: Circuit) -> dict[str, list[list[list[int]]]]:
    """Give the rules as cubes where those are few. A solver reasons better on them than on a diagram."""
    found = {}
    for node, (shape, arguments) in enumerate(circuit.rules):
        if len(arguments) > 1 and (sides := covers(shape)):
            signed = [0, 0, *(sign * (bit + 1) for bit in arguments for sign in (1, -1))]
            found[str(node)] = [[[signed[literal] for literal in cube] for cube in side] for side in sides]
    return found
