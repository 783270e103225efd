"""Inputs that nobody records, restated as known ones so that every proof applies as it is.

Each unknown input becomes a node that cannot be measured. It copies one of two new inputs, and a further node
says which. Two runs that differ on that node share the new inputs, and yet each gets its own values of the
old ones. The node can be turned off for good, which lets the two runs merge.

The new inputs vary, and no stimulus sets them. So a known input that stays constant becomes a node that keeps
its value, and is measured.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import cast

from bnsense.logic.function import Function
from bnsense.logic.parser import parse
from bnsense.network.circuit import Circuit, circuit_to_replay
from bnsense.network.model import Level, bit_names
from bnsense.network.plain_rules import in_the_users_terms, with_plain_rules
from bnsense.network.problem import Problem, Stimulus, about_the_nodes_of
from bnsense.network.results import Witness
from bnsense.network.sensors import node_sensor

# No name of a user's holds a control character.
_WHICH, _KEEP, _FIRST, _SECOND = "\0which", "\0keep", "\0first ", "\0second "


def with_input_nodes(problem: Problem) -> Problem:
    """Return a problem with the same answers, all of whose inputs are known. Its rules must be plain."""
    model = problem.model
    unknown = model.unknown_inputs
    if not unknown:
        return problem
    conjunction = parse("which & keep").shape
    choice = parse("which & second | !which & first").shape
    rules = {**model.rules, _WHICH: Function(conjunction, (_WHICH, _KEEP))}
    levels = dict(model.levels)
    new_inputs = [_KEEP]
    for name in unknown:
        highest = model.highest(name)
        sources = [_SECOND + name, _FIRST + name]
        for bit, second, first in zip(*(bit_names(each, highest) for each in (name, *sources))):
            rules[bit] = Function(choice, (_WHICH, second, first))
        new_inputs += sources
        if highest > 1:
            levels |= dict.fromkeys(sources, highest)
    constant = model.constant_inputs
    rules |= {bit: Function.of(bit) for bit in model.bits(constant)}
    restated = replace(
        model.with_known_inputs("chosen" if model.input_mode == "chosen" else "varying"),
        rules=rules,
        inputs=(*model.known_inputs[len(constant) :], *new_inputs),
        levels=levels,
        helpers=(*model.helpers, _WHICH, *unknown, *constant),
        helper_inputs=tuple(new_inputs),
    )
    question = about_the_nodes_of(model, problem.question)
    question = replace(question, exclude=tuple(name for name in question.exclude if name in model.node_set))
    sensors = (*problem.sensors, *map(node_sensor, constant))
    return replace(problem, model=restated, sensors=sensors, question=question)


def without_helpers(witness: Witness | None, problem: Problem) -> Witness | None:
    """Restate a witness for the user's model, without the nodes and inputs that a search has added."""
    if witness is None:
        return None
    starts = witness.first, witness.second
    if not problem.question.definition.is_snapshot:
        plain = with_plain_rules(problem)
        if not plain.model.knows_its_inputs:
            circuit = circuit_to_replay(with_input_nodes(plain).model)
            inputs, second_inputs = (_inputs_met(start, witness.inputs, circuit, plain) for start in starts)
            witness = replace(witness, inputs=inputs, second_inputs=second_inputs)
        witness = in_the_users_terms(witness, problem.model)
    first, second = ({node: start[node] for node in problem.model.nodes} for start in starts)
    return replace(witness, first=first, second=second)


def _inputs_met(start: Mapping[str, Level], shared: Stimulus, circuit: Circuit, problem: Problem) -> Stimulus:
    """Follow one run. Its known inputs are the shared ones, and nodes stand for the unknown ones."""
    state = circuit.node_levels.bits(cast(list[int], list(start.values())))
    # A pair may leave out the inputs of a stimulus that have no bearing on it.
    planned = problem.question.stimulus or shared
    rows = [{**known, **applied} for known, applied in zip(shared, planned)]
    run = circuit.run(state, list(map(circuit.input_bits, rows)))
    steps = []
    for (bits, _), known in zip(run, rows):
        levels = {**known, **dict(zip(circuit.model.nodes, circuit.node_levels.levels(bits)))}
        steps.append({name: levels[name] for name in problem.model.inputs})
    return tuple(steps)
