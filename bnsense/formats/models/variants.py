"""Whatever a user may give as the variants of a model."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, partial
from typing import Any

from bnsense.errors import Error, Warn, did_you_mean, listed, located, placed, warn_of_each, wrong_type
from bnsense.formats.files import source
from bnsense.formats.models.ensembles import ensemble_of, models_in_archive, models_in_folder, name_of
from bnsense.formats.models.folders import is_model
from bnsense.formats.models.ginsim_mutants import listed_mutants
from bnsense.formats.tables.layout import number_in
from bnsense.formats.tables.sheets import Line, unguarded
from bnsense.formats.tables.sources import rows_of
from bnsense.formats.tables.titles import Spellings, respelt
from bnsense.network.model import Model
from bnsense.network.names import assignments
from bnsense.network.problem import Problem
from bnsense.network.variants import (
    VARIANT_WORDS,
    WILD_TYPE,
    Variants,
    check_number,
    knockouts,
    mutant,
    mutants,
)

_TITLES = (
    re.compile(
        r"(?:variant|mutant|mutation|treatment|drug|condition|perturbation|genotype|name)s?", re.IGNORECASE
    ),
    re.compile(r"(?:node|gene|target|component|protein|species)s?", re.IGNORECASE),
    re.compile(r"(?:level|value|state)s?", re.IGNORECASE),
)
_ROW = "write a line variant,node,level for each node that a variant holds"
_SOURCES = 'give a path, "knockouts", "listed", a dict such as {"p53 KO": {"p53": 0}}, or a list of networks'


def read_variants(given: Any, problem: Problem, as_read: Model, fetch: source.Fetch, warn: Warn) -> Variants:
    """Read the variants of a problem. `as_read` is its model before any option changed it.

    From Python, `given` may also be a data frame, a map of names to fixes or to models, or a list of models.
    """
    if isinstance(given, str) and given.lower() == "knockouts":
        return knockouts(problem.model, problem.question.targets)
    if isinstance(given, str) and given.lower() == "listed":
        return listed_mutants(problem, warn)
    if isinstance(given, str | os.PathLike):
        return _from_a_path(os.fspath(given), problem, as_read, fetch, warn)
    if hasattr(given, "itertuples"):
        return _from_a_table(given, problem.model, warn)
    if isinstance(given, Mapping) and not any(isinstance(each, Model) for each in given.values()):
        return _from_fixes(given, problem.model)
    if isinstance(given, Mapping) and all(isinstance(each, Model) for each in given.values()):
        return ensemble_of([(str(name), model) for name, model in given.items()], problem, as_read)
    if isinstance(given, list) and all(isinstance(each, Model) for each in given):
        names = (
            f"model {place}" if each.path[0] == "<" else name_of(each.path)
            for place, each in enumerate(given, 1)
        )
        return ensemble_of(list(zip(names, given)), problem, as_read)
    raise wrong_type(given, "variants", _SOURCES)


def _from_a_path(path: str, problem: Problem, as_read: Model, fetch: source.Fetch, warn: Warn) -> Variants:
    if os.path.isdir(path):
        return ensemble_of(models_in_folder(path, fetch, warn), problem, as_read)
    try:
        data = fetch(path)
    except Error as error:
        error.hint = error.hint or did_you_mean(path, VARIANT_WORDS)
        raise
    if is_model(path, lambda _: data) and not path.lower().removesuffix(".gz").endswith(".txt"):
        hint = (
            "put the models in a folder; for the mutants of a GINsim file, use --variants listed on that file"
        )
        raise Error("this is one model, and not a list of variants", path, hint=hint)
    if source.is_plain_archive(data):
        return ensemble_of(models_in_archive(data, path, warn), problem, as_read)
    return _from_a_table(source.Fetched(path, data), problem.model, warn)


def _from_fixes(given: Mapping[Any, Any], model: Model) -> Variants:
    check_number(len(given))
    found = []
    for name, fixes in given.items():
        if hasattr(fixes, "items"):
            levels = [(str(node), level) for node, level in fixes.items()]
        elif isinstance(fixes, str) or (
            isinstance(fixes, Iterable) and all(isinstance(f, str) for f in fixes)
        ):
            levels = assignments(fixes, f'the variant "{name}"')
        else:
            raise wrong_type(fixes, f'the variant "{name}"', _SOURCES)
        if levels or str(name).casefold() != WILD_TYPE:
            found.append(mutant(str(name), levels, model))
    return mutants(found)


def _from_a_table(table: Any, model: Model, warn: Warn) -> Variants:
    lines, path, warnings = rows_of(table)
    warn_of_each(warnings, warn)
    name_for = cache(partial(respelt, spellings=Spellings(model.all_names)))
    columns, rows = _layout([(line, cells) for line, cells in lines if any(cells)])
    levels: dict[str, list[tuple[str, str]]] = {}
    for line, cells in rows:
        if columns == (0, 1, 2) and len(cells) < 3 and cells[1:]:
            raise Error("expected a variant, a node and its level", path, line, _ROW)
        name, node, level = (unguarded("".join(cells[column : column + 1])) for column in columns)
        has_no_change = node.lower() in ("", "nan", "none") and level.lower() in ("", "nan", "none")
        if not name or not (has_no_change or (node and level)):
            raise Error("expected a variant, a node and its level", path, line, _ROW)
        if has_no_change and name.casefold() == WILD_TYPE:
            continue
        own = levels.setdefault(placed(name, path, line), [])
        check_number(len(levels), path)
        if not has_no_change:
            level = f"{number:g}" if (number := number_in(level)) is not None else level
            own.append((placed(name_for(node), path, line), placed(level, path, line)))
    if not any(levels.values()):
        raise Error("this table changes no node", path, hint=_ROW)
    if unchanged := [f'"{name}"' for name, own in levels.items() if not own]:
        warn(
            located(
                f"these variants change no node, and so are like the wild type: {listed(unchanged)}", path
            )
        )
    return mutants([mutant(name, own, model) for name, own in levels.items()])


def _layout(rows: list[Line]) -> tuple[Sequence[int], list[Line]]:
    """Return the columns of the variants, the nodes and the levels, and the rows below any header."""
    for place, (_, cells) in enumerate(rows):
        found = [[column for column, cell in enumerate(cells) if title.fullmatch(cell)] for title in _TITLES]
        if all(found):
            return [own[0] for own in found], rows[place + 1 :]
        if any(cell[:1].isdigit() for cell in cells[2:3]):
            break
    return (0, 1, 2), rows
