"""Read SBML-qual. libsbml is native code that recurses, so it runs where a crash costs one model only."""

from __future__ import annotations

import html
import re
from typing import Any

from bnsense.errors import Error, located
from bnsense.formats.models.model_file import ModelFile
from bnsense.formats.models.native.settings import apply_settings, read_notes
from bnsense.formats.models.refusals import entities_refused
from bnsense.formats.models.rules.identifiers import distinct_names
from bnsense.formats.models.rules.target_levels import Component, Target, assemble_levels, can_overlap
from bnsense.messages import Message, Option
from bnsense.network.problem import Problem

_NOTES = re.compile(r"<bnsense:notes [^<>]*>([^<]*)<")


def read(file: ModelFile) -> Problem:
    """Read the qualitative species and transitions, and any settings that we wrote into the notes."""
    text, path = file.text, file.path
    if declaration := re.search(r"<!ENTITY|<!DOCTYPE[^<>]*(?:SYSTEM|PUBLIC)", text):
        line = text.count("\n", 0, declaration.start()) + 1
        raise entities_refused(path, line)
    record = _extract(text, path)
    if "error" in record:
        raise Error(record["error"], path, record["line"])
    ours = _NOTES.search(text)
    problem = _problem(record["species"], record["transitions"], path, names_are_ours=bool(ours))
    if not ours:
        return problem
    notes = read_notes("\n" * text.count("\n", 0, ours.start()) + html.unescape(ours[1]), path)
    designed = notes.pop("designed", None)
    return apply_settings(problem, notes, designed)


def _problem(species: dict[str, Any], transitions: list[Any], path: str, names_are_ours: bool) -> Problem:
    names = distinct_names({key: each["name"] for key, each in species.items()}, as_they_are=names_are_ours)
    components = {key: Component(names[key], _highest(each), each["line"]) for key, each in species.items()}
    targets, warnings = [], []
    for transition in transitions:
        key, line, terms = transition["target"], transition["line"], transition["terms"]
        if transition["default"] is None:
            warnings.append(located(f'the rule of "{names[key]}" is empty, so it is an input', path, line))
            continue
        targets.append(Target(key, line, terms, transition["default"]))
    ruled = {target.component for target in targets}
    targets += [
        Target(key, each.line, ())
        for key, each in components.items()
        if not each.highest and key not in ruled
    ]
    problem = assemble_levels(path, components, targets)
    for target in targets:
        if can_overlap(target.terms, components):
            message = (
                f'two terms of "{names[target.component]}" can hold at once; '
                "a level below the default wins, or else the highest"
            )
            warnings.append(located(message, path, target.line))
    inputs = set(problem.model.inputs)
    held = [
        f"{names[key]}={each['constant']}"
        for key, each in species.items()
        if names[key] in inputs and each["constant"] is not None
    ]
    if held:
        warnings.append(
            located(
                Message(
                    "constant species are inputs; for the file's levels, use ", Option("fix", ",".join(held))
                ),
                path,
            )
        )
    return problem.with_warnings(warnings)


def _highest(species: dict[str, Any]) -> int:
    """Without maxLevel, take as bioLQM does the highest level of its rule, or for an input of any test."""
    return int(species["max"] if species["max"] is not None else (species["reached"] or species["tested"]))


def _extract(text: str, path: str) -> dict[str, Any]:
    from bnsense.formats.models.sbml.process import extract  # subprocess is slow to import.

    # The text is decoded already, so whatever encoding it declares no longer holds.
    record = extract(
        '<?xml version="1.0" encoding="UTF-8"?>' + re.sub(r"\A(\s*)<\?xml[^<>]*\?>", r"\1", text)
    )
    if "unloadable" in record:
        hint = "on Linux it needs expat; on Debian or Ubuntu: apt-get install libexpat1"
        raise Error(f"libsbml, which reads SBML, cannot be loaded: {record['unloadable']}", path, hint=hint)
    if "fault" in record:
        raise Error(
            f"libsbml could not read this file: {record['fault']}",
            path,
            hint="export the model as .bnet or .aeon",
        )
    return record
