"""Simulate the variants and the conditions in turn, with a column that names those of each row."""

from __future__ import annotations

import random
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import compress

from bnsense.errors import Error, listed, located
from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.budget import Budget
from bnsense.messages import Message
from bnsense.network.circuit import Circuit
from bnsense.network.conditions import CONDITION_COLUMN, Condition
from bnsense.network.options import fixed_bits
from bnsense.network.plain_rules import with_plain_rules
from bnsense.network.problem import Problem
from bnsense.network.results import Simulation
from bnsense.network.variants import VARIANT_COLUMN, Variant, model_of
from bnsense.proofs.trap_spaces.minimal import SpaceVariables, TrapSpaces
from bnsense.readings.runs.simulation import Request, simulated

_Part = Callable[[Request], Simulation]
"""Simulates the share of the rows that falls to one variant, or to one condition."""


def simulated_in_turn(problem: Problem, request: Request, budget: Budget) -> Simulation:
    """Make up cells of each variant in turn, and within each variant of each condition in turn.

    One run at rest has a variant and a condition that are drawn from the seed.
    """
    variants = problem.question.variants
    if not variants:
        return _in_one_model(problem, request, budget)

    def part_of(member: Variant) -> _Part:
        return lambda share: _in_one_model(
            replace(problem, model=model_of(problem.model, member)), share, budget
        )

    return _in_turn(VARIANT_COLUMN, {each.name: part_of(each) for each in variants.members}, problem, request)


def _in_one_model(problem: Problem, request: Request, budget: Budget) -> Simulation:
    conditions = problem.question.conditions
    if not conditions:
        return simulated(problem, request, budget)
    # If no condition has an attractor that fits, the simulation itself says so.
    settling = _conditions_that_settle(problem, request, budget) or conditions
    parts = {condition.name: partial(_under, condition, problem, budget) for condition in settling}
    result = _in_turn(CONDITION_COLUMN, parts, problem, request)
    if left_out := [condition.name for condition in conditions if condition.name not in parts]:
        noun = problem.question.definition.words.noun
        where = " for some variants" if problem.question.variants else ""
        message = f"these conditions have no {noun} that fits, and are left out{where}: {listed(left_out)}"
        result = replace(result, warnings=(*result.warnings, located(message, problem.model.path)))
    if request.states or not request.are_cells:
        return result
    return _without_columns(result, set(problem.model.inputs).difference(problem.inputs_to_record))


def _conditions_that_settle(problem: Problem, request: Request, budget: Budget) -> Sequence[Condition]:
    problem = with_plain_rules(problem)
    circuit = Circuit(problem.model, (), budget)
    variables = SpaceVariables(TrapSpaces(circuit, problem.question, budget), Encoding(budget))
    given = fixed_bits(problem.model, request.initial).items()
    has_the_values = [variables.rails[circuit.number[bit]][value] for bit, value in given]
    return [
        condition
        for condition in problem.question.conditions
        if variables.minimal([*variables.under(condition), *has_the_values]) is not None
    ]


def _under(condition: Condition, problem: Problem, budget: Budget, request: Request) -> Simulation:
    row = [condition.levels[name][0] if condition.sets(name) else None for name in problem.model.inputs]
    # A run at rest keeps the inputs of its first step.
    rows = request.steps + 1 if request.are_cells else 1
    alone = replace(problem, question=replace(problem.question, conditions=(condition,)))
    return simulated(alone, request._replace(inputs=[row] * rows), budget)


def _in_turn(column: str, parts: Mapping[str, _Part], problem: Problem, request: Request) -> Simulation:
    """Deal the rows out among the parts, and put the name of its part before each."""
    steps, generator = request.steps, random.Random(request.seed)
    names = list(parts)[: steps + 1] if request.are_cells else [generator.choice(list(parts))]
    results = []
    for place, name in enumerate(names):
        # Inputs that stay the same are drawn first, and so are the same for every part under one seed.
        seed = request.seed if problem.model.input_mode == "constant" else generator.getrandbits(64)
        share = request._replace(
            steps=(steps - place) // len(names), inputs=request.inputs[place :: len(names)], seed=seed
        )
        try:
            results.append(parts[name](share))
        except Error as error:
            raise Error(Message(f'in the {column} "{name}": ', error.cause), hint=error.hint) from None
    turns = (divmod(row, len(names)) for row in range(steps + 1))
    return Simulation(
        (column, *results[0].columns),
        tuple((names[place], *results[place].rows[turn]) for turn, place in turns),
        results[0].initial,
        results[steps % len(names)].current,
        tuple(dict.fromkeys(warning for result in results for warning in result.warnings)),
    )


def _without_columns(result: Simulation, titles: Collection[str]) -> Simulation:
    kept = [title not in titles for title in result.columns]
    rows = tuple(tuple(compress(row, kept)) for row in result.rows)
    return replace(result, columns=tuple(compress(result.columns, kept)), rows=rows)
