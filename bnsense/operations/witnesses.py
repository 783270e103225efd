"""A witness in the model's own terms, without the nodes that a search has added."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import cast

from bnsense.network.circuit import Circuit
from bnsense.network.levels import Level
from bnsense.network.problem import Problem
from bnsense.network.question import Stimulus
from bnsense.network.unknown_inputs import with_input_nodes
from bnsense.results.check import Witness


def in_own_terms(witness: Witness | None, problem: Problem) -> Witness | None:
    if witness is None:
        return None
    starts = witness.first, witness.second
    if problem.model.input_mode == "unknown":
        inputs, second_inputs = (_own_inputs(start, witness.inputs, problem) for start in starts)
        witness = replace(witness, inputs=inputs, second_inputs=second_inputs)
    first, second = ({node: start[node] for node in problem.model.nodes} for start in starts)
    return replace(witness, first=first, second=second)


def _own_inputs(start: Mapping[str, Level], shared: Stimulus, problem: Problem) -> Stimulus:
    """Follow one run, and read the nodes that stand for the unknown inputs."""
    circuit = Circuit(with_input_nodes(problem).model)
    state = circuit.node_levels.bits(cast(list[int], list(start.values())))
    run = circuit.run(state, list(map(circuit.input_bits, shared)))
    states = (dict(zip(circuit.model.nodes, circuit.node_levels.levels(bits))) for bits, _ in run)
    return tuple({name: levels[name] for name in problem.model.inputs} for levels in states)
