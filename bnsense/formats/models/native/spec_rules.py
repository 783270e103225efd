"""The rules of a spec. A node has the text of one rule, or several rules with their probabilities."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from bnsense.errors import error_at, placed
from bnsense.formats.models.native.trees import Tree, mapping, scalar
from bnsense.formats.models.rules.probabilities import by_chance
from bnsense.formats.models.rules.statements import Statement
from bnsense.network.model import Model

_FORM = 'write A: [{rule: "B & !C", probability: 0.6}, {rule: C, probability: 0.4}]'
_WITH_A_PROBABILITY = re.compile(r"(.*),\s*([0-9.][0-9.eE/-]*)\s*", re.DOTALL)


def statements_in(rules: Tree) -> Iterator[Statement]:
    """Yield the line, the node and the text of each rule."""
    if not isinstance(rules, dict):
        rules = dict(mapping(rules, "rules"))
    for node, given in rules.items():
        if given is None or isinstance(given, str):
            yield getattr(node, "line", None), str(node), given or ""
            continue
        if not given:
            raise error_at(node, f'"{node}" has no rule', _FORM)
        for rule, probability in _alternatives(given, node):
            yield getattr(rule, "line", None), str(node), by_chance(rule, probability)


def _alternatives(given: list[Tree] | dict[str, Tree], node: str) -> list[tuple[str, str]]:
    """Take a list of rules, or a map of rules to their probabilities."""
    if isinstance(given, list):
        return [_alternative(item, node) for item in given]
    if "rule" in given:
        return [_alternative(given, node)]
    return list(mapping(given, node).items())


def _alternative(item: Tree, node: str) -> tuple[str, str]:
    """Take a map with the keys `rule` and `probability`, a list of the two, or a text as BoolNet has it."""
    if isinstance(item, dict) and "rule" in item and item.keys() <= {"rule", "probability"}:
        item = [item["rule"], item.get("probability") or ""]
    if isinstance(item, list) and len(item) == 2:
        return scalar(item[0], node), scalar(item[1], node)
    if not isinstance(item, str):
        raise error_at(node, f'each rule of "{node}" must be a text with its probability', _FORM)
    found = _WITH_A_PROBABILITY.fullmatch(item)
    # A plain list of names is more likely to be meant as a node's regulators than as rules.
    if found is None:
        raise error_at(node, f'"{node}" must have a single value, or several rules with probabilities', _FORM)
    return placed(found[1], getattr(item, "path", ""), getattr(item, "line", None)), found[2]


def rules_as_values(model: Model, *, with_hidden_inputs: bool = False) -> dict[str, Any]:
    """Return each node's rule as text or, if it has several, a list of those with their probabilities."""
    rules = model.rules if with_hidden_inputs else model.stated()[0]
    values: dict[str, Any] = {}
    for node, rule in rules.items():
        if choice := model.choices.get(node):
            values[node] = [
                {"rule": each.rule.text(), "probability": each.probability} for each in choice.alternatives
            ]
        else:
            values[node] = rule.text()
    return values
