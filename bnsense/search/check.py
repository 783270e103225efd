"""Check a network's own sensors, and answer in its own names."""

from __future__ import annotations

from dataclasses import replace
from functools import cache, partial

from bnsense.goals import GOALS, goal_of
from bnsense.goals.goal import NODES_FOR_LEAST, Goal
from bnsense.network.circuit import Circuit
from bnsense.network.problem import Problem
from bnsense.pinning.properties import violations
from bnsense.pinning.register import horizon_of, shift_register
from bnsense.proofs.blind_pair import BlindPair
from bnsense.proofs.evidence import Proof
from bnsense.results.check import Check, Violations
from bnsense.solvers.budget import Budget, OutOfTimeError

# The verdict is known by then, so the least horizon gets only about half a second.
_WORK_FOR_LEAST = 500_000


def check_structurally(problem: Problem) -> Check:
    """Say "observable" or "unknown", in linear time."""
    unknown = Check(problem.question.goal, "structural", "unknown")
    proof = _proof_by_register(problem) or _goal(problem, Budget()).proof_by_wiring(())
    if proof is None:
        found = Violations() if problem.model.levels else violations(problem.model, problem.sensors)
        return replace(unknown, violations=found)
    least = proof.horizon == 0
    return replace(unknown, verdict="observable", horizon=proof.horizon, least=least, violations=Violations())


def check_exactly(problem: Problem, budget: Budget) -> Check:
    unknown = Check(problem.question.goal, "exact", "unknown")
    # A huge pinning design is proven by its register, and never needs its circuit.
    goal = cache(partial(_goal, problem, budget))
    try:
        answer = _proof_by_register(problem) or goal().decide(())
    except OutOfTimeError:
        return replace(unknown, stopped=budget.stopped)
    if isinstance(answer, BlindPair):
        return replace(unknown, verdict="unobservable", witness=answer.witness(goal().circuit))
    if answer.at_least < answer.horizon and len(problem.model.nodes) <= NODES_FOR_LEAST:
        proof = answer
        answer = budget.if_time(_WORK_FOR_LEAST, lambda: goal().least_horizon((), proof)) or proof
    least = answer.at_least == answer.horizon
    return replace(unknown, verdict="observable", horizon=answer.horizon, least=least, stopped=budget.stopped)


def _goal(problem: Problem, budget: Budget) -> Goal:
    return goal_of(Circuit(problem.model, problem.sensors), problem.question, budget)


def _proof_by_register(problem: Problem) -> Proof | None:
    """Try the paper's proof of the initial state, for the goals that follow from that."""
    question = problem.question
    if problem.model.levels or not GOALS[question.goal].follows_from_initial:
        return None
    register = shift_register(problem.model, problem.sensors, question.paths)
    return None if register is None else GOALS[question.goal].proof_within(question, horizon_of(register))
