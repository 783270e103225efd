"""What a user should be told beside an answer: an option that had no effect, or an answer that is empty."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from bnsense.errors import located
from bnsense.logic.solvers.budget import OPTIONAL_WORK, Budget, OutOfTimeError
from bnsense.network.circuit import Circuit
from bnsense.network.model import MODES_FOR_A_RUN
from bnsense.network.problem import Problem, Question, Stimulus, with_fate_nodes
from bnsense.network.results import Design
from bnsense.proofs.blind_pair import Proof
from bnsense.search.goals import GOALS, goal_of

_WHY_IGNORED = {
    "varying": "inputs must be known anyway. If they are not, use --input-mode hidden",
    "chosen": "inputs are set, and not measured. To keep one out of the choice, use --fix",
    "unknown": "unknown inputs are not measured. If one is recorded, name it with --observe",
}


def ignored_constraint_warnings(problem: Problem) -> Iterator[str]:
    """Warn of each input that is excluded, priced or a candidate, since that has no effect."""
    model, question = problem.model, problem.question
    roles = {"excluded": question.exclude, "given a cost": question.costs, "a candidate": question.candidates}
    for role, names in roles.items():
        if inputs := [f'"{name}"' for name in names or () if name not in model.node_set]:
            message = f"an input is {role} ({', '.join(inputs)}), which has no effect"
            way = _WHY_IGNORED.get(model.input_mode, _WHY_IGNORED["varying"])
            yield located(f"{message}: {way}", model.path)


def question_warnings(problem: Problem) -> list[str]:
    """Warn of a step limit or an input mode that has no effect, and of a model that is not synchronous."""
    return [*_step_limit_warnings(problem), *_input_mode_warnings(problem), *asynchrony_warnings(problem)]


def _step_limit_warnings(problem: Problem) -> Iterator[str]:
    question = problem.question
    if question.max_steps is not None and GOALS[question.goal].is_snapshot:
        yield located(
            f"--max-steps has no effect: the goal {question.goal} takes one reading", problem.model.path
        )
    if question.stimulus_steps < len(question.stimulus) - 1:
        message = f"the stimulus is used only up to step {question.stimulus_steps}, as --max-steps says"
        yield located(message, problem.model.path)


def _input_mode_warnings(problem: Problem) -> Iterator[str]:
    model = problem.model
    if model.input_mode in MODES_FOR_A_RUN and not model.inputs:
        rest = " beyond its limit on the steps" if model.input_mode == "chosen" else ""
        message = f"--input-mode {model.input_mode} has no effect{rest}: this model has no inputs"
        yield located(f"{message}. --input makes inputs of nodes", model.path)


def is_a_reset(problem: Problem, stimulus: Stimulus | None, budget: Budget) -> bool:
    """Say whether the stimulus is proven to need none of the sensors with which it meets the goal."""
    if not stimulus or not problem.model.inputs or GOALS[problem.question.goal].asked_step == 0:
        return False
    if not problem.sensors:
        return True
    unaided = goal_of(
        Circuit(problem.model, (), budget), replace(problem.question, stimulus=stimulus), budget
    )
    return isinstance(budget.attempt_optional(OPTIONAL_WORK, lambda: unaided.decide(())), Proof)


def reset_warning(problem: Problem) -> str:
    """Return the warning for a stimulus that drives every state to one."""
    if problem.question.targets:
        effect = "resets the targets: it drives them to the same values from every state"
    else:
        effect = "resets the network: it drives every state to one"
    return located(f"the stimulus {effect}, and reveals nothing of the state before", problem.model.path)


def may_be_empty(design: Design) -> bool:
    """Say whether the model may have nothing to tell apart. A bound above 0 shows that it has."""
    return GOALS[design.goal].is_snapshot and design.sensors is not None and not design.lower_bound


def empty_answer_warnings(circuit: Circuit, question: Question, budget: Budget) -> list[str]:
    """Warn if the model has nothing to tell apart, or if there was no time to find that out."""
    try:
        reason = goal_of(circuit, question, budget).why_empty()
    except OutOfTimeError:
        reason = "there was no time to find out whether this model has any state to tell apart"
    return [located(reason, circuit.model.path)] if reason else []


def empty_model_warnings(problem: Problem, budget: Budget) -> list[str]:
    """Like `empty_answer_warnings`, where no search has made a circuit."""
    return empty_answer_warnings(Circuit(problem.model, (), budget), problem.question, budget)


def asynchrony_warnings(problem: Problem) -> Iterator[str]:
    """Warn if the goal follows a run, although the model's nodes update one at a time."""
    if problem.is_asynchronous and not GOALS[problem.question.goal].is_snapshot:
        message = (
            "a MaBoSS model is not synchronous, but this answer assumes that all nodes update at once; "
            "--goal attractor holds for any timing"
        )
        yield located(message, problem.model.path)


def absent_fate_warnings(problem: Problem, budget: Budget) -> list[str]:
    """Name each named fate that is 1 in no attractor, as far as there is time to find out."""
    if not problem.question.fates:
        return []
    from bnsense.logic.encoding import Encoding  # Most runs have no named fates.
    from bnsense.proofs.trap_spaces.ensembles import one_network
    from bnsense.proofs.trap_spaces.minimal import SpaceVariables, TrapSpaces

    model, goal, messages = with_fate_nodes(problem).model, GOALS[problem.question.goal], []
    variants, at_rest = problem.question.variants, not goal.may_oscillate
    try:
        if variants:
            model = one_network(model, variants, problem.question.fates, budget, fixed_points=at_rest)
        circuit = Circuit(model, (), budget)
        variables = SpaceVariables(TrapSpaces(circuit, budget, fixed_points=at_rest), Encoding(budget))
        for name in problem.question.fates:
            may_be_0, _ = variables.rails[circuit.number[name]]
            if variables.minimal([-may_be_0]) is None:
                owner = "any variant" if variants else "this model"
                message = f'the fate "{name}" holds throughout no {goal.words.title.lower()} of {owner}'
                messages.append(located(message, problem.model.path))
    except OutOfTimeError:
        messages.append(
            located("there was no time to find out whether each named fate occurs", problem.model.path)
        )
    return messages
