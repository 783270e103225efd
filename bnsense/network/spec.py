"""A network as the keys and plain values of a spec, which YAML, JSON and `.bnet` comments all carry."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from bnsense.network.network import Network, is_plain, stated


def spec_of(network: Network) -> dict[str, Any]:
    rules, inputs = stated(network)
    settings = settings_of(network)
    return {"rules": {node: rule.text() for node, rule in rules.items()}, "inputs": list(inputs), **settings}


def settings_of(network: Network) -> dict[str, Any]:
    """Return all but the rules and inputs, leaving out what has its default value."""
    added, question = network._added or (), network._question
    listed = {
        sensor.name: None for sensor in network.outputs if sensor.name not in added and is_plain(sensor)
    }
    settings = {
        "outputs": list(listed),
        "sensors": {
            sensor.name: sensor.expression for sensor in network.outputs if sensor.name not in listed
        },
        "input_mode": network.input_mode if network.input_mode != "varying" else None,
        "goal": question.goal if question.goal != "initial" or network._added is not None else None,
        "max_steps": question.max_steps,
        "exclude": list(question.exclude),
        "candidates": None if question.candidates is None else list(question.candidates),
        "costs": {node: _exactly(cost) for node, cost in question.costs.items()},
        "paths": [list(path) for path in question.paths],
        "couplings": dict(question.couplings),
    }
    may_be_empty = ("max_steps", "candidates")
    return {
        key: value for key, value in settings.items() if value or (key in may_be_empty and value is not None)
    }


def as_number(cost: Fraction) -> int | float:
    return cost.numerator if cost.denominator == 1 else float(cost)


def _exactly(cost: Fraction) -> int | float | str:
    number = as_number(cost)
    return number if Fraction(str(number)) == cost else str(cost)
