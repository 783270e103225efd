"""Whatever a user may give as the variants of a model."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from itertools import starmap
from typing import Any

from bnsense.errors import Error, Warn, did_you_mean, listed, located, wrong_type
from bnsense.formats.changes.kinds import VARIANTS
from bnsense.formats.changes.notation import Notation
from bnsense.formats.changes.reader import NamedChanges, read_changes
from bnsense.formats.files import source
from bnsense.formats.files.archives import is_workbook
from bnsense.formats.models.folders import is_a_model_and_no_table
from bnsense.formats.models.other_tools.ginsim_mutants import listed_mutants
from bnsense.formats.variants.ensembles import ensemble_of, models_among, name_of
from bnsense.formats.variants.file_sets import FileSet, files_in_archive, files_in_folder
from bnsense.formats.variants.maboss_mutants import are_configurations, changes_in_configurations
from bnsense.messages import Message, Option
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
        return _from_files(files_in_folder(path, fetch), problem, as_read, warn)
    try:
        data = fetch(path)
    except Error as error:
        error.hint = error.hint or did_you_mean(path, VARIANT_WORDS)
        raise
    if is_a_model_and_no_table(path, data):
        hint = Message(
            "put the models in a folder; for the mutants of a GINsim file, use ",
            Option("variants", "listed"),
            " on that file",
        )
        raise Error("this is one model, and not a list of variants", path, hint=hint)
    if source.is_zip(data) and not is_workbook(data):
        return _from_files(files_in_archive(data, path, fetch, warn), problem, as_read, warn)
    if are_configurations([path]):
        return _from_files(FileSet(path, "file", {path: len(data)}, lambda _: data), problem, as_read, warn)
    return _from_a_table(source.Fetched(path, data), problem.model, warn)


def _from_files(files: FileSet, problem: Problem, as_read: Model, warn: Warn) -> Variants:
    if are_configurations(files.sizes):
        return _mutants(changes_in_configurations(files, problem, warn), problem.model, files.root, warn)
    return ensemble_of(models_among(files, problem, warn), problem, as_read)


def _from_fixes(given: Mapping[Any, Any], model: Model) -> Variants:
    check_number(len(given))
    found, notation = [], Notation(model)
    for name, fixes in given.items():
        if hasattr(fixes, "items"):
            levels = [(str(node), str(level)) for node, level in fixes.items()]
        elif isinstance(fixes, str) or (
            isinstance(fixes, Iterable) and all(isinstance(f, str) for f in fixes)
        ):
            levels = assignments(fixes, f'the variant "{name}"')
        else:
            raise wrong_type(fixes, f'the variant "{name}"', _SOURCES)
        if levels or str(name).casefold() != WILD_TYPE:
            found.append(mutant(str(name), starmap(notation.plain, levels), model))
    return mutants(found)


def _from_a_table(table: Any, model: Model, warn: Warn) -> Variants:
    named, path = read_changes(table, model, VARIANTS, warn)
    return _mutants(named, model, path, warn)


def _mutants(named: NamedChanges, model: Model, path: str, warn: Warn) -> Variants:
    named = {name: changes for name, changes in named.items() if changes or name.casefold() != WILD_TYPE}
    unchanged = [f'"{name}"' for name, changes in named.items() if not changes]
    if unchanged:
        message = f"these variants change no node, and so are like the wild type: {listed(unchanged)}"
        warn(located(message, path))
    return mutants([mutant(name, changes, model) for name, changes in named.items()])
