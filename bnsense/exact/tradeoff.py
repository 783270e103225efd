"""The fewest sensors for each horizon, and for each goal."""

from __future__ import annotations

from dataclasses import replace
from itertools import count

from bnsense.errors import Error
from bnsense.exact.minimum import Minimum, Progress
from bnsense.logic.budget import Budget
from bnsense.network.circuit import Circuit
from bnsense.network.design import Design
from bnsense.network.network import GOALS, Network
from bnsense.network.tradeoff import Tradeoff

MAX_POINTS = 10_000


def sensors_against_steps(network: Network, budget: Budget, progress: Progress | None) -> Tradeoff:
    """Go from 0 steps to the question's limit or, without one, until no more is saved.

    Each search gets a share of the time that is left, so that one hard horizon cannot starve the rest.
    """
    circuit, question = Circuit(network), network._question
    if (question.max_steps or 0) > MAX_POINTS:
        raise Error(f"a tradeoff lists at most {MAX_POINTS:,} steps")
    overall = Minimum(circuit, replace(question, max_steps=None), budget)
    with budget.share(1 / 2):
        unlimited = overall.design(progress=progress)
    designs: list[Design] = []
    known = [overall.search]
    for steps in count() if unlimited.sensors is not None else ():
        if not designs or designs[-1].cost != unlimited.lower_bound:
            minimum = Minimum(circuit, replace(question, max_steps=steps), budget)
            minimum.search.at_least = overall.search.lower_bound
            for search in known:
                if search.best is not None and search.proof.horizon <= steps:
                    minimum.search.offer(search.best, search.proof)
            with budget.share(1 / 3):
                design = minimum.design(progress=progress)
            known[1:] = [minimum.search]
        designs.append(design)
        saves_no_more = design.cost is not None and design.cost <= (unlimited.cost or 0)
        if steps == question.max_steps or (question.max_steps is None and saves_no_more):
            break
    return Tradeoff(network, tuple(designs), unlimited)


def compared(design: Design, budget: Budget, progress: Progress | None) -> tuple[list[Design], Tradeoff]:
    """Return an exact design for each goal, and the tradeoff for the design's own goal.

    Steps make no difference to `steady`, so there the tradeoff is that of `current`.
    """
    network, circuit = design.network, Circuit(design.network)
    designs = []
    for goal in GOALS:
        if (design.method, design.goal) == ("exact", goal):
            designs.append(design)
            continue
        with budget.share(1 / 4):
            minimum = Minimum(circuit, replace(network._question, goal=goal), budget)
            designs.append(minimum.design(progress=progress))
    question = replace(
        network._question, goal="current" if design.goal == "steady" else design.goal, max_steps=None
    )
    return designs, sensors_against_steps(replace(network, _question=question), budget, progress)
