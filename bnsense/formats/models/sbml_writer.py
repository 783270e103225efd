"""Write SBML-qual. Ids are stand-ins where they must be, and each species' `name` is its true name."""

from __future__ import annotations

from collections.abc import Iterator

from bnsense.formats.models.identifiers import Identifiers
from bnsense.formats.models.notes import design_mark, write_notes
from bnsense.formats.models.spec_values import settings_of
from bnsense.logic.function import Function
from bnsense.logic.printer import walk
from bnsense.network.problem import Problem

_EQUALS = '<apply><eq/><ci>{}</ci><cn type="integer">{}</cn></apply>'
_TAGS = {"&": "<apply><and/>", "|": "<apply><or/>", ")": "</apply>"}


def write(problem: Problem) -> str:
    return "\n".join(_lines(problem)) + "\n"


def _lines(problem: Problem) -> Iterator[str]:
    from html import escape  # Too slow to import for every other format.

    rules, inputs = problem.model.stated()
    ids = Identifiers([*rules, *inputs])
    compartment = ids.fresh("cell")
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1"'
    yield '      xmlns:qual="http://www.sbml.org/sbml/level3/version1/qual/version1" qual:required="true">'
    yield f'  <model id="{ids.fresh("model")}">'
    yield '    <annotation><bnsense:notes xmlns:bnsense="urn:bnsense:notes">'
    yield escape(write_notes(problem, design_mark(problem) | settings_of(problem)), quote=False).rstrip()
    yield "    </bnsense:notes></annotation>"
    yield f'    <listOfCompartments><compartment id="{compartment}" constant="true"/></listOfCompartments>'
    yield "    <qual:listOfQualitativeSpecies>"
    for name in (*rules, *inputs):
        yield (
            f'      <qual:qualitativeSpecies qual:id="{ids.of(name)}" qual:name="{escape(name)}"'
            f' qual:maxLevel="1" qual:compartment="{compartment}"'
            f' qual:constant="{str(name not in rules).lower()}"/>'
        )
    yield "    </qual:listOfQualitativeSpecies>"
    yield "    <qual:listOfTransitions>"
    for node, rule in rules.items():
        yield f'      <qual:transition qual:id="{ids.fresh(f"to_{ids.of(node)}")}">'
        yield from (f"        {line}" for line in _transition(ids.of(node), rule, ids))
        yield "      </qual:transition>"
    yield "    </qual:listOfTransitions>"
    yield "  </model>"
    yield "</sbml>"


def _transition(target: str, rule: Function, ids: Identifiers) -> Iterator[str]:
    sources = list(map(ids.of, rule.names))
    constant = rule.shape.root if rule.shape.root < 2 else None
    if constant is None:
        yield "<qual:listOfInputs>"
        for source in sources:
            yield f'  <qual:input qual:qualitativeSpecies="{source}" qual:transitionEffect="none"/>'
        yield "</qual:listOfInputs>"
    yield "<qual:listOfOutputs>"
    yield f'  <qual:output qual:qualitativeSpecies="{target}" qual:transitionEffect="assignmentLevel"/>'
    yield "</qual:listOfOutputs>"
    yield "<qual:listOfFunctionTerms>"
    yield f'  <qual:defaultTerm qual:resultLevel="{constant or 0}"/>'
    if constant is None:
        yield '  <qual:functionTerm qual:resultLevel="1"><math xmlns="http://www.w3.org/1998/Math/MathML">'
        yield "    " + "".join(
            _TAGS[item] if isinstance(item, str) else _EQUALS.format(sources[item // 2 - 1], 1 - item % 2)
            for item in walk(rule.shape)
        )
        yield "  </math></qual:functionTerm>"
    yield "</qual:listOfFunctionTerms>"
