"""What an answer says of nodes with several rules, of delays and of disturbances."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from bnsense.errors import listed
from bnsense.network.goals import GOALS, GoalName
from bnsense.network.model import Model
from bnsense.network.problem import Problem
from bnsense.network.results import Design
from bnsense.views.words import joined_by

# So many names take about two lines. `info` and JSON have them all.
_NAMES = 12


def assumption_sentences(model: Model, goal_name: GoalName, *, is_met: bool) -> Iterator[str]:
    """Say what the goal asks where nodes have several rules or delays, and whether it `is_met`."""
    goal = GOALS[goal_name]
    if model.choices:
        are_several = len(model.choices) > 1
        take = "take" if are_several else "takes"
        nodes = joined_by("and", list(model.choices), _NAMES)
        lead = "The answer holds" if is_met else "The goal must be met"
        sentence = f"{lead} for every sequence of the rules that {nodes} {take}"
        sentence += ", all switching together." if model.switches_together and are_several else "."
        if goal.may_oscillate:
            sentence += " No rule leaves an attractor, so a node whose rules disagree there oscillates."
        elif goal.is_snapshot:
            sentence += " A steady state is one that every rule keeps."
        yield sentence
    if model.delays and not goal.is_snapshot:
        names = joined_by("and", list(model.delays), _NAMES)
        yield f"Rules read {names} with a delay. The values before t = 0 need not be known."


def disturbance_sentence(problem: Problem, most: int) -> str | None:
    """Name the disturbances that no sensor reads, unless all inputs are unknown anyway."""
    if problem.model.input_mode == "unknown" or not problem.unrecorded_inputs:
        return None
    return f"Disturbances, which need not be known: {listed(problem.unrecorded_inputs, most)}."


def method_sentence(problem: Problem, design: Design) -> str | None:
    """Name the method of a design, if the model has anything that the paper does not."""
    model = problem.model
    if (model.has_plain_rules and not model.disturbances) or problem.question.goal != "initial":
        return None
    if design.method == "exact":
        return "The exact method was used."
    if design.method == "file":
        return None
    return "The paper's pinning method was used. It relies only on nodes that surely copy another."


def info_sentences(model: Model, most: int) -> Iterator[str]:
    """Name the disturbances, the nodes with several rules, and the names that are read with a delay."""
    if model.disturbances:
        yield f"Disturbances: {listed(model.disturbances, most)}."
    if model.choices:
        nodes = [f"{node} ({len(choice.alternatives)})" for node, choice in model.choices.items()]
        together = ", which switch together" if model.switches_together else ""
        yield f"Nodes with several rules{together}: {listed(nodes, most)}."
    if model.delays:
        longest = [f"{name}[-{delay}]" for name, delay in model.delays.items()]
        yield f"Longest delays: {listed(longest, most)}."


def earlier_values(values: Mapping[str, tuple[int, ...]], most: int) -> str:
    """Write the values of a run before its start, each name's in the order of time."""
    traces = []
    for name, past in values.items():
        times = "t = -1" if len(past) == 1 else f"t = -{len(past)} to -1"
        traces.append(f"{name} = {''.join(map(str, reversed(past)))} at {times}")
    return listed(traces, most)
