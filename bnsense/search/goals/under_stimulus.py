"""A goal that follows a run, under one given sequence of inputs."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import partial

from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.bitsets import Nodes
from bnsense.logic.solvers.formula import NO, YES
from bnsense.proofs.blind_pair import BlindPair, Decision, Form, PairSource, Proof
from bnsense.proofs.direct_query import DirectQuery
from bnsense.proofs.refutation import OneQuery, unrolled_form
from bnsense.proofs.self_composition import SelfComposition
from bnsense.search.goals.goal import Goal


class UnderStimulus(Goal):
    """The goal must be met when the stimulus ends, so every blind pair is a late one.

    The goal inside has the stimulus's length as its limit. What it proves by wiring holds for any inputs.
    """

    def __init__(self, goal: Goal) -> None:
        super().__init__(goal.circuit, goal.question, goal.budget)
        self.horizons_vary = goal.horizons_vary
        # A target that is known before the stimulus ends may be open again at its end.
        self.may_be_met_sooner = goal.may_be_met_sooner and not self.targets
        self.wanted, self._goal = goal.wanted, goal
        self._whole_run = Form("late", int(self.window) + 1)
        rows = map(self.circuit.input_bits, self.question.stimulus[: self._whole_run.steps])
        self._inputs = [[YES if bit else NO for bit in row] for row in rows]

    def first_design(self, weights: Mapping[int, int]) -> Nodes:
        """Return the inner goal's first design, which serves under any inputs."""
        return self._goal.first_design(weights)

    def proof_by_wiring(self, measured: Collection[int]) -> Proof | None:
        """Return the inner goal's proof, which holds under any inputs."""
        return self._goal.proof_by_wiring(measured)

    def forced_pairs(self, candidates: Iterable[int]) -> Iterator[BlindPair]:
        """Return the inner goal's pairs, which it finds under the stimulus's first inputs."""
        return self._goal.forced_pairs(candidates)

    def decision(self, measured: Collection[int]) -> Decision:
        """Ask once for two runs that read the same throughout the stimulus."""
        unrolled = partial(self._unrolled, measured, self._whole_run)
        return OneQuery(unrolled, self._whole_run, Proof(int(self.window)), self.budget)

    def pair_source(self, forced: Collection[int], candidates: Collection[int]) -> PairSource:
        """Find pairs that read the same throughout the stimulus."""
        return self.direct_query(int(self.window), forced, candidates)

    def direct_query(self, last: int, forced: Collection[int], candidates: Collection[int]) -> PairSource:
        """Find pairs that read the same up to this step of the stimulus."""
        return DirectQuery(partial(self._unrolled, forced), last, candidates, self.budget)

    def tightened(self, measured: Collection[int], proof: Proof) -> Iterator[Proof]:
        """Go up from 0, since a target that is known at one step may be open at the next."""
        at_the_start = self.targets if self.wanted.step == 0 else None
        formula = Encoding(self.budget)
        pair = SelfComposition(
            self.circuit,
            self.agreeing_throughout(measured),
            formula,
            apart_on=at_the_start,
            inputs=self._inputs,
        )
        while pair.last < proof.horizon:
            apart_now = pair.apart(self.targets) if self.wanted.step else ()
            if not formula.solve(apart_now):
                break
            pair.advance()
            yield Proof(proof.horizon, pair.last)
        if self.question.may_lapse:
            yield Proof(proof.horizon, pair.last)
        else:
            yield Proof(pair.last, pair.last)

    def _unrolled(self, measured: Collection[int], form: Form) -> SelfComposition:
        agreeing = self.agreeing_throughout(measured)
        return unrolled_form(self.circuit, agreeing, self.wanted, self.budget, form, inputs=self._inputs)
