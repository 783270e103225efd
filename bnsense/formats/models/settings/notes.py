"""The `# bnsense: key value` comments in the files that we write. Each value is one line of JSON."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from typing import Any

from bnsense.errors import Error, placed
from bnsense.formats.models.settings.keys import Tree
from bnsense.network.problem import Problem

# A file gets the lowest version that holds it, so that earlier releases read as many as they can.
_VERSIONS = ("1", "2", "3")
_NOTE = re.compile(r"^[ \t]*# bnsense: (\w+) +([\[{\"\d].*|true)$", re.MULTILINE)


def write_notes(problem: Problem, notes: Mapping[str, Any]) -> str:
    question = problem.question
    version = (
        3 if question.fates or question.stimulus else 2 if question.targets or problem.model.levels else 1
    )
    # ASCII only, so that no other tool trips over a comment.
    return "".join(
        f"# bnsense: {key} {json.dumps(value)}\n" for key, value in {"format": version, **notes}.items()
    )


def read_notes(text: str, path: str) -> dict[str, Tree]:
    """Return each key's value, as text that knows its line."""
    notes: dict[str, Tree] = {}
    line, counted = 1, 0
    for match in _NOTE.finditer(text) if "# bnsense: " in text else ():
        line, counted = line + text.count("\n", counted, match.start()), match.start()
        try:
            value = json.loads(match[2])
        except (ValueError, RecursionError):
            raise Error("this bnsense comment is damaged", path, line, "design the sensors again") from None
        if match[1] in notes:
            raise Error(f'a second bnsense comment "{match[1]}"', path, line, "a file holds one model")
        if match[1] == "format":
            check_version(value, line, path)
        notes[placed(match[1], path, line)] = _as_tree(value, path, line)
    notes.pop("format", None)
    return notes


def check_version(version: object, line: int | None, path: str) -> None:
    if str(version) not in _VERSIONS:
        raise Error(f"format {version} is not one that this release reads", path, line, "upgrade bnsense")


def _as_tree(value: Any, path: str, line: int, depth: int = 0) -> Tree:
    if depth < 3 and isinstance(value, dict):
        return {placed(key, path, line): _as_tree(item, path, line, depth + 1) for key, item in value.items()}
    if depth < 3 and isinstance(value, list):
        return [_as_tree(item, path, line, depth + 1) for item in value]
    return placed(str(value), path, line)
