"""From the level that each component tends to, to the rules of its bits. For SBML and GINsim."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from bnsense.errors import Error
from bnsense.formats.models.rules.statements import Statement, assemble
from bnsense.logic.parser import parse
from bnsense.network.model import MAX_LEVEL, Model, bit_names
from bnsense.network.problem import Problem

LevelTerm = tuple[int, str]
"""A level, and the condition for it.

There `"id:k"`, with the quotes, says that a component is at k or above.
"""


class Component(NamedTuple):
    """A node or input with its highest level, and the line that declares it."""

    name: str
    highest: int
    line: int | None


class Target(NamedTuple):
    """The level that a component tends to.

    The level is that of a term which holds, and else the default. Terms below the default go first.
    """

    component: str
    line: int | None
    terms: Sequence[LevelTerm]
    default: int = 0


def assemble_levels(path: str, components: Mapping[str, Component], targets: Iterable[Target]) -> Problem:
    """Make a network of the levels that its components tend to.

    One step moves a component one level towards its target. One without a target is an input.
    """
    check_limit(components, path)
    statements: list[Statement] = []
    for target in targets:
        name, highest, _ = components[target.component]
        bits = [*map(json.dumps, bit_names(name, highest)), "0"]
        for level, bit in enumerate(bit_names(name, highest), 1):
            rule = _over_bits(_reaches(target, level), components)
            if highest > 1:
                rule = " & ".join([*bits[: level - 1], f"({rule} | {bits[level - 1]} & {bits[level]})"])
            statements.append((target.line, bit, rule))
    declared = [bit for name, highest, _ in components.values() for bit in bit_names(name, highest)]
    problem = assemble(path, statements, declared)
    levels = {name: highest for name, highest, _ in components.values() if highest > 1}
    model = replace(problem.model, levels=levels)
    return replace(problem, model=replace(model, inputs=model.components(model.inputs)))


def check_limit(components: Mapping[str, Component], path: str) -> None:
    """Refuse a component with too many levels, or with the name of another one's bit."""
    names = {component.name for component in components.values()}
    for name, highest, line in components.values():
        if highest > MAX_LEVEL:
            raise Error(f'"{name}" reaches level {highest}, and the limit is {MAX_LEVEL}', path, line)
        if taken := highest > 1 and names.intersection(bit_names(name, highest)):
            cause = f'"{min(taken)}" is the name of a component, and of a level of "{name}"'
            raise Error(cause, path, line, "rename it")


def can_overlap(terms: Sequence[LevelTerm], components: Mapping[str, Component]) -> bool:
    """Say whether terms for two levels can hold at once."""
    levels = {name: highest for name, highest, _ in components.values() if highest > 1}
    on_levels = Model("", {}, levels=levels).on_levels
    conditions = [
        any_of(text for level, text in terms if level == wanted)
        for wanted in sorted({level for level, _ in terms})
    ]
    return any(
        on_levels(parse(_over_bits(f"{one} & {other}", components))).constant() != 0
        for one, other in combinations(conditions, 2)
    )


def any_of(conditions: Iterable[str]) -> str:
    """Return the text of the or of some conditions."""
    return f"({' | '.join(conditions) or '0'})"


def _reaches(target: Target, level: int) -> str:
    not_lower = "!" + any_of(
        text for term_level, text in target.terms if term_level < min(level, target.default)
    )
    if level <= target.default:
        return not_lower
    return f"{any_of(text for term_level, text in target.terms if term_level >= level)} & {not_lower}"


def _over_bits(condition: str, components: Mapping[str, Component]) -> str:
    def bit(match: re.Match[str]) -> str:
        (name, highest, _), level = components[match[1]], int(match[2])
        bits = bit_names(name, highest)
        if level == 0:
            return "1"
        if level > len(bits):
            return "0"
        return json.dumps(bits[level - 1])

    return re.sub(r'"([^"]*):(\d+)"', bit, condition)
