"""A named fate is a rule over nodes, which the algorithms see as one more sink and target.

In a minimal trap space, a sink has just the value of its rule there: 0, 1, or free if the rule may be either.
"""

from __future__ import annotations

from dataclasses import replace

from bnsense.network.problem import Problem


def with_fate_nodes(problem: Problem) -> Problem:
    """Return the problem with a node for each named fate, if it has none yet."""
    model, question = problem.model, problem.question
    if all(name in model.rules for name in question.fates):
        return problem
    return replace(
        problem,
        model=replace(model, rules={**model.rules, **question.fates}, helpers=tuple(question.fates)),
        question=replace(question, targets=question.asked),
    )
