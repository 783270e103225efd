"""Write SBML-qual. Ids are stand-ins where they must be, and each species' `name` is its true name."""

from __future__ import annotations

from collections.abc import Iterator
from html import escape
from itertools import pairwise

from bnsense.errors import Error
from bnsense.formats.models.native.settings import design_mark, settings_of, write_notes
from bnsense.formats.models.rules.identifiers import Identifiers
from bnsense.logic.function import Function, ever_exceeds
from bnsense.logic.printer import walk
from bnsense.network.model import Model
from bnsense.network.problem import Problem

_COMPARISON = '<apply><{}/><ci>{}</ci><cn type="integer">{}</cn></apply>'
_TAGS = {"&": "<apply><and/>", "|": "<apply><or/>", ")": "</apply>"}


def write(problem: Problem) -> str:
    """Write a problem as SBML-qual, with its sensors and settings in the notes."""
    return "\n".join(_lines(problem)) + "\n"


def _lines(problem: Problem) -> Iterator[str]:

    model = problem.model
    rules, inputs = model.stated()
    nodes = dict.fromkeys(model.components(rules))
    ids = Identifiers([*nodes, *inputs])
    compartment = ids.fresh("cell")
    notes = design_mark(problem) | settings_of(problem)
    notes.pop("levels", None)
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1"'
    yield '      xmlns:qual="http://www.sbml.org/sbml/level3/version1/qual/version1" qual:required="true">'
    yield f'  <model id="{ids.fresh("model")}">'
    yield '    <annotation><bnsense:notes xmlns:bnsense="urn:bnsense:notes">'
    yield escape(write_notes(problem, notes), quote=False).rstrip()
    yield "    </bnsense:notes></annotation>"
    yield f'    <listOfCompartments><compartment id="{compartment}" constant="true"/></listOfCompartments>'
    yield "    <qual:listOfQualitativeSpecies>"
    for name in (*nodes, *inputs):
        yield (
            f'      <qual:qualitativeSpecies qual:id="{ids.of(name)}" qual:name="{escape(name)}"'
            f' qual:maxLevel="{model.highest(name)}" qual:compartment="{compartment}"'
            f' qual:constant="{str(name not in nodes).lower()}"/>'
        )
    yield "    </qual:listOfQualitativeSpecies>"
    yield from ["    <qual:listOfTransitions>"] if nodes else []
    for node in nodes:
        yield f'      <qual:transition qual:id="{ids.fresh(f"to_{ids.of(node)}")}">'
        yield from (f"        {line}" for line in _transition(model, node, ids))
        yield "      </qual:transition>"
    yield from ["    </qual:listOfTransitions>"] if nodes else []
    yield "  </model>"
    yield "</sbml>"


def _transition(model: Model, node: str, ids: Identifiers) -> Iterator[str]:
    """Yield the lines of a node's rule. A multi-valued node's target is its next level."""
    rules = model.rules_of(node)
    _check_one_level_at_a_time(model, node)
    is_constant = all(rule.shape.root < 2 for rule in rules)
    if not is_constant:
        yield "<qual:listOfInputs>"
        for source in model.components(name for rule in rules for name in rule.names):
            yield f'  <qual:input qual:qualitativeSpecies="{ids.of(source)}" qual:transitionEffect="none"/>'
        yield "</qual:listOfInputs>"
    yield "<qual:listOfOutputs>"
    yield f'  <qual:output qual:qualitativeSpecies="{ids.of(node)}" qual:transitionEffect="assignmentLevel"/>'
    yield "</qual:listOfOutputs>"
    yield "<qual:listOfFunctionTerms>"
    yield (
        "  <qual:defaultTerm "
        f'qual:resultLevel="{sum(rule.shape.root for rule in rules) if is_constant else 0}"/>'
    )
    reaches = [] if is_constant else [_math(model, rule, ids) for rule in rules]
    for level, math in enumerate(reaches, 1):
        if level < len(reaches):
            math = f"<apply><and/>{math}<apply><not/>{reaches[level]}</apply></apply>"
        yield (
            f'  <qual:functionTerm qual:resultLevel="{level}"><math '
            'xmlns="http://www.w3.org/1998/Math/MathML">'
        )
        yield f"    {math}"
        yield "  </math></qual:functionTerm>"
    yield "</qual:listOfFunctionTerms>"


def _math(model: Model, rule: Function, ids: Identifiers) -> str:
    def leaf(literal: int) -> str:
        if literal < 2:
            return "<true/>" if literal else "<false/>"
        bit, is_negated = rule.names[literal // 2 - 1], literal % 2
        if bit not in model.thresholds:
            return _COMPARISON.format("eq", ids.of(bit), 1 - is_negated)
        name, level = model.thresholds[bit]
        return _COMPARISON.format("lt" if is_negated else "geq", ids.of(name), level)

    return "".join(_TAGS[item] if isinstance(item, str) else leaf(item) for item in walk(rule.shape))


def _check_one_level_at_a_time(model: Model, node: str) -> None:
    bits = model.bits([node])
    for lower, upper in pairwise(bits):
        is_lower, is_upper, next_lower, next_upper = map(
            model.on_levels, (Function.of(lower), Function.of(upper), model.rules[lower], model.rules[upper])
        )
        if ever_exceeds(next_upper, is_lower) or ever_exceeds(is_upper, next_lower):
            raise Error(f'"{node}" can skip a level, which SBML cannot say', hint="write .bnet or YAML")
