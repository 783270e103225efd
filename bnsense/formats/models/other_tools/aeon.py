"""AEON's format: regulations such as `a -> b`, and rules such as `$b: a & !c`."""

from __future__ import annotations

import re
from dataclasses import replace

from bnsense.errors import Error, located
from bnsense.formats.models.model_file import ModelFile
from bnsense.formats.models.rules.statements import Statement, assemble, content_lines, node_name
from bnsense.logic.tokens import CONSTANTS
from bnsense.messages import Message, Option
from bnsense.network.problem import Problem

_AS_AN_INPUT = Message("here it is a known input, unless you give ", Option("input_mode", "hidden"))
_RULE = re.compile(r"\$[^=]*(?::|$)")
_NO_CONSTANT_TO_AEON = re.compile(r"\b(?:TRUE|FALSE)\b")
_REGULATION = re.compile(r"\s*(\w+)\s*-[>|?]\??\s*(\w+)")


def recognises(file: ModelFile) -> bool:
    """Say whether a file is AEON's, by its extension or its first lines."""
    return file.extension == ".aeon" or any(
        _RULE.match(line) or _REGULATION.fullmatch(line) for line in file.first_lines
    )


def read(file: ModelFile) -> Problem:
    """Read the rules. A name with regulators but no rule is an unknown function, which is refused."""
    text, path = file.text, file.path
    rules: list[Statement] = []
    regulated: dict[str, int] = {}
    regulators: dict[str, None] = {}
    for number, line in content_lines(text, path):
        node, colon, rule = line.lstrip().partition(":")
        if node.startswith("$") and colon:
            rules.append((number, node_name(node[1:], path, number), rule))
        elif regulation := _REGULATION.fullmatch(line):
            for name in regulation.groups():
                if name.lower() in CONSTANTS:
                    raise Error(
                        f'"{name}" is a variable here, and a constant in a rule', path, number, "rename it"
                    )
            regulators[regulation[1]] = None
            regulated.setdefault(regulation[2], number)
        else:
            raise Error("this line is neither a regulation `a -> b` nor a rule `$b: a`", path, number)
    nodes = {node for _, node, _ in rules}
    for node, number in regulated.items():
        if node not in nodes:
            cause = f'"{node}" has regulators but no rule, so its function is unknown'
            cause = cause if rules else f"this is a wiring with no rules: {cause}"
            raise Error(cause, path, number, f"add a line `${node}: …`")
    problem = assemble(path, rules, dialect="aeon", numbered=set(filter(str.isdigit, regulators)))
    idle = [name for name in regulators if name not in nodes]
    inputs = tuple(dict.fromkeys([*problem.model.inputs, *idle]))
    warnings = [
        located(
            Message(f'"{name}" is in no regulation, so to AEON it is an unknown constant; ', _AS_AN_INPUT),
            path,
        )
        for name in inputs
        if regulators and name not in regulators
    ]
    for line_number, _, rule in rules:
        if word := _NO_CONSTANT_TO_AEON.search(rule):
            message = f'"{word[0]}" is read as a constant, but AEON takes only "{word[0].lower()}" for one'
            warnings.append(located(message, path, line_number))
    return replace(problem, model=replace(problem.model, inputs=inputs)).with_warnings(warnings)
