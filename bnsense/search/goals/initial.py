"""The goal `initial`: the readings determine the state at step 0. The paper calls this observability."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import partial

from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.bitsets import Nodes
from bnsense.pinning.paths import observed_pieces
from bnsense.proofs.blind_pair import BlindPair, Decision, Form, PairSource, Proof
from bnsense.proofs.by_wiring import copied, lags_of
from bnsense.proofs.direct_query import CheapestFirst, DirectQuery
from bnsense.proofs.forced_nodes import single_flip_merges
from bnsense.proofs.model_checking import BoundedModelCheck
from bnsense.proofs.refutation import Refutation, unrolled_form
from bnsense.proofs.self_composition import SelfComposition
from bnsense.search.goals.goal import Goal

# Up to about twice the known bound and this many steps more, a horizon is most often the least already.
_SHORT_HORIZON = 16


class Initial(Goal):
    """Any two runs that read the same must agree on the targets at step 0."""

    def first_design(self, weights: Mapping[int, int]) -> Nodes:
        """Return the path cover, with its paths cut to the step limit."""
        circuit = self.circuit
        if circuit.model.levels:
            return frozenset(weights)  # The paper's paths are Boolean.
        pieces = observed_pieces(circuit.model, circuit.observed_names)
        stride = int(min(self.window, circuit.size)) + 1
        heads = (circuit.number[node] for piece in pieces for node in piece[::stride])
        return frozenset(node for node in heads if node in weights)

    def horizon_by_wiring(self, measured: Collection[int]) -> int | None:
        """Return the longest way along copies from a target to a sensor, if each has one."""
        lags = self._lags(measured)
        nodes = self.targets or self.circuit.nodes
        if any(node not in lags for node in nodes):
            return None
        return max(map(lags.__getitem__, nodes))

    def decision(self, measured: Collection[int]) -> Decision:
        """Unroll two copies until they cannot read the same, or until they merge or loop."""
        lags = self._lags(measured)
        return BoundedModelCheck(self.circuit, measured, lags, self.wanted, self.window, self.budget)

    def pair_source(self, forced: Collection[int], candidates: Collection[int]) -> PairSource:
        """Find pairs that merge and, under a step limit, pairs that read the same up to its end."""
        circuit, budget = self.circuit, self.budget
        unrolled = partial(unrolled_form, circuit, self._lags(forced), self.wanted, budget)
        merges = Refutation(circuit, unrolled, Form("merge", 1), forced, candidates, budget, self.targets)
        if self.window == math.inf:
            return merges
        return CheapestFirst(merges, DirectQuery(unrolled, int(self.window), candidates, budget), budget)

    def forced_pairs(self, candidates: Iterable[int]) -> Iterator[BlindPair]:
        """Yield pairs that differ on one node alone, and merge after one step."""
        wanted = (node for node in candidates if self.targets is None or node in self.targets)
        copied_nodes = {copied(self.circuit, node) for node in self.circuit.nodes}
        suspects = (node for node in wanted if node not in copied_nodes)
        first_inputs: Sequence[int] = ()
        if self.question.stimulus:
            first_inputs = self.circuit.input_bits(self.question.stimulus[0])
        return single_flip_merges(self.circuit, suspects, self.budget, first_inputs)

    def tightened(self, measured: Collection[int], proof: Proof) -> Iterator[Proof]:
        """Narrow the horizon by asking whether two runs can read the same for so many steps."""
        lags, low, high = self._lags(measured), proof.at_least, proof.horizon
        while low < high:
            # A long horizon is approached from below, where the formulas are small.
            steps = high - 1 if high <= 2 * low + _SHORT_HORIZON else 2 * low
            pair = SelfComposition(self.circuit, lags, Encoding(self.budget), steps, self.targets)
            pair.advance_to(steps)
            if pair.formula.solve():
                low = steps + 1
            else:
                high = steps
            yield Proof(high, low)

    def _lags(self, measured: Collection[int]) -> dict[int, int]:
        return lags_of(self.circuit, self.circuit.observed.union(measured))
