"""Pick the search that answers a question, and run it once, for each horizon, or for each goal."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from itertools import count
from typing import TYPE_CHECKING, Protocol

from bnsense.errors import Error
from bnsense.logic.solvers.budget import Budget
from bnsense.network.circuit import Circuit
from bnsense.network.model import MODES_FOR_A_RUN, InputMode
from bnsense.network.problem import STEPS_FOR_A_STIMULUS, GoalName, Question
from bnsense.network.results import Design, Tradeoff
from bnsense.search import Progress
from bnsense.search.caveats import empty_answer_warnings, may_be_empty
from bnsense.search.fewest_sensors import FewestSensors
from bnsense.search.goals import GOALS, snapshot_goals
from bnsense.search.implicit_hitting_set import Search

if TYPE_CHECKING:
    from typing_extensions import Self

MAX_POINTS = 10_000
# Each search gets a share of the time that is left, so that one hard case cannot starve the rest.
_SHARE_WITHOUT_A_LIMIT, _SHARE_FOR_A_HORIZON, _SHARE_FOR_A_GOAL = 1 / 2, 1 / 3, 1 / 4


class _Designer(Protocol):
    def design(
        self, alternatives: int = 0, progress: Progress | None = None, *, shortest: bool = True
    ) -> Design: ...

    def start_from(self, longer: Self, shorter: Self) -> None: ...


def _seeks_a_stimulus(circuit: Circuit, question: Question) -> bool:
    return circuit.model.input_mode == "chosen" and not question.stimulus


def _designer_for(circuit: Circuit, question: Question, budget: Budget) -> _Designer:
    if not _seeks_a_stimulus(circuit, question):
        return FewestSensors(circuit, question, budget)
    from bnsense.search.stimuli.joint_design import JointDesign

    return JointDesign(circuit, question, budget)


def cheapest_design(
    circuit: Circuit,
    question: Question,
    budget: Budget,
    alternatives: int = 0,
    progress: Progress | None = None,
    agreement: Mapping[str, float | None] | None = None,
) -> tuple[Design, Search | None]:
    """Return the cheapest sensors. They come with a stimulus if one is chosen, and else their search."""
    if not _seeks_a_stimulus(circuit, question):
        fewest = FewestSensors(circuit, question, budget)
        return fewest.design(alternatives, progress, agreement=agreement), fewest.search
    from bnsense.search.stimuli.joint_design import design_past_the_default_limit

    design = design_past_the_default_limit(
        circuit, question, budget, lambda joint: joint.design(alternatives, progress)
    )
    return design, None


def sensors_against_steps(
    circuit: Circuit, question: Question, budget: Budget, progress: Progress | None
) -> Tradeoff:
    """Go from 0 steps to the question's limit or, without one, until no more is saved or time is up."""
    if (question.max_steps or 0) > MAX_POINTS:
        raise Error(f"a tradeoff lists at most {MAX_POINTS:,} steps")
    # A stimulus has an end, so there the longest run stands for one without a limit.
    is_chosen, may_lapse = circuit.model.input_mode == "chosen", GOALS[question.goal].may_lapse(question)
    longest = question.stimulus_steps if is_chosen else None
    last = longest if may_lapse or (question.max_steps is not None and is_chosen) else question.max_steps
    overall = previous = _designer_for(circuit, replace(question, max_steps=longest), budget)
    with budget.share(_SHARE_WITHOUT_A_LIMIT):
        unlimited = overall.design(progress=progress, shortest=False)
        if _seeks_a_stimulus(circuit, question):
            from bnsense.search.stimuli.joint_design import default_limit_warnings

            unlimited = replace(
                unlimited, warnings=default_limit_warnings(circuit, question, budget, unlimited)
            )
    designs: list[Design] = []
    # If what is known may lapse, the last step says nothing about the others, and each is a question apart.
    if unlimited.sensors is None and not may_lapse:
        return Tradeoff((), unlimited, unlimited.stopped)
    for steps in count():
        if may_lapse or not designs or designs[-1].cost != unlimited.lower_bound:
            minimum = overall
            # The search for the longest stimulus has been made already, and only its plan is left to tidy.
            if question.stimulus or steps != longest:
                minimum = _designer_for(circuit, replace(question, max_steps=steps), budget)
                minimum.start_from(overall, previous)
            with budget.share(_SHARE_FOR_A_HORIZON):
                design = minimum.design(progress=progress, shortest=is_chosen)
            previous = minimum
        designs.append(design)
        saves_no_more = design.cost is not None and design.cost <= (unlimited.cost or 0)
        if steps in (last, longest) or (last is None and saves_no_more):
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
    for goal in _comparable_goals(is_snapshot, circuit.model.input_mode):
        if (design.method, design.goal) == ("exact", goal):
            designs.append(design)
            continue
        with budget.share(_SHARE_FOR_A_GOAL):
            other, _ = cheapest_design(circuit, replace(question, goal=goal), budget, progress=progress)
            warnings = (
                empty_answer_warnings(circuit, replace(question, goal=goal), budget)
                if may_be_empty(other)
                else []
            )
            designs.append(replace(other, warnings=(*other.warnings, *warnings)))
    if is_snapshot:
        return designs, None
    longest = max(question.stimulus_steps, design.horizon or 0)
    is_longer = circuit.model.input_mode == "chosen" and longest > STEPS_FOR_A_STIMULUS
    listed = replace(question, max_steps=longest if is_longer else None)
    return designs, sensors_against_steps(circuit, listed, budget, progress)


def _comparable_goals(is_snapshot: bool, input_mode: InputMode) -> list[GoalName]:
    snapshots = snapshot_goals()
    if is_snapshot:
        return list(snapshots)
    return [goal for goal in GOALS if goal not in snapshots or input_mode not in MODES_FOR_A_RUN]
