"""Read treatments: from a list such as `A=0,B=1`, from a table, or from Python's values."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from itertools import starmap
from typing import Any

from bnsense.errors import Error, Warn, error_at, listed, located, wrong_type
from bnsense.formats.changes.kinds import TREATMENTS
from bnsense.formats.changes.notation import Notation, Written, is_gap
from bnsense.formats.changes.reader import read_changes
from bnsense.formats.files import source
from bnsense.formats.models.folders import is_a_model_and_no_table
from bnsense.messages import Message, Option
from bnsense.network.model import Model
from bnsense.network.names import assignments
from bnsense.network.treatments import (
    Treatment,
    Treatments,
    check_number_of_treatments,
    names_a_table,
    treatment,
)

_SOURCES = 'give "A=0,B=1", a path, a data frame, or a dict such as {"MEK inhibitor": {"MEK": 0}}'


def read_treatments(given: Any, model: Model, fetch: source.Fetch, warn: Warn) -> Treatments:
    """Read the treatments of a model. Each item of a list is one treatment, or a table of several."""
    sources = given if isinstance(given, list | tuple) else [given]
    by_name: dict[str, Treatment] = {}
    for each in sources:
        for found in _from_one_source(each, model, fetch, warn):
            if by_name.setdefault(found.name, found) != found:
                raise error_at(found.name, f'two different treatments are named "{found.name}"')
            check_number_of_treatments(len(by_name))
    if not by_name:
        raise Error(Message("there is no treatment in ", Option("treat")), hint=_SOURCES)
    if idle := [f'"{each.name}"' for each in by_name.values() if not each.changes]:
        cause = "these treatments change nothing, so the markers must tell the fate that a cell has already"
        warn(located(f"{cause}: {listed(idle)}", model.path))
    return tuple(by_name.values())


def _from_one_source(given: Any, model: Model, fetch: source.Fetch, warn: Warn) -> list[Treatment]:
    if isinstance(given, str) and not names_a_table(given):
        return [_named_after_its_changes(assignments(given, "the treatment"), model)]
    if isinstance(given, Mapping):
        return _from_a_mapping(given, model)
    if isinstance(given, str | os.PathLike):
        given = _fetched(os.fspath(given), model, fetch)
    elif not hasattr(given, "itertuples"):
        raise wrong_type(given, "treat", _SOURCES)
    named, _ = read_changes(given, model, TREATMENTS, warn)
    return [treatment(name, levels, model) for name, levels in named.items()]


def _fetched(path: str, model: Model, fetch: source.Fetch) -> source.Fetched:
    try:
        data = fetch(path)
    except Error as error:
        example = f"{path}=0" if Notation(model).is_node(path) else "A=0,B=1"
        error.hint = Message("give a table of treatments, or one such as ", Option("treat", example))
        raise
    if is_a_model_and_no_table(path, data):
        hint = "write a line treatment,node,level for each node that a treatment holds"
        raise Error("this is a model, and not a table of treatments", path, hint=hint)
    return source.Fetched(path, data)


def _named_after_its_changes(levels: Iterable[Written], model: Model) -> Treatment:
    plain = list(dict.fromkeys(starmap(Notation(model).plain, levels)))
    return treatment(",".join(f"{subject}={level}" for subject, level in plain), plain, model)


def _from_a_mapping(given: Mapping[Any, Any], model: Model) -> list[Treatment]:
    """Read the levels of one treatment, or else the names of several with the levels of each."""
    if given and all(map(_is_a_level, given.values())):
        return [_named_after_its_changes(_levels_in(given), model)]
    check_number_of_treatments(len(given))
    plain = Notation(model).plain
    return [
        treatment(str(name), starmap(plain, _levels_of(name, levels)), model)
        for name, levels in given.items()
    ]


def _is_a_level(value: object) -> bool:
    if isinstance(value, str):
        return bool(value) and "=" not in value
    return not isinstance(value, Iterable)


def _levels_of(name: object, levels: Any) -> Sequence[Written]:
    role = f'the treatment "{name}"'
    if hasattr(levels, "items"):
        return [(subject, level) for subject, level in _levels_in(levels) if not is_gap(level)]
    if isinstance(levels, Iterable) and all(isinstance(each, str) for each in levels):
        return assignments(levels, role)
    raise wrong_type(levels, role, _SOURCES)


def _levels_in(levels: Mapping[Any, Any]) -> list[Written]:
    return [(str(subject), str(level)) for subject, level in levels.items()]
