"""Read the conditions of an experiment: from a table, from a GINsim project, or from Python's values."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any

from bnsense.errors import Error, Warn, did_you_mean, wrong_type
from bnsense.formats.changes.kinds import CONDITIONS
from bnsense.formats.changes.notation import Notation, Written, is_gap
from bnsense.formats.changes.reader import read_changes
from bnsense.formats.files import source
from bnsense.formats.models.folders import is_a_model_and_no_table
from bnsense.formats.models.other_tools.ginsim_states import listed_conditions
from bnsense.messages import Message, Option
from bnsense.network.conditions import LISTED, Conditions, check_number_of_conditions, condition
from bnsense.network.model import Model
from bnsense.network.names import assignments
from bnsense.network.problem import Problem
from bnsense.network.ranges import ANY_LEVEL

_SOURCES = 'give a path, "listed", a data frame, or a dict such as {"starved": {"Growth": 0}}'


def read_conditions(given: Any, problem: Problem, fetch: source.Fetch, warn: Warn) -> Conditions:
    """Read the conditions of a problem."""
    if isinstance(given, str) and given.lower() == LISTED:
        return listed_conditions(problem, warn)
    if isinstance(given, Mapping):
        return _from_a_mapping(given, problem.model)
    if isinstance(given, str | os.PathLike):
        given = _fetched(os.fspath(given), fetch)
    elif not hasattr(given, "itertuples") and not isinstance(given, list):
        raise wrong_type(given, "conditions", _SOURCES)
    named, _ = read_changes(given, problem.model, CONDITIONS, warn)
    return tuple(condition(name, levels, problem.model) for name, levels in named.items())


def _fetched(path: str, fetch: source.Fetch) -> source.Fetched:
    try:
        data = fetch(path)
    except Error as error:
        if "=" in path:
            error.hint = Message("give a table of conditions; for just one, use ", Option("fix", path))
        error.hint = error.hint or did_you_mean(path, [LISTED])
        raise
    if is_a_model_and_no_table(path, data):
        hint = Message("for the conditions of a GINsim project, use ", Option("conditions", LISTED), " on it")
        raise Error("this is a model, and not a table of conditions", path, hint=hint)
    return source.Fetched(path, data)


def _from_a_mapping(given: Mapping[Any, Any], model: Model) -> Conditions:
    check_number_of_conditions(len(given))
    if not given:
        raise Error("there is no condition in conditions", hint="to cover all inputs, leave the keyword out")
    notation = Notation(model)
    return tuple(
        condition(str(name), (notation.plain(*pair) for pair in _levels_of(name, levels)), model)
        for name, levels in given.items()
    )


def _levels_of(name: object, levels: Any) -> list[Written]:
    role = f'the condition "{name}"'
    if hasattr(levels, "items"):
        return [(str(key), ANY_LEVEL if is_gap(str(level)) else str(level)) for key, level in levels.items()]
    if isinstance(levels, str) or (
        isinstance(levels, Iterable) and all(isinstance(each, str) for each in levels)
    ):
        return assignments(levels, role)
    raise wrong_type(levels, role, _SOURCES)
