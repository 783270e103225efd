"""SBML-qual to plain terms, through libsbml. `process.py` runs this as a process of its own.

For each line of standard input, which is XML as a JSON string, it prints a line of JSON: {"species",
"transitions"}, {"error", "line"} for a refusal, {"unloadable"} or {"fault"}. It imports little, so that it
starts quickly.
"""

from __future__ import annotations

import json
import re
import sys
from typing import Any

from bnsense.formats.models.sbml.mathml import Condition, RefusalError

# CellNOptR and others write these for a species without regulators. libsbml gets "not a number" instead.
_EMPTY_TERM = re.compile(
    r"<((?:\w+:)?)math\b([^<>]*?)(?:/>|>\s*(?:<\1apply\s*/>|<\1apply>\s*</\1apply>)?\s*</\1math>)"
)
_QUAL_LIST = re.compile(r"<((?:\w+:)?listOf(?:QualitativeSpecies|Transitions))\b.*?</\1\s*>", re.DOTALL)
# libsbml cuts off the fraction, and keeps the later default, without a word.
_SILENT_LOSSES = {
    "an integer is not whole": r"""<cn\s+type=["']integer["']\s*>\s*[-+]?\d+\.\d*[1-9]""",
    "a rule has two default terms": r"(?s)<[\w:]*defaultTerm\b((?!OfFunctionTerms).)*<[\w:]*defaultTerm\b",
}
_UNKNOWN_ELEMENT, _AGAINST_THE_SCHEMA = 10102, 10103


def _record(xml: str) -> dict[str, Any]:
    import libsbml

    xml = _EMPTY_TERM.sub(_as_no_number, xml)
    document = libsbml.readSBMLFromString(xml)
    _check_nothing_lost(document, xml)
    model = document.getModel()
    qual = model and model.getPlugin("qual")
    if not qual:
        raise RefusalError("this SBML model has no logical rules: only SBML-qual does")
    species = {each.getId(): _species(each) for each in qual.getListOfQualitativeSpecies()}
    if len(species) < qual.getNumQualitativeSpecies() or "" in species:
        raise RefusalError("each species needs an id of its own")
    _note_reached_levels(qual, species)
    transitions = []
    for transition in qual.getListOfTransitions():
        effects = [each.getTransitionEffect() for each in transition.getListOfInputs()]
        if not transition.getNumOutputs() and transition.getNumFunctionTerms():
            raise RefusalError("this transition has a rule but no output", transition.getLine())
        for output in transition.getListOfOutputs():
            if output.getQualitativeSpecies() not in species:
                raise RefusalError(f'unknown species "{output.getQualitativeSpecies()}"', output.getLine())
            if (
                output.getTransitionEffect() == libsbml.OUTPUT_TRANSITION_EFFECT_PRODUCTION
                or libsbml.INPUT_TRANSITION_EFFECT_CONSUMPTION in effects
            ):
                raise RefusalError("this is a Petri net, not a logical model", transition.getLine())
            if rule := _transition(transition, output.getQualitativeSpecies(), species):
                transitions.append(rule)
    return {"species": species, "transitions": transitions}


def _as_no_number(term: re.Match[str]) -> str:
    prefix, attributes = term[1], term[2]
    lines = "\n" * (term[0].count("\n") - attributes.count("\n"))
    return f"<{prefix}math{attributes}><{prefix}notanumber/>{lines}</{prefix}math>"


def _check_nothing_lost(document: Any, xml: str) -> None:
    """Refuse a file of which libsbml has lost a part that matters.

    libsbml reads on after an error, dropping or guessing what it could not read.

    That is harmless in a layout, a note or an attribute that we do not use, and not in a species or a rule.
    """
    for cause, pattern in _SILENT_LOSSES.items():
        if found := re.search(pattern, xml):
            raise RefusalError(
                f"part of the model cannot be read: {cause}", xml.count("\n", 0, found.end()) + 1
            )
    errors = [document.getError(index) for index in range(document.getNumErrors())]
    errors = [error for error in errors if error.isError() or error.isFatal()]
    lists = _QUAL_LIST.finditer(xml) if errors else ()
    spans = [(xml.count("\n", 0, each.start()) + 1, xml.count("\n", 0, each.end()) + 1) for each in lists]
    for error in errors:
        line, summary = error.getLine(), error.getShortMessage()
        if error.isXML():
            raise RefusalError(f"not valid XML: {summary}", line)
        is_in_a_list = any(first <= line <= last for first, last in spans)
        if is_in_a_list and _is_loss(error) and "layout" not in error.getMessage().lower():
            # An unknown element is reported at its parent.
            element = re.search(r"Element '(\w+)'", error.getMessage())
            below = xml.split("\n", line - 1)[-1]
            if element and (found := re.search(rf"<(?:\w+:)?{element[1]}\b", below)):
                line += below.count("\n", 0, found.start())
                summary = f'unknown element "{element[1]}"'
            raise RefusalError(f"part of the model cannot be read: {summary}", line)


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
    """Describe a species. `tested` is the highest level that it is compared with or starts at."""
    start = species.getInitialLevel() if species.isSetInitialLevel() else None
    return {
        "name": species.getName(),
        "line": species.getLine(),
        "max": species.getMaxLevel() if species.isSetMaxLevel() else None,
        "start": start or 0,
        "tested": max(1, start or 0),
        "reached": None,
        "constant": start if species.getConstant() else None,
    }


def _note_reached_levels(qual: Any, species: dict[str, Any]) -> None:
    """Give each species with a rule the highest level that it starts at or that the rule gives."""
    for transition in qual.getListOfTransitions():
        terms = list(transition.getListOfFunctionTerms())
        if _are_empty(terms):
            continue
        terms += filter(None, [transition.getDefaultTerm()])
        levels = [term.getResultLevel() for term in terms if term.isSetResultLevel()]
        if levels:
            for output in transition.getListOfOutputs():
                if regulated := species.get(output.getQualitativeSpecies()):
                    regulated["reached"] = max(1, regulated["start"], *levels)


def _are_empty(terms: list[Any]) -> bool:
    return bool(terms) and all(term.isSetMath() and term.getMath().isNaN() for term in terms)


def _transition(transition: Any, target: str, species: dict[str, Any]) -> dict[str, Any] | None:
    """Describe the rule of one output. A `default` of None stands for CellNOptR's empty term."""
    terms, default = list(transition.getListOfFunctionTerms()), transition.getDefaultTerm()
    name, line = species[target]["name"] or target, transition.getLine()
    is_empty = _are_empty(terms)
    if is_empty or (default is None and not terms):
        if transition.getNumInputs():
            raise RefusalError(f'"{name}" has regulators but no rule: its function is unknown', line)
        if is_empty:
            return {"line": line, "target": target, "default": None, "terms": []}
        return None
    if default is None or not all(term.isSetResultLevel() for term in (default, *terms)):
        raise RefusalError(f'the rule of "{name}" lacks a default term or a result level', line)
    for term in (default, *terms):
        level, most = term.getResultLevel(), species[target]["max"]
        if level < 0 or (most is not None and level > most):
            cause = f'the rule of "{name}" gives level {level}, which is not from 0 to its maximum'
            raise RefusalError(cause, term.getLine())
    inputs = {
        each.getId(): (
            each.getQualitativeSpecies(),
            each.getThresholdLevel() if each.isSetThresholdLevel() else None,
        )
        for each in transition.getListOfInputs()
    }
    conditions = [(term.getResultLevel(), Condition(term, species, inputs).text()) for term in terms]
    return {"line": line, "target": target, "default": default.getResultLevel(), "terms": conditions}


def serve() -> None:
    """Answer each request on standard input with the content of its SBML, until the input ends."""
    for line in sys.stdin.buffer:
        try:
            record = _record(json.loads(line))
        except RefusalError as refusal:
            record = refusal.record
        except ImportError as fault:
            record = {"unloadable": str(fault)}
        except Exception as fault:
            record = {"fault": repr(fault)}
        print(json.dumps(record), flush=True)
