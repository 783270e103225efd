"""The goal `steady`: one reading tells apart any two fixed points under the same inputs."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial

from bnsense.logic.encoding import Encoding
from bnsense.network.circuit import Circuit, fixed_point
from bnsense.proofs.blind_pair import BlindPair, Decision, Form, PairSource, Proof, bits
from bnsense.proofs.by_wiring import lags_of, settling_time
from bnsense.proofs.refutation import OneQuery, Refutation, unrolled_form
from bnsense.proofs.self_composition import SelfComposition
from bnsense.proofs.trap_spaces.flips import Flips
from bnsense.search.goals.counting import held_targets, weight_to_tell_apart
from bnsense.search.goals.settled import Settled

_AT_REST = Form("loop", 1)


class Steady(Settled):
    """One reading must tell apart any two fixed points that differ on a target."""

    def horizon_by_wiring(self, measured: Collection[int]) -> int | None:
        """Return a horizon if every cycle that matters passes a measured node."""
        return settling_time(self.circuit, self.circuit.observed.union(measured), self.targets)

    def decision(self, measured: Collection[int]) -> Decision:
        """Ask once for two fixed points that read the same."""
        unrolled = partial(self._unrolled, measured, _AT_REST)
        return OneQuery(unrolled, _AT_REST, Proof(0), self.budget)

    def pair_source(self, forced: Collection[int], candidates: Collection[int]) -> PairSource:
        """Find pairs of fixed points, and more pairs by flipping their nodes."""
        unrolled = partial(self._unrolled, forced)
        pairs = Refutation(self.circuit, unrolled, _AT_REST, forced, candidates, self.budget, self.targets)
        return _WithFlips(pairs, self.circuit, self._pairs.flips)

    def bound_by_counting(self, weights: Mapping[int, int]) -> int:
        """Count the held nodes that reach no negative cycle.

        Without one, a network has a fixed point (Aracena, 2008). So what lies downstream of those nodes
        has one for each of their settings, while the rest stays as it is in any fixed point of the whole.
        """
        held = held_targets(self.circuit.model, self.question)
        if not weight_to_tell_apart(held, self.circuit, weights):
            return 0
        from bnsense.network.wiring import upstream_of_negative_cycles  # networkx is slow to import.

        unsafe = upstream_of_negative_cycles(self.circuit)
        if unsafe and not self._has_an_attractor:
            return 0
        safe = (node for node in held if unsafe.isdisjoint(self.circuit.numbers([node])))
        return weight_to_tell_apart(safe, self.circuit, weights)

    @cached_property
    def _has_an_attractor(self) -> bool:
        formula = Encoding(self.budget)
        fixed_point(self.circuit, formula)
        return formula.solve()

    def _unrolled(self, measured: Collection[int], form: Form) -> SelfComposition:
        lags = lags_of(self.circuit, self.circuit.observed.union(measured))
        return unrolled_form(self.circuit, lags, self.wanted, self.budget, form, may_swap=False)


@dataclass(frozen=True)
class _WithFlips(PairSource):
    """Adds to each pair the fixed points that lie one flip away from its first."""

    pairs: PairSource
    circuit: Circuit
    flips: Flips

    def find(self, measured: Collection[int]) -> list[BlindPair]:
        found = self.pairs.find(measured)
        for blind in found[:1]:
            point = (*bits(blind.on, self.circuit.nodes), *bits(blind.inputs[0], self.circuit.inputs))
            near = (differing for differing, _ in self.flips.unseen(point, measured))
            found += [replace(blind, flipped=tuple(sorted(nodes)), differing=nodes) for nodes in near]
        return sorted(found, key=lambda blind: len(blind.differing))

    def learn_from(self, missed: BlindPair, measured: Collection[int]) -> BlindPair:
        return self.pairs.learn_from(missed, measured)
