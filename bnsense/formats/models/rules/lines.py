"""The lines of a rule file that say something, and the name at the start of each."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator

from bnsense.errors import Error
from bnsense.formats.models.rules.loose_rules import spaced_name
from bnsense.formats.models.rules.statements import MAX_RULES, too_many_rules
from bnsense.logic.tokens import is_printable, name_in

TextLine = tuple[int, str]
_CONTENT = re.compile(r"^[ \t]*[^#\s]", re.MULTILINE)


def content_lines(text: str, path: str) -> Iterator[TextLine]:
    """Yield each line's number and text, without comments, and skipping rows that hold nothing."""
    if text.count("\n") > MAX_RULES and sum(1 for _ in _CONTENT.finditer(text)) > MAX_RULES + 1:
        raise too_many_rules(path)
    number = start = 0
    while start < len(text):
        # In slices, so that a large file is never held twice.
        end = text.find("\n", start + io.DEFAULT_BUFFER_SIZE * 8)
        end = len(text) if end < 0 else end
        for line in text[start:end].split("\n"):
            number += 1
            if "#" in line:
                line = line.partition("#")[0]
            if line.strip(' \t\f\v,;"') and not line.startswith("//"):
                yield number, line.rstrip()
        start = end + 1


def node_name(text: str, path: str, line: int) -> str:
    name = text.strip()
    if name.isidentifier() or name in ("", "0", "1") or not is_printable(name):
        return name
    found = name_in(name) or spaced_name(name)
    if found is None:
        hint = "a name holds no bracket or operator: write _ in their place"
        raise Error(f'"{name}" cannot be the name of a node', path, line, hint)
    return found
