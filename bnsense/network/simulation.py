"""Run a network, and record what its sensors would read."""

from __future__ import annotations

import random
from collections.abc import Mapping, Sequence

from bnsense.errors import located
from bnsense.logic.budget import Budget
from bnsense.logic.formula import NO, YES, Formula
from bnsense.network.circuit import Circuit
from bnsense.network.network import Network
from bnsense.network.readings import Row, Simulation, check_length


def simulated(
    network: Network,
    steps: int,
    initial: Mapping[str, int],
    inputs: Sequence[Row],
    seed: int,
    states: bool,
    budget: Budget,
) -> Simulation:
    """What is not given is drawn from the seed. For the goal `steady`, the run rests in a fixed point."""
    check_length(steps, network)
    circuit, draw = Circuit(network), random.Random(seed).getrandbits
    state = [initial.get(node, bit) for node, bit in zip(network.nodes, [draw(1) for _ in network.nodes])]
    is_steady = network._question.goal == "steady"
    rows: list[list[int]] = []
    for step in range(steps + 1):
        drawn = (
            [draw(1) for _ in network.inputs]
            if step == 0 or (circuit.inputs_vary and not is_steady)
            else rows[0]
        )
        given = inputs[step] if step < len(inputs) else [None] * len(drawn)
        rows.append([bit if value is None else value for value, bit in zip(given, drawn)])
    warnings = []
    if is_steady and len(initial) < circuit.size:
        resting = _fixed_point(circuit, state, initial, rows[0], budget)
        state = resting or state
        if resting is None:
            warnings.append(
                located("no steady state fits these inputs and values, so the run moves", network.model)
            )

    # A plain sensor has its node's name, and each name gets one column.
    names = [
        *network.inputs,
        *(output.name for output in network.outputs),
        *(network.nodes if states else ()),
    ]
    places = dict(zip(names, range(len(names))))
    table = []
    for values, (last, readings) in zip(rows, circuit.run(state, rows)):
        table.append(tuple(map([*values, *readings, *last].__getitem__, places.values())))
    ends = dict(zip(network.nodes, state)), dict(zip(network.nodes, last))
    return Simulation(network, tuple(places), tuple(table), *ends, tuple(warnings))


def _fixed_point(
    circuit: Circuit, near: list[int], initial: Mapping[str, int], inputs: list[int], budget: Budget
) -> list[int] | None:
    formula = Formula(budget)
    state = [
        (NO, YES)[initial[node]] if node in initial else formula.fresh() for node in circuit.network.nodes
    ]
    gates, rules, _ = circuit.program
    wires = formula.wires(gates, state + [(NO, YES)[value] for value in inputs])
    for literal, rule in zip(state, rules):
        formula.equate(literal, wires[rule])
    formula.prefer(literal if bit else -literal for literal, bit in zip(state, near) if literal > YES)
    return [int(formula.holds(literal)) for literal in state] if formula.solve() else None
