"""SBML-qual to plain rules, through libsbml. `sbml.read` runs this file as a process of its own.

It reads XML on standard input, and prints JSON: {"species", "rules"}, or {"error", "line", "multi_valued"}.
A rule is a line number, a species id, and text in which each id stands in double quotes.
It imports nothing of ours, so that it starts quickly.
"""

from __future__ import annotations

import json
import operator
import sys
from itertools import pairwise, product
from typing import Any

_COMPARISONS = {
    "eq": operator.eq,
    "neq": operator.ne,
    "geq": operator.ge,
    "gt": operator.gt,
    "leq": operator.le,
    "lt": operator.lt,
}
_CONNECTIVES = {"and": (" & ", "1"), "or": (" | ", "0"), "xor": (" ^ ", "0"), "implies": (" => ", "1")}


class _RefusalError(Exception):
    def __init__(self, cause: str, line: int = 0, multi_valued: bool = False) -> None:
        self.record = {"error": cause, "line": line or None, "multi_valued": multi_valued}


def extract(xml: str) -> dict[str, Any]:
    import libsbml

    document = libsbml.readSBMLFromString(xml)
    for error in map(document.getError, range(document.getNumErrors())):
        if error.isXML() and (error.isError() or error.isFatal()):
            raise _RefusalError(f"not valid XML: {error.getShortMessage()}", error.getLine())
    model = document.getModel()
    qual = model and model.getPlugin("qual")
    if not qual:
        raise _RefusalError("this SBML model has no logical rules: only SBML-qual does")
    species = {each.getId(): each for each in qual.getListOfQualitativeSpecies()}
    if len(species) < qual.getNumQualitativeSpecies() or "" in species:
        raise _RefusalError("each species needs an id of its own")
    for each in species.values():
        if each.isSetMaxLevel() and each.getMaxLevel() > 1:
            raise _multi_valued(each, each.getMaxLevel())
    rules = []
    for transition in qual.getListOfTransitions():
        effects = [each.getTransitionEffect() for each in transition.getListOfInputs()]
        for output in transition.getListOfOutputs():
            target = species.get(output.getQualitativeSpecies())
            if target is None:
                raise _RefusalError(f'unknown species "{output.getQualitativeSpecies()}"', output.getLine())
            if (
                output.getTransitionEffect() == libsbml.OUTPUT_TRANSITION_EFFECT_PRODUCTION
                or libsbml.INPUT_TRANSITION_EFFECT_CONSUMPTION in effects
            ):
                raise _RefusalError("this is a Petri net, not a logical model", transition.getLine())
            if rule := _rule(transition, target, species):
                rules.append((transition.getLine(), target.getId(), rule))
    return {"species": {key: each.getName() for key, each in species.items()}, "rules": rules}


def _rule(transition: Any, target: Any, species: dict[str, Any]) -> str | None:
    terms, default = list(transition.getListOfFunctionTerms()), transition.getDefaultTerm()
    name = target.getName() or target.getId()
    if default is None and not terms:
        if transition.getNumInputs():
            raise _RefusalError(
                f'"{name}" has regulators but no rule: its function is unknown', transition.getLine()
            )
        return None
    if default is None or not all(term.isSetResultLevel() for term in (default, *terms)):
        raise _RefusalError(
            f'the rule of "{name}" lacks a default term or a result level', transition.getLine()
        )
    for term in (default, *terms):
        if term.getResultLevel() not in (0, 1):
            raise _multi_valued(target, term.getResultLevel())
    thresholds = {
        each.getId(): each.getThresholdLevel()
        for each in transition.getListOfInputs()
        if each.isSetThresholdLevel()
    }
    others = [term for term in terms if term.getResultLevel() != default.getResultLevel()]
    condition = " | ".join(_text(term, species, thresholds) for term in others) or "0"
    return f"!({condition})" if default.getResultLevel() else condition


def _text(term: Any, species: dict[str, Any], thresholds: dict[str, int]) -> str:
    parts: list[str] = []
    pending = [term.getMath()]
    while pending:
        node = pending.pop()
        if isinstance(node, str):
            parts.append(node)
            continue
        if node is None:
            raise _RefusalError("a function term has no valid MathML", term.getLine())
        word = node.getName() or node.getOperatorName()
        children = list(map(node.getChild, range(node.getNumChildren())))
        if node.isRelational() and len(children) > 1:
            sides = [_level(child, species, thresholds, term) for child in children]
            parts.append(f"({' & '.join(_comparison(word, *pair, species) for pair in pairwise(sides))})")
        elif node.isLogical() and word == "not" and len(children) == 1:
            pending += [children[0], "!"]
        elif node.isLogical() and word in _CONNECTIVES:
            joiner, neutral = _CONNECTIVES[word]
            joined = [part for child in reversed(children) for part in (child, joiner)][:-1]
            pending += [")", *(joined or [neutral]), "("]
        else:
            parts.append(_comparison("gt", _level(node, species, thresholds, term), 0, species))
    return "".join(parts)


def _level(node: Any, species: dict[str, Any], thresholds: dict[str, int], term: Any) -> str | float:
    """Return a species' id, or a number."""
    name = node.getName()
    if node.isNumber() or (node.isBoolean() and node.isConstant()):
        return float(node.getValue())
    if node.isName() and (name in species or name in thresholds):
        return str(name) if name in species else thresholds[name]
    kind = "species" if node.isName() else "function"
    raise _RefusalError(f'unknown {kind} "{name or node.getOperatorName()}" in a rule', term.getLine())


def _comparison(word: str, left: str | float, right: str | float, species: dict[str, Any]) -> str:
    for name, level in ((left, right), (right, left)):
        if (
            isinstance(name, str)
            and not isinstance(level, str)
            and level > 1
            and not species[name].isSetMaxLevel()
        ):
            raise _multi_valued(species[name], level)
    names = list(dict.fromkeys(side for side in (left, right) if isinstance(side, str)))
    cases = []
    for bits in product((0, 1), repeat=len(names)):
        levels: dict[object, float] = dict(zip(names, bits))
        if _COMPARISONS[word](levels.get(left, left), levels.get(right, right)):
            cases.append(
                " & ".join("!" * (1 - bit) + json.dumps(name) for name, bit in zip(names, bits)) or "1"
            )
    return f"({' | '.join(cases) or '0'})"


def _multi_valued(species: Any, level: float) -> _RefusalError:
    cause = f'"{species.getId()}" reaches level {level:g}, and multi-valued models are not supported'
    return _RefusalError(cause, species.getLine(), multi_valued=True)


if __name__ == "__main__":
    try:
        result = extract(sys.stdin.buffer.read().decode())
    except _RefusalError as refusal:
        result = refusal.record
    json.dump(result, sys.stdout)
