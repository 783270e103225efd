"""One panel for several treatments: it must predict the response to each of them.

Each treatment has a goal and formulas of its own. A blind pair of any one is a blind pair of the whole.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import reduce
from operator import or_

from bnsense.logic.solvers.bitsets import Nodes
from bnsense.network.problem import Question
from bnsense.proofs.blind_pair import BlindPair, Decision, PairSource, Proof
from bnsense.proofs.trap_spaces.attractor_pairs import OneSearch
from bnsense.search.goals.goal import Goal
from bnsense.search.goals.variants.pairs import VariantSet, VariantVerdicts


class EveryTreatment(Goal):
    """The `goals` are those for each treatment alone. What the wiring shows holds for all of them alike."""

    def __init__(self, goals: Sequence[Goal], question: Question) -> None:
        self._first = goals[0]
        super().__init__(self._first.circuit, question, self._first.budget)
        self._goals = list(goals)
        """The one that had a blind pair last comes first, since it is likely to have the next."""
        self._sufficient: dict[Goal, list[Nodes]] = {goal: [] for goal in goals}

    def decision(self, measured: Collection[int]) -> Decision:
        """Ask about each treatment that fewer markers have not settled already."""
        return OneSearch(lambda: self._blind_pair(frozenset(measured)))

    def _blind_pair(self, measured: Nodes) -> BlindPair | None:
        for goal in list(self._goals):
            if any(map(measured.issuperset, self._sufficient[goal])):
                continue
            answer = goal.decide(measured)
            if isinstance(answer, BlindPair):
                self._goals.remove(goal)
                self._goals.insert(0, goal)
                return answer
            self._sufficient[goal].append(measured)
        return None

    def pair_source(self, forced: Collection[int], candidates: Collection[int]) -> PairSource:
        """Take pairs from the treatments in turn."""
        return _InTurn([goal.pair_source(forced, candidates) for goal in self._goals])

    def can_spare(self, node: int, design: Collection[int]) -> bool:
        """Say whether the other markers are proven to do as well for every treatment."""
        return all(goal.can_spare(node, design) for goal in self._goals)

    def first_design(self, weights: Mapping[int, int]) -> Nodes:
        """Measure a node of every cycle."""
        return self._first.first_design(weights)

    def proof_by_wiring(self, measured: Collection[int]) -> Proof | None:
        """Return a proof if these nodes tell all attractors apart."""
        return self._first.proof_by_wiring(measured)

    def why_empty(self) -> str | None:
        """Say so if no attractor counts before the treatments."""
        return self._first.why_empty()


class _InTurn(PairSource):
    """Stays with one source while that finds pairs, and then goes on to the next."""

    def __init__(self, sources: Iterable[PairSource]) -> None:
        self._sources = deque(sources)

    def find(self, measured: Collection[int]) -> list[BlindPair]:
        for _ in range(len(self._sources)):
            if found := self._sources[0].find(measured):
                return found
            self._sources.rotate(-1)
        return []


class VerdictsOnEveryTreatment(VariantVerdicts):
    """What a panel means for each variant, from the verdicts for `each` treatment alone."""

    def __init__(self, each: Sequence[VariantVerdicts]) -> None:
        self._each = each

    def with_a_blind_pair(self, measured: Collection[int], *, alone: bool) -> VariantSet:
        """Return the variants for which the panel fails under some treatment."""
        return reduce(or_, (each.with_a_blind_pair(measured, alone=alone) for each in self._each))

    def clashes(
        self, measured: Collection[int], variant: int, groups: Iterable[VariantSet]
    ) -> Iterator[bool]:
        """Two variants share their keys only if they do so for every treatment."""
        for group in groups:
            yield any(next(each.clashes(measured, variant, [group])) for each in self._each)

    def without_attractor(self) -> VariantSet:
        """Return the variants that have no attractor before the treatments."""
        return self._each[0].without_attractor()
