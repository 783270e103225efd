"""Make the evidence that sensors suffice: a proof that the checker's own formula has no solution."""

from __future__ import annotations

import math
from contextlib import suppress

from bnsense.certificates import checker
from bnsense.certificates.by_wiring import LemmaChain, route_within
from bnsense.certificates.claims import Record
from bnsense.logic.solvers.budget import Budget, OutOfTimeError
from bnsense.logic.solvers.formula import signed
from bnsense.logic.solvers.shifting import FIRST_WINDOW, ShiftingSolver
from bnsense.logic.tables import covers
from bnsense.network.circuit import Circuit
from bnsense.network.problem import Problem, Question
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
    solver = _refuted(formula, horizon, horizon, budget)
    if solver is None:
        raise FalseClaimError
    return solver.proof()


def for_a_snapshot(claim: checker.Claim, circuit: Circuit, question: Question, budget: Budget) -> Record:
    """Prove that no two fixed points, or minimal trap spaces, are blind. The circuit has all the sensors."""
    evidence: Record
    if claim.goal == "steady":
        evidence = {"cubes": _cubes(circuit, budget)}
    else:
        held = [node for node, rule in enumerate(claim.rules) if rule.branches == [(node, 0, 1)]]
        evidence = {"motifs": [[sign * (node + 1)] for node in held for sign in (1, -1)]}
    with suppress(FalseClaimError):
        return _with_a_proof(evidence, claim, budget)
    # The formula admits spaces that are not minimal, or out of reach. A search learns what rules them out.
    spaces = TrapSpaces(circuit, question, budget)
    SpacePairs(spaces, claim.targets).find(())
    for node, fixed in spaces.lemmas:
        evidence["motifs"].append([signed(bit + 1, fixed[bit]) for bit in dict.fromkeys([node, *fixed])])
    if hulls := spaces.hulls:
        never_leave = [bit for bit in claim.start if hulls.widest[bit] is not None]
        evidence["loops"] = [never_leave, *map(list, hulls.loops)]
    return _with_a_proof(evidence, claim, budget)


def _with_a_proof(evidence: Record, claim: checker.Claim, budget: Budget) -> Record:
    loops = evidence.get("loops", [])
    if claim.goal == "steady":
        formula = checker.two_runs(claim, evidence["cubes"], 0, loops)
    else:
        formula = checker.two_trap_spaces(claim, evidence["motifs"], loops)
    return evidence | {"proof": refutation(formula, budget)}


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
    may_shift = claim.goal == "current" and claim.last_step is None and circuit.model.knows_its_inputs
    if may_shift and horizon > 1:
        horizon, proof = _with_shifting(claim, formula, is_least, budget)
    else:
        proof = refutation(formula, budget, horizon)
    return horizon, {"cubes": cubes, "proof": proof}


def _with_shifting(
    claim: checker.Claim, formula: checker.Formula, is_least: bool, budget: Budget
) -> tuple[int, list[str]]:
    """Give the claim's horizon a share of the time. If that is too little, prove any horizon at all."""
    horizon = claim.stated["horizon"]
    try:
        with budget.share(_SHARE_FOR_THE_HORIZON):
            return horizon, _proof_of_the_horizon(claim, formula, is_least, budget)
    except OutOfTimeError:
        solver = _shifted(formula, None, budget)
        if solver is None:
            raise
    return max(horizon, solver.horizon), solver.proof()


def _proof_of_the_horizon(
    claim: checker.Claim, formula: checker.Formula, is_least: bool, budget: Budget
) -> list[str]:
    horizon = claim.stated["horizon"]
    if not is_least and horizon > FIRST_WINDOW:
        work = _WORK_FOR_TARGETS if len(claim.targets) < len(claim.nodes) else math.inf
        if solver := budget.attempt(work, lambda: _shifted(formula, horizon, budget)):
            return solver.proof()
    return refutation(formula, budget, horizon)


def _shifted(formula: checker.Formula, limit: int | None, budget: Budget) -> ShiftingSolver | None:
    """Return a solver that has refuted the clauses which hold at every step, if it can within the limit."""
    return _refuted(formula, FIRST_WINDOW, limit, budget, widest_span=1)


def _refuted(
    formula: checker.Formula, window: int, limit: int | None, budget: Budget, widest_span: float = math.inf
) -> ShiftingSolver | None:
    """Return a solver with a proof, or None if there is a solution. Clauses that span more are not used."""
    solver = ShiftingSolver(formula.mirror, window, budget, limit, keeps_proof=True)
    for clause, span in zip(formula.clauses, formula.spans):
        solver.state(clause, span, is_used=span[1] <= widest_span)
    if solver.refute() is None:
        return None
    return solver


def _cubes(circuit: Circuit, budget: Budget) -> dict[str, list[list[list[int]]]]:
    """Give the rules as cubes where those are few. A solver reasons better on them than on a diagram."""
    found = {}
    for node, (shape, arguments) in enumerate(circuit.rules):
        budget.check_time()
        if len(arguments) > 1 and (sides := covers(shape)):
            signed = [0, 0, *(sign * (bit + 1) for bit in arguments for sign in (1, -1))]
            found[str(node)] = [[[signed[literal] for literal in cube] for cube in side] for side in sides]
    return found
