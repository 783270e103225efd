"""Run a network, and record what its sensors would read."""

from __future__ import annotations

import random
from collections.abc import Iterable, Mapping, Sequence

from bnsense.errors import located
from bnsense.estimation.settled_cells import settled_cells
from bnsense.goals import GOALS
from bnsense.logic.encoding import Encoding
from bnsense.network.circuit import Circuit
from bnsense.network.problem import Problem
from bnsense.network.readings import Row, check_length
from bnsense.results.runs import Simulation
from bnsense.solvers.budget import Budget
from bnsense.solvers.formula import NO, YES


def simulated(
    problem: Problem,
    steps: int,
    initial: Mapping[str, int],
    inputs: Sequence[Row],
    seed: int,
    states: bool,
    budget: Budget,
) -> Simulation:
    """What is not given is drawn from the seed.

    For the goal `steady` the run rests in a fixed point, and for `attractor` each row is a cell of its own.
    """
    model, goal = problem.model, GOALS[problem.question.goal]
    check_length(steps, model)
    circuit, generator = Circuit(model, problem.sensors), random.Random(seed)
    state = [initial.get(node, generator.getrandbits(1)) for node in model.nodes]
    at_rest = goal.is_snapshot and not goal.may_oscillate
    rows = _input_rows(circuit, steps, inputs, circuit.inputs_vary and not at_rest, generator)
    warnings = []
    if at_rest and len(initial) < circuit.size:
        resting = _fixed_point(circuit, state, initial, rows[0], budget)
        state = resting or state
        if resting is None:
            warnings.append(
                located("no steady state fits these inputs and values, so the run moves", model.path)
            )
    run: Iterable[tuple[Sequence[int], list[int]]] = circuit.run(state, rows)
    if goal.may_oscillate:
        given = {circuit.number[node]: value for node, value in initial.items()}
        cells = list(settled_cells(circuit, rows, given, generator, budget))
        state, run = cells[0], ((cell, circuit.step(cell, row)[1]) for cell, row in zip(cells, rows))

    # A plain sensor has its node's name, and each name gets one column.
    names = [*model.inputs, *circuit.sensor_names, *(model.nodes if states else ())]
    places = dict(zip(names, range(len(names))))
    table = []
    for values, (last, readings) in zip(rows, run):
        table.append(tuple(map([*values, *readings, *last].__getitem__, places.values())))
    ends = dict(zip(model.nodes, state)), dict(zip(model.nodes, last))
    return Simulation(tuple(places), tuple(table), *ends, tuple(warnings))


def _input_rows(
    circuit: Circuit, steps: int, given: Sequence[Row], vary: bool, generator: random.Random
) -> list[list[int]]:
    rows: list[list[int]] = []
    for step in range(steps + 1):
        drawn = [generator.getrandbits(1) for _ in circuit.inputs] if step == 0 or vary else rows[0]
        known = given[step] if step < len(given) else [None] * len(drawn)
        rows.append([bit if value is None else value for value, bit in zip(known, drawn)])
    return rows


def _fixed_point(
    circuit: Circuit, near: list[int], initial: Mapping[str, int], inputs: list[int], budget: Budget
) -> list[int] | None:
    formula = Encoding(budget)
    state = [(NO, YES)[initial[node]] if node in initial else formula.fresh() for node in circuit.model.nodes]
    gates, rules, _ = circuit.program
    wires = formula.wires(gates, state + [(NO, YES)[value] for value in inputs])
    for literal, rule in zip(state, rules):
        formula.equate(literal, wires[rule])
    formula.prefer(literal if bit else -literal for literal, bit in zip(state, near) if literal > YES)
    return [int(formula.holds(literal)) for literal in state] if formula.solve() else None
