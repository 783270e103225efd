"""Run a network, and record what its sensors would read."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import chain
from typing import NamedTuple

from bnsense.errors import located
from bnsense.logic.earlier import is_earlier, split_delay
from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.budget import Budget
from bnsense.logic.solvers.formula import NO, YES, signed
from bnsense.network.circuit import Circuit
from bnsense.network.measurements import Row
from bnsense.network.model import Levels, Model
from bnsense.network.options import fixed_bits
from bnsense.network.plain_rules import plain_model
from bnsense.network.problem import Problem, with_fate_nodes
from bnsense.network.results import Simulation
from bnsense.proofs.trap_spaces.minimal import SpaceVariables, TrapSpaces
from bnsense.proofs.trap_spaces.sampling import settled_cells, space_near

_Fit = Callable[[tuple[int, ...], tuple[int | None, ...]], list[int]]
"""Takes a row of inputs, and the part of it that was given."""


class Request(NamedTuple):
    """What is to be simulated. The rows are steps 0 to `steps` of a run, unless they `are_cells`."""

    steps: int
    initial: Mapping[str, int]
    inputs: Sequence[Row]
    seed: int
    states: bool
    are_cells: bool


def simulated(problem: Problem, request: Request, budget: Budget) -> Simulation:
    """Run the model, or make up a settled cell for each row. What is not given is drawn from the seed.

    For the goal `steady`, the run or each cell rests in a fixed point.
    """
    steps, initial, inputs, seed, states, are_cells = request
    stated_nodes = problem.model.nodes
    if problem.question.definition.is_snapshot and problem.question.snapshot.counts:
        problem = with_fate_nodes(problem)  # That rule may ask about the named fates.
    model, question = problem.model, problem.question
    plain = plain_model(model, is_snapshot=question.definition.is_snapshot)
    circuit, generator = Circuit(plain, problem.sensors, budget), random.Random(seed)
    node_levels, input_levels = (Levels(map(model.highest, names)) for names in (model.nodes, model.inputs))
    drawn = dict(zip(model.nodes, node_levels.drawn(generator)))
    state = node_levels.bits([initial.get(node, drawn[node]) for node in model.nodes])
    given = {circuit.number[bit]: value for bit, value in fixed_bits(model, initial).items()}
    at_rest, fit = False, None
    if question.definition.is_snapshot:
        at_rest = question.snapshot.at_rest
        if given or question.conditions or question.snapshot.may_have_no_attractor:
            fit = _fitter(TrapSpaces(circuit, question, budget), given)
    constant = model.inputs if at_rest and not are_cells else model.constant_inputs
    rows = _input_rows(input_levels, steps, inputs, len(constant), generator, fit)
    bits = [input_levels.bits(row) for row in rows]
    state = _with_earlier_values(state, bits[0], circuit)
    warnings = []
    if at_rest and not are_cells:
        resting = _fixed_point(TrapSpaces(circuit, question, budget), state, given, bits[0])
        state = resting or state
        if resting is None:
            warnings.append(
                located("no steady state fits these inputs and values, so the run is not at rest", model.path)
            )
    run: Iterable[tuple[Sequence[int], list[int]]] = circuit.run(state, bits)
    if model.choices and not are_cells:
        with_coins = Circuit(plain_model(model, is_snapshot=False), problem.sensors, budget)
        run = with_coins.run(state, list(_with_coins_tossed(bits, model, generator)))
    if are_cells:
        cells = list(settled_cells(TrapSpaces(circuit, question, budget), bits, given, generator))
        state = cells[0]
        run = ((cell, circuit.step(cell, row)[1]) for cell, row in zip(cells, bits))

    # A plain sensor has its node's name, and each name gets one column.
    names = [*model.inputs, *circuit.sensor_names]
    shown = [*model.known_inputs, *circuit.sensor_names]
    if states:
        shown = names = [*names, *stated_nodes]
    place_of = dict(zip(names, range(len(names))))
    places = {name: place_of[name] for name in shown}
    table = []
    for values, (last, readings) in zip(rows, run):
        levels = [*values, *circuit.sensor_levels.levels(readings), *circuit.node_levels.levels(last)]
        table.append(tuple(map(levels.__getitem__, places.values())))
    first, final = (dict(zip(stated_nodes, circuit.node_levels.levels(end))) for end in (state, last))
    return Simulation(tuple(places), tuple(table), first, final, tuple(warnings))


def _with_earlier_values(state: Sequence[int], inputs: Sequence[int], circuit: Circuit) -> list[int]:
    """Let each name have had its first value before the run too, as BoolNet does."""
    first = dict(zip(circuit.names, state)) | dict(zip(circuit.names[circuit.size :], inputs))
    return [*state, *(first[split_delay(name)[0]] for name in circuit.model.helpers if is_earlier(name))]


def _with_coins_tossed(
    inputs: Iterable[Sequence[int]], model: Model, generator: random.Random
) -> Iterator[list[int]]:
    """At each step, draw a rule for each node by the probabilities. Add its coins to the inputs."""
    by_owner = {choice.owner: choice for choice in model.choices.values()}
    lotteries = [choice.coins_with_probabilities() for choice in by_owner.values()]
    for row in inputs:
        tossed = (generator.choices(coins, probabilities)[0] for coins, probabilities in lotteries)
        yield [*row, *chain.from_iterable(tossed)]


def _input_rows(
    levels: Levels,
    steps: int,
    given: Sequence[Row],
    constant: int,
    generator: random.Random,
    fit: _Fit | None,
) -> list[list[int]]:
    """Draw the inputs that are not given. The first so many are `constant`."""
    rows: list[list[int]] = []
    for step in range(steps + 1):
        is_drawn = step == 0 or constant < len(levels.highest)
        drawn = levels.drawn(generator) if is_drawn else rows[0]
        if step:
            drawn = rows[0][:constant] + drawn[constant:]
        known = given[step] if step < len(given) else [None] * len(drawn)
        row = [level if value is None else value for value, level in zip(known, drawn)]
        if fit and is_drawn and None in known:
            row = fit(tuple(row), tuple(known))
        rows.append(row)
    return rows


def _fitter(spaces: TrapSpaces, nodes: Mapping[int, int]) -> _Fit:
    """Return a function that changes inputs which were only drawn, until some attractor fits these nodes."""
    circuit, levels = spaces.circuit, spaces.circuit.input_levels
    variables = cache(lambda: SpaceVariables(spaces, Encoding(spaces.budget)))

    @cache
    def fit(row: tuple[int, ...], known: tuple[int | None, ...]) -> list[int]:
        rails = variables().rails
        required = [rails[node][value] for node, value in nodes.items()]
        preferred: list[int] = []
        for bit, value, given in zip(circuit.inputs, levels.bits(row), levels.bits(known)):
            if given is None:
                preferred.append(rails[bit][value])
            else:
                required.append(rails[bit][value])
        space = space_near(variables(), required, preferred)
        if space is None:
            return list(row)
        return list(levels.levels([value or 0 for value in space[circuit.size :]]))

    return fit


def _fixed_point(
    among: TrapSpaces, near: Sequence[int], given: Mapping[int, int], inputs: Sequence[int]
) -> list[int] | None:
    circuit, formula = among.circuit, Encoding(among.budget)
    if among.hulls:
        variables = SpaceVariables(among, formula)
        required = [
            variables.rails[bit][value] for bit, value in (*given.items(), *zip(circuit.inputs, inputs))
        ]
        space = space_near(variables, required, [rails[value] for rails, value in zip(variables.rails, near)])
        return None if space is None else [value or 0 for value in space[: circuit.size]]
    state = [(NO, YES)[given[node]] if node in given else formula.fresh() for node in circuit.nodes]
    literals = state + [(NO, YES)[value] for value in inputs]
    gates, rules, _ = circuit.program
    wires = formula.wires(gates, literals)
    for literal, rule in zip(state, rules):
        formula.equate(literal, wires[rule])
    among.rules.require_to_count(formula, [(-literal, literal) for literal in literals])
    formula.prefer(signed(literal, bit) for literal, bit in zip(state, near) if literal > YES)
    if not formula.solve():
        return None
    return [int(formula.holds(literal)) for literal in state]
