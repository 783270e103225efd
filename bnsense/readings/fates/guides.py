"""What to show beside a design for one snapshot: its key, or as much of it as there is room for."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.budget import Budget
from bnsense.network.problem import Problem, with_fate_nodes
from bnsense.network.results import FateValue, Guide
from bnsense.proofs.blind_pair import BlindPair
from bnsense.proofs.trap_spaces.minimal import SpaceVariables
from bnsense.readings.fates.catalogue import downstream_first, having, shared_values, those_that_vary
from bnsense.readings.fates.key import inputs_that_matter, inputs_without_fixed_point, key_of
from bnsense.readings.fates.names import FateNames
from bnsense.readings.projection import Projection, projection_of
from bnsense.search.goals import GOALS, goal_of

_Result = TypeVar("_Result")
# The design is known by then, so each part of the guide gets about two seconds.
_WORK = 2_000_000
# The name of a fate tells of this many nodes in full.
_FEW_NODES = 3


class Guides:
    """The guides to a design. The problem's sensors must meet its goal."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self._problem, self._budget = with_fate_nodes(problem), budget
        self._whole = projection_of(self._problem, budget)
        self._has_run_out = False

    def from_most_to_least(self, most_rows: int) -> Iterator[Guide]:
        """Yield the key, that for the sinks, the fates alone, the same for a few nodes, and then nothing."""
        problem, whole = self._problem, self._whole
        without_fixed_point = tuple(
            self._budget.attempt_optional(_WORK, lambda: inputs_without_fixed_point(whole.spaces)) or ()
        )
        inputs = self._within_allowance(
            lambda: inputs_that_matter(whole.spaces, whole.targets, without_fixed_point)
        )
        inputs = problem.model.inputs if inputs is None else inputs
        bare = Guide(inputs, confuses_attractors=self._confuses(), without_fixed_point=without_fixed_point)
        yield from self._with_key(bare, most_rows)
        telling = self._varying(problem.question.targets or problem.model.sinks)
        has_sinks = bool(telling) and not problem.question.targets
        sinks = [bare._replace(part=telling, has_all_sinks=True)] if has_sinks else []
        for guide in sinks:
            yield from self._with_key(guide, most_rows)
        for guide in (bare, *sinks):
            yield from self._with_list(guide, most_rows)
        # A target may not be measured, so the sensors' own nodes would make a question that has no answer.
        observed = set(whole.spaces.circuit.observed_names)
        others = [node for node in whole.targets if node not in observed]
        nodes = downstream_first(whole.spaces, telling or self._varying(others))
        for size in reversed(range(1, min(_FEW_NODES, len(nodes), len(whole.targets) - 1) + 1)):
            few = bare._replace(part=tuple(name for name in whole.targets if name in nodes[:size]))
            yield from self._with_key(few, most_rows // 2)
            yield from self._with_list(few, most_rows)
        yield bare._replace(is_too_long=not self._has_run_out, is_unfinished=self._has_run_out)

    def patterns(self, guide: Guide) -> list[dict[str, FateValue]]:
        """Return each fate's value of every node, or None where its attractors differ.

        If that takes too long, each has its own values alone.
        """

        def of_each() -> list[dict[str, FateValue]]:
            projection, nodes = self._projection(guide.part), self._problem.model.nodes
            variables = SpaceVariables(projection.spaces, Encoding(self._budget))
            fates = (having(variables, projection, tuple(fate.values.values())) for fate in guide.fates)
            return [shared_values(variables, projection.spaces.circuit, nodes, fate) for fate in fates]

        return self._within_allowance(of_each) or [dict(fate.values) for fate in guide.fates]

    def _within_allowance(self, work: Callable[[], _Result]) -> _Result | None:
        # In a list, since the work's own result may be None.
        results = self._budget.attempt_optional(_WORK, lambda: [work()])
        self._has_run_out |= results is None
        return results[0] if results else None

    def _varying(self, nodes: Sequence[str]) -> tuple[str, ...]:
        return tuple(self._within_allowance(lambda: those_that_vary(self._whole, nodes)) or ())

    def _projection(
        self, part: Sequence[str] | None, inputs: Sequence[str] = (), sensors: Sequence[str] = ()
    ) -> Projection:
        return Projection(self._whole.spaces, self._whole.goal, part or self._whole.targets, inputs, sensors)

    def _names(self, part: tuple[str, ...] | None) -> FateNames:
        """Name the fates of a part as if it were all that is asked."""
        problem = self._problem
        if part:
            fates = {name: rule for name, rule in problem.question.fates.items() if name in part}
            problem = replace(problem, question=replace(problem.question, targets=part, fates=fates))
        return FateNames(problem, self._budget)

    def _with_key(self, guide: Guide, most_rows: int) -> Iterator[Guide]:
        """Yield the guide with its key, if that is short, and no search has run out before."""
        if self._has_run_out:
            return
        sensors = [sensor.name for sensor in self._problem.sensors]
        projection = self._projection(guide.part, guide.inputs, sensors)
        # Rows that steer round inputs without a fixed point come first, but may be too many.
        for avoided in [guide.without_fixed_point, ()] if guide.without_fixed_point else [()]:
            if (key := self._within_allowance(partial(key_of, projection, most_rows, avoided))) is not None:
                names = self._names(guide.part)
                fates = (replace(names.fate(values), readings=key[values]) for values in names.in_order(key))
                yield guide._replace(fates=tuple(fates))

    def _with_list(self, guide: Guide, most_rows: int) -> Iterator[Guide]:
        """Yield the guide with its fates alone, if those are few enough."""
        names = self._names(guide.part)
        if names.fates and len(names.fates) <= most_rows:
            yield guide._replace(fates=tuple(map(names.fate, names.in_order(names.fates))))

    def _confuses(self) -> bool:
        """Say whether sensors for fixed points are found to miss the goal `attractor`."""
        if GOALS[self._whole.goal].may_oscillate:
            return False
        question = replace(self._problem.question, goal="attractor")
        goal = goal_of(self._whole.spaces.circuit, question, self._budget)
        return isinstance(self._budget.attempt_optional(_WORK, lambda: goal.decide(())), BlindPair)
