"""A goal for one snapshot, which the same sensors must meet in every variant of the model."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cached_property

from bnsense.logic.solvers.bitsets import Nodes
from bnsense.logic.solvers.budget import Budget
from bnsense.network.circuit import Circuit
from bnsense.network.merging import with_every_edge
from bnsense.network.problem import Question
from bnsense.network.variants import Variants
from bnsense.proofs.blind_pair import Decision, PairSource
from bnsense.proofs.trap_spaces.ensembles import listing_of
from bnsense.proofs.trap_spaces.space_pairs import pinned_by_sensors
from bnsense.search.goals import GOALS
from bnsense.search.goals.attractor import OneSearch
from bnsense.search.goals.goal import Goal
from bnsense.search.goals.variants.listed import ListedPairs
from bnsense.search.goals.variants.merged import MergedPairs
from bnsense.search.goals.variants.pairs import VariantPairs

# A listed space stands once for each way to pin so many free nodes.
_MOST_PINNED = 6


def pairs_of(circuit: Circuit, question: Question, variants: Variants, budget: Budget) -> VariantPairs:
    """List the attractors of the variants if that pays, and else merge them."""
    at_rest = not GOALS[question.goal].may_oscillate
    listing = listing_of(circuit.model, variants, budget, fixed_points=at_rest)
    if listing is not None:
        pinned = pinned_by_sensors(circuit)
        free = (sum(space[bit] is None for bit in pinned) for spaces in listing for space in spaces)
        if max(free, default=0) <= _MOST_PINNED:
            return ListedPairs(circuit, question, variants, listing, budget)
    return MergedPairs(circuit, question, variants, budget)


class AcrossVariants(Goal):
    """The circuit is that of the model itself, which is the first variant."""

    is_snapshot = True

    def __init__(self, circuit: Circuit, question: Question, variants: Variants, budget: Budget) -> None:
        super().__init__(circuit, question, budget)
        self._variants = variants

    def decision(self, measured: Collection[int]) -> Decision:
        """Ask for two attractors that read the same."""
        return OneSearch(lambda: self._pairs.find(measured))

    def pair_source(self, forced: Collection[int], candidates: Collection[int]) -> PairSource:
        """Pool the blind pairs of all variants."""
        return self._pairs.source(candidates)

    def can_spare(self, node: int, design: Collection[int]) -> bool:
        """Say whether the other sensors are proven to do as well in all variants."""
        return self._pairs.can_spare(node, design)

    def first_design(self, weights: Mapping[int, int]) -> Nodes:
        """Measure a node of every cycle that any variant may have."""
        return self._by_wiring.first_design(weights)

    def horizon_by_wiring(self, measured: Collection[int]) -> int | None:
        """The wiring speaks of one variant at a time, and so proves nothing if the variant is hidden."""
        return self._by_wiring.horizon_by_wiring(measured) if self._variants.mode == "known" else None

    def bound_by_counting(self, weights: Mapping[int, int]) -> int:
        """All variants together need at least what the model itself does."""
        return self._alone(self.circuit).bound_by_counting(weights)

    def why_empty(self) -> str | None:
        """Say so if no variant has a fixed point."""
        if not self._alone(self.circuit).why_empty():
            return None
        if self._pairs.without_attractor().bit_count() < len(self._variants):
            return None
        return (
            "no variant has a steady state, so there is nothing to tell apart; "
            "--goal attractor covers oscillations"
        )

    @cached_property
    def _pairs(self) -> VariantPairs:
        return pairs_of(self.circuit, self.question, self._variants, self.budget)

    @cached_property
    def _by_wiring(self) -> Goal:
        model = with_every_edge(self.circuit.model, self._variants, self.budget)
        return self._alone(Circuit(model, self.circuit.given_sensors, self.budget))

    def _alone(self, circuit: Circuit) -> Goal:
        return GOALS[self.question.goal](circuit, replace(self.question, variants=None), self.budget)
