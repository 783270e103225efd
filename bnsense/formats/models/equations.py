"""Rules as equations: `A = B AND NOT C`, `A(t+1) = B(t)`, `A <- B`, `A: B`, and BooleanNet's `A *= B`."""

from __future__ import annotations

import re

from bnsense.errors import Error
from bnsense.formats.models.model_file import ModelFile
from bnsense.formats.models.rules.lines import content_lines, node_name
from bnsense.formats.models.rules.reporters import without_reporters
from bnsense.formats.models.rules.statements import Statement, assemble
from bnsense.network.problem import Problem

_RANK = re.compile(r"\s*\d+\s*:")
_NEXT_STEP = re.compile(r"\(\s*t\s*\+\s*1\s*\)$|\[\s*t\s*\+\s*1\s*\]$")
_THIS_STEP = re.compile(r"\(\s*t\s*\)|\[\s*t\s*\]")
_START_VALUE = re.compile(r"true|false|random|[01]|\([\d.,\s]*\)", re.IGNORECASE)


def recognises(file: ModelFile) -> bool:
    return _sign_of(file) is not None


def _sign_of(file: ModelFile) -> str | None:
    """Return the sign between a node and its rule. A colon may be in a name, so it must part every line."""
    lines = file.first_lines
    if any(re.match(r"(?:[^,;=]|(?<=\w);(?=\d))+=(?!>)", line) for line in lines):
        return "="
    for arrow in ("<-", "←"):
        if any(re.match(rf"[^,]+{arrow}(?!>)", line) for line in lines):
            return arrow
    if lines and all(re.match(r"[^,;\t]+:(?:[^,;\t]*;?$|[^,]*\()", line) for line in lines):
        return ":"
    return None


def read(file: ModelFile) -> Problem:
    """Read the equations.

    Where some rules have `*=`, a plain `=` gives a start value. Start values and ranks are ignored.

    `y(t) = …` beside `x(t+1) = …` is a sensor.
    """
    path, sign = file.path, _sign_of(file) or "="
    has_steps = False
    starred: list[Statement] = []
    plain: list[Statement] = []
    outputs: list[Statement] = []
    for number, line in content_lines(file.text, path):
        left, found, right = line.rstrip(";").partition(": " if sign == ":" and ": " in line else sign)
        if not found:
            hint = f"write `node {sign} expression`, or start it with #"
            raise Error("this line is not a rule", path, number, hint)
        left = left.removesuffix(" :").strip()
        if sign == "=":
            right = re.sub("->|→", " => ", re.sub("<->|↔", " <=> ", right))
        if (step := _THIS_STEP.search(left)) and step.end() == len(left):
            outputs.append((number, node_name(left[: step.start()], path, number), _THIS_STEP.sub("", right)))
            continue
        if left.endswith("*"):
            rank = _RANK.match(left)
            starred.append((number, node_name(left[rank.end() if rank else 0 : -1], path, number), right))
            continue
        if step := _NEXT_STEP.search(left):
            left, right, has_steps = left[: step.start()], _THIS_STEP.sub("", right), True
        plain.append((number, node_name(left, path, number), right))
    if outputs and (starred or not has_steps):
        hint = "write `x(t+1) = …` for a rule; `y(t) = …` beside such rules is a sensor"
        raise Error("this equation is for step t, and no rule is for step t+1", path, outputs[0][0], hint)
    if not starred:
        problem = assemble(path, plain + outputs, dialect="loose")
        return without_reporters(problem, {name: name for _, name, _ in outputs}, {}) if outputs else problem
    for line_number, node, rest in plain:
        if not _START_VALUE.fullmatch(rest.rpartition("=")[2].strip()):
            hint = f"write `{node} *= …` for a rule; a start value is True, False or Random"
            raise Error(f'this line of "{node}" is neither a rule nor a start value', path, line_number, hint)
    return assemble(path, starred, dialect="loose")
