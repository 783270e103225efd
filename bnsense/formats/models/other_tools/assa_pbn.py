"""The probabilistic networks of ASSA-PBN (Mizera, Pang, Su and Yuan, 2018), which bang reads too.

A file has a few settings, a list of the nodes, and for each node a block of lines such as `0.3 : B & !C`.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from itertools import chain

from bnsense.errors import Error, located
from bnsense.formats.models.model_file import ModelFile
from bnsense.formats.models.rules.probabilities import NUMBER, by_chance
from bnsense.formats.models.rules.statements import Statement, TextLine, assemble, content_lines
from bnsense.network.problem import Problem

_SETTING = re.compile(r"(type|n|perturbation)\s*=\s*(\S+)", re.IGNORECASE)
_BLOCK = re.compile(r"(node)\s+(\S+)|(nodeNames|npNode)", re.IGNORECASE)


def read(file: ModelFile) -> Problem:
    """Read the rules, in the order of the list of nodes. A listed name without a block is an input."""
    path = file.path
    lines = _lines(file)
    settings: dict[str, TextLine] = {}
    names: list[str] = []
    rules: dict[str, list[Statement]] = {}
    for number, line in lines:
        setting, block = _SETTING.fullmatch(line), _BLOCK.fullmatch(line)
        if setting:
            settings[setting[1].lower()] = number, setting[2]
        elif block is None:
            hint = "write the rules of a node between the lines `node A` and `endNode`"
            raise Error("this line is no setting of ASSA-PBN, and starts no block", path, number, hint)
        elif node := block[2]:
            if node in rules:
                raise Error(f'"{node}" already has a block, on line {rules[node][0][0]}', path, number)
            rules[node] = _rules_of(node, _block("node", number, lines, path), number, path)
        elif block[3].lower() == "nodenames":
            names += [name for _, name in _block("nodeNames", number, lines, path)]
        else:
            _block("npNode", number, lines, path)  # It lists the nodes that are never perturbed.
    in_order = [rules[node] for node in dict.fromkeys([*names, *rules]) if node in rules]
    problem = assemble(path, chain.from_iterable(in_order), names)
    return problem.with_warnings(_checked_settings(settings, len(problem.model.all_names), path))


def _lines(file: ModelFile) -> Iterator[TextLine]:
    for number, line in content_lines(file.text, file.path):
        if content := line.partition("//")[0].strip():
            yield number, content


def _block(kind: str, start: int, lines: Iterator[TextLine], path: str) -> list[TextLine]:
    """Take the lines up to the end of the block that starts on this line."""
    end = f"end{kind[0].upper()}{kind[1:]}"
    content: list[TextLine] = []
    for number, line in lines:
        if line.lower() == end.lower():
            return content
        if _BLOCK.fullmatch(line):
            break
        content.append((number, line))
    raise Error(f"this block has no line `{end}`", path, start)


def _rules_of(node: str, block: list[TextLine], start: int, path: str) -> list[Statement]:
    if not block:
        raise Error(f'the block of "{node}" has no rule', path, start)
    statements: list[Statement] = []
    for number, line in block:
        probability, colon, rule = line.partition(":")
        if not colon or not probability.strip():
            raise Error("this line is not a rule", path, number, "write `0.3 : B & !C`")
        statements.append((number, node, by_chance(rule, probability)))
    return statements


def _checked_settings(settings: Mapping[str, TextLine], size: int, path: str) -> Iterator[str]:
    """Refuse a network that is not synchronous, and warn of what is left out or does not fit."""
    line, scheme = settings.get("type", (0, "synchronous"))
    if scheme.lower() != "synchronous":
        hint = "the goals attractor and steady hold for any timing, so for those write type=synchronous"
        raise Error(f'the type is "{scheme}", and only a synchronous network is read', path, line, hint)
    line, count = settings.get("n", (0, str(size)))
    if count != str(size):
        yield located(f"the file says that it has {count} nodes, but it names {size}", path, line)
    line, rate = settings.get("perturbation", (0, "0"))
    if not re.fullmatch(NUMBER, rate):
        raise Error(f'the perturbation "{rate}" is no number', path, line)
    if float(rate):
        message = f"the perturbation of {rate} is left out, so answers are for runs in which no node flips"
        yield located(message, path, line)
