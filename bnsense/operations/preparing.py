"""What every operation starts from: the final question, and a budget."""

from __future__ import annotations

from typing import NamedTuple

from bnsense.errors import Error, Warn
from bnsense.goals import GOALS
from bnsense.network.named_fates import with_fate_nodes
from bnsense.network.problem import Problem
from bnsense.options.amend import Options, amended
from bnsense.options.question import check_targets
from bnsense.solvers.budget import Budget


class CostsFile(NamedTuple):
    path: str
    data: bytes


def with_options(
    problem: Problem, options: Options, warn: Warn, costs_file: CostsFile | None = None
) -> Problem:
    """Apply the flags or keywords. This is the last word on the question."""
    if costs_file:
        from bnsense.formats.tables.costs import read_costs

        names = dict.fromkeys(problem.model.nodes + problem.model.inputs)
        options = options | Options(costs=read_costs(costs_file.data, costs_file.path, names, warn))
    problem = amended(problem, options)
    if "target" in options:
        check_targets(problem)
    return problem


def for_a_snapshot(problem: Problem) -> Problem:
    """Let a goal that follows a run give way to `attractor`."""
    is_snapshot = GOALS[problem.question.goal].is_snapshot
    return problem if is_snapshot else amended(problem, Options(goal="attractor"))


def require_a_snapshot(problem: Problem, option: str) -> None:
    if not GOALS[problem.question.goal].is_snapshot:
        cause = f"{option} is for one snapshot, and the goal {problem.question.goal} follows a run"
        raise Error(cause, hint="use --goal attractor, or --goal steady")


def searchable(problem: Problem) -> Problem:
    """Return the problem as the searches take it, with a node for each named fate."""
    if problem.question.fates:
        require_a_snapshot(problem, "a named fate")
    return with_fate_nodes(problem)


def budget_of(timeout: float) -> Budget:
    if not isinstance(timeout, int | float) or not timeout >= 0:
        raise Error(f'the timeout must be a number of seconds, 0 or more, not "{timeout}"')
    return Budget(timeout)
