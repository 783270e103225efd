"""Pick the search that answers a question, and run it once, for each horizon, or for each goal."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from itertools import count
from typing import TYPE_CHECKING, Protocol

from bnsense.errors import Error
from bnsense.logic.solvers.budget import OPTIONAL_WORK
from bnsense.network.fates import Recognition
from bnsense.network.goals import GOALS, GoalName, snapshot_goals
from bnsense.network.model import Model
from bnsense.network.problem import STEPS_FOR_A_STIMULUS, sensor_that_bars_a_best_effort
from bnsense.network.results import Design, Tradeoff
from bnsense.proofs.blind_pair import Proof
from bnsense.search import Progress
from bnsense.search.caveats import empty_answer_warnings, may_be_empty
from bnsense.search.compiled import CompiledProblem
from bnsense.search.fewest_sensors import FewestSensors
from bnsense.search.implicit_hitting_set import Search
from bnsense.search.prices import Prices

if TYPE_CHECKING:
    from typing_extensions import Self

MAX_POINTS = 10_000
# Each search gets a share of the time that is left, so that one hard case cannot starve the rest.
_SHARE_WITHOUT_A_LIMIT, _SHARE_FOR_A_HORIZON, _SHARE_FOR_A_GOAL = 1 / 2, 1 / 3, 1 / 4
# A tradeoff searches so many limits at a time, with this share of the time. Pairs that are longer still say
# little.
_STEPS_AHEAD, _SHARE_AHEAD = 5, 2 / 3


class _Designer(Protocol):
    def design(
        self, alternatives: int = 0, progress: Progress | None = None, *, shortest: bool = True
    ) -> Design: ...

    def start_from(self, longer: Self, shorter: Self) -> None: ...


def _designer_for(compiled: CompiledProblem) -> _Designer:
    if not compiled.problem.seeks_a_stimulus:
        return FewestSensors(compiled)
    from bnsense.search.stimuli.joint_design import JointDesign

    return JointDesign(compiled)


def cheapest_design(
    compiled: CompiledProblem,
    alternatives: int = 0,
    progress: Progress | None = None,
    agreement: Mapping[str, float | None] | None = None,
) -> tuple[Design, Search | None]:
    """Return the cheapest sensors. They come with a stimulus if one is chosen, and else their search."""
    if compiled.question.best_effort and _candidates_suffice(compiled):
        whole = compiled.asking(best_effort=False)
        design, search = cheapest_design(whole, alternatives, progress, agreement)
        return replace(design, recognition=Recognition(complete=design.complete)), search
    if not compiled.problem.seeks_a_stimulus:
        fewest = FewestSensors(compiled)
        return fewest.design(alternatives, progress, agreement=agreement), fewest.search
    from bnsense.search.stimuli.joint_design import design_past_the_default_limit

    return design_past_the_default_limit(compiled, lambda joint: joint.design(alternatives, progress)), None


def _candidates_suffice(compiled: CompiledProblem) -> bool:
    """Say whether a best effort is soon proven to be complete. It then gets the usual design."""
    whole = compiled.asking(best_effort=False)
    candidates = Prices(whole.circuit, whole.question).weights
    answer = compiled.budget.attempt_optional(OPTIONAL_WORK, lambda: whole.goal.decide(candidates))
    return isinstance(answer, Proof)


def sensors_against_steps(compiled: CompiledProblem, progress: Progress | None) -> Tradeoff:
    """Go from 0 steps to the question's limit or, without one, until no more is saved or time is up."""
    question, budget = compiled.question, compiled.budget
    if (question.max_steps or 0) > MAX_POINTS:
        raise Error(f"a tradeoff lists at most {MAX_POINTS:,} steps")
    is_chosen = compiled.problem.model.input_mode == "chosen"
    longest, last = None, question.max_steps
    if is_chosen:
        # A stimulus has an end, so there the longest run stands for one without a limit.
        longest = question.stimulus_steps
        if question.may_lapse or last is not None:
            last = longest
    overall = previous = _designer_for(compiled.asking(max_steps=longest))
    with budget.share(_SHARE_WITHOUT_A_LIMIT):
        unlimited = overall.design(progress=progress, shortest=False)
        if compiled.problem.seeks_a_stimulus:
            from bnsense.search.stimuli.joint_design import default_limit_warnings

            unlimited = replace(unlimited, warnings=default_limit_warnings(compiled, unlimited))
    designs: list[Design] = []
    ahead: dict[int, _Designer] = {}
    # If what is known may lapse, the last step says nothing about the others, and each is a question apart.
    if unlimited.sensors is None and not question.may_lapse:
        return Tradeoff((), unlimited, unlimited.stopped)
    for steps in count():  # pragma: no branch
        if question.may_lapse or not designs or designs[-1].cost != unlimited.lower_bound:
            minimum = overall
            # The search for the longest stimulus has been made already, and only its plan is left to tidy.
            if question.stimulus or steps != longest:
                if not ahead and steps > 0:
                    furthest = min(steps + _STEPS_AHEAD - 1, unlimited.horizon or 0, last or MAX_POINTS)
                    ahead = _searched_ahead(compiled, range(steps, furthest + 1), overall, previous)
                if steps in ahead:
                    minimum = ahead.pop(steps)
                else:
                    minimum = _designer_for(compiled.asking(max_steps=steps))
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


def _searched_ahead(
    compiled: CompiledProblem, limits: range, overall: _Designer, shorter: _Designer
) -> dict[int, _Designer]:
    """Search under these limits from the longest down, since parts of long pairs are shorter pairs."""
    if not isinstance(overall, FewestSensors) or not isinstance(shorter, FewestSensors):
        return {}
    if len(limits) < 2 or compiled.question.may_lapse:
        return {}
    searches: dict[int, FewestSensors] = {}
    with compiled.budget.share(_SHARE_AHEAD):
        for steps in reversed(limits):
            fewest = FewestSensors(compiled.asking(max_steps=steps))
            fewest.start_from(overall, shorter)
            fewest.search_ahead(searches.values(), _SHARE_AHEAD)
            searches[steps] = fewest
    return dict(searches)


def compared(
    compiled: CompiledProblem, design: Design, progress: Progress | None
) -> tuple[list[Design], Tradeoff | None]:
    """Return an exact design for each goal, and the tradeoff for the design's own goal.

    A lab that takes one snapshot has no use for steps, so there only such goals are compared.
    """
    compiled = compiled.with_small_rules()
    model, is_snapshot = compiled.problem.model, GOALS[design.goal].is_snapshot
    designs = []
    for goal in _comparable_goals(is_snapshot, model):
        if sensor_that_bars_a_best_effort(compiled.asking(goal=goal).problem):
            continue
        if (design.method, design.goal) == ("exact", goal):
            designs.append(design)
        else:
            with compiled.budget.share(_SHARE_FOR_A_GOAL):
                designs.append(_for_comparison(compiled.asking(goal=goal), progress))
    if is_snapshot:
        return designs, None
    max_steps = None
    longest = max(compiled.question.stimulus_steps, design.horizon or 0)
    if model.input_mode == "chosen" and longest > STEPS_FOR_A_STIMULUS:
        max_steps = longest
    return designs, sensors_against_steps(compiled.asking(max_steps=max_steps), progress)


def _for_comparison(compiled: CompiledProblem, progress: Progress | None) -> Design:
    design, _ = cheapest_design(compiled, progress=progress)
    if not may_be_empty(design):
        return design
    return replace(design, warnings=(*design.warnings, *empty_answer_warnings(compiled)))


def _comparable_goals(is_snapshot: bool, model: Model) -> list[GoalName]:
    snapshots = snapshot_goals()
    if is_snapshot:
        return list(snapshots)
    return [goal for goal in GOALS if goal not in snapshots or not model.inputs_need_a_run]
