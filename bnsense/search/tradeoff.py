"""The fewest sensors for each horizon, and for each goal."""

from __future__ import annotations

from dataclasses import replace
from itertools import count

from bnsense.errors import Error
from bnsense.goals import GOALS, snapshot_goals
from bnsense.network.circuit import Circuit
from bnsense.network.question import Question
from bnsense.results.design import Design
from bnsense.results.tradeoff import Tradeoff
from bnsense.search import Progress
from bnsense.search.caveats import emptiness, may_be_empty
from bnsense.search.fewest_sensors import FewestSensors
from bnsense.solvers.budget import Budget

MAX_POINTS = 10_000
# Each search gets a share of the time that is left, so that one hard case cannot starve the rest.
_SHARE_WITHOUT_A_LIMIT, _SHARE_FOR_A_HORIZON, _SHARE_FOR_A_GOAL = 1 / 2, 1 / 3, 1 / 4


def sensors_against_steps(
    circuit: Circuit, question: Question, budget: Budget, progress: Progress | None
) -> Tradeoff:
    """Go from 0 steps to the question's limit or, without one, until no more is saved or time is up."""
    if (question.max_steps or 0) > MAX_POINTS:
        raise Error(f"a tradeoff lists at most {MAX_POINTS:,} steps")
    overall = FewestSensors(circuit, replace(question, max_steps=None), budget)
    with budget.share(_SHARE_WITHOUT_A_LIMIT):
        unlimited = overall.design(progress=progress, shortest=False)
    designs: list[Design] = []
    known = [overall.search]
    for steps in count() if unlimited.sensors is not None else ():
        if not designs or designs[-1].cost != unlimited.lower_bound:
            minimum = FewestSensors(circuit, replace(question, max_steps=steps), budget)
            minimum.search.at_least = overall.search.lower_bound
            for search in known:
                if search.best is not None and search.proof.horizon <= steps:
                    minimum.search.offer(search.best, search.proof)
            with budget.share(_SHARE_FOR_A_HORIZON):
                design = minimum.design(progress=progress, shortest=False)
            known[1:] = [minimum.search]
        designs.append(design)
        saves_no_more = design.cost is not None and design.cost <= (unlimited.cost or 0)
        if steps == question.max_steps or (question.max_steps is None and saves_no_more):
            break
        if not budget.has_time():
            return Tradeoff(tuple(designs), unlimited, budget.stopped or "timeout", is_whole=False)
    stops = (each.stopped for each in (*reversed(designs), unlimited) if each.stopped)
    return Tradeoff(tuple(designs), unlimited, next(stops, None))


def compared(
    circuit: Circuit, question: Question, design: Design, budget: Budget, progress: Progress | None
) -> tuple[list[Design], Tradeoff | None]:
    """Return an exact design for each goal, and the tradeoff for the design's own goal.

    A lab that takes one snapshot has no use for steps, so there only such goals are compared.
    """
    designs, is_snapshot = [], GOALS[design.goal].is_snapshot
    for goal in snapshot_goals() if is_snapshot else GOALS:
        if (design.method, design.goal) == ("exact", goal):
            designs.append(design)
            continue
        with budget.share(_SHARE_FOR_A_GOAL):
            search = FewestSensors(circuit, replace(question, goal=goal), budget)
            other = search.design(progress=progress)
            warnings = emptiness(circuit, replace(question, goal=goal), budget) if may_be_empty(other) else []
            designs.append(replace(other, warnings=tuple(warnings)))
    if is_snapshot:
        return designs, None
    return designs, sensors_against_steps(circuit, replace(question, max_steps=None), budget, progress)
