"""Delays and chance, restated as plain rules so that every proof applies as it is.

Each earlier value becomes a helper node that copies the one after it. Nobody can measure it, it may start
at any value, and no goal asks for it.

In a run, the coins that say which rule a node takes become disturbances, which `unknown_inputs.py` then
restates. A snapshot needs no coins, since each node gets one rule that moves it if any of its own does.

What is added comes after the model's own nodes, and after its own inputs, so those keep their numbers.

>>> from bnsense.logic.parser import parse
>>> model = Model("example", {"A": parse("!A[-3]", has_delays=True)}, delays={"A": 3})
>>> [rule.text() for rule in plain_model(model, is_snapshot=False).rules.values()]
['!A[-3]', 'A', 'A[-2]']
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

from bnsense.logic.earlier import earlier, earlier_names
from bnsense.logic.function import Function
from bnsense.network.chance import moving_if_any_rule_does
from bnsense.network.model import Level, Model
from bnsense.network.problem import Problem, about_the_nodes_of, with_fate_nodes
from bnsense.network.results import Witness

_Steps = tuple[Mapping[str, int], ...]


def with_plain_rules(problem: Problem) -> Problem:
    """Return a problem with the same answers, which has no delays, and one rule for each node."""
    problem = with_fate_nodes(problem)
    model, question = problem.model, problem.question
    if model.has_plain_rules:
        return problem
    is_snapshot = question.definition.is_snapshot
    # In an attractor, an earlier value is just what its node is.
    if not is_snapshot:
        question = about_the_nodes_of(model, question)
    return replace(problem, model=plain_model(model, is_snapshot=is_snapshot), question=question)


def plain_model(model: Model, *, is_snapshot: bool) -> Model:
    """Return a model with plain rules that has the same runs, or for a snapshot the same trap spaces."""
    if model.has_plain_rules:
        return model
    rules, coins = dict(model.rules), model.coins
    if is_snapshot:
        rules |= {node: moving_if_any_rule_does(node, rules[node]) for node in model.choices}
        coins = ()
    memory = {
        before: Function.of(after)
        for name, longest in model.delays.items()
        for after, before in pairwise([name, *earlier_names(name, longest)])
    }
    return replace(
        model,
        rules=rules | memory,
        inputs=(*model.inputs, *coins),
        disturbances=(*model.disturbances, *coins),
        helpers=(*model.helpers, *memory),
        choices={},
        delays={},
    )


def in_the_users_terms(witness: Witness, model: Model) -> Witness:
    """Restate two runs of the plain model, with earlier values and rules in place of helpers and coins."""
    if model.delays:
        first, second = (_earlier_values(start, model) for start in (witness.first, witness.second))
        witness = replace(witness, earlier=first, second_earlier=second)
    if model.choices:
        both_inputs = witness.inputs, witness.second_inputs or witness.inputs
        rules, second_rules = (_rules_taken(steps, model) for steps in both_inputs)
        inputs, second_inputs = (_only_own_inputs(steps, model) for steps in both_inputs)
        witness = replace(witness, rules=rules, second_rules=second_rules, inputs=inputs)
        witness = replace(witness, second_inputs=None if model.knows_its_inputs else second_inputs)
    return witness


def _earlier_values(start: Mapping[str, Level], model: Model) -> dict[str, tuple[int, ...]]:
    return {
        name: tuple(int(bool(start[each])) for each in earlier_names(name, longest))
        for name, longest in model.delays.items()
    }


def _rules_taken(steps: _Steps, model: Model) -> _Steps:
    choices = model.choices.items()
    return tuple(
        {node: choice.rule_number([step[coin] for coin in choice.coins]) for node, choice in choices}
        for step in steps
    )


def _only_own_inputs(steps: _Steps, model: Model) -> _Steps:
    return tuple({name: step[name] for name in model.inputs} for step in steps)


def in_plain_terms(witness: Witness, model: Model) -> Witness:
    """Undo `in_the_users_terms`, so that the two runs can be followed in the plain model."""
    if witness.earlier and witness.second_earlier:
        first = {**witness.first, **_as_helpers(witness.earlier)}
        second = {**witness.second, **_as_helpers(witness.second_earlier)}
        witness = replace(witness, first=first, second=second)
    if witness.rules and witness.second_rules:
        inputs = _with_coins(witness.inputs, witness.rules, model)
        second_inputs = _with_coins(witness.second_inputs or witness.inputs, witness.second_rules, model)
        witness = replace(witness, inputs=inputs, second_inputs=second_inputs)
    return witness


def _as_helpers(values: Mapping[str, tuple[int, ...]]) -> dict[str, int]:
    return {earlier(name, delay): value for name in values for delay, value in enumerate(values[name], 2)}


def _with_coins(inputs: _Steps, rules: _Steps, model: Model) -> _Steps:
    steps = []
    for levels, taken in zip(inputs, rules):
        step = dict(levels)
        for node, choice in model.choices.items():
            step.update(zip(choice.coins, choice.coins_for(taken[node])))
        steps.append(step)
    return tuple(steps)
