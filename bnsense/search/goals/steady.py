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
from bnsense.search.goals.goal import GoalWords
from bnsense.search.goals.snapshot import Snapshot

_AT_REST = Form("loop", 1)


class Steady(Snapshot):
    """One reading must tell apart any two fixed points that differ on a target."""

    words = GoalWords(
        "tell apart the steady states of {}",
        "know the steady state of {}",
        "Steady state",
        "Which fixed point the network rests in.",
        ("The network is at rest", "in a fixed point when it is read, not in a cycle."),
    )
    follows_from_initial, needs_small_rules = True, False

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
        return _WithFlips(pairs, self.circuit, self._flips)

    def bound_by_counting(self, weights: Mapping[int, int]) -> int:
        """Count the held nodes that reach no negative cycle.

        Without one, a network has a fixed point (Aracena, 2008). So what lies downstream of those nodes
        has one for each of their settings, while the rest stays as it is in any fixed point of the whole.
        """
        if not self._weight_to_tell_apart(self._held, weights):
            return 0
        from bnsense.network.wiring import upstream_of_negative_cycles  # networkx is slow to import.

        unsafe = upstream_of_negative_cycles(self.circuit)
        if unsafe and not self._has_a_fixed_point:
            return 0
        safe = (node for node in self._held if unsafe.isdisjoint(self.circuit.numbers([node])))
        return self._weight_to_tell_apart(safe, weights)

    @cached_property
    def _has_a_fixed_point(self) -> bool:
        formula = Encoding(self.budget)
        fixed_point(self.circuit, formula)
        return formula.solve()

    def why_empty(self) -> str | None:
        """Say so if the model has no fixed point."""
        if self._has_a_fixed_point:
            return None
        return (
            "this model has no steady state, so there is nothing to tell apart; "
            "--goal attractor covers oscillations"
        )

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
