"""The sentences about an experiment: what is fixed, its conditions, its start and its treatments."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from bnsense.errors import listed
from bnsense.network.conditions import open_inputs
from bnsense.network.problem import Problem
from bnsense.network.ranges import written_ranges
from bnsense.views.treatment_words import assumption_sentence, treated_already_sentence
from bnsense.views.words import counted

NAMES_IN_A_LIST = 8
REACH = "Only the fates that they can reach count, whatever the timing of their updates."


def written(levels: Mapping[str, object], most: int) -> str:
    """Write up to so many levels, as in `A=1, B=*`."""
    return listed([f"{name}={level}" for name, level in levels.items()], most)


def fixed_sentence(problem: Problem, most: int) -> str | None:
    """Say which names are fixed, if any are."""
    fixed = problem.model.fixed
    if not fixed:
        return None
    if len(fixed) > 1:
        return f"These are fixed in every cell: {written(fixed, most)}."
    ((name, level),) = fixed.items()
    return f"Every cell has {name} fixed at {level}."


def mode_sentence(problem: Problem) -> str | None:
    """Say whether each cell's condition must be known, if there are several."""
    if len(problem.question.conditions) < 2:
        return None
    if problem.knows_the_condition:
        return "You must know which condition each cell had."
    return "You need not know which condition a cell had."


def inputs_left_open(problem: Problem) -> tuple[str, ...]:
    """Return the inputs to which some condition does not give one level."""
    if not problem.question.conditions:
        return ()
    return open_inputs(problem.question.conditions, problem.model.stated_inputs)


def open_inputs_sentence(problem: Problem, most: int) -> str | None:
    """Name the inputs that a condition leaves open, if there are any."""
    if not (names := inputs_left_open(problem)):
        return None
    return f"An input may have any value that its condition leaves open. That concerns {listed(names, most)}."


def start_sentence(problem: Problem, most: int) -> str | None:
    """Say where the cells start, and that the nodes which the start does not name are at 0."""
    start, model = problem.question.start, problem.model
    if start is None:
        return None
    unnamed = len(start.unnamed(model))
    if start.name:
        nodes = "one node" if unnamed == 1 else counted(unnamed, "node")
        rest = f", with 0 for the {nodes} that it does not name" if unnamed else ""
        return f"The cells start from {start.name}{rest}."
    if not start.levels:
        return "The cells start with all nodes at 0."
    rest = f", and with {counted(unnamed, 'other node')} at 0" if unnamed else ""
    return f"The cells start with {written(written_ranges(start.levels, model), most)}{rest}."


def start_levels_sentence(problem: Problem, most: int) -> str | None:
    """Spell out a start that has a name."""
    start = problem.question.start
    if start is None or not start.name:
        return None
    levels = {
        name: level for name, level in written_ranges(start.levels, problem.model).items() if level != 0
    }
    if not levels:
        return "So every node starts at 0."
    return f"It has {written(levels, most)}, and every other node at 0."


def sentences(problem: Problem, most: int = NAMES_IN_A_LIST) -> Iterator[str]:
    """Say all that narrows a snapshot. Each list has up to `most` names."""
    if sentence := fixed_sentence(problem, most):
        yield sentence
    if sentence := open_inputs_sentence(problem, most):
        yield sentence
    if sentence := start_sentence(problem, most):
        yield f"{sentence} {REACH}"
    if sentence := assumption_sentence(problem):
        yield " ".join(filter(None, [sentence, treated_already_sentence(problem)]))


def one_model_sentence(problem: Problem) -> str:
    """Say that an answer without variants covers no mutant but the one that is fixed."""
    others = "other mutants" if problem.model.fixed else "mutants"
    if problem.question.treatments:
        return f"This holds for this model only. For {others}, add --variants."
    return f"This holds for this model only. For {others} or drugs, add --variants."


def definitions(problem: Problem, most: int) -> tuple[list[tuple[str, str]], str]:
    """Return each condition's name with its inputs, and a sentence on the inputs that are not named there."""
    conditions = problem.question.conditions
    sets_all = not inputs_left_open(problem)

    every_level = [written_ranges(condition.levels, problem.model) for condition in conditions]
    # What all conditions share is said once, so that the differences between them stand out.
    shared = {
        name: every_level[0][name]
        for name in problem.model.stated_inputs
        if not sets_all and conditions[1:] and _is_shared(name, every_level)
    }

    def inputs_of(levels: Mapping[str, object]) -> str:
        own = {
            name: levels[name]
            for name in problem.model.stated_inputs
            if name in levels and name not in shared
        }
        if not sets_all:
            return written(own, most) or ("nothing further" if shared else "any inputs")
        on = [name if level == 1 else f"{name}={level}" for name, level in own.items() if level]
        return listed(on, most) or "no input"

    if sets_all:
        rest = "The inputs that are named are on, or at the level given. All others are 0."
    else:
        rest = "An input that is not named may have any value."
    if shared:
        rest = f"Every condition has {written(shared, most)}. {rest}"
    return [(each.name, inputs_of(levels)) for each, levels in zip(conditions, every_level)], rest


def _is_shared(name: str, every_level: Sequence[Mapping[str, object]]) -> bool:
    return all(name in levels and levels[name] == every_level[0][name] for levels in every_level)
