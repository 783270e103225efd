"""What a user should be told beside an answer: an option that had no effect, or an answer that is empty."""

from __future__ import annotations

from collections.abc import Iterator

from bnsense.errors import listed, located
from bnsense.logic.solvers.budget import OPTIONAL_WORK, OutOfTimeError
from bnsense.messages import Message, Option
from bnsense.network.goals import GOALS
from bnsense.network.model import Model
from bnsense.network.problem import Problem, Stimulus
from bnsense.network.results import Design
from bnsense.proofs.blind_pair import Proof
from bnsense.search.compiled import CompiledProblem


def ignored_constraint_warnings(problem: Problem) -> Iterator[str]:
    """Warn of each input that is excluded, priced or a candidate, since that has no effect."""
    model, question = problem.model, problem.question
    roles = {"excluded": question.exclude, "given a cost": question.costs, "a candidate": question.candidates}
    for role, names in roles.items():
        by_reason: dict[str, list[str]] = {}
        for name in names or ():
            if name not in model.node_set:
                by_reason.setdefault(_why_not_measured(name, model), []).append(f'"{name}"')
        for reason, inputs in by_reason.items():
            message = f"an input is {role} ({', '.join(inputs)}), which has no effect: "
            yield located(Message(message, reason), model.path)


def _why_not_measured(name: str, model: Model) -> str:
    if name in model.unknown_inputs:
        return Message(
            "unknown inputs are not measured. If one is recorded, name it with ", Option("observe")
        )
    if model.input_mode == "chosen":
        return Message("inputs are set, and not measured. To keep one out of the choice, use ", Option("fix"))
    return Message("inputs must be known anyway. If they are not, use ", Option("input_mode", "hidden"))


def question_warnings(problem: Problem) -> list[str]:
    """Warn of a step limit or an input mode that has no effect, and of a model that is not synchronous."""
    return [*_step_limit_warnings(problem), *_input_mode_warnings(problem), *asynchrony_warnings(problem)]


def _step_limit_warnings(problem: Problem) -> Iterator[str]:
    question = problem.question
    if question.max_steps is not None and question.definition.is_snapshot:
        yield located(
            Message(Option("max_steps"), f" has no effect: the goal {question.goal} takes one reading"),
            problem.model.path,
        )
    if question.stimulus_steps < len(question.stimulus) - 1:
        message = Message(
            f"the stimulus is used only up to step {question.stimulus_steps}, as ",
            Option("max_steps"),
            " says",
        )
        yield located(message, problem.model.path)


def _input_mode_warnings(problem: Problem) -> Iterator[str]:
    model = problem.model
    if model.input_mode == "unknown" and model.disturbances:
        cause = Message(Option("disturbances"), " has no effect, since ", Option("input_mode", "unknown"))
        yield located(Message(cause, " makes every input one"), model.path)
    if len(model.inputs) > len(model.disturbances) or model.input_mode not in ("chosen", "unknown"):
        return
    effect = " has no effect"
    if model.input_mode == "chosen":
        effect += " beyond its limit on the steps"
    others = " but its disturbances" if model.disturbances else ""
    cause = Message(Option("input_mode", model.input_mode), f"{effect}: this model has no inputs{others}. ")
    yield located(Message(cause, Option("input"), " makes inputs of nodes"), model.path)


def is_a_reset(compiled: CompiledProblem, stimulus: Stimulus | None) -> bool:
    """Say whether the stimulus is proven to need none of the sensors with which it meets the goal."""
    problem = compiled.problem
    if not stimulus or not problem.model.known_inputs or problem.question.definition.asked_step == 0:
        return False
    if not problem.sensors:
        return True
    unaided = compiled.without_sensors().asking(stimulus=stimulus).goal
    return isinstance(compiled.budget.attempt_optional(OPTIONAL_WORK, lambda: unaided.decide(())), Proof)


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


def snapshot_warnings(compiled: CompiledProblem, *, may_be_empty: bool) -> list[str]:
    """Warn if the model has nothing to tell apart, or else of each condition and named fate that is empty."""
    if may_be_empty and (warnings := empty_answer_warnings(compiled)):
        return warnings
    return [*_empty_condition_warnings(compiled), *absent_fate_warnings(compiled)]


def _empty_condition_warnings(compiled: CompiledProblem) -> list[str]:
    """Name the conditions under which no attractor counts, as far as there is time to find out."""
    model, snapshot = compiled.problem.model, compiled.question.snapshot
    if not snapshot.conditions or not snapshot.may_have_no_attractor:
        return []
    from bnsense.logic.encoding import Encoding  # Most runs have no conditions.
    from bnsense.proofs.trap_spaces.minimal import SpaceVariables

    noun = compiled.question.definition.words.noun + snapshot._replace(conditions=()).within_the_experiment
    try:
        variables = SpaceVariables(
            compiled.attractors_showing(model.bits(model.hidden)), Encoding(compiled.budget)
        )
        empty = [
            each.name for each in snapshot.conditions if variables.minimal(variables.under(each)) is None
        ]
    except OutOfTimeError:
        return [located(f"there was no time to find out whether each condition has a {noun}", model.path)]
    if not empty:
        return []
    cause = f"these conditions have no {noun}, so the answer says nothing about them: {listed(empty)}; "
    return [located(Message(cause, snapshot.wider_goal), model.path)]


def empty_answer_warnings(compiled: CompiledProblem) -> list[str]:
    """Warn if the model has nothing to tell apart, or if there was no time to find that out."""
    try:
        reason = compiled.goal.why_empty()
    except OutOfTimeError:
        reason = "there was no time to find out whether this model has any state to tell apart"
    if reason is None:
        return []
    return [located(reason, compiled.problem.model.path)]


def asynchrony_warnings(problem: Problem) -> Iterator[str]:
    """Warn if the goal follows a run, although the model's nodes update one at a time."""
    if problem.is_asynchronous and not problem.question.definition.is_snapshot:
        message = Message(
            "a MaBoSS model is not synchronous, but this answer assumes that all nodes update at once; ",
            Option("goal", "attractor"),
            " holds for any timing",
        )
        yield located(message, problem.model.path)


def absent_fate_warnings(compiled: CompiledProblem) -> list[str]:
    """Name each named fate that is 1 in no attractor, as far as there is time to find out."""
    question = compiled.question
    if not question.fates:
        return []
    from bnsense.logic.encoding import Encoding  # Most runs have no named fates.
    from bnsense.proofs.trap_spaces.minimal import SpaceVariables

    owner = "any variant" if question.variants else "this model"
    owner += question.snapshot.within_the_experiment
    if question.treatments:
        owner += ", before or after any treatment,"
    messages = []
    try:
        spaces = compiled.attractors_showing(question.fates)
        variables = SpaceVariables(spaces, Encoding(compiled.budget))
        for name in question.fates:
            may_be_0, _ = variables.rails[spaces.circuit.number[name]]
            if variables.minimal([-may_be_0]) is None and not _occurs_after_a_treatment(name, compiled):
                messages.append(f'no {spaces.rules.noun} of {owner} has the fate "{name}"')
    except OutOfTimeError:
        messages.append("there was no time to find out whether each named fate occurs")
    return [located(message, compiled.problem.model.path) for message in messages]


def _occurs_after_a_treatment(fate: str, compiled: CompiledProblem) -> bool:
    from bnsense.logic.encoding import Encoding  # Most runs have no named fates.
    from bnsense.proofs.trap_spaces.treatments.variables import TreatedVariables

    for treated in compiled.by_treatment:
        projection = treated.responses()
        variables = TreatedVariables(projection.spaces, Encoding(compiled.budget), projection.responses)
        (example,), (responses,) = variables.outcomes[0].examples, projection.responses
        may_be_0, _ = example.rails[responses.spaces.circuit.number[fate]]
        if variables.minimal([-may_be_0]) is not None:
            return True
    return False
