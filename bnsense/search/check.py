"""Check a network's own sensors, and answer in its own names."""

from __future__ import annotations

from dataclasses import replace

from bnsense.errors import Warn, located
from bnsense.logic.solvers.budget import OPTIONAL_WORK, OutOfTimeError
from bnsense.network.problem import Problem
from bnsense.network.results import Check, Verdict, Violations
from bnsense.pinning.properties import violations
from bnsense.pinning.register import horizon_of, shift_register
from bnsense.proofs.blind_pair import BlindPair, Proof
from bnsense.search.compiled import CompiledProblem
from bnsense.search.goals.goal import MOST_NODES_FOR_LEAST_HORIZON, proof_within


def check_structurally(compiled: CompiledProblem) -> Check:
    """Say "observable" or "unknown", in linear time."""
    problem = compiled.problem
    unknown = Check(problem.question.goal, "structural", "unknown")
    if problem.seeks_a_stimulus:
        # What the wiring proves holds under every stimulus, so the default limit on a search has no place.
        problem = replace(problem, model=replace(problem.model, input_mode="varying"))
        compiled = compiled.changed_to(problem)
    proof = _proof_by_register(problem) or compiled.goal.proof_by_wiring(())
    if proof:
        least = proof.horizon == 0
        return replace(
            unknown, verdict="observable", horizon=proof.horizon, least=least, violations=Violations()
        )
    if compiled.circuit.may_have_idle_edges:
        unknown = replace(unknown, stopped="timeout")
    if problem.model.levels or problem.question.variants:
        return replace(unknown, violations=Violations())  # The paper's properties say nothing of these.
    return replace(unknown, violations=violations(problem.model, problem.sensors))


def check_exactly(compiled: CompiledProblem, warn: Warn) -> Check:
    """Prove that a problem's sensors meet its goal, or find a blind pair, unless time runs out."""
    problem, budget = compiled.with_fates, compiled.budget
    if problem.seeks_a_stimulus:
        return _with_any_stimulus(compiled, warn)
    unknown = Check(problem.question.goal, "exact", "unknown")
    try:
        # A huge pinning design is proven by its register, and never needs its circuit.
        answer = _proof_by_register(problem) or decided(compiled)
    except OutOfTimeError:
        return replace(unknown, stopped=budget.stopped)
    if isinstance(answer, BlindPair):
        return replace(unknown, verdict="unobservable", witness=answer.witness(compiled.circuit))
    if answer.at_least < answer.horizon and len(problem.model.nodes) <= MOST_NODES_FOR_LEAST_HORIZON:
        answer = compiled.goal.least_horizon((), answer, OPTIONAL_WORK)
    return replace(
        unknown,
        verdict="observable",
        horizon=answer.horizon,
        least=answer.at_least == answer.horizon,
        horizon_at_least=answer.at_least,
        stimulus=problem.question.stimulus[: answer.horizon + 1] or None,
        stopped=budget.stopped,
    )


def decided(compiled: CompiledProblem) -> Proof | BlindPair:
    """Decide on a problem's own sensors. A pair that no marker tells apart comes before one that few do."""
    if compiled.question.spare and isinstance(answer := compiled.asking(spare=0).goal.decide(()), BlindPair):
        return answer
    return compiled.goal.decide(())


def _with_any_stimulus(compiled: CompiledProblem, warn: Warn) -> Check:
    """Design with no node to add, so that only the stimulus is left to choose."""
    from bnsense.search.stimuli.joint_design import JointDesign, design_past_the_default_limit

    no_candidates = compiled.asking(candidates=(), exclude=()).with_small_rules()
    design = design_past_the_default_limit(no_candidates, JointDesign.shortest)
    for warning in design.warnings:
        warn(located(warning, compiled.problem.model.path))
    verdict: Verdict = "unknown"
    if design.sensors is not None:
        verdict = "observable"
    elif design.witness:
        verdict = "unobservable"
    found = Check(design.goal, "exact", verdict, design.horizon, design.least, design.witness)
    return replace(found, stimulus=design.stimulus, stopped=design.stopped)


def _proof_by_register(problem: Problem) -> Proof | None:
    """Try the paper's proof of the initial state, for the goals that follow from that."""
    model, question = problem.model, problem.question
    if question.variants or question.spare or model.levels or not question.definition.follows_from_initial:
        return None
    # A later state follows from the first one only together with all else that the rules have read.
    if question.definition.asked_step != 0 and not model.is_determined:
        return None
    register = shift_register(model, problem.sensors, question.paths)
    if register is None:
        return None
    return proof_within(model, question, horizon_of(register))
