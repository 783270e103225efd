"""Make the evidence that sensors suffice: a proof that the checker's own formula has no solution."""

from __future__ import annotations

import math
from contextlib import suppress

from bnsense.certificates import checker
from bnsense.certificates.by_wiring import LemmaChain, route_within
from bnsense.certificates.claims import Record
from bnsense.logic.solvers.budget import Budget, OutOfTimeError
from bnsense.logic.solvers.shifting import FIRST_WINDOW, ShiftingSolver
from bnsense.logic.tables import covers
from bnsense.network.circuit import Circuit
from bnsense.network.problem import Problem
from bnsense.proofs.trap_spaces.minimal import TrapSpaces
from bnsense.proofs.trap_spaces.space_pairs import SpacePairs

# Shifting shows that all nodes upstream of the targets come to agree, which need not be so. So with targets
# it gets only about ten seconds.
_WORK_FOR_TARGETS = 10_000_000
# The rest of the time is kept for proving any horizon at all, and for the lower bound.
_SHARE_FOR_THE_HORIZON = 0.6


class FalseClaimError(Exception):
    """The checker's formula has a solution. Either it or the search has a fault."""


def refutation(formula: checker.Formula, budget: Budget, horizon: int = 0) -> list[str]:
    """Prove that no pair of runs satisfies the formula at the steps 0 to `horizon`."""
    solver = ShiftingSolver(formula.mirror, horizon, budget, horizon, keeps_proof=True)
    for clause, span in zip(formula.clauses, formula.spans):
        solver.state(clause, span)
    if solver.refute() is None:
        raise FalseClaimError
    return solver.proof()


def for_a_snapshot(claim: checker.Claim, circuit: Circuit, budget: Budget) -> Record:
    """Prove that no two fixed points, or minimal trap spaces, are blind. The circuit has all the sensors."""
    if claim.goal == "steady":
        cubes = _cubes(circuit, budget)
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
) -> tuple[int, Record]:
    """Prove the claim's horizon or, if time is short, a longer one. The problem has all the sensors.

    One query over the whole horizon may be too hard, unless that is how it was shown to be the least.
    """
    horizon, cubes = claim.stated["horizon"], _cubes(circuit, budget)
    formula = checker.two_runs(claim, cubes, horizon)
    if horizon > 1 and (route := route_within(horizon, claim, problem, circuit)):
        return horizon, {"cubes": cubes, "proof": LemmaChain(claim, formula, budget).proof(route)}
    may_shift = (
        claim.goal == "current" and claim.last_step is None and claim.mode != "unknown" and horizon > 1
    )
    with suppress(OutOfTimeError), budget.share(_SHARE_FOR_THE_HORIZON if may_shift else 1):
        work = _WORK_FOR_TARGETS if claim.stated["targets"] else math.inf
        is_long = may_shift and not is_least and horizon > FIRST_WINDOW
        solver = budget.attempt(work, lambda: _shifted(formula, horizon, budget)) if is_long else None
        return horizon, {
            "cubes": cubes,
            "proof": solver.proof() if solver else refutation(formula, budget, horizon),
        }
    solver = _shifted(formula, None, budget) if may_shift else None
    if solver is None:
        raise OutOfTimeError
    return max(horizon, solver.horizon), {"cubes": cubes, "proof": solver.proof()}


def _shifted(formula: checker.Formula, limit: int | None, budget: Budget) -> ShiftingSolver | None:
    """Return a solver that has refuted the clauses which hold at every step, if it can within the limit."""
    solver = ShiftingSolver(formula.mirror, FIRST_WINDOW, budget, limit, keeps_proof=True)
    for clause, span in zip(formula.clauses, formula.spans):
        solver.state(clause, span, is_used=span[1] <= 1)
    return None if solver.refute() is None else solver


def _cubes(circuit: Circuit, budget: Budget) -> dict[str, list[list[list[int]]]]:
    """Give the rules as cubes where those are few. A solver reasons better on them than on a diagram."""
    found = {}
    for node, (shape, arguments) in enumerate(circuit.rules):
        budget.check_time()
        if len(arguments) > 1 and (sides := covers(shape)):
            signed = [0, 0, *(sign * (bit + 1) for bit in arguments for sign in (1, -1))]
            found[str(node)] = [[[signed[literal] for literal in cube] for cube in side] for side in sides]
    return found
