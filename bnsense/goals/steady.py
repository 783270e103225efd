"""The goal `steady`: one reading tells apart any two fixed points under the same inputs."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from functools import partial

from bnsense.goals.feedback_design import feedback_design
from bnsense.goals.goal import Goal, Words
from bnsense.logic.encoding import Encoding
from bnsense.network.fixed_points import fixed_point
from bnsense.proofs.agreement import lags_of, settling_time
from bnsense.proofs.blind_pair import Form
from bnsense.proofs.evidence import Decision, PairSource, Proof
from bnsense.proofs.pair_finder import OneQuery, unrolled_form
from bnsense.proofs.refutation import Refutation
from bnsense.proofs.self_composition import SelfComposition
from bnsense.solvers import Nodes

_AT_REST = Form("loop", 1)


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
        unrolled = partial(self._unrolled, measured, _AT_REST)
        return OneQuery(unrolled, _AT_REST, Proof(0), self.budget)

    def pair_source(self, forced: Collection[int], candidates: Collection[int]) -> PairSource:
        unrolled = partial(self._unrolled, forced)
        return Refutation(self.circuit, unrolled, _AT_REST, forced, candidates, self.budget, self.targets)

    def why_empty(self) -> str | None:
        formula = Encoding(self.budget)
        fixed_point(self.circuit, formula)
        if formula.solve():
            return None
        return (
            "this model has no steady state, so there is nothing to tell apart; "
            "--goal attractor covers oscillations"
        )

    def _unrolled(self, measured: Collection[int], form: Form) -> SelfComposition:
        lags = lags_of(self.circuit, self.circuit.observed.union(measured))
        return unrolled_form(self.circuit, lags, self.wanted, self.budget, form, may_swap=False)
