"""What each treatment does to the cells of each fate."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple, cast

from bnsense.logic.encoding import Encoding
from bnsense.network.conditions import Condition, open_inputs
from bnsense.network.fates import Fate, FateValue, FateValues, Outcome, fate_value
from bnsense.network.merging import selectors
from bnsense.network.model import range_of
from bnsense.proofs.trap_spaces.snapshot_rules import Space
from bnsense.proofs.trap_spaces.treatments.outcomes import OutcomeBits
from bnsense.proofs.trap_spaces.treatments.projection import ResponseProjection
from bnsense.proofs.trap_spaces.treatments.variables import TreatedVariables, distinct_outcomes
from bnsense.readings.fates.catalogue import having, shared_values
from bnsense.readings.fates.names import FateNames
from bnsense.readings.fates.occurrences import ListedAttractors, variants_with
from bnsense.readings.fates.treatments.keys import reading_order
from bnsense.readings.fates.treatments.names import outcome_of
from bnsense.search.compiled import CompiledProblem


class _Circumstances(NamedTuple):
    """Where the cells of one fate have one outcome. A name whose level differs among them has None."""

    levels: Mapping[str, FateValue]
    conditions: Sequence[Condition]
    variants: Collection[int]


_Found = Mapping[OutcomeBits, _Circumstances | None]
"""The outcomes of a fate. Their circumstances may be missing if there is one alone, or too many."""


class OutcomesOfFates:
    """Lists the outcomes of one treatment, fate by fate."""

    def __init__(self, treated: CompiledProblem, names: FateNames, limit: int) -> None:
        self._question, self._names, self._limit = treated.question, names, limit
        model, variants = treated.with_fates.model, treated.question.variants
        projection = treated.listed_projection(selectors(variants) if variants else ())
        self._projection = cast(ResponseProjection, projection)
        self._settings = [*open_inputs(treated.question.conditions, model.stated_inputs), *model.held_by_rule]

    def added_to(self, fate: Fate) -> Fate:
        """Return the fate with the outcomes of this treatment too, up to the limit."""
        before = tuple(fate.values.values())
        found = self._by_solver(before) if self._projection.listed is None else self._by_listing(before)
        outcomes = []
        for bits, circumstances in islice(found.items(), self._limit):
            outcome = outcome_of(map(self._projection.numbers.fate, bits), self._names, before)
            if len(found) == 1:
                outcome = replace(outcome, variants=fate.variants, conditions=fate.conditions)
            elif circumstances:
                outcome = self._under(circumstances, outcome)
            outcomes.append(outcome)
        in_order = tuple(sorted(_without_common_settings(outcomes), key=reading_order))
        was_complete = fate.outcomes is None or fate.outcomes_complete
        return replace(
            fate,
            outcomes={**(fate.outcomes or {}), self._projection.treatments[0]: in_order},
            outcomes_complete=was_complete and len(found) <= self._limit,
        )

    def _under(self, circumstances: _Circumstances, outcome: Outcome) -> Outcome:
        variants = self._question.variants
        return replace(
            outcome,
            only_if={name: level for name, level in circumstances.levels.items() if level is not None},
            conditions=tuple(each.name for each in circumstances.conditions) or None,
            variants=variants.only(sorted(circumstances.variants)).names if variants else None,
        )

    @cached_property
    def _variables(self) -> TreatedVariables:
        spaces = self._projection.spaces
        return TreatedVariables(spaces, Encoding(spaces.budget), self._projection.responses)

    def _by_solver(self, before: FateValues) -> _Found:
        variables, question, circuit = self._variables, self._question, self._projection.spaces.circuit
        (treated,) = variables.outcomes
        has_the_fate = having(variables, self._projection.before, before)
        # One more than the limit shows that there are more.
        found = list(islice(distinct_outcomes(variables, has_the_fate), self._limit + 1))
        if not 1 < len(found) <= self._limit:
            return dict.fromkeys(found)

        def circumstances_of(outcome: OutcomeBits) -> _Circumstances:
            has_it = [*has_the_fate, *(treated.other_than(other) for other in found if other != outcome)]
            return _Circumstances(
                shared_values(variables, circuit, self._settings, has_it),
                [
                    each
                    for each in question.conditions
                    if variables.minimal([*has_it, *variables.under(each)])
                ],
                variants_with(variables, circuit, question.variants, has_it) if question.variants else (),
            )

        return {outcome: circumstances_of(outcome) for outcome in found}

    @cached_property
    def _listed(self) -> ListedAttractors:
        assert self._question.variants
        return ListedAttractors(self._projection.before, self._question.variants)

    def _by_listing(self, before: FateValues) -> _Found:
        listed, circuit = self._listed, self._projection.spaces.circuit
        with_outcome = defaultdict(list)
        for number, space in listed.having(before):
            (outcome,) = self._projection.outcomes_of(space)
            with_outcome[outcome].append((number, space))

        def level_in_all(name: str, spaces: Sequence[Space]) -> FateValue:
            bits = circuit.numbers([name])
            level, *others = {range_of([space[bit] for bit in bits]) for space in spaces}
            return None if others else fate_value(level)

        def circumstances_of(attractors: Sequence[tuple[int, Space]]) -> _Circumstances:
            numbers, spaces = zip(*attractors)
            return _Circumstances(
                {name: level_in_all(name, spaces) for name in self._settings},
                [each for each in self._question.conditions if listed.fitting(each, attractors)],
                set(numbers),
            )

        return {outcome: circumstances_of(attractors) for outcome, attractors in with_outcome.items()}


def _without_common_settings(outcomes: Sequence[Outcome]) -> Iterator[Outcome]:
    """Leave out an input that is the same in all cells of the fate, since it explains no difference."""
    common = set.intersection(*(set(each.only_if.items()) for each in outcomes))
    for outcome in outcomes:
        telling = {name: level for name, level in outcome.only_if.items() if (name, level) not in common}
        yield replace(outcome, only_if=telling)
