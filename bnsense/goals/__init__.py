"""What a user may want to know: one module for each goal, and one line in this table."""

from __future__ import annotations

from bnsense.goals.attractor import Attractor
from bnsense.goals.by_component import ByComponent
from bnsense.goals.current import Current
from bnsense.goals.goal import Goal
from bnsense.goals.initial import Initial
from bnsense.goals.steady import Steady
from bnsense.network.circuit import Circuit
from bnsense.network.question import Question
from bnsense.solvers.budget import Budget

GOALS: dict[str, type[Goal]] = {
    "initial": Initial,
    "current": Current,
    "steady": Steady,
    "attractor": Attractor,
}
SNAPSHOT_GOALS = [name for name, goal in GOALS.items() if goal.is_snapshot]


def goal_of(circuit: Circuit, question: Question, budget: Budget) -> Goal:
    goal = GOALS[question.goal](circuit, question, budget)
    return ByComponent(goal) if circuit.model.levels else goal
