"""Read the start of the cells: from levels, a named GINsim state, or a MaBoSS configuration."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import Any

from bnsense.errors import Error, Warn, did_you_mean, listed, located, wrong_type
from bnsense.formats.files import source
from bnsense.formats.models.other_tools.ginsim_states import listed_start
from bnsense.network.names import assignments, each, full_name
from bnsense.network.problem import Problem
from bnsense.network.start import ALL_OFF, Start, is_a_configuration, start_of

OWN_CONFIGURATION = "cfg"
"""The word for the start values in the configuration of a MaBoSS model."""
_FORMS = 'give a dict such as {"A": 1, "B": "*"}, the name of a GINsim state, or the path of a MaBoSS .cfg'


def read_start(given: Any, problem: Problem, fetch: source.Fetch, warn: Warn) -> Start:
    """Read a start. Of several parts, such as a named state and some levels, a later one overrules."""
    if hasattr(given, "items"):
        return start_of(((str(name), _as_text(level)) for name, level in given.items()), problem.model)
    if isinstance(given, os.PathLike):
        return _of_a_configuration(os.fspath(given), problem, fetch, warn)
    texts = list(each(given)) if isinstance(given, Iterable) else [given]
    if not all(isinstance(text, str) for text in texts):
        raise wrong_type(given, "start", _FORMS)
    parts = [_of_a_text(text, problem, fetch, warn) for text in texts]
    if len(parts) == 1:
        return parts[0]
    return Start({name: levels for part in parts for name, levels in part.levels.items()})


def _as_text(level: object) -> str:
    """A pandas Series may hold its levels as floats."""
    return f"{level:g}" if isinstance(level, float) else str(level)


def _of_a_text(text: str, problem: Problem, fetch: source.Fetch, warn: Warn) -> Start:
    if text in problem.listed_states.states:
        return listed_start(text, problem, warn)
    if text.lower() == ALL_OFF:
        return Start({})
    if text.lower() == OWN_CONFIGURATION:
        return _of_a_configuration(None, problem, fetch, warn)
    if is_a_configuration(text):
        return _of_a_configuration(text, problem, fetch, warn)
    if "=" in text:
        return start_of(assignments(text, "the start"), problem.model)
    raise _no_such_state(text, problem)


def _no_such_state(text: str, problem: Problem) -> Error:
    states, names = problem.listed_states.states, problem.model.all_names
    cause = f'"{text}" is no start: this file names no such state'
    if problem.listed_states.fault:
        cause = f"{cause}, since {problem.listed_states.fault}"
    elif guess := did_you_mean(text, states):
        cause = f"{cause}; {guess}"
    if full_name(text, names) in names:
        return Error(cause, hint=f"to start with this node on, write {text}=1")
    if states:
        return Error(cause, hint=f"its states are {listed(list(states))}")
    return Error(
        cause, hint=f"write A=1,B=*, the word {ALL_OFF} for all nodes off, or the path of a MaBoSS .cfg"
    )


def _of_a_configuration(path: str | None, problem: Problem, fetch: source.Fetch, warn: Warn) -> Start:
    """Read the start values of a MaBoSS model's own configurations, and then of the one at this path."""
    from bnsense.formats.experiments.maboss_start import start_values

    texts = list(problem.maboss_texts[1:])
    if path is not None:
        texts.append((path, source.decode(fetch(path), path)[0]))
    if not texts:
        raise Error("this model has no MaBoSS configuration to start from", hint="give the path of a .cfg")
    last_path, _ = texts[-1]
    values = start_values(texts, warn)
    if not values:
        raise Error(
            "this configuration has no start value", last_path, hint="write a line such as A.istate = 1;"
        )
    start = start_of(values.items(), problem.model, os.path.basename(last_path))
    if unnamed := start.unnamed(problem.model):
        message = (
            f"these nodes have no start value, and start at 0, where MaBoSS would draw one: {listed(unnamed)}"
        )
        warn(located(message, last_path))
    return start
