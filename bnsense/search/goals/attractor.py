"""The goal `attractor`: one reading tells apart any two minimal trap spaces under the same inputs."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from bnsense.logic.solvers.budget import Budget
from bnsense.proofs.blind_pair import BlindPair, Decision, PairSource, Proof
from bnsense.proofs.by_wiring import settling_time
from bnsense.proofs.refutation import shrunk, work_for_a_query
from bnsense.proofs.trap_spaces.space_pairs import SpacePairs, TrapPair
from bnsense.search.goals.goal import GoalWords
from bnsense.search.goals.snapshot import Snapshot

# A query here is repeated until its spaces are minimal.
_ROUNDS_OF_A_QUERY = 3


class Attractor(Snapshot):
    """One reading must tell apart any two minimal trap spaces that differ on a target."""

    words = GoalWords(
        "tell apart the attractors of {}",
        "know the fate of {} in any attractor",
        "Attractor",
        "Which fate a settled cell is in, oscillating or not, under any update scheme.",
        (
            "The cell has settled",
            "in a minimal trap space when it is read. "
            "Under asynchronous updates nearly all attractors lie in one.",
        ),
    )
    may_oscillate = True
    # It does not follow from `initial`: an xor sensor can reveal a run, yet be constant on no trap space.
    _no_fixed_points_with: frozenset[int] | None = None
    """The sensors under which no pair of fixed points was found last. More of them would be no easier."""

    def horizon_by_wiring(self, measured: Collection[int]) -> int | None:
        """Return a horizon if every cycle passes a measured node.

        Two minimal trap spaces are opposite on some node, hence on one of its regulators, and so on a cycle.
        """
        return settling_time(self.circuit, self.circuit.observed.union(measured))

    def bound_by_counting(self, weights: Mapping[int, int]) -> int:
        """Every setting of the held nodes has a minimal trap space."""
        return self._weight_to_tell_apart(self._held, weights)

    def decision(self, measured: Collection[int]) -> Decision:
        """Ask for two minimal trap spaces that read the same."""
        return OneSearch(lambda: self._pairs.find(measured))

    def pair_source(self, forced: Collection[int], candidates: Collection[int]) -> PairSource:
        """Find pairs of fixed points or of trap spaces, and more pairs by flipping their nodes."""
        return ShrinkingSource(self._find_quickly, candidates, self.budget, self._neighbours)

    def _neighbours(self, blind: TrapPair, measured: Collection[int]) -> list[BlindPair]:
        return [
            replace(blind, differing=differing, space=space, changes=changes)
            for space in blind.spaces
            for differing, changes in self._flips.unseen(space, measured)
        ]

    @cached_property
    def _fixed_point_pairs(self) -> SpacePairs:
        return self._new_pairs(fixed_points=True)

    def _find_quickly(self, measured: Collection[int]) -> TrapPair | None:
        """Try fixed points first. They are minimal trap spaces too, and far easier to find."""

        def among(pairs: SpacePairs, rounds: int) -> TrapPair | None:
            return self.budget.attempt(rounds * work_for_a_query(pairs.formula), lambda: pairs.find(measured))

        if self._no_fixed_points_with is None or not self._no_fixed_points_with.issubset(measured):
            if found := among(self._fixed_point_pairs, 1):
                return found
            self._no_fixed_points_with = frozenset(measured)
        return among(self._pairs, _ROUNDS_OF_A_QUERY)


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
    neighbours: Callable[[TrapPair, Collection[int]], list[BlindPair]] | None = None

    def find(self, measured: Collection[int]) -> list[BlindPair]:
        """Return the pair's neighbours if it has any, and else the pair itself, shrunk."""
        blind = self.find_one(measured)
        if blind is None:
            return []
        near = self.neighbours(blind, measured) if self.neighbours else []
        return sorted(near, key=lambda pair: len(pair.differing)) or [self.learn_from(blind, measured)]

    def learn_from(self, missed: BlindPair, measured: Collection[int]) -> BlindPair:
        """Return a pair that differs on fewer candidates, if there is one."""
        return shrunk(missed, self.candidates, self.find_one, self.budget)
