"""AEON's format: regulations such as `a -> b`, and rules such as `$b: a & !c`."""

from __future__ import annotations

import re
from dataclasses import replace

from bnsense.errors import Error
from bnsense.formats.lines import content_lines, node_name
from bnsense.formats.rulebook import Statement, assemble
from bnsense.network.network import Network

REGULATION = re.compile(r"\s*(\w+)\s*-[>|?]\??\s*(\w+)")


def read(text: str, path: str) -> Network:
    """A name with regulators but no rule stands for an unknown function, which is refused."""
    rules: list[Statement] = []
    regulated: dict[str, int] = {}
    regulators: dict[str, None] = {}
    for number, line in content_lines(text, path):
        node, colon, rule = line.lstrip().partition(":")
        if node.startswith("$") and colon:
            rules.append((number, node_name(node[1:], path, number), rule))
        elif regulation := REGULATION.fullmatch(line):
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
    network = assemble(path, rules, aeon=True)
    idle = [name for name in regulators if name not in nodes]
    return replace(network, inputs=tuple(dict.fromkeys([*network.inputs, *idle])))
