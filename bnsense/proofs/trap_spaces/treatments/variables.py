"""One attractor in a formula, together with what each treatment does to it.

The question that keys, lists and classifications ask is for an attractor whose outcome is not a given one.
Either it can end in a further fate, which an example inside its hull shows. Or it lacks one of the given
fates. That is a literal which the solver may set freely at first. If it is wrong, a lemma gives a motif that
leads to the fate, and says that the hull must rule that out.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence

from bnsense.logic.encoding import Encoding
from bnsense.proofs.trap_spaces.minimal import SpaceVariables, TrapSpaces
from bnsense.proofs.trap_spaces.snapshot_rules import Rails, Space
from bnsense.proofs.trap_spaces.treatments.outcomes import FateBits, OutcomeBits, Responses


class OutcomeVariables:
    """The outcome of one treatment for the attractor that has the `untreated` rails.

    To differ from several outcomes at once, an attractor may need several `examples` of where it can end.
    """

    def __init__(self, responses: Responses, formula: Encoding, untreated: Sequence[Rails]) -> None:
        self.responses, self._formula = responses, formula
        self._hull = responses.hull_of(untreated, formula)
        self.examples: list[SpaceVariables] = []
        self._lacks: dict[FateBits, int] = {}
        self._is_not: dict[OutcomeBits, int] = {}
        self._add_examples(1)

    def other_than(self, outcome: OutcomeBits) -> int:
        """Return a literal that, once assumed, gives the attractor another outcome."""
        if outcome not in self._is_not:
            self._is_not[outcome] = self._formula.fresh()
            self._define(outcome)
        return self._is_not[outcome]

    def make_room_for(self, outcomes: Collection[OutcomeBits]) -> bool:
        """Add the examples that it takes to differ from all of these. Say whether any were missing.

        One for each outcome will do. So will one more than any has fates, since the examples are then all
        of the attractor's fates, or else too many for any of these outcomes.
        """
        needed = min(len(outcomes), 1 + max(map(len, outcomes), default=0))
        missing = needed - len(self.examples)
        if missing > 0:
            self._add_examples(missing)
        return missing > 0

    def _add_examples(self, number: int) -> None:
        with self._formula.budget.uninterrupted():
            for _ in range(number):
                self.examples.append(self.responses.attractor_in(self._hull, self._formula))
            self.has_no_further_example = self._formula.fresh()
            for fate in self._lacks:
                self._keep_from_the_examples(fate)
            for outcome in self._is_not:
                self._define(outcome)

    def _define(self, outcome: OutcomeBits) -> None:
        fates, formula = sorted(outcome, key=str), self._formula
        ways = list(map(self._lacking, fates))
        for example in self.examples:
            ways.append(is_further := formula.fresh())
            for fate in fates:
                formula.add([-is_further, *self.responses.another_fate(example.rails, fate)])
        formula.add([-self.has_no_further_example, -self._is_not[outcome], *ways])

    def _lacking(self, fate: FateBits) -> int:
        if fate not in self._lacks:
            self._lacks[fate] = self._formula.fresh()
            self._formula.prefer([-self._lacks[fate]])
            self._keep_from_the_examples(fate)
        return self._lacks[fate]

    def _keep_from_the_examples(self, fate: FateBits) -> None:
        for example in self.examples:
            self._formula.add([-self._lacks[fate], *self.responses.another_fate(example.rails, fate)])

    def take_lemmas(self) -> None:
        """Add to the formula the lemmas that have been learnt since the last call."""
        self._hull.take_lemmas()
        for example in self.examples:
            example.take_lemmas()

    def refute(self, untreated: Space) -> bool:
        """If the last solution is wrong about the outcome of its attractor, learn why, and return True."""
        responses, formula = self.responses, self._formula
        outcome, is_wrong = responses.outcome_of(untreated), False
        for example in self.examples:
            if example.space([example.rails[bit] for bit in responses.fate_bits]) not in outcome:
                self._hull.refute(example.space())
                responses.spaces.minimal_within(example.space())
                is_wrong = True
        for fate in sorted(outcome.intersection(self._lacks), key=str):
            if formula.holds(self._lacks[fate]):
                motif = responses.motif_for(fate, untreated)
                assert motif is not None
                formula.add([-self._lacks[fate], *self._hull.ruling_out(motif)])
                is_wrong = True
        return is_wrong


class TreatedVariables(SpaceVariables):
    """An attractor before any treatment, with the variables for each of its `outcomes`."""

    def __init__(self, spaces: TrapSpaces, formula: Encoding, responses: Sequence[Responses]) -> None:
        super().__init__(spaces, formula)
        self.outcomes = [OutcomeVariables(each, formula, self.rails) for each in responses]

    @property
    def standing_assumptions(self) -> list[int]:
        """An outcome has no examples but those that the formula has now."""
        return [outcome.has_no_further_example for outcome in self.outcomes]

    def take_lemmas(self) -> None:
        """Add to the formula the lemmas that have been learnt since the last call."""
        super().take_lemmas()
        for outcome in self.outcomes:
            outcome.take_lemmas()

    def minimal(
        self, assumptions: Sequence[int] = (), will_do: Callable[[Space], bool] | None = None
    ) -> Space | None:
        """Return an attractor that counts, and whose true outcomes meet the formula."""
        assert will_do is None
        while (space := super().minimal([*self.standing_assumptions, *assumptions])) is not None:
            faults = [outcome.refute(space) for outcome in self.outcomes]
            if not any(faults):
                break
        return space


def distinct_outcomes(variables: TreatedVariables, assumptions: Sequence[int]) -> Iterator[OutcomeBits]:
    """Yield each outcome of the one treatment that some attractor has, which meets the assumptions."""
    (treated,) = variables.outcomes
    found: list[OutcomeBits] = []
    while True:
        space = variables.minimal([*assumptions, *map(treated.other_than, found)])
        if space is not None:
            found.append(treated.responses.outcome_of(space))
            yield found[-1]
        elif not treated.make_room_for(found):
            return


def fates_after(spaces: TrapSpaces, responses: Responses) -> Iterator[FateBits]:
    """Yield each fate in which some cell can end after the treatment."""
    variables = TreatedVariables(spaces, Encoding(spaces.budget), [responses])
    (example,) = variables.outcomes[0].examples
    while variables.minimal() is not None:
        fate = responses.spaces.rules.fate_of(example.space())
        variables.formula.add(responses.another_fate(example.rails, fate))
        yield fate
