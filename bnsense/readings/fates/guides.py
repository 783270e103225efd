"""What to show beside a design for one snapshot: its key, or as much of it as there is room for."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from typing import TypeVar

from bnsense.logic.encoding import Encoding
from bnsense.network.fates import Fate, FateValue, Guide, Setting
from bnsense.proofs.blind_pair import BlindPair
from bnsense.proofs.trap_spaces.minimal import SpaceVariables
from bnsense.readings.fates.catalogue import downstream_first, having, shared_values, those_that_vary
from bnsense.readings.fates.key import inputs_in, key_of, named_key
from bnsense.readings.fates.names import FateNames
from bnsense.readings.fates.needed_inputs import inputs_that_matter, inputs_without_fixed_point
from bnsense.readings.fates.occurrences import Occurrences
from bnsense.search.compiled import CompiledProblem

_Result = TypeVar("_Result")
# The design is known by then, so each part of the guide gets about two seconds.
_WORK = 2_000_000
# The name of a fate tells of this many nodes in full.
_FEW_NODES = 3


class Guides:
    """The guides to a design. The problem's sensors must meet its goal."""

    def __init__(self, compiled: CompiledProblem) -> None:
        self._compiled, self._problem, self._budget = compiled, compiled.with_fates, compiled.budget
        self._whole = compiled.untreated.projection()
        self._names = cache(partial(FateNames, compiled))
        self._has_run_out = False

    def from_most_to_least(self, most_rows: int) -> Iterator[Guide]:
        """Yield the key, that for the sinks, the fates alone, the same for a few nodes, and then nothing."""
        problem, whole = self._problem, self._whole
        without_fixed_point = self._without_fixed_point()
        inputs = self._within_allowance(lambda: inputs_that_matter(whole.spaces, without_fixed_point))
        if inputs is None:
            inputs = problem.inputs_to_record
        bare = Guide(inputs, confuses_attractors=self._confuses(), without_fixed_point=without_fixed_point)
        yield from self._with_key(bare, most_rows)
        telling = self._varying(problem.question.targets or problem.model.sinks)
        sinks = []
        if telling and not problem.question.targets:
            sinks.append(bare._replace(part=telling, has_all_sinks=True))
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

    def with_caveats(self, guide: Guide) -> Guide:
        """Add to a guide where markers for steady states mislead."""
        return guide._replace(
            without_fixed_point=self._without_fixed_point(), confuses_attractors=self._confuses()
        )

    def _without_fixed_point(self) -> tuple[Setting, ...]:
        return tuple(
            self._budget.attempt_optional(_WORK, lambda: inputs_without_fixed_point(self._whole.spaces)) or ()
        )

    def _within_allowance(self, work: Callable[[], _Result]) -> _Result | None:
        # In a list, since the work's own result may be None.
        results = self._budget.attempt_optional(_WORK, lambda: [work()])
        self._has_run_out |= results is None
        return results[0] if results else None

    def _varying(self, nodes: Sequence[str]) -> tuple[str, ...]:
        return tuple(self._within_allowance(lambda: those_that_vary(self._whole, nodes)) or ())

    def _with_key(self, guide: Guide, most_rows: int) -> Iterator[Guide]:
        """Yield the guide with its key, if that is short, and no search has run out before."""
        if self._has_run_out:
            return
        sensors = [sensor.name for sensor in self._problem.sensors]
        projection = self._whole.through(guide.inputs, sensors, guide.part or ())
        # Rows that steer round inputs without a fixed point come first, but may be too many.
        attempts = [guide.without_fixed_point]
        if guide.without_fixed_point:
            attempts.append(())
        for avoided in attempts:
            if (key := self._within_allowance(partial(key_of, projection, most_rows, avoided))) is not None:
                fates = named_key(key, self._names(guide.part or ()))
                if self._problem.question.best_effort and not guide.part:
                    guide = guide._replace(inputs=inputs_in(fates, guide.inputs))
                yield guide._replace(fates=fates)

    def _with_list(self, guide: Guide, most_rows: int) -> Iterator[Guide]:
        """Yield the guide with its fates alone, if those are few: with any conditions, and then without."""
        names = self._names(guide.part or ())
        if not names.fates or len(names.fates) > most_rows:
            return
        fates = tuple(map(names.fate, names.in_order(names.fates)))

        def with_conditions() -> tuple[Fate, ...]:
            return tuple(map(Occurrences(self._compiled, guide.part or ()).added_to, fates))

        if self._problem.question.conditions and (
            placed := self._budget.attempt_optional(_WORK, with_conditions)
        ):
            yield guide._replace(fates=placed)
        yield guide._replace(fates=fates)

    def _confuses(self) -> bool:
        """Say whether sensors for fixed points are found to miss the goal `attractor`."""
        if not self._problem.question.snapshot.at_rest:
            return False
        goal = self._compiled.asking(goal="attractor", spare=0).goal
        return isinstance(self._budget.attempt_optional(_WORK, lambda: goal.decide(())), BlindPair)


def patterns_of_fates(
    compiled: CompiledProblem, fates: Sequence[Fate], part: Sequence[str] = ()
) -> list[dict[str, FateValue]]:
    """Return each fate's value of every node, or None where its attractors differ.

    The fates may be those of a `part` of the nodes. If the work takes too long, each has only its values.
    """

    def of_each() -> list[dict[str, FateValue]]:
        projection, nodes = compiled.projection().through((), (), part), compiled.with_fates.model.nodes
        variables = SpaceVariables(projection.spaces, Encoding(compiled.budget))
        assumptions = (having(variables, projection, tuple(fate.values.values())) for fate in fates)
        return [shared_values(variables, projection.spaces.circuit, nodes, each) for each in assumptions]

    return compiled.budget.attempt_optional(_WORK, of_each) or [dict(fate.values) for fate in fates]
