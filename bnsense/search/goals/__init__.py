"""How to meet each goal that `network/goals.py` defines."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from bnsense.logic.solvers.budget import Budget
from bnsense.network.circuit import Circuit
from bnsense.network.problem import Question

if TYPE_CHECKING:
    from bnsense.search.goals.goal import Goal


def goal_of(circuit: Circuit, question: Question, budget: Budget) -> Goal:
    """Return the question's goal for one model, without regard to variants, a stimulus or levels.

    The module that is named like the goal is imported only now, since most runs need one. Its shortcuts
    assume that all attractors are to be told apart, so a snapshot with rules gets the general search.
    """
    definition, module = question.definition, str(question.goal)
    if definition.is_snapshot and not question.snapshot.is_plain:
        module = "settled"
    goal: type[Goal] = getattr(import_module(f"{__name__}.{module}"), module.capitalize())
    return goal(circuit, question, budget)


def adapted(goal: Goal) -> Goal:
    """Adapt a goal to any stimulus of its question, and to any levels of its model."""
    if goal.question.stimulus:
        from bnsense.search.goals.under_stimulus import UnderStimulus

        goal = UnderStimulus(goal)
    if goal.circuit.model.levels:
        from bnsense.search.goals.by_component import ByComponent

        goal = ByComponent(goal)
    return goal
