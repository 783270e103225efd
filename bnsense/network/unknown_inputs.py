"""Inputs that nobody records, restated as known ones so that every proof applies as it is.

Each input becomes a node that cannot be measured. It copies one of two new inputs, and a further node says
which. Two runs that differ on that node share the new inputs, and yet each gets its own values of the old
ones. The node can be turned off for good, which lets the two runs merge.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import cast

from bnsense.logic.function import Function
from bnsense.logic.parser import parse
from bnsense.network.circuit import Circuit, circuit_to_replay
from bnsense.network.model import Level, bit_names
from bnsense.network.problem import Problem, Stimulus
from bnsense.network.results import Witness

# No name of a user's holds a control character.
_WHICH, _KEEP, _FIRST, _SECOND = "\0which", "\0keep", "\0first ", "\0second "


def with_input_nodes(problem: Problem) -> Problem:
    """Return the problem with known inputs that has the same answers, if its own inputs are unknown."""
    model, question = problem.model, problem.question
    if model.input_mode != "unknown" or not model.inputs:
        return problem
    conjunction, choice = parse("which & keep").shape, parse("which & second | !which & first").shape
    rules, levels = {**model.rules, _WHICH: Function(conjunction, (_WHICH, _KEEP))}, dict(model.levels)
    inputs = [_KEEP]
    for name in model.inputs:
        highest, sources = model.highest(name), [_SECOND + name, _FIRST + name]
        for bit, second, first in zip(*(bit_names(each, highest) for each in (name, *sources))):
            rules[bit] = Function(choice, (_WHICH, second, first))
        inputs += sources
        levels |= dict.fromkeys(sources, highest) if highest > 1 else {}
    helpers = (_WHICH, *model.inputs)
    candidates = question.candidates
    if candidates is None:
        candidates = tuple(node for node in model.nodes if node not in question.targets)
    return replace(
        problem,
        model=replace(model, rules=rules, inputs=tuple(inputs), levels=levels, helpers=helpers),
        question=replace(question, targets=question.targets or model.nodes, candidates=candidates),
    )


def in_own_terms(witness: Witness | None, problem: Problem) -> Witness | None:
    """Restate a witness for the user's model, without the nodes that a search has added."""
    if witness is None:
        return None
    starts = witness.first, witness.second
    if problem.model.input_mode == "unknown":
        circuit = circuit_to_replay(with_input_nodes(problem).model)
        inputs, second_inputs = (_own_inputs(start, witness.inputs, circuit, problem) for start in starts)
        witness = replace(witness, inputs=inputs, second_inputs=second_inputs)
    first, second = ({node: start[node] for node in problem.model.nodes} for start in starts)
    return replace(witness, first=first, second=second)


def _own_inputs(start: Mapping[str, Level], shared: Stimulus, circuit: Circuit, problem: Problem) -> Stimulus:
    """Follow one run, and read the nodes that stand for the unknown inputs."""
    state = circuit.node_levels.bits(cast(list[int], list(start.values())))
    run = circuit.run(state, list(map(circuit.input_bits, shared)))
    states = (dict(zip(circuit.model.nodes, circuit.node_levels.levels(bits))) for bits, _ in run)
    return tuple({name: levels[name] for name in problem.model.inputs} for levels in states)
