"""From the rules that any text format states to a network."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain, filterfalse

from bnsense.errors import Error, located
from bnsense.formats.models.typing_slips import check_inputs
from bnsense.logic.function import Function
from bnsense.logic.parser import ExpressionError, parse
from bnsense.logic.tokens import CONSTANTS, is_node_name, is_printable
from bnsense.network.model import Model
from bnsense.network.problem import Problem

MAX_RULES = 5_000_000
Statement = tuple[int | None, str, str]
"""A line number, a node, and the text of its rule."""


def assemble(
    path: str, statements: Iterable[Statement], declared: Iterable[str] = (), *, aeon: bool = False
) -> Problem:
    """Parse the rules. Inputs are the `declared` names without a rule, then the others as they appear."""
    stated: dict[str, Statement] = {}
    repeats = []
    for statement in statements:
        if stated.setdefault(statement[1], statement) is not statement:
            repeats.append(statement)
    if not stated:
        raise Error("no rules found", path, hint="write one rule on each line, such as `A, B & !C`")
    if len(stated) > MAX_RULES:
        raise too_many_rules(path)

    def read(line: int | None, node: str, text: str) -> Function:
        if not node.isidentifier() or node.lower() in CONSTANTS:
            _check_node_name(node, path, line)
        try:
            return parse(text, stated, aeon=aeon)
        except ExpressionError as fault:
            near = None if len(text) < 100 else f"… {text[max(0, fault.offset - 35) : fault.offset + 35]} …"
            raise Error(f'in the rule of "{node}": {fault.cause}', path, line, fault.hint, near) from None

    rules = {node: read(*statement) for node, statement in stated.items()}
    warnings = []
    for line, node, text in repeats:
        first = stated[node][0]
        if read(line, node, text) != rules[node]:
            raise Error(
                f'"{node}" already has a rule, on line {first}', path, line, "join the two rules with |"
            )
        warnings.append(located(f'the rule of "{node}" is repeated from line {first}', path, line))
    for name in (declared := dict.fromkeys(declared)):
        if not is_node_name(name):
            raise Error(f'"{name}" cannot be the name of an input', path, getattr(name, "line", None))
    declared = dict.fromkeys(map(str, declared))
    mentioned = chain.from_iterable(rule.names for rule in rules.values())
    inputs = tuple(dict.fromkeys(filterfalse(rules.__contains__, chain(declared, mentioned))))
    if inputs:
        open_names = set(inputs).difference(declared)
        lines = {
            name: stated[node][0]
            for node, rule in reversed(rules.items())
            for name in rule.names
            if name in open_names
        }
        warnings += check_inputs(path, {name: lines[name] for name in inputs if name in lines}, rules, inputs)
    return Problem(Model(path, rules, inputs), warnings=tuple(warnings))


def too_many_rules(path: str) -> Error:
    return Error(f"the file has more than {MAX_RULES:,} rules, which is the limit", path)


def _check_node_name(node: str, path: str, line: int | None) -> None:
    if node.lower() in CONSTANTS:
        raise Error(f'"{node}" is a constant, and cannot have a rule', path, line, "rename the node")
    if not node.strip():
        raise Error("a rule has no node name", path, line)
    if not is_printable(node):
        raise Error(f'the name "{node}" holds a control character', path, line, "type the name again")
