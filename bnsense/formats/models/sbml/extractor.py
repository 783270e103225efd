"""SBML-qual to plain terms, through libsbml. `process.py` runs this file as a process of its own.

For each line of standard input, which is XML as a JSON string, it prints a line of JSON: {"species",
"transitions"}, {"error", "line"} for a refusal, or {"fault"}. A condition is text in which `"id:k"`, with the
quotes, says that a species is at level k or above. It imports nothing of ours, so that it starts quickly.
"""

from __future__ import annotations

import json
import math
import operator
import re
import sys
from functools import lru_cache
from itertools import pairwise
from typing import Any

# Comparisons are spelled out up to here. The reader refuses a species that goes higher.
_HIGHEST_LEVEL = 9
_COMPARISONS = {
    "eq": operator.eq,
    "neq": operator.ne,
    "geq": operator.ge,
    "gt": operator.gt,
    "leq": operator.le,
    "lt": operator.lt,
}
_CONNECTIVES = {"and": (" & ", "1"), "or": (" | ", "0"), "xor": (" ^ ", "0"), "implies": (" => ", "1")}
# CellNOptR writes this for a species without regulators. It is handed to libsbml as "not a number".
_EMPTY_TERM = re.compile(r"(<math\b[^<>]*>\s*)<apply(?:\s*/>|>(\s*)</apply>)(?=\s*</math>)")
_QUAL_LIST = re.compile(r"<((?:\w+:)?listOf(?:QualitativeSpecies|Transitions))\b.*?</\1\s*>", re.DOTALL)
# libsbml cuts off the fraction, and keeps the later default, without a word.
_SILENT_LOSSES = {
    "an integer is not whole": r"""<cn\s+type=["']integer["']\s*>\s*[-+]?\d+\.\d*[1-9]""",
    "a rule has two default terms": r"(?s)<[\w:]*defaultTerm\b((?!OfFunctionTerms).)*<[\w:]*defaultTerm\b",
}
_UNKNOWN_ELEMENT, _AGAINST_THE_SCHEMA = 10102, 10103


class _RefusalError(Exception):
    def __init__(self, cause: str, line: int = 0) -> None:
        self.record = {"error": cause, "line": line or None}


def _record(xml: str) -> dict[str, Any]:
    import libsbml

    xml = _EMPTY_TERM.sub(r"\1<notanumber/>\2", xml)
    document = libsbml.readSBMLFromString(xml)
    _check_nothing_lost(document, xml)
    model = document.getModel()
    qual = model and model.getPlugin("qual")
    if not qual:
        raise _RefusalError("this SBML model has no logical rules: only SBML-qual does")
    species = {each.getId(): _species(each) for each in qual.getListOfQualitativeSpecies()}
    if len(species) < qual.getNumQualitativeSpecies() or "" in species:
        raise _RefusalError("each species needs an id of its own")
    transitions = []
    for transition in qual.getListOfTransitions():
        effects = [each.getTransitionEffect() for each in transition.getListOfInputs()]
        if not transition.getNumOutputs() and transition.getNumFunctionTerms():
            raise _RefusalError("this transition has a rule but no output", transition.getLine())
        for output in transition.getListOfOutputs():
            if output.getQualitativeSpecies() not in species:
                raise _RefusalError(f'unknown species "{output.getQualitativeSpecies()}"', output.getLine())
            if (
                output.getTransitionEffect() == libsbml.OUTPUT_TRANSITION_EFFECT_PRODUCTION
                or libsbml.INPUT_TRANSITION_EFFECT_CONSUMPTION in effects
            ):
                raise _RefusalError("this is a Petri net, not a logical model", transition.getLine())
            if rule := _transition(transition, output.getQualitativeSpecies(), species):
                transitions.append(rule)
    return {"species": species, "transitions": transitions}


def _check_nothing_lost(document: Any, xml: str) -> None:
    """Refuse a file of which libsbml has lost a part that matters.

    libsbml reads on after an error, dropping or guessing what it could not read.

    That is harmless in a layout, a note or an attribute that we do not use, and not in a species or a rule.
    """
    for cause, pattern in _SILENT_LOSSES.items():
        if found := re.search(pattern, xml):
            raise _RefusalError(
                f"part of the model cannot be read: {cause}", xml.count("\n", 0, found.end()) + 1
            )
    errors = [document.getError(index) for index in range(document.getNumErrors())]
    errors = [error for error in errors if error.isError() or error.isFatal()]
    lists = _QUAL_LIST.finditer(xml) if errors else ()
    spans = [(xml.count("\n", 0, each.start()) + 1, xml.count("\n", 0, each.end()) + 1) for each in lists]
    for error in errors:
        line, summary = error.getLine(), error.getShortMessage()
        if error.isXML():
            raise _RefusalError(f"not valid XML: {summary}", line)
        is_in_a_list = any(first <= line <= last for first, last in spans)
        if is_in_a_list and _is_loss(error) and "layout" not in error.getMessage().lower():
            # An unknown element is reported at its parent.
            element = re.search(r"Element '(\w+)'", error.getMessage())
            below = xml.split("\n", line - 1)[-1]
            if element and (found := re.search(rf"<(?:\w+:)?{element[1]}\b", below)):
                line += below.count("\n", 0, found.start())
                summary = f'unknown element "{element[1]}"'
            raise _RefusalError(f"part of the model cannot be read: {summary}", line)


def _is_loss(error: Any) -> bool:
    kind, message = error.getErrorId(), error.getMessage()
    if kind == _UNKNOWN_ELEMENT or (kind == _AGAINST_THE_SCHEMA and "cannot be empty" not in message):
        return True
    # libsbml reads `implies`, although it is allowed only from SBML 3.2 on.
    if "MathML" in error.getCategoryAsString() and "implies" not in message.splitlines()[-1]:
        return True
    of_a_rule = r"(?i)elements|only one|level'? attribute|must be.* integer"
    return error.getPackage() == "qual" and bool(re.search(of_a_rule, error.getShortMessage()))


def _species(species: Any) -> dict[str, Any]:
    """Describe a species. `used` is the highest level that the file gives or tests for it."""
    return {
        "name": species.getName(),
        "line": species.getLine(),
        "max": species.getMaxLevel() if species.isSetMaxLevel() else None,
        "used": max(1, species.getInitialLevel()) if species.isSetInitialLevel() else 1,
        "constant": species.getInitialLevel()
        if species.getConstant() and species.isSetInitialLevel()
        else None,
    }


def _transition(transition: Any, target: str, species: dict[str, Any]) -> dict[str, Any] | None:
    """Describe the rule of one output. A `default` of None stands for CellNOptR's empty term."""
    terms, default = list(transition.getListOfFunctionTerms()), transition.getDefaultTerm()
    name, line = species[target]["name"] or target, transition.getLine()
    is_empty = bool(terms) and all(term.isSetMath() and term.getMath().isNaN() for term in terms)
    if is_empty or (default is None and not terms):
        if transition.getNumInputs():
            raise _RefusalError(f'"{name}" has regulators but no rule: its function is unknown', line)
        return {"line": line, "target": target, "default": None, "terms": []} if is_empty else None
    if default is None or not all(term.isSetResultLevel() for term in (default, *terms)):
        raise _RefusalError(f'the rule of "{name}" lacks a default term or a result level', line)
    for term in (default, *terms):
        level, most = term.getResultLevel(), species[target]["max"]
        if level < 0 or (most is not None and level > most):
            cause = f'the rule of "{name}" gives level {level}, which is not from 0 to its maximum'
            raise _RefusalError(cause, term.getLine())
        species[target]["used"] = max(species[target]["used"], level)
    thresholds = {
        each.getId(): each.getThresholdLevel()
        for each in transition.getListOfInputs()
        if each.isSetThresholdLevel()
    }
    conditions = [(term.getResultLevel(), _text(term, species, thresholds)) for term in terms]
    return {"line": line, "target": target, "default": default.getResultLevel(), "terms": conditions}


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
        if word in _COMPARISONS and len(children) > 1 and node.isRelational():
            sides = [_level(child, species, thresholds, term) for child in children]
            parts.append(f"({' & '.join(_comparison(word, *pair, species) for pair in pairwise(sides))})")
        elif word == "not" and len(children) == 1 and node.isLogical():
            pending += [children[0], "!"]
        elif word in _CONNECTIVES and node.isLogical():
            joiner, neutral = _CONNECTIVES[word]
            joined = [part for child in reversed(children) for part in (child, joiner)][:-1]
            pending += [")", *(joined or [neutral]), "("]
        else:
            parts.append(_comparison("gt", _level(node, species, thresholds, term), 0, species))
    return "".join(parts)


def _level(node: Any, species: dict[str, Any], thresholds: dict[str, int], term: Any) -> str | float:
    """Return a species' id, or a number."""
    name = node.getName()
    if (name in species or name in thresholds) and node.isName():
        return str(name) if name in species else thresholds[name]
    if node.isNumber() or (node.isBoolean() and node.isConstant()):
        if not math.isfinite(value := float(node.getValue())):
            raise _RefusalError("a function term is empty, or holds no finite number", term.getLine())
        return value
    kind = "species" if node.isName() else "function"
    raise _RefusalError(f'unknown {kind} "{name or node.getOperatorName()}" in a rule', term.getLine())


def _comparison(word: str, left: str | float, right: str | float, species: dict[str, Any]) -> str:
    for name, number in ((left, right), (right, left)):
        if isinstance(name, str) and not isinstance(number, str):
            species[name]["used"] = max(species[name]["used"], int(number))
    return _comparison_text(word, left, right)


@lru_cache(maxsize=4096)
def _comparison_text(word: str, left: str | float, right: str | float) -> str:
    holds = _COMPARISONS[word]
    levels = range(_HIGHEST_LEVEL + 1)
    if isinstance(left, str) and isinstance(right, str):
        cases = (
            f"{_among(left, [level])} & {_among(right, [other for other in levels if holds(level, other)])}"
            for level in levels
        )
        return f"({' | '.join(cases)})"
    for name, number, is_left in ((left, right, True), (right, left, False)):
        if isinstance(name, str) and not isinstance(number, str):
            return _among(name, [k for k in levels if (holds(k, number) if is_left else holds(number, k))])
    return str(int(holds(left, right)))


def _among(name: str, levels: list[int]) -> str:
    """Write each run of levels as "at least its first, and not above its last"."""
    firsts = [level for level in levels if level - 1 not in levels]
    lasts = [level for level in levels if level + 1 not in levels]
    runs = []
    for first, last in zip(firsts, lasts):
        bounds = {f'"{name}:{first}"': first > 0, f'!"{name}:{last + 1}"': last < _HIGHEST_LEVEL}
        runs.append(" & ".join(bound for bound, is_needed in bounds.items() if is_needed) or "1")
    return f"({' | '.join(runs) or '0'})"


def _serve() -> None:
    for line in sys.stdin.buffer:
        try:
            record = _record(json.loads(line))
        except _RefusalError as refusal:
            record = refusal.record
        except Exception as fault:
            record = {"fault": repr(fault)}
        print(json.dumps(record), flush=True)


if __name__ == "__main__":
    _serve()
