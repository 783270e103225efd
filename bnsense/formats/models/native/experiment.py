"""The keys that keep the experiment: what was fixed, the conditions, the start and the treatments."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from bnsense.errors import Warn, error_at
from bnsense.formats.models.native.trees import Tree, mapping, scalar
from bnsense.formats.models.other_tools.ginsim_states import listed_conditions, listed_start
from bnsense.network.conditions import LISTED, Conditions, check_number_of_conditions, condition
from bnsense.network.experiment import with_conditions, with_start
from bnsense.network.model import MAX_LEVEL
from bnsense.network.names import level_in, level_range
from bnsense.network.options import fixed_bits
from bnsense.network.problem import Problem
from bnsense.network.ranges import written_ranges
from bnsense.network.start import ALL_OFF, Start, start_of
from bnsense.network.treatments import check_number_of_treatments, check_regulations, treatment
from bnsense.network.variants import CONSTANTS


def experiment_settings(problem: Problem) -> dict[str, Any]:
    """Return those of the keys that the problem has a value for."""
    model, question = problem.model, problem.question
    settings: dict[str, Any] = {}
    if model.fixed:
        settings["fixed"] = dict(model.fixed)
    if question.conditions:
        settings["conditions"] = {
            each.name: written_ranges(each.levels, model) for each in question.conditions
        }
    if question.start:
        settings["start"] = written_ranges(question.start.levels, model)
    if question.start and question.start.name:
        settings["start_name"] = question.start.name
    if question.treatments:
        settings["treatments"] = {each.name: each.levels for each in question.treatments}
    return settings


def with_record_of_fixes(problem: Problem, recorded: Mapping[str, str]) -> Problem:
    """Note the names that were fixed before the file was written. Its rules have those levels in them."""
    model, fixed = problem.model, {}
    for name, text in recorded.items():
        level = level_in(text)
        if level is None:
            raise error_at(text, f'"{name}" in fixed must be {level_range(MAX_LEVEL)}, not "{text}"')
        if name in model.all_names and not _stays_at(name, level, problem):
            cause = f'"fixed" says that "{name}" was fixed at {level}, but this model does not hold it there'
            raise error_at(name, cause, 'to fix it now, use the key "fix"')
        fixed[str(name)] = level
    if not fixed:
        return problem
    return replace(problem, model=replace(model, fixed={**model.fixed, **fixed}))


def _stays_at(name: str, level: int, problem: Problem) -> bool:
    """Say whether a name is fixed at this level. A fixed target stays a node, with a constant rule."""
    model = problem.model
    if name not in model.node_set:
        return model.fixed.get(name) == level
    constants = [CONSTANTS[value] for value in fixed_bits(model, {name: level}).values()]
    return level <= model.highest(name) and model.rules_of(name) == constants


def with_treatments(problem: Problem, tree: Tree, key: str) -> Problem:
    """Apply the treatments. That comes before any name is fixed, since they may change it."""
    if tree == []:
        tree = {}
    if not isinstance(tree, dict) or any(isinstance(levels, str) for levels in tree.values()):
        cause = '"treatments" must map the name of each treatment to the levels that it holds'
        raise error_at(key, cause, "write treatments: {MEK inhibitor: {MEK: 0}}")
    check_number_of_treatments(len(tree))
    model = problem.model
    treatments = tuple(treatment(name, mapping(levels, name).items(), model) for name, levels in tree.items())
    check_regulations(treatments, model)
    return replace(problem, question=replace(problem.question, treatments=treatments))


def with_experiment(problem: Problem, given: Mapping[str, tuple[Tree, str]]) -> Problem:
    """Apply the conditions and the start. Each value comes with its key, which knows its line."""
    warnings: list[str] = []
    if "conditions" in given:
        conditions = _conditions(problem, *given["conditions"], warnings.append)
        problem = with_conditions(problem, conditions, warnings.append)
    if "start" in given:
        start = _start(problem, *given["start"], warnings.append)
        if "start_name" in given:
            start = start._replace(name=str(scalar(*given["start_name"])))
        problem = with_start(problem, start, warnings.append)
    elif "start_name" in given:
        _, key = given["start_name"]
        raise error_at(key, '"start_name" only labels a start, and there is none', 'use the key "start"')
    return problem.with_warnings(warnings)


def _conditions(problem: Problem, tree: Tree, key: str, warn: Warn) -> Conditions:
    if tree == LISTED:
        return listed_conditions(problem, warn)
    if tree == []:
        return ()
    if not isinstance(tree, dict):
        cause = '"conditions" must map the name of each condition to the levels of its inputs'
        raise error_at(key, cause, f"write conditions: {{starved: {{Growth: 0}}}}, or {LISTED}")
    check_number_of_conditions(len(tree))
    return tuple(
        condition(name, mapping(levels, name).items(), problem.model) for name, levels in tree.items()
    )


def _start(problem: Problem, tree: Tree, key: str, warn: Warn) -> Start:
    if isinstance(tree, str) and tree in problem.listed_states.states:
        return listed_start(str(tree), problem, warn)
    if tree == ALL_OFF:
        return Start({})
    if isinstance(tree, str):
        cause = f'"start" must map nodes to their levels, and this model names no state "{tree}"'
        raise error_at(key, cause, f'write start: {{A: 1, B: "*"}}, or {ALL_OFF}')
    return start_of(mapping(tree, key).items(), problem.model)
