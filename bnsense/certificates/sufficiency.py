"""Make the evidence that sensors suffice: a proof that the checker's own formula has no solution."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress

from bnsense.certificates import checker
from bnsense.certificates.claims import Record
from bnsense.logic.solvers.budget import Budget
from bnsense.logic.solvers.shifting import ShiftingSolver
from bnsense.logic.tables import covers
from bnsense.network.circuit import Circuit
from bnsense.network.problem import Problem
from bnsense.pinning.register import shift_register
from bnsense.proofs.by_wiring import agreeing_since, lags_of
from bnsense.proofs.trap_spaces.minimal import TrapSpaces
from bnsense.proofs.trap_spaces.space_pairs import SpacePairs

_Steps = Mapping[int, int]
"""A number of steps for each of some nodes."""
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
    if horizon > 1 and (route := _route_by_wiring(claim, problem, circuit, horizon)):
        yield horizon, {"cubes": cubes, "proof": _along_the_wiring(claim, formula, *route, budget)}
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


def _route_by_wiring(
    claim: checker.Claim, problem: Problem, circuit: Circuit, horizon: int
) -> tuple[_Steps, _Steps] | None:
    """Return the nodes that later readings reveal, and those that then come to agree, if all is in time."""
    if claim.mode == "unknown" or claim.stimulus:
        return None
    options = [dict.fromkeys(circuit.observed, 0), lags_of(circuit, circuit.observed)]
    if problem.question.paths and not problem.model.levels:
        register = shift_register(problem.model, problem.sensors, problem.question.paths) or {}
        options.append({circuit.number[node]: link.delay for node, link in register.items()})
    for lags in options:
        since = agreeing_since(circuit, lags) if claim.goal == "current" else dict.fromkeys(lags, 0)
        # The current state of targets follows from later readings only if the whole state does.
        needed = circuit.nodes if claim.goal == "current" and lags is not options[0] else claim.targets
        if all(node in since for node in needed):
            back, forth = max(lags.get(node, 0) for node in needed), max(since[node] for node in needed)
            if back + forth <= horizon:
                return _up_to(lags, back), _up_to(since, forth)
    return None


def _up_to(steps: _Steps, most: int) -> _Steps:
    return {node: count for node, count in steps.items() if 0 < count <= most}


def _along_the_wiring(
    claim: checker.Claim, formula: checker.Formula, lags: _Steps, since: _Steps, budget: Budget
) -> list[str]:
    """Prove one node after another on two steps, so that a long path costs no more than its length.

    A node with a lag agrees at step 0, once those with a smaller lag are known to agree at step 1. Then
    each other node agrees at step 1, once its regulators are known to agree at step 0.
    """
    solver = ShiftingSolver(formula.mirror, 1, budget, is_bounded=True, keeps_proof=True)
    stated = [solver.state(*each, is_used=each[1][1] <= 1) for each in zip(formula.clauses, formula.spans)]
    units = [known for known in stated if len(known.literals) == 1 and known.last <= 1]
    rounds: dict[tuple[int, int], list[int]] = defaultdict(list)
    for step, own in enumerate((lags, since)):
        for node, count in own.items():
            rounds[step, count].append(node)
    shift, waiting = 0, units
    for (step, _), nodes in sorted(rounds.items()):
        waiting += solver.learnt(1)
        # What the round before has proven at one step holds at the other.
        movable = [
            unit for unit in waiting if shift and (abs(unit.literals[0]) > solver.width) == (shift < 0)
        ]
        for unit in movable:
            solver.place(unit, range(shift, shift + 1))
        waiting = [unit for unit in waiting if abs(unit.literals[0]) > solver.width and shift >= 0]
        for node in nodes:
            differs = formula.later(formula.differences[node], step)
            # With the node's value given too, a copy is refuted without a look at the rest of the network.
            solver.rules_out([differs, formula.later(formula.state[node], step)])
            solver.rules_out([differs])
        shift = -1 if step else 1
    if claim.goal == "initial":
        solver.place(stated[-1], range(1))
    if solver.solve():
        raise FalseClaimError
    solver.learnt(0)
    return solver.proof()
