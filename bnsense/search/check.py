"""Check a network's own sensors, and answer in its own names."""

from __future__ import annotations

from dataclasses import replace
from functools import cache, partial

from bnsense.errors import Warn, located
from bnsense.logic.solvers.budget import OPTIONAL_WORK, Budget, OutOfTimeError
from bnsense.network.circuit import Circuit
from bnsense.network.problem import Problem
from bnsense.network.results import Check, Verdict, Violations
from bnsense.network.unknown_inputs import with_input_nodes
from bnsense.pinning.properties import violations
from bnsense.pinning.register import horizon_of, shift_register
from bnsense.proofs.blind_pair import BlindPair, Proof
from bnsense.search.goals import GOALS, circuit_for, goal_of
from bnsense.search.goals.goal import MOST_NODES_FOR_LEAST_HORIZON, Goal


def check_structurally(problem: Problem, budget: Budget) -> Check:
    """Say "observable" or "unknown", in linear time."""
    unknown = Check(problem.question.goal, "structural", "unknown")
    if problem.seeks_a_stimulus:
        # What the wiring proves holds under every stimulus, so the default limit on a search has no place.
        problem = replace(problem, model=replace(problem.model, input_mode="varying"))
    goal = cache(partial(_goal, problem, budget))
    proof = _proof_by_register(problem) or goal().proof_by_wiring(())
    if proof is None:
        is_the_papers_case = not problem.model.levels and not problem.question.variants
        found = violations(problem.model, problem.sensors) if is_the_papers_case else Violations()
        was_hurried = goal().circuit.may_have_idle_edges
        return replace(unknown, violations=found, stopped="timeout" if was_hurried else None)
    least = proof.horizon == 0
    return replace(unknown, verdict="observable", horizon=proof.horizon, least=least, violations=Violations())


def check_exactly(problem: Problem, budget: Budget, warn: Warn) -> Check:
    """Prove that a problem's sensors meet its goal, or find a blind pair, unless time runs out."""
    if problem.seeks_a_stimulus:
        return _with_any_stimulus(problem, budget, warn)
    unknown = Check(problem.question.goal, "exact", "unknown")
    # A huge pinning design is proven by its register, and never needs its circuit.
    goal = cache(partial(_goal, problem, budget))
    try:
        answer = _proof_by_register(problem) or goal().decide(())
    except OutOfTimeError:
        return replace(unknown, stopped=budget.stopped)
    if isinstance(answer, BlindPair):
        return replace(unknown, verdict="unobservable", witness=answer.witness(goal().circuit))
    if answer.at_least < answer.horizon and len(problem.model.nodes) <= MOST_NODES_FOR_LEAST_HORIZON:
        answer = goal().least_horizon((), answer, OPTIONAL_WORK)
    least = answer.at_least == answer.horizon
    found = replace(
        unknown, verdict="observable", horizon=answer.horizon, least=least, stopped=budget.stopped
    )
    stimulus = problem.question.stimulus[: answer.horizon + 1] or None
    return replace(found, stimulus=stimulus, horizon_at_least=answer.at_least)


def _with_any_stimulus(problem: Problem, budget: Budget, warn: Warn) -> Check:
    """Design with no node to add, so that only the stimulus is left to choose."""
    from bnsense.search.stimuli.joint_design import JointDesign, design_past_the_default_limit

    question = replace(problem.question, candidates=(), exclude=())
    design = design_past_the_default_limit(
        Circuit(problem.model, problem.sensors, budget), question, budget, JointDesign.shortest
    )
    for warning in design.warnings:
        warn(located(warning, problem.model.path))
    verdict: Verdict = "unobservable" if design.witness else "unknown"
    if design.sensors is not None:
        verdict = "observable"
    found = Check(question.goal, "exact", verdict, design.horizon, design.least, design.witness)
    return replace(found, stimulus=design.stimulus, stopped=design.stopped)


def _goal(problem: Problem, budget: Budget) -> Goal:
    known = with_input_nodes(problem)
    return goal_of(circuit_for(known, budget), known.question, budget)


def _proof_by_register(problem: Problem) -> Proof | None:
    """Try the paper's proof of the initial state, for the goals that follow from that."""
    model, question, goal = problem.model, problem.question, GOALS[problem.question.goal]
    needs_the_inputs = goal.asked_step != 0
    if question.variants:
        return None
    if model.levels or not goal.follows_from_initial or (needs_the_inputs and model.input_mode == "unknown"):
        return None
    register = shift_register(model, problem.sensors, question.paths)
    return None if register is None else goal.proof_within(model, question, horizon_of(register))
