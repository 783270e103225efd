"""Attractors as a table's columns show them, with the outcomes of treatments in the place of their fates.

Keys and classifications work out what some attractors have in common, target by target. Here each treatment
has one such place for its outcome as a whole, and one for the value of each target afterwards. So where the
outcomes differ, what they agree on is still known. A place holds a number that stands for its value.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, cached_property, reduce
from itertools import chain
from typing import NamedTuple, cast

from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.formula import YES
from bnsense.network.fates import FateValue, FateValues, fate_value
from bnsense.network.model import Levels, range_of
from bnsense.proofs.trap_spaces.minimal import other_than
from bnsense.proofs.trap_spaces.projection import ProjectedSpace, Projection, Shared
from bnsense.proofs.trap_spaces.snapshot_rules import Space
from bnsense.proofs.trap_spaces.treatments.outcomes import FateBits, OutcomeBits, Responses
from bnsense.proofs.trap_spaces.treatments.variables import OutcomeVariables, TreatedVariables


class Prediction(NamedTuple):
    """What is known of the response to one treatment: its `fates` or None, and the targets' `values`."""

    fates: Sequence[FateValues] | None
    values: FateValues


class OutcomeNumbers:
    """Gives a number to each outcome, and to each value of a target. One that is left open has 0."""

    def __init__(self, target_levels: Levels) -> None:
        self._levels = target_levels
        self.outcomes: dict[int, OutcomeBits] = {}
        self.bits: dict[int, Space] = {}
        self._of_outcome: dict[OutcomeBits, tuple[int, ...]] = {}
        self._of_bits: dict[Space, int] = {}

    def of(self, outcome: OutcomeBits) -> tuple[int, ...]:
        """Return the number of the outcome, and then that of each target's value."""
        if outcome not in self._of_outcome:
            number = len(self.outcomes) + 1
            self.outcomes[number] = outcome
            by_target = zip(*map(self._levels.split, outcome))
            self._of_outcome[outcome] = (number, *map(self._of_a_target, by_target))
        return self._of_outcome[outcome]

    def _of_a_target(self, in_each_fate: Sequence[Sequence[int | None]]) -> int:
        if len(set(in_each_fate)) > 1:
            return 0
        bits = tuple(in_each_fate[0])
        number = self._of_bits.setdefault(bits, len(self._of_bits) + 1)
        self.bits[number] = bits
        return number

    def fate(self, bits: FateBits) -> FateValues:
        """Return the value of each target as a fate shows it."""
        return tuple(map(fate_value, self._levels.ranges(bits)))

    def prediction(self, numbers: FateValues) -> Prediction:
        """Read the numbers of one treatment, of which some may be None."""
        outcome, *targets = numbers
        fates = None if outcome is None else list(map(self.fate, self.outcomes[int(outcome)]))
        return Prediction(fates, tuple(map(self._value, targets)))

    def _value(self, number: FateValue) -> FateValue:
        return fate_value(range_of(self.bits[int(number)])) if number else None


class ResponseProjection(Projection):
    """The columns of the projection from `before`, with the responses to the treatments of its question.

    Those take time to set up, so `find_responses` is called only once they are needed.
    """

    def __init__(
        self,
        before: Projection,
        find_responses: Callable[[], Sequence[Responses]],
        numbers: OutcomeNumbers | None = None,
    ) -> None:
        super().__init__(before.spaces, before.goal, (), before.inputs, before.names)
        self.before, self._find_responses = before, find_responses
        self.treatments = [each.name for each in before.spaces.rules.snapshot.treatments]
        self.numbers = numbers or OutcomeNumbers(before.target_levels)
        self.targets = [
            place
            for name in self.treatments
            for place in (f"the outcome of {name}", *(f"{target} after {name}" for target in before.targets))
        ]
        self.target_levels = Levels([1] * len(self.targets))
        self.levels = Levels([*self.levels.highest, *self.target_levels.highest])
        self.by_treatment = Levels([1 + len(before.targets)] * len(self.treatments))
        """Which places belong to each treatment."""

    @cached_property
    def responses(self) -> Sequence[Responses]:
        """The responses to each treatment."""
        return self._find_responses()

    def through(
        self, inputs: Sequence[str], names: Sequence[str], targets: Sequence[str] = ()
    ) -> ResponseProjection:
        """Return a view of the same responses through other columns."""
        assert not targets
        return ResponseProjection(self.before.through(inputs, names), lambda: self.responses, self.numbers)

    def in_a_formula(self, formula: Encoding | None = None, *, jointly: bool = True) -> TreatedSpace:
        """Encode one attractor with its outcomes."""
        return TreatedSpace(self, formula or Encoding(self.spaces.budget), jointly=jointly)

    def distinct_values(self) -> Iterator[Space]:
        """Yield the columns' values and the outcomes of each attractor, and never the same twice."""
        space = self.in_a_formula(jointly=False)
        seen: list[set[OutcomeBits]] = [set() for _ in self.responses]
        while True:
            while (values := space.find([])) is not None:
                yield values
                numbers = self.by_treatment.split(values[self.target_bits])
                outcomes = [self.numbers.outcomes[number or 0] for number, *_ in numbers]
                reads_otherwise = chain.from_iterable(map(other_than, space.rails, values))
                responds_otherwise = map(OutcomeVariables.other_than, space.variables.outcomes, outcomes)
                space.formula.add([*reads_otherwise, *responds_otherwise])
                for of_a_treatment, outcome in zip(seen, outcomes):
                    of_a_treatment.add(outcome)
            have_grown = list(map(OutcomeVariables.make_room_for, space.variables.outcomes, seen))
            if not any(have_grown):
                return

    def of(self, space: Space, read_in: Space | None = None) -> Space:
        """Return the columns' values, and the numbers of each treatment."""
        numbers = map(self.numbers.of, self.outcomes_of(space))
        return (*super().of(space, read_in), *chain.from_iterable(numbers))

    def outcomes_of(self, space: Space) -> Sequence[OutcomeBits]:
        """Return the outcome of each treatment for an attractor."""
        return [each.outcome_of(space) for each in self.responses]

    def bits_of(self, fate: FateValues) -> Space:
        """Return the numbers as they are."""
        return cast(Space, fate)

    def named(self, shared: Shared) -> dict[str, FateValue]:
        """Map each place to its number, or to None if the attractors disagree on it."""
        return {
            place: None if numbers is None else numbers[0] for place, numbers in zip(self.targets, shared)
        }

    def predictions(self, numbers: FateValues) -> list[Prediction]:
        """Read what these numbers say of each treatment."""
        return [self.numbers.prediction(numbers[span.start : span.stop]) for span in self.by_treatment.spans]


class ListedResponses(ResponseProjection):
    """The responses of attractors that are listed for all variants. No solver must be asked about them."""

    def __init__(self, before: Projection, outcomes: Mapping[Space, Sequence[OutcomeBits]]) -> None:
        super().__init__(before, find_responses=list)
        self.listed, self._outcomes = list(outcomes), outcomes

    def distinct_values(self) -> Iterator[Space]:
        """Go through the list."""
        return Projection.distinct_values(self)

    def outcomes_of(self, space: Space) -> Sequence[OutcomeBits]:
        """Look an attractor up."""
        return self._outcomes[space]


class TreatedSpace(ProjectedSpace):
    """One attractor in a formula, with its columns and its outcomes."""

    variables: TreatedVariables

    def __init__(self, projection: ResponseProjection, formula: Encoding, *, jointly: bool) -> None:
        self._responses = projection
        variables = TreatedVariables(projection.spaces, formula, projection.responses)
        super().__init__(projection, variables, jointly=jointly)
        self._departure = cache(self._new_departure)
        self._ruled_out: list[set[OutcomeBits]] = [set() for _ in projection.responses]

    def another_fate(self, fate: Space) -> list[int]:
        """Return a clause which says that some outcome is not the one of these numbers."""
        clause = []
        by_treatment = self._responses.by_treatment.split(fate)
        for (number, *_), treated, ruled_out in zip(by_treatment, self.variables.outcomes, self._ruled_out):
            outcome = self._responses.numbers.outcomes[number or 0]
            ruled_out.add(outcome)
            treated.make_room_for(ruled_out)
            clause.append(treated.other_than(outcome))
        return clause

    def departs_from(self, shared: Shared) -> list[int]:
        """Return assumptions which say that some outcome is another, or else a target that was agreed on."""
        spans = self._responses.by_treatment.spans
        ways = [self._departure(place, shared[span.start : span.stop]) for place, span in enumerate(spans)]
        return [-reduce(self.formula.both, (-way for way in ways), YES)]

    def _new_departure(self, place: int, shared: Shared) -> int:
        """Once the outcomes are known to differ, only a target on which they all agree is still at stake."""
        treated, numbers = self.variables.outcomes[place], self._responses.numbers
        outcome, *targets = shared
        if outcome is not None:
            return treated.other_than(numbers.outcomes[outcome[0] or 0])
        rails = [treated.examples[0].rails[bit] for bit in treated.responses.fate_bits]
        departs: list[int] = []
        for target, span in zip(targets, self._responses.before.target_levels.spans):
            if target and target[0]:
                departs += chain.from_iterable(
                    map(other_than, rails[span.start : span.stop], numbers.bits[target[0]])
                )
        return self.formula.some(departs)
