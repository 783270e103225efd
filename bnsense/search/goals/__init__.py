"""What a user may want to know: each goal is a module here, and one line of `GoalName`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import TYPE_CHECKING

from bnsense.network.circuit import Circuit
from bnsense.network.problem import GOAL_NAMES, GoalName, Problem

if TYPE_CHECKING:
    from bnsense.logic.solvers.budget import Budget
    from bnsense.network.problem import Question
    from bnsense.search.goals.goal import Goal


class _Goals(Mapping[GoalName, "type[Goal]"]):
    """A goal's module is imported when it is first asked for, since most runs need only one."""

    def __getitem__(self, name: GoalName) -> type[Goal]:
        goal: type[Goal] = getattr(import_module(f"{__name__}.{name}"), name.capitalize())
        return goal

    def __iter__(self) -> Iterator[GoalName]:
        return iter(GOAL_NAMES)

    def __len__(self) -> int:
        return len(GOAL_NAMES)


GOALS = _Goals()
"""The class of each goal."""


def snapshot_goals() -> tuple[GoalName, ...]:
    """Return the goals that take one reading of a settled network."""
    return tuple(name for name, goal in GOALS.items() if goal.is_snapshot)


def circuit_for(problem: Problem, budget: Budget) -> Circuit:
    """Return the circuit of a problem, with as much work on its rules as its goal repays."""
    reorders = GOALS[problem.question.goal].needs_small_rules
    return Circuit(problem.model, problem.sensors, budget, reorders=reorders)


def goal_of(circuit: Circuit, question: Question, budget: Budget) -> Goal:
    """Return the question's goal for this circuit, adapted to any variants, stimulus and levels."""
    if question.variants:
        from bnsense.search.goals.variants.goal import AcrossVariants

        goal: Goal = AcrossVariants(circuit, question, question.variants, budget)
    else:
        goal = GOALS[question.goal](circuit, question, budget)
    if question.stimulus:
        from bnsense.search.goals.under_stimulus import UnderStimulus

        goal = UnderStimulus(goal)
    if not circuit.model.levels:
        return goal
    from bnsense.search.goals.by_component import ByComponent

    return ByComponent(goal)
