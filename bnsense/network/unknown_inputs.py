"""Inputs that nobody records, restated as known ones so that every proof applies as it is.

Each unknown input becomes a node that cannot be measured. It copies one of two new inputs, and a further node
says which. Two runs that differ on that node share the new inputs, and yet each gets its own values of the
old ones. The node can be turned off for good, which lets the two runs merge.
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
    """Return a problem with the same answers, all of whose inputs are known."""
    model, question = problem.model, problem.question
    unknown = model.unknown_inputs
    if not unknown:
        return problem
    conjunction = parse("which & keep").shape
    choice = parse("which & second | !which & first").shape
    rules = {**model.rules, _WHICH: Function(conjunction, (_WHICH, _KEEP))}
    levels = dict(model.levels)
    inputs = [*model.known_inputs, _KEEP]
    for name in unknown:
        highest = model.highest(name)
        sources = [_SECOND + name, _FIRST + name]
        for bit, second, first in zip(*(bit_names(each, highest) for each in (name, *sources))):
            rules[bit] = Function(choice, (_WHICH, second, first))
        inputs += sources
        if highest > 1:
            levels |= dict.fromkeys(sources, highest)
    restated = replace(
        model.with_known_inputs("varying"),
        rules=rules,
        inputs=tuple(inputs),
        levels=levels,
        helpers=(_WHICH, *unknown),
    )
    candidates = question.candidates
    if candidates is None:
        candidates = tuple(node for node in model.nodes if node not in question.targets)
    question = replace(question, targets=question.targets or model.nodes, candidates=candidates)
    return replace(problem, model=restated, question=question)


def without_helpers(witness: Witness | None, problem: Problem) -> Witness | None:
    """Restate a witness for the user's model, without the nodes that a search has added."""
    if witness is None:
        return None
    starts = witness.first, witness.second
    if not problem.model.knows_its_inputs:
        circuit = circuit_to_replay(with_input_nodes(problem).model)
        inputs, second_inputs = (_inputs_met(start, witness.inputs, circuit, problem) for start in starts)
        witness = replace(witness, inputs=inputs, second_inputs=second_inputs)
    first, second = ({node: start[node] for node in problem.model.nodes} for start in starts)
    return replace(witness, first=first, second=second)


def _inputs_met(start: Mapping[str, Level], shared: Stimulus, circuit: Circuit, problem: Problem) -> Stimulus:
    """Follow one run. Its known inputs are the shared ones, and nodes stand for the unknown ones."""
    state = circuit.node_levels.bits(cast(list[int], list(start.values())))
    run = circuit.run(state, list(map(circuit.input_bits, shared)))
    steps = []
    for (bits, _), known in zip(run, shared):
        levels = {**known, **dict(zip(circuit.model.nodes, circuit.node_levels.levels(bits)))}
        steps.append({name: levels[name] for name in problem.model.inputs})
    return tuple(steps)
