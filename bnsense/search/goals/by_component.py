"""Any goal for a multi-valued model: a sensor covers all bits of a component, and counts once."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import chain
from typing import TypeVar

from bnsense.logic.solvers.bitsets import Nodes
from bnsense.network.model import Levels
from bnsense.proofs.blind_pair import BlindPair, Decision, Improver, PairSource, Proof
from bnsense.search.goals.goal import Goal

_Answer = TypeVar("_Answer", BlindPair, "Proof | BlindPair")


class ByComponent(Goal):
    """A goal whose components the search names by their first bits. The goal inside sees all bits."""

    def __init__(self, goal: Goal) -> None:
        super().__init__(goal.circuit, goal.question, goal.budget)
        self.horizons_vary, self.may_be_met_sooner = goal.horizons_vary, goal.may_be_met_sooner
        self.window, self.wanted, self._goal = goal.window, goal.wanted, goal
        self._components = _Components(goal.circuit.node_levels)
        self._whole = self._components.whole

    def first_design(self, weights: Mapping[int, int]) -> Nodes:
        """Take each component of which the inner goal would measure any bit."""
        bits = self._goal.first_design(self._components.bit_weights(weights))
        return self._components.first_bits(bits)

    def proof_by_wiring(self, measured: Collection[int]) -> Proof | None:
        """Ask the inner goal, with all bits of these components measured."""
        return self._goal.proof_by_wiring(self._whole(measured))

    def decision(self, measured: Collection[int]) -> Decision:
        """Decide on the bits, and let a blind pair differ on whole components."""
        return _Decision(self._goal.decision(self._whole(measured)), self._whole)

    def pair_source(self, forced: Collection[int], candidates: Collection[int]) -> PairSource:
        """Find pairs on the bits, and let each differ on whole components."""
        source = self._goal.pair_source(self._whole(forced), self._whole(candidates))
        return _PairSource(source, self._components)

    def direct_query(self, last: int, forced: Collection[int], candidates: Collection[int]) -> PairSource:
        """Ask on the bits, and let each pair differ on whole components."""
        source = self._goal.direct_query(last, self._whole(forced), self._whole(candidates))
        return _PairSource(source, self._components)

    def forced_pairs(self, candidates: Iterable[int]) -> Iterator[BlindPair]:
        """Try the Boolean nodes only: flipping one bit of a level may give a state that does not exist."""
        return self._goal.forced_pairs(
            node for node in candidates if len(self._components.span_of[node]) == 1
        )

    def bound_by_counting(self, weights: Mapping[int, int]) -> int:
        """Return the inner goal's bound, which counts whole components already."""
        return self._goal.bound_by_counting(weights)

    def can_spare(self, node: int, design: Collection[int]) -> bool:
        """Say whether each bit of a component can be spared, one after another."""
        left = set(self._whole(design))
        for bit in self._components.span_of[node]:
            if not self._goal.can_spare(bit, left):
                return False
            left.remove(bit)
        return True

    def tightened(self, measured: Collection[int], proof: Proof) -> Iterator[Proof]:
        """Ask the inner goal, with all bits of these components measured."""
        return self._goal.tightened(self._whole(measured), proof)

    def decide(self, measured: Collection[int]) -> Proof | BlindPair:
        """Decide on the bits, and let a blind pair differ on whole components."""
        return _widened(self._goal.decide(self._whole(measured)), self._whole)

    def improver(self, weights: Mapping[int, int]) -> Improver:
        """Improve on the bits, and take each component of which any bit is then measured."""
        return _Improver(self._goal.improver(weights), self._components)

    def why_empty(self) -> str | None:
        """Return the inner goal's reason, which levels do not change."""
        return self._goal.why_empty()


class _Components:
    """Goes from the bits of nodes to their components, and back."""

    def __init__(self, levels: Levels) -> None:
        self.span_of = {bit: span for span in levels.spans for bit in span}

    def whole(self, bits: Iterable[int]) -> Nodes:
        return frozenset(chain.from_iterable(map(self.span_of.__getitem__, bits)))

    def first_bits(self, bits: Iterable[int]) -> Nodes:
        return frozenset(self.span_of[bit].start for bit in bits)

    def bit_weights(self, weights: Mapping[int, int]) -> dict[int, int]:
        return {bit: weight for node, weight in weights.items() for bit in self.span_of[node]}


class _Improver(Improver):
    def __init__(self, inner: Improver, components: _Components) -> None:
        self._inner, self._components = inner, components
        self.exchanges_sensors = inner.exchanges_sensors

    @property
    def is_exhausted(self) -> bool:
        return self._inner.is_exhausted

    def next_design(self, best: Nodes, hint: Callable[[], Nodes]) -> tuple[Nodes, Proof] | None:
        """An exchange handles whole components itself."""
        return self._inner.next_design(best, hint)

    def completed(self, nodes: Nodes, weights: Mapping[int, int], below: float) -> tuple[Nodes, Proof] | None:
        components = self._components
        found = self._inner.completed(components.whole(nodes), components.bit_weights(weights), below)
        if found is None:
            return None
        bits, proof = found
        return components.first_bits(bits), Proof(proof.horizon)


@dataclass(frozen=True)
class _Decision(Decision):
    inner: Decision
    whole: Callable[[Iterable[int]], Nodes]

    def reach(self) -> Proof | BlindPair:
        return _widened(self.inner.reach(), self.whole)


@dataclass(frozen=True)
class _PairSource(PairSource):
    inner: PairSource
    components: _Components

    def find(self, measured: Collection[int]) -> list[BlindPair]:
        whole = self.components.whole
        return [_widened(blind, whole) for blind in self.inner.find(whole(measured))]

    def sufficient_part(self, measured: Collection[int]) -> tuple[Nodes, Proof] | None:
        found = self.inner.sufficient_part(self.components.whole(measured))
        if found is None:
            return None
        bits, proof = found
        return self.components.first_bits(bits), proof

    def try_harder(self) -> None:
        self.inner.try_harder()

    def learn_from(self, missed: BlindPair, measured: Collection[int]) -> BlindPair:
        whole = self.components.whole
        return _widened(self.inner.learn_from(missed, whole(measured)), whole)


def _widened(answer: _Answer, whole: Callable[[Iterable[int]], Nodes]) -> _Answer:
    """Let a blind pair differ on a whole component if it does on any of its bits."""
    if isinstance(answer, Proof):
        return answer
    return replace(answer, differing=whole(answer.differing), by_step=list(map(whole, answer.by_step)))
