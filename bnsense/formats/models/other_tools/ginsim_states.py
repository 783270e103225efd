"""The settings of the inputs, and the states, that a GINsim project names.

Each is a text such as `A;0 B;1;2`, which lists the levels that each name may have.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence
from typing import Any

from bnsense.errors import Error, Warn, listed, located
from bnsense.formats.models.other_tools.ginsim_lists import distinct_name, tree_of
from bnsense.messages import Note
from bnsense.network.conditions import Conditions, check_number_of_conditions, condition
from bnsense.network.problem import ListedStates, NamedLevels, Problem
from bnsense.network.start import Start, start_of


def states_in(data: bytes | None, path: str) -> ListedStates:
    """Read a project's list of states. A damaged one must not keep the model from being read."""
    if data is None:
        return ListedStates()
    try:
        tree = tree_of(data, path, "initialState", "states")
    except Error as error:
        return ListedStates(fault=error.cause)
    return ListedStates(_named_levels(tree.iter("input")), _named_levels(tree.iter("initialState")))


def _named_levels(elements: Iterable[Any]) -> NamedLevels:
    named, taken = {}, set[str]()
    for element in elements:
        words = (word.partition(";") for word in element.get("value", "").split())
        named[distinct_name(element, taken)] = [(name, levels) for name, _, levels in words]
    return named


def listed_conditions(problem: Problem, warn: Warn) -> Conditions:
    """Return the project's own conditions. Whatever they say of other names than inputs is left out."""
    model, states = problem.model, problem.listed_states
    if not states.conditions:
        hint = "only a .zginml can name any; otherwise, give a table with a column for each input"
        raise Error(states.fault or "this file names no conditions", model.path, hint=hint)
    check_number_of_conditions(len(states.conditions), model.path)
    settable = {*model.stated_inputs, *model.held, *model.fixed}
    named = _usable(states.conditions, settable, "inputs", model.path, warn)
    return tuple(condition(name, levels, model) for name, levels in named.items())


def listed_start(name: str, problem: Problem, warn: Warn) -> Start:
    """Return the project's state of this name."""
    model = problem.model
    named = _usable({name: problem.listed_states.states[name]}, model.all_names, "nodes", model.path, warn)
    return start_of(named[name], model, name)


def _usable(named: NamedLevels, known: Container[str], noun: str, path: str, warn: Warn) -> NamedLevels:
    """Drop the names that an edit of the model has outdated, and write each list of levels as a range."""
    outdated = dict.fromkeys(name for levels in named.values() for name, _ in levels if name not in known)
    if outdated:
        message = f"this project gives levels to names that are no {noun}, and those are left out: "
        warn(located(message + listed(list(outdated)), path))
    usable = {}
    for title, levels in named.items():
        lists = {name: sorted(set(text.split(";"))) for name, text in levels if name in known}
        usable[title] = [(name, _as_a_range(each)) for name, each in lists.items()]
        if widened := [name for name, each in lists.items() if _skips_a_level(each)]:
            message = (
                f'in "{title}", these may also have the levels between those that it lists: {listed(widened)}'
            )
            warn(located(Note(message), path))
    return usable


def _as_a_range(levels: Sequence[str]) -> str:
    return "..".join(dict.fromkeys([levels[0], levels[-1]]))


def _skips_a_level(levels: Sequence[str]) -> bool:
    return all(map(str.isdecimal, levels)) and "".join(levels) not in "0123456789"
