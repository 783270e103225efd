"""The goal `steady`: one reading tells apart any two fixed points under the same inputs."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from functools import cached_property, partial

from bnsense.goals.feedback_design import feedback_design
from bnsense.goals.goal import Goal, Words
from bnsense.logic.encoding import Encoding
from bnsense.network.circuit import Circuit
from bnsense.network.fixed_points import fixed_point
from bnsense.proofs.agreement import lags_of, settling_time
from bnsense.proofs.blind_pair import BlindPair, Form, Wanted
from bnsense.proofs.evidence import Decision, PairSource, Proof
from bnsense.proofs.pair_finder import unrolled_form
from bnsense.proofs.refutation import Refutation
from bnsense.proofs.self_composition import SelfComposition
from bnsense.solvers import Nodes
from bnsense.solvers.budget import Budget


class Steady(Goal):
    words = Words(
        "tell apart the steady states of {}",
        "know the steady state of {}",
        "Steady state",
        "Which fixed point the network rests in.",
        ("The network is at rest", "in a fixed point when it is read, not in a cycle."),
    )
    is_snapshot = follows_from_initial = True

    def first_design(self, weights: Mapping[int, int]) -> Nodes:
        return feedback_design(self.circuit, weights)

    def horizon_by_wiring(self, measured: Collection[int]) -> int | None:
        return settling_time(self.circuit, self.circuit.observed.union(measured), self.targets)

    def decision(self, measured: Collection[int]) -> Decision:
        return _FixedPointPairs(self.circuit, self._lags(measured), self.wanted, self.budget)

    def pair_source(self, forced: Collection[int], candidates: Collection[int]) -> PairSource:
        unrolled = partial(
            unrolled_form, self.circuit, self._lags(forced), self.wanted, self.budget, may_swap=False
        )
        return Refutation(
            self.circuit, unrolled, Form("loop", 1), forced, candidates, self.budget, self.targets
        )

    def why_empty(self) -> str | None:
        formula = Encoding(self.budget)
        fixed_point(self.circuit, formula)
        if formula.solve():
            return None
        return (
            "this model has no steady state, so there is nothing to tell apart; "
            "--goal attractor covers oscillations"
        )

    def _lags(self, measured: Collection[int]) -> dict[int, int]:
        return lags_of(self.circuit, self.circuit.observed.union(measured))


class _FixedPointPairs(Decision):
    def __init__(self, circuit: Circuit, lags: Mapping[int, int], wanted: Wanted, budget: Budget) -> None:
        self._unroll = partial(unrolled_form, circuit, lags, wanted, budget, Form("loop", 1), may_swap=False)
        self._budget = budget

    @cached_property
    def _pair(self) -> SelfComposition:
        with self._budget.unmetered():
            return self._unroll()

    def reach(self) -> Proof | BlindPair:
        pair = self._pair
        return pair.blind("loop", 1) if pair.formula.solve() else Proof(0)
