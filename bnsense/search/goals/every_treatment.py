"""One panel for several treatments: it must predict the response to each of them.

Each treatment has a goal and formulas of its own. A blind pair of any one is a blind pair of the whole.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import or_

from bnsense.logic.solvers.bitsets import Nodes
from bnsense.network.problem import Question
from bnsense.network.treatments import Treatment
from bnsense.proofs.blind_pair import BlindPair, Decision, PairSource, Proof
from bnsense.proofs.trap_spaces.attractor_pairs import OneSearch
from bnsense.search.goals.goal import Goal
from bnsense.search.goals.variants.pairs import VariantSet, VariantVerdicts

# The formulas of a treatment take about a tenth of a megabyte for each node. They are kept up to this many
# nodes in all, and those of further treatments are built again when they are needed.
_NODES_KEPT, _FEWEST_KEPT = 3000, 8


class EveryTreatment(Goal):
    """`goal_for` gives the goal of one treatment alone. What the wiring shows holds for all of them alike."""

    def __init__(self, goal_for: Callable[[Treatment], Goal], question: Question) -> None:
        self._goal_for, self._first = goal_for, goal_for(question.treatments[0])
        super().__init__(self._first.circuit, question, self._first.budget)
        self._treatments = list(question.treatments)
        """The one that had a blind pair last comes first, since it is likely to have the next."""
        self._most_kept = max(_FEWEST_KEPT, _NODES_KEPT // self.circuit.size)
        self._kept: dict[Treatment, Goal] = {}
        self._sufficient: dict[Treatment, list[Nodes]] = defaultdict(list)

    def decision(self, measured: Collection[int]) -> Decision:
        """Ask about each treatment that fewer markers have not settled already."""
        return OneSearch(lambda: self._blind_pair(frozenset(measured)))

    def _blind_pair(self, measured: Nodes) -> BlindPair | None:
        for treatment in self._treatments:
            if any(map(measured.issuperset, self._sufficient[treatment])):
                continue
            answer = self._goal_of(treatment).decide(measured)
            if isinstance(answer, BlindPair):
                self._treatments.remove(treatment)
                self._treatments.insert(0, treatment)
                return answer
            self._sufficient[treatment].append(measured)
        return None

    def _goal_of(self, treatment: Treatment) -> Goal:
        """Keep the goals of the first treatments in the list, and this one, whose work may be resumed."""
        if treatment not in self._kept:
            self._kept = {each: self._kept[each] for each in self._likeliest() if each in self._kept}
            self._kept[treatment] = self._goal_for(treatment)
        return self._kept[treatment]

    def _likeliest(self) -> list[Treatment]:
        return self._treatments[: self._most_kept]

    def pair_source(self, forced: Collection[int], candidates: Collection[int]) -> PairSource:
        """Take pairs from the treatments that are likeliest to have some."""
        return _FirstThatHasAny(
            lambda: (self._goal_of(each).pair_source(forced, candidates) for each in self._likeliest())
        )

    def can_spare(self, node: int, design: Collection[int]) -> bool:
        """Say whether the other markers are proven to do as well for every treatment."""
        return all(self._goal_of(each).can_spare(node, design) for each in self._treatments)

    def first_design(self, weights: Mapping[int, int]) -> Nodes:
        """Measure a node of every cycle."""
        return self._first.first_design(weights)

    def proof_by_wiring(self, measured: Collection[int]) -> Proof | None:
        """Return a proof if these nodes tell all attractors apart."""
        return self._first.proof_by_wiring(measured)

    def why_empty(self) -> str | None:
        """Say so if no attractor counts before the treatments."""
        return self._first.why_empty()


@dataclass(frozen=True)
class _FirstThatHasAny(PairSource):
    sources: Callable[[], Iterable[PairSource]]

    def find(self, measured: Collection[int]) -> list[BlindPair]:
        return next(filter(None, (source.find(measured) for source in self.sources())), [])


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
