"""Find blind pairs of attractors: among fixed points first, and more of them by flipping nodes."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Generic, TypeVar

from bnsense.logic.solvers.budget import Budget
from bnsense.network.circuit import Circuit
from bnsense.network.problem import Question
from bnsense.proofs.blind_pair import BlindPair, Decision, PairSource, Proof
from bnsense.proofs.pair_finder import work_for_a_query
from bnsense.proofs.refutation import shrunk
from bnsense.proofs.trap_spaces.flips import Flips
from bnsense.proofs.trap_spaces.minimal import TrapSpaces
from bnsense.proofs.trap_spaces.panel_rules import panel_rules
from bnsense.proofs.trap_spaces.snapshot_rules import Space
from bnsense.proofs.trap_spaces.space_pairs import SpacePairs, TrapPair
from bnsense.proofs.trap_spaces.treatments.outcomes import Responses

_Pairs = TypeVar("_Pairs", bound=SpacePairs)
# A query among all attractors is repeated until its spaces are minimal.
_ROUNDS_OF_A_QUERY = 3


class AttractorPairs(Generic[_Pairs]):
    """The solvers for the pairs of one circuit, and what they have found out so far.

    `encode` makes the formula for two spaces. The bits that are `never_flipped` keep their values in a flip,
    and `restate` is applied to each pair that a flip gives. If the question has a treatment, the `responses`
    to it say which two are rivals.
    """

    def __init__(
        self,
        circuit: Circuit,
        question: Question,
        budget: Budget,
        encode: Callable[[TrapSpaces], _Pairs],
        never_flipped: Collection[int] = (),
        restate: Callable[[TrapPair], TrapPair] = lambda pair: pair,
        responses: Responses | None = None,
    ) -> None:
        self._responses, self._panel = responses, panel_rules(circuit, question)
        self._circuit, self._question, self._budget = circuit, question, budget
        self._encode, self._never_flipped, self._restate = encode, never_flipped, restate
        self._no_fixed_points_with: frozenset[int] | None = None
        """The sensors under which no pair of fixed points was found last. More would be no easier."""

    @cached_property
    def all(self) -> _Pairs:
        """The pairs of all attractors that count."""
        return self._encoded(fixed_points=False)

    @cached_property
    def flips(self) -> Flips:
        """What goes from one attractor to its neighbours."""
        targets = None
        if self._question.targets and not self._responses:
            targets = frozenset(self._spaces.rules.fate_bits)
        return Flips(self._circuit, targets, self._budget)

    def source(self, candidates: Collection[int]) -> PairSource:
        """Return a cheap source of pairs that differ on few candidates."""
        return ShrinkingSource(self._find_quickly, candidates, self._budget, self._neighbours)

    @cached_property
    def _spaces(self) -> TrapSpaces:
        return TrapSpaces(self._circuit, self._question, self._budget)

    @cached_property
    def _of_fixed_points(self) -> _Pairs:
        if self._question.snapshot.at_rest:
            return self.all
        return self._encoded(fixed_points=True)

    def _encoded(self, *, fixed_points: bool) -> _Pairs:
        with self._budget.unmetered():
            return self._encode(
                TrapSpaces(self._circuit, self._question, self._budget, fixed_points=fixed_points)
            )

    def _find_quickly(self, measured: Collection[int]) -> TrapPair | None:
        """Try fixed points first. They are minimal trap spaces too, and far easier to find."""

        def among(pairs: SpacePairs, rounds: int) -> TrapPair | None:
            return self._budget.attempt(
                rounds * work_for_a_query(pairs.formula), lambda: pairs.find(measured)
            )

        if self._no_fixed_points_with is None or not self._no_fixed_points_with.issubset(measured):
            if found := among(self._of_fixed_points, 1):
                return found
            self._no_fixed_points_with = frozenset(measured)
        return among(self.all, _ROUNDS_OF_A_QUERY)

    def _neighbours(self, blind: TrapPair, measured: Collection[int]) -> list[TrapPair]:
        """Return the pairs that flips make of either space of this one.

        A flip gives a trap space around some attractor of another fate, but not that attractor itself. So a
        snapshot's rules can judge it only if it is a fixed point.
        """
        kept = {*measured, *self._never_flipped}
        pairs = [
            replace(blind, differing=differing, space=space, changes=changes)
            for space in blind.spaces
            for differing, changes in self.flips.unseen(space, kept)
        ]
        if self._panel:
            pairs = [pair.against(measured, self._panel) for pair in pairs]
            pairs = [pair for pair in pairs if pair.owed]
        if self._question.conditions or self._question.start:
            pairs = [pair for pair in pairs if self._spaces.is_in_the_experiment(pair.spaces[1])]
        if self._question.snapshot.has_rules:
            pairs = list(filter(self._has_a_rival_at_rest, pairs))
        if self._responses:
            pairs = [pair for pair in pairs if self._respond_differently(self._responses, *pair.spaces)]
        return list(map(self._restate, pairs))

    def _respond_differently(self, responses: Responses, space: Space, flipped: Space) -> bool:
        has_an_attractor = None not in flipped or not self._question.snapshot.at_rest
        return has_an_attractor and responses.surely_differ(space, flipped)

    def _has_a_rival_at_rest(self, pair: TrapPair) -> bool:
        rules, (space, flipped) = self._spaces.rules, pair.spaces
        if None in flipped or not rules.counts(flipped):
            return False
        return rules.are_rivals(rules.fate_of(space), rules.fate_of(flipped))


@dataclass(frozen=True)
class OneSearch(Decision):
    """Decides a snapshot by one search for a blind pair."""

    find: Callable[[], BlindPair | None]

    def reach(self) -> Proof | BlindPair:
        """Return the pair, or a proof if there is none."""
        return self.find() or Proof(0)


@dataclass(frozen=True)
class ShrinkingSource(PairSource):
    """Finds one pair of trap spaces at a time."""

    find_one: Callable[[Collection[int]], TrapPair | None]
    candidates: Collection[int]
    budget: Budget
    neighbours: Callable[[TrapPair, Collection[int]], list[TrapPair]] = lambda blind, measured: []

    def find(self, measured: Collection[int]) -> list[BlindPair]:
        """Return the pair's neighbours if it has any, and else the pair itself, shrunk."""
        blind = self.find_one(measured)
        if blind is None:
            return []
        if near := self.neighbours(blind, measured):
            return sorted(near, key=lambda pair: len(pair.differing))
        return [self.learn_from(blind, measured)]

    def learn_from(self, missed: BlindPair, measured: Collection[int]) -> BlindPair:
        """Return a pair that differs on fewer candidates, if there is one."""
        return shrunk(missed, self.candidates, self.find_one, self.budget)
