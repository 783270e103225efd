"""What a user should be told beside an answer: an option that had no effect, or an answer that is empty."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from bnsense.errors import located
from bnsense.goals import GOALS, goal_of
from bnsense.solvers.budget import Budget, OutOfTimeError

if TYPE_CHECKING:
    from bnsense.network.circuit import Circuit
    from bnsense.network.problem import Problem
    from bnsense.network.question import Question
    from bnsense.results.design import Design


def idle_constraints(problem: Problem) -> Iterator[str]:
    model, question = problem.model, problem.question
    roles = {"excluded": question.exclude, "given a cost": question.costs, "a candidate": question.candidates}
    for role, names in roles.items():
        if inputs := [f'"{name}"' for name in names or () if name not in model.node_set]:
            yield located(
                f"an input is {role} ({', '.join(inputs)}), which has no effect: "
                "inputs must be known anyway. "
                "If they are not, use --input-mode hidden",
                model.path,
            )


def idle_step_limit(problem: Problem) -> Iterator[str]:
    question = problem.question
    if question.max_steps is not None and GOALS[question.goal].is_snapshot:
        yield located(
            f"--max-steps has no effect: the goal {question.goal} takes one reading", problem.model.path
        )


def may_be_empty(design: Design) -> bool:
    """A lower bound above 0 rests on a blind pair, and so there is something to tell apart."""
    return GOALS[design.goal].is_snapshot and design.sensors is not None and not design.lower_bound


def emptiness(circuit: Circuit, question: Question, budget: Budget) -> list[str]:
    try:
        reason = goal_of(circuit, question, budget).why_empty()
    except OutOfTimeError:
        reason = "there was no time to find out whether this model has any state to tell apart"
    return [located(reason, circuit.model.path)] if reason else []
