"""Give a problem the conditions and the start that a user names, and put a witness in their words."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple, cast

from bnsense.errors import Error, Warn, located
from bnsense.formats.files import source
from bnsense.messages import Message, Note, Option, command
from bnsense.network.experiment import check_condition_column, with_conditions, with_start
from bnsense.network.goals import only_for_a_snapshot
from bnsense.network.options import fixed_bits
from bnsense.network.problem import Problem
from bnsense.network.results import Witness
from bnsense.network.variants import model_of

_FOR_A_RUN = {
    "conditions": Message(
        "to hold inputs still, use ", Option("fix"), ", and to change them, ", Option("stimulus")
    ),
    "start": Message(
        "sensors for a run serve every start, and ", command("simulate"), " takes ", Option("initial")
    ),
}


class ExperimentSource(NamedTuple):
    """The values of `--conditions` and `--start`, and the way to the files that they name."""

    conditions: Any = None
    start: Any = None
    fetch: source.Fetch = source.fetch

    @property
    def given(self) -> list[str]:
        """The names of the options that have a value."""
        return [name for name in _FOR_A_RUN if getattr(self, name) is not None]


def parts_of_the_experiment(problem: Problem) -> list[str]:
    """Name the options for what a problem has of conditions and a start."""
    return [name for name in _FOR_A_RUN if getattr(problem.question, name)]


def with_given_experiment(problem: Problem, request: ExperimentSource, warn: Warn) -> Problem:
    """Take the conditions and the start that are given, or else the file's own."""
    in_the_file = problem.question
    if request.conditions is not None:
        from bnsense.formats.experiments.conditions import read_conditions

        problem = with_conditions(
            problem, read_conditions(request.conditions, problem, request.fetch, warn), warn
        )
    if request.start is not None:
        from bnsense.formats.experiments.start import read_start

        problem = with_start(problem, read_start(request.start, problem, request.fetch, warn), warn)
    for name in request.given:
        if getattr(in_the_file, name) not in ((), None, getattr(problem.question, name)):
            warn(
                located(Note(Option(name), f" takes the place of this file's own {name}"), problem.model.path)
            )
    check_condition_column(problem)
    return problem


def refuse_for_a_run(names: list[str], problem: Problem) -> None:
    """Refuse the first of these options, since the problem's goal follows a run."""
    for name in names:
        hint = Message(
            "use ", Option("goal", "attractor"), " or ", Option("goal", "steady"), "; ", _FOR_A_RUN[name]
        )
        raise Error(only_for_a_snapshot(Option(name), problem.question.goal), hint=hint)


def without_the_experiment(problem: Problem, why: str, warn: Warn) -> Problem:
    """Drop a file's conditions and start, and say so. The answer then holds for all inputs and all starts."""
    if parts := parts_of_the_experiment(problem):
        verb = "is" if parts == ["start"] else "are"
        warn(located(f"this file's {' and '.join(parts)} {verb} ignored, as {why}", problem.model.path))
    return replace(problem, question=replace(problem.question, conditions=(), start=None))


def with_conditions_named(witness: Witness | None, problem: Problem) -> Witness | None:
    """Add to a witness the first condition that each of its attractors fits."""
    model, question = problem.model, problem.question
    if witness is None or not question.conditions:
        return witness
    variants = {each.name: each for each in question.variants.members} if question.variants else {}
    names = []
    for side, space in enumerate((witness.first, witness.second)):
        levels = {**{name: cast(int, space[name]) for name in model.hidden}, **witness.inputs[0]}
        its_model = model_of(model, variants[witness.variants[side]]) if witness.variants else model
        bits = fixed_bits(model, levels).items()
        names.append(next(each.name for each in question.conditions if each.bits(its_model).items() <= bits))
    first, second = names
    return replace(witness, conditions=(first, second))
