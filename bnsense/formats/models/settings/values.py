"""A network as the keys and plain values of a spec, which YAML, JSON and `.bnet` comments all carry."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from bnsense.network.problem import Problem
from bnsense.network.question import as_number
from bnsense.network.sensors import is_plain


def spec_of(problem: Problem) -> dict[str, Any]:
    rules, inputs = problem.model.stated()
    settings = settings_of(problem)
    return {"rules": {node: rule.text() for node, rule in rules.items()}, "inputs": list(inputs), **settings}


def settings_of(problem: Problem) -> dict[str, Any]:
    """Return all but the rules and inputs, leaving out what has its default value."""
    added, question = problem.added or (), problem.question
    plain = (sensor.name for sensor in problem.sensors if is_plain(sensor))
    listed = {name: None for name in plain if name not in added and name not in problem.model.thresholds}
    settings = {
        "levels": dict(problem.model.levels),
        "outputs": list(listed),
        "sensors": {
            sensor.name: sensor.expression for sensor in problem.sensors if sensor.name not in listed
        },
        "input_mode": problem.model.input_mode if problem.model.input_mode != "varying" else None,
        "stimulus": [dict(step) for step in question.stimulus],
        "goal": question.goal if question.goal != "initial" or problem.is_design else None,
        "targets": list(question.targets),
        "fates": {name: rule.text() for name, rule in question.fates.items()},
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


def design_mark(problem: Problem) -> dict[str, bool | list[str]]:
    """Return the note on which of a spec's `sensors` a design added: true for all, or else their names."""
    if problem.added is None:
        return {}
    names = list(settings_of(problem).get("sensors", ()))
    added = [name for name in names if name in problem.added]
    return {"designed": added == names or added}


def _exactly(cost: Fraction) -> int | float | str:
    number = as_number(cost)
    return number if Fraction(str(number)) == cost else str(cost)
