"""What a panel means for each variant: which need it, which share a key, and which make it impossible."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import TypeVar

from bnsense.logic.solvers.bitsets import members
from bnsense.logic.solvers.budget import OPTIONAL_WORK
from bnsense.network.results import Check, Design, VariantSummary
from bnsense.search.compiled import CompiledProblem
from bnsense.search.fewest_sensors import FewestSensors
from bnsense.search.goals.variants.pairs import VariantSet, VariantVerdicts
from bnsense.search.prices import Prices

_Result = TypeVar("_Result")
# Each part of a summary may take this much more for each variant, since it asks about each.
_WORK_FOR_A_VARIANT = 2000


class Summariser:
    """Works out the parts of a summary. One that takes too long is left as None."""

    def __init__(self, compiled: CompiledProblem) -> None:
        assert compiled.question.variants
        self._compiled, self._variants = compiled, compiled.question.variants
        self._circuit, self._question, self._budget = compiled.circuit, compiled.question, compiled.budget

    def of(self, answer: Design | Check) -> VariantSummary:
        """Say for which variants an answer fails. A design is also compared with that for the model alone."""
        if isinstance(answer, Design):
            return self._of_design(answer)
        if answer.witness:
            return self._of_failure(())
        if answer.verdict == "observable":
            return self._of_success()
        return self._bare()

    def _of_design(self, design: Design) -> VariantSummary:
        if design.witness:
            allowed = self._circuit.whole(Prices(self._circuit, self._question).weights)
            return self._of_failure(allowed)
        if design.sensors is None:
            return self._bare()
        markers = [sensor.name for sensor in design.sensors if sensor.name in self._circuit.model.node_set]
        summary = replace(self._of_success(), groups=self.groups(markers))
        markers_alone = self._for_the_model_alone(markers)
        if markers_alone is None:
            return summary
        measured = self._circuit.numbers(markers_alone)
        need_more = self._attempt(lambda: self._pairs.with_a_blind_pair(measured, alone=False))
        wrong_key = None
        # Two such keys may be unfit to be merged, although neither gives a wrong fate for the other's cells.
        if not self._question.snapshot.has_panel_rules:
            wrong_key = self._attempt(lambda: self._clashing_with_the_first(measured))
        return replace(
            summary,
            own_markers=markers_alone,
            need_more=self._named(need_more),
            wrong_key=self._named(wrong_key),
        )

    def _of_failure(self, measured: Collection[int]) -> VariantSummary:
        """Name the variants for which these nodes fail: even if the variant is known, and in all."""
        alone = in_all = self._attempt(lambda: self._pairs.with_a_blind_pair(measured, alone=True))
        if self._variants.mode == "hidden":
            in_all = self._attempt(lambda: self._pairs.with_a_blind_pair(measured, alone=False))
        return replace(self._bare(), blind=self._named(in_all), blind_alone=self._named(alone))

    def _of_success(self) -> VariantSummary:
        """Name the variants for which the sensors suffice only because no attractor of those counts."""
        if not self._question.snapshot.may_have_no_attractor:
            return self._bare()
        restless = self._attempt(lambda: self._pairs.without_attractor())
        return replace(self._bare(), without_steady_state=self._named(restless))

    def _bare(self) -> VariantSummary:
        return VariantSummary(self._variants.names, self._variants.mode)

    def groups(self, markers: Sequence[str]) -> tuple[tuple[str, ...], ...] | None:
        """Put each variant in the first group whose key it can share. Fewer groups may be possible.

        If the variant is hidden, there can only be one key for all.
        """
        if self._variants.mode == "hidden":
            return (self._variants.names,)
        measured = self._circuit.numbers(markers)

        def grouped() -> list[VariantSet]:
            groups: list[VariantSet] = []
            for number in range(len(self._variants)):
                self._budget.check_time()
                clashes = self._pairs.clashes(measured, number, groups)
                fitting = next((place for place, clash in enumerate(clashes) if not clash), None)
                if fitting is None:
                    groups.append(1 << number)
                else:
                    groups[fitting] |= 1 << number
            return groups

        found = self._attempt(grouped)
        if found is None:
            return None
        return tuple(self._named(group) or () for group in found)

    @property
    def _pairs(self) -> VariantVerdicts:
        return self._compiled.variant_pairs

    def _for_the_model_alone(self, markers: Sequence[str]) -> tuple[str, ...] | None:
        """Return proven cheapest markers for the model itself. Ties go to those that the panel has."""
        search = FewestSensors(self._compiled.asking(variants=None).with_small_rules())
        design = self._attempt(lambda: search.design(agreement=dict.fromkeys(markers, 1), with_remedy=False))
        if design is None or design.sensors is None or not design.optimal:
            return None
        return tuple(sensor.name for sensor in design.sensors)

    def _clashing_with_the_first(self, measured: Collection[int]) -> VariantSet:
        others = [1 << number for number in range(1, len(self._variants))]
        return sum(other for other, clash in zip(others, self._pairs.clashes(measured, 0, others)) if clash)

    def _attempt(self, part: Callable[[], _Result]) -> _Result | None:
        def if_there_is_time() -> _Result:
            self._budget.check_time()
            return part()

        work = OPTIONAL_WORK + _WORK_FOR_A_VARIANT * len(self._variants)
        return self._budget.attempt_optional(work, if_there_is_time)

    def _named(self, variants: VariantSet | None) -> tuple[str, ...] | None:
        if variants is None:
            return None
        return self._variants.only(members(variants)).names
