"""The goal `attractor`: one reading tells apart any two minimal trap spaces under the same inputs."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import cached_property

from bnsense.goals.feedback_design import feedback_design
from bnsense.goals.goal import Goal, Words
from bnsense.proofs.agreement import settling_time
from bnsense.proofs.blind_pair import BlindPair
from bnsense.proofs.evidence import Decision, PairSource, Proof
from bnsense.proofs.pair_finder import shrunk
from bnsense.solvers import Nodes
from bnsense.trap_spaces.minimal import TrapSpaces
from bnsense.trap_spaces.space_pairs import SpacePairs

# As for other blind pairs: a query that takes much longer than reading its formula is left to the decision.
_WORK_FOR_A_QUERY, _WORK_PER_VARIABLE = 100_000, 8
# More than any published model has nodes.
_MOST_SHRINKING_QUERIES = 2000


class Attractor(Goal):
    words = Words(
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
    is_snapshot = may_oscillate = True
    # It does not follow from `initial`: an xor sensor can reveal a run, yet be constant on no trap space.

    def first_design(self, weights: Mapping[int, int]) -> Nodes:
        return feedback_design(self.circuit, weights)

    def horizon_by_wiring(self, measured: Collection[int]) -> int | None:
        """Return a horizon if every cycle passes a measured node.

        Two minimal trap spaces are opposite on some node, hence on one of its regulators, and so on a cycle.
        """
        return settling_time(self.circuit, self.circuit.observed.union(measured))

    def decision(self, measured: Collection[int]) -> Decision:
        return _Decision(lambda: self._pairs.find(measured))

    def pair_source(self, forced: Collection[int], candidates: Collection[int]) -> PairSource:
        return _PairSource(self._find_quickly, candidates)

    @cached_property
    def _pairs(self) -> SpacePairs:
        with self.budget.unmetered():
            return SpacePairs(TrapSpaces(self.circuit, self.budget), self.targets)

    def _find_quickly(self, measured: Collection[int]) -> BlindPair | None:
        work = _WORK_FOR_A_QUERY + _WORK_PER_VARIABLE * self._pairs.formula.variables
        return self.budget.attempt(work, lambda: self._pairs.find(measured))


@dataclass(frozen=True)
class _Decision(Decision):
    find: Callable[[], BlindPair | None]

    def reach(self) -> Proof | BlindPair:
        return self.find() or Proof(0)


@dataclass(frozen=True)
class _PairSource(PairSource):
    find_one: Callable[[Collection[int]], BlindPair | None]
    candidates: Collection[int]

    def find(self, measured: Collection[int]) -> list[BlindPair]:
        blind = self.find_one(measured)
        return [self.learn_from(blind, measured)] if blind else []

    def learn_from(self, missed: BlindPair, measured: Collection[int]) -> BlindPair:
        return shrunk(missed, self.candidates, self.find_one, _MOST_SHRINKING_QUERIES)
