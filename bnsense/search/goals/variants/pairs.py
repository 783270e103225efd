"""Blind pairs of attractors among the variants of a model.

If one knows which variant a cell is, both attractors of a pair belong to one variant. If that is hidden, they
may also belong to two. `proofs/trap_spaces/snapshot_rules.py` says which two must then be told apart.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace

from bnsense.network.circuit import Circuit
from bnsense.network.results import Witness
from bnsense.proofs.blind_pair import PairSource
from bnsense.proofs.trap_spaces.space_pairs import TrapPair

VariantSet = int
"""Some variants, as the bits of an integer."""


@dataclass(frozen=True, slots=True)
class VariantPair(TrapPair):
    """`sides` names the variant of each space. The spaces start with the model's own nodes."""

    sides: tuple[str, str] = ("", "")

    def witness(self, circuit: Circuit) -> Witness:
        """Return the two spaces in the model's own names, each with its variant."""
        return replace(TrapPair.witness(self, circuit), variants=self.sides)


class VariantVerdicts(ABC):
    """Says what some markers mean for each variant. They are measured beside the model's own sensors."""

    @abstractmethod
    def with_a_blind_pair(self, measured: Collection[int], *, alone: bool) -> VariantSet:
        """Return the variants that have a side in some blind pair or, if `alone`, both sides."""

    @abstractmethod
    def clashes(
        self, measured: Collection[int], variant: int, groups: Iterable[VariantSet]
    ) -> Iterator[bool]:
        """Say of each group whether some readings mean another fate in it than in this variant.

        Here a target that oscillates differs from one that is fixed, since a key must give one or the other.
        """

    @abstractmethod
    def without_attractor(self) -> VariantSet:
        """Return the variants that have nothing to tell apart, because none of their attractors counts."""


class VariantPairs(VariantVerdicts):
    """Finds the blind pairs of one question."""

    @abstractmethod
    def find(self, measured: Collection[int]) -> TrapPair | None:
        """Return a blind pair, or None if there is none."""

    @abstractmethod
    def source(self, candidates: Collection[int]) -> PairSource:
        """Return a cheap source of pairs that differ on few candidates."""

    def can_spare(self, node: int, design: Collection[int]) -> bool:
        """Say whether a valid design is proven to do as well without this node. False proves nothing."""
        return False
