"""A goal for one snapshot, which the same sensors must meet in every variant of the model."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cached_property

from bnsense.logic.solvers.bitsets import Nodes
from bnsense.logic.solvers.budget import Budget
from bnsense.network.circuit import Circuit
from bnsense.network.compiler import Compiler
from bnsense.network.merging import with_every_edge
from bnsense.network.model import Model
from bnsense.network.problem import Question
from bnsense.proofs.blind_pair import Decision, PairSource
from bnsense.proofs.trap_spaces.attractor_pairs import OneSearch
from bnsense.proofs.trap_spaces.ensembles import listing_of
from bnsense.proofs.trap_spaces.space_pairs import pinned_by_sensors
from bnsense.search.goals import goal_of
from bnsense.search.goals.goal import Goal
from bnsense.search.goals.settled import nothing_to_tell_apart
from bnsense.search.goals.variants.listed import ListedPairs
from bnsense.search.goals.variants.merged import MergedPairs
from bnsense.search.goals.variants.pairs import VariantPairs

# A listed space stands once for each way to pin so many free nodes.
_MOST_PINNED = 6


class AcrossVariants(Goal):
    """The circuit is that of the model itself, which is the first variant."""

    def __init__(self, circuit: Circuit, question: Question, budget: Budget, compiler: Compiler) -> None:
        super().__init__(circuit, question, budget)
        assert question.variants
        self._variants, self._compiler = question.variants, compiler

    @cached_property
    def pairs(self) -> VariantPairs:
        """The blind pairs: from lists of the attractors if that pays, and else from the merged variants."""
        circuit, question, budget = self.circuit, self.question, self.budget
        listing = listing_of(circuit.model, question, budget)
        if listing is not None:
            pinned = pinned_by_sensors(circuit)
            free = (sum(space[bit] is None for bit in pinned) for spaces in listing for space in spaces)
            if max(free, default=0) <= _MOST_PINNED:
                return ListedPairs(circuit, question, self._variants, listing, budget)
        merged = self._circuit_of(self._compiler.merged(circuit.model, self._variants, budget))
        return MergedPairs(circuit, merged, question, self._variants, budget)

    def decision(self, measured: Collection[int]) -> Decision:
        """Ask for two attractors that read the same."""
        return OneSearch(lambda: self.pairs.find(measured))

    def pair_source(self, forced: Collection[int], candidates: Collection[int]) -> PairSource:
        """Pool the blind pairs of all variants."""
        return self.pairs.source(candidates)

    def can_spare(self, node: int, design: Collection[int]) -> bool:
        """Say whether the other sensors are proven to do as well in all variants."""
        return self.pairs.can_spare(node, design)

    def first_design(self, weights: Mapping[int, int]) -> Nodes:
        """Measure a node of every cycle that any variant may have."""
        return self._by_wiring.first_design(weights)

    def horizon_by_wiring(self, measured: Collection[int]) -> int | None:
        """The wiring speaks of one variant at a time, and so proves nothing if the variant is hidden."""
        if self._variants.mode == "hidden":
            return None
        return self._by_wiring.horizon_by_wiring(measured)

    def bound_by_counting(self, weights: Mapping[int, int]) -> int:
        """All variants together need at least what the model itself does."""
        return self._without_variants(self.circuit).bound_by_counting(weights)

    def why_empty(self) -> str | None:
        """Say so if no variant has an attractor that counts."""
        if not self._without_variants(self.circuit).why_empty():
            return None
        if self.pairs.without_attractor().bit_count() < len(self._variants):
            return None
        return nothing_to_tell_apart("no variant has a", self.question)

    @cached_property
    def _by_wiring(self) -> Goal:
        return self._without_variants(
            self._circuit_of(with_every_edge(self.circuit.model, self._variants, self.budget))
        )

    def _circuit_of(self, model: Model) -> Circuit:
        return self._compiler.circuit(model, self.circuit.given_sensors, self.budget)

    def _without_variants(self, circuit: Circuit) -> Goal:
        return goal_of(circuit, replace(self.question, variants=None), self.budget)
