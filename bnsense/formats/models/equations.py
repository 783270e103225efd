"""Rules as equations: `A = B AND NOT C`, `A(t+1) = B(t)`, and BooleanNet's `A *= B and not C`."""

from __future__ import annotations

import re

from bnsense.errors import Error
from bnsense.formats.models.lines import content_lines, node_name
from bnsense.formats.models.model_file import ModelFile
from bnsense.formats.models.statements import Statement, assemble
from bnsense.network.problem import Problem

_RANK = re.compile(r"\s*\d+\s*:")
_NEXT_STEP = re.compile(r"\(\s*t\s*\+\s*1\s*\)$|\[\s*t\s*\+\s*1\s*\]$")
_THIS_STEP = re.compile(r"\(\s*t\s*\)|\[\s*t\s*\]")
_START_VALUE = re.compile(r"true|false|random|[01]|\([\d.,\s]*\)", re.IGNORECASE)


def recognises(file: ModelFile) -> bool:
    return any(re.match(r"[^,;=]+=(?!>)", line) for line in file.first_lines)


def read(file: ModelFile) -> Problem:
    """Where some rules have `*=`, a plain `=` gives a start value. Start values and ranks are ignored."""
    text, path = file.text, file.path
    starred: list[Statement] = []
    plain: list[Statement] = []
    for number, line in content_lines(text, path):
        left, equals, right = line.rstrip(";").partition("=")
        if not equals:
            raise Error(
                "this line is not a rule", path, number, "write `node = expression`, or start it with #"
            )
        left = left.strip()
        if left.endswith("*"):
            rank = _RANK.match(left)
            starred.append((number, node_name(left[rank.end() if rank else 0 : -1], path, number), right))
            continue
        if step := _NEXT_STEP.search(left):
            left, right = left[: step.start()], _THIS_STEP.sub("", right)
        plain.append((number, node_name(left, path, number), right))
    if not starred:
        return assemble(path, plain)
    for line_number, node, rest in plain:
        if not _START_VALUE.fullmatch(rest.rpartition("=")[2].strip()):
            hint = f"write `{node} *= …` for a rule; a start value is True, False or Random"
            raise Error(f'this line of "{node}" is neither a rule nor a start value', path, line_number, hint)
    return assemble(path, starred)
