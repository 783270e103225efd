"""Read SBML-qual. libsbml is native code that recurses, so it runs where a crash costs one model only."""

from __future__ import annotations

import json
import os
import re
import sys
from collections import Counter
from itertools import combinations
from typing import Any

from bnsense.errors import Error, located
from bnsense.formats.models.model_file import ModelFile
from bnsense.formats.models.notes import read_notes
from bnsense.formats.models.settings import apply_settings
from bnsense.formats.models.statements import Statement, assemble
from bnsense.logic.diagnosis import BOOLEANISE
from bnsense.logic.parser import parse
from bnsense.logic.support import is_always
from bnsense.logic.tokens import is_printable, made_bare
from bnsense.network.problem import Problem

# By path, since `-m` would import whatever a folder of models happens to hold.
_EXTRACTOR = [sys.executable, os.path.join(os.path.dirname(__file__), "sbml_extractor.py")]
_NOTES = re.compile(r"<bnsense:notes [^<>]*>([^<]*)<")


def recognises(file: ModelFile) -> bool:
    return file.is_markup and bool(re.search(r"<(?:\w+:)?sbml\b|<!ENTITY", file.start))


def read(file: ModelFile) -> Problem:
    import html  # Like subprocess, too slow to import for every other format.

    text, path = file.text, file.path
    if declaration := re.search(r"<!ENTITY|<!DOCTYPE[^<>]*(?:SYSTEM|PUBLIC)", text):
        line = text.count("\n", 0, declaration.start()) + 1
        cause = "XML entities are refused: they can expand past any limit, or name other files"
        raise Error(cause, path, line, "delete the DOCTYPE, which SBML does not use")
    record = _extract(text, path)
    if "error" in record:
        raise Error(record["error"], path, record["line"])
    ours = _NOTES.search(text)
    problem = _problem(record["species"], record["transitions"], path, names_are_ours=bool(ours))
    if not ours:
        return problem
    notes = read_notes("\n" * text.count("\n", 0, ours.start()) + html.unescape(ours[1]), path)
    designed = notes.pop("designed", None) is not None
    return apply_settings(problem, notes, designed)


def _problem(species: dict[str, Any], transitions: list[Any], path: str, names_are_ours: bool) -> Problem:
    names = _names({key: each["name"] for key, each in species.items()}, names_are_ours)
    highest = {key: each["used"] if each["max"] is None else each["max"] for key, each in species.items()}
    for key, level in highest.items():
        if level > 1:
            cause = f'"{key}" reaches level {level}, and multi-valued models are not supported'
            raise Error(cause, path, species[key]["line"], BOOLEANISE)

    def bit(match: re.Match[str]) -> str:
        key, level = match[1], int(match[2])
        return "1" if level == 0 else "0" if level > max(highest[key], 1) else json.dumps(names[key])

    statements: list[Statement] = []
    warnings = []
    for transition in transitions:
        line, name, default = transition["line"], names[transition["target"]], transition["default"]
        if default is None:
            warnings.append(located(f'the rule of "{name}" is empty, so it is an input', path, line))
            continue
        terms = [
            (level, re.sub(r'"([^"]*):(\d+)"', bit, condition)) for level, condition in transition["terms"]
        ]
        if _overlap(terms):
            doubt = (
                f'two terms of "{name}" with different levels can hold at once; '
                "one that is not the default wins"
            )
            warnings.append(located(doubt, path, line))
        condition = " | ".join(condition for level, condition in terms if level != default) or "0"
        statements.append((line, name, f"!({condition})" if default else condition))
    ruled = {name for _, name, _ in statements}
    statements += [
        (species[key]["line"], name, "0")
        for key, name in names.items()
        if not highest[key] and name not in ruled
    ]
    problem = assemble(path, statements, names.values())
    inputs = set(problem.model.inputs)
    given = [
        f"{name}={species[key]['constant']}"
        for key, name in names.items()
        if name in inputs and species[key]["constant"] is not None
    ]
    if given:
        warnings.append(
            located(
                "constant species are inputs; to hold them at the file's levels, "
                f"use --fix {','.join(given)}",
                path,
            )
        )
    return problem.with_warnings(warnings)


def _overlap(terms: list[tuple[int, str]]) -> bool:
    """Say whether terms for two levels can hold at once, which the specification forbids."""
    levels = sorted({level for level, _ in terms})
    conditions = [" | ".join(text for level, text in terms if level == wanted) for wanted in levels]
    return any(
        not is_always(parse(f"({one}) & ({other})").shape, 0) for one, other in combinations(conditions, 2)
    )


def _extract(text: str, path: str) -> dict[str, Any]:
    import subprocess

    # The text is decoded already, so whatever encoding it declares no longer holds.
    xml = '<?xml version="1.0" encoding="UTF-8"?>' + re.sub(r"\A(\s*)<\?xml[^<>]*\?>", r"\1", text)
    process = subprocess.run(_EXTRACTOR, input=xml.encode(), capture_output=True, check=False)
    if process.returncode == 0:
        record: dict[str, Any] = json.loads(process.stdout)
        return record
    reason = process.stderr.decode(errors="replace").strip().rpartition("\n")[2] or "it crashed"
    raise Error(
        f"libsbml could not read this file: {reason}", path, hint="export the model as .bnet or .aeon"
    )


def _names(labels: dict[str, str], as_they_are: bool) -> dict[str, str]:
    """Call each species by its label, with _ for spaces and operators, or by its id if that is not unique."""
    wishes = {key: label if as_they_are else made_bare(label) for key, label in labels.items()}
    wishes = {key: wish if wish.strip() and is_printable(wish) else key for key, wish in wishes.items()}
    while repeated := {wish for wish, count in Counter(wishes.values()).items() if count > 1}:
        wishes = {key: key if wish in repeated else wish for key, wish in wishes.items()}
    return wishes
