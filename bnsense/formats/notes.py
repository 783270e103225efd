"""The `# bnsense: key value` comments in the files that we write. Each value is one line of JSON."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from typing import Any

from bnsense.errors import Error

FORMAT_VERSION = 1
_NOTE = re.compile(r"^[ \t]*# bnsense: (\w+) +([\[{\"\d].*|true)$", re.MULTILINE)


def write_notes(notes: Mapping[str, Any]) -> str:
    # ASCII only, so that no other tool trips over a comment.
    return "".join(
        f"# bnsense: {key} {json.dumps(value)}\n"
        for key, value in {"format": FORMAT_VERSION, **notes}.items()
    )


def read_notes(text: str, path: str) -> dict[str, tuple[Any, int]]:
    """Return each key's value and line."""
    notes: dict[str, tuple[Any, int]] = {}
    line, counted = 1, 0
    for match in _NOTE.finditer(text) if "# bnsense: " in text else ():
        line, counted = line + text.count("\n", counted, match.start()), match.start()
        try:
            value = json.loads(match[2])
        except (ValueError, RecursionError):
            raise Error("this bnsense comment is damaged", path, line, "design the sensors again") from None
        if match[1] in notes:
            raise Error(f'a second bnsense comment "{match[1]}"', path, line, "a file holds one model")
        notes[match[1]] = value, line
    if "format" in notes:
        check_version(*notes.pop("format"), path)
    return notes


def check_version(version: object, line: int | None, path: str) -> None:
    if str(version) != str(FORMAT_VERSION):
        raise Error(f"format {version} is not one that this release reads", path, line, "upgrade bnsense")
