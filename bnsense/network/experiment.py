"""Give a problem its conditions and its start, and say what the model's other options take from those."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from bnsense.errors import Error, Warn, listed, located, warn_of_each
from bnsense.messages import Message, Note, Option
from bnsense.network.conditions import CONDITION_COLUMN, Conditions
from bnsense.network.model import Model
from bnsense.network.options import Options, apply_options, restricted
from bnsense.network.problem import Problem, Question
from bnsense.network.ranges import Ranges
from bnsense.network.start import Start


def with_conditions(problem: Problem, conditions: Conditions, warn: Warn) -> Problem:
    """Return the problem with these conditions. A held node that one of them sets becomes an input."""
    model = problem.model
    named = {name for condition in conditions for name in condition.levels}
    held = [node for node in model.held_by_rule if node in named and node not in model.fixed]
    if held:
        message = "these nodes only keep their value, and a condition sets them, so they are inputs: "
        warn(located(Note(message, listed(held)), model.path))
        earlier, problem = problem, apply_options(problem, Options(input=held))
        warn_of_each(overruled_warnings(earlier.question, problem.model), warn)
    return _with_question(problem, replace(problem.question, conditions=conditions), warn)


def with_start(problem: Problem, start: Start, warn: Warn) -> Problem:
    """Return the problem with this start."""
    return _with_question(problem, replace(problem.question, start=start), warn)


def _with_question(problem: Problem, question: Question, warn: Warn) -> Problem:
    warn_of_each(overruled_warnings(question, problem.model), warn)
    return replace(problem, question=restricted(question, problem.model))


def check_condition_column(problem: Problem) -> None:
    """Refuse conditions if their column in a key or a table of cells could be taken for another."""
    names = [*problem.model.all_names, *(sensor.name for sensor in problem.sensors)]
    for name in names if problem.question.conditions else ():
        if name.casefold() == CONDITION_COLUMN:
            cause = f'"{name}" is the name of a node or a sensor, but tables need it to name the conditions'
            raise Error(cause, hint="rename it in the model")


def overruled_warnings(question: Question, model: Model) -> Iterator[str]:
    """Say which levels of a question's conditions and start have no effect in this model."""
    start = question.start.levels if question.start else {}
    parts = {"the conditions say": [each.levels for each in question.conditions], "the start says": [start]}
    for says, ranges in parts.items():
        if names := _fixed_otherwise(ranges, model.fixed):
            yield located(
                Message(Option("fix"), f" takes the place of what {says} of {listed(names)}"), model.path
            )
    inputs = [
        name for name in model.stated_inputs if name in start and start[name] != (0, model.highest(name))
    ]
    if inputs:
        cause = f"a start is about nodes, so its values for these inputs are ignored: {listed(inputs)}"
        if not question.conditions:
            fixes = ",".join(f"{name}={start[name][0]}" for name in inputs)
            cause = Message(f"{cause}. To set them, use ", Option("conditions"), " or ", Option("fix", fixes))
        yield located(cause, model.path)


def _fixed_otherwise(all_ranges: Iterable[Ranges], fixed: Mapping[str, int]) -> list[str]:
    """Return the names that are fixed at a level outside one of their ranges."""
    outside = (
        name
        for ranges in all_ranges
        for name, (lowest, top) in ranges.items()
        if not lowest <= fixed.get(name, lowest) <= top
    )
    return list(dict.fromkeys(outside))
