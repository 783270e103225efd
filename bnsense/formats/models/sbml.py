"""Read SBML-qual. libsbml is native code that recurses, so it runs where a crash costs one model only."""

from __future__ import annotations

import json
import os
import re
import sys
from collections import Counter
from typing import Any

from bnsense.errors import Error
from bnsense.formats.models.model_file import ModelFile
from bnsense.formats.models.notes import read_notes
from bnsense.formats.models.settings import apply_settings
from bnsense.formats.models.statements import assemble
from bnsense.logic.diagnosis import BOOLEANISE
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
        raise Error(record["error"], path, record["line"], BOOLEANISE if record["multi_valued"] else None)
    ours = _NOTES.search(text)
    names = _names(record["species"], as_they_are=bool(ours))
    quoted = {json.dumps(key): json.dumps(name) for key, name in names.items()}
    statements = [
        (line, names[key], re.sub('"[^"]*"', lambda match: quoted[match[0]], rule))
        for line, key, rule in record["rules"]
    ]
    problem = assemble(path, statements, names.values())
    if not ours:
        return problem
    notes = read_notes("\n" * text.count("\n", 0, ours.start()) + html.unescape(ours[1]), path)
    designed = notes.pop("designed", None) is not None
    return apply_settings(problem, notes, designed)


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
