"""A design for `current` where shifting does not apply: add sensors to a hard set until it is easy."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.bitsets import Nodes
from bnsense.logic.solvers.budget import Budget
from bnsense.network.circuit import Circuit
from bnsense.proofs.blind_pair import Improver, Proof
from bnsense.proofs.self_composition import SelfComposition


@dataclass(frozen=True)
class Completion(Improver):
    """Completes a set within the last step `window`, and under these `inputs` if they are given."""

    circuit: Circuit
    window: float
    targets: Collection[int] | None
    budget: Budget
    inputs: Sequence[Sequence[int]] = ()

    def completed(
        self, nodes: Nodes, weights: Mapping[int, int], below: float, effort: int
    ) -> tuple[Nodes, Proof] | None:
        """Unroll further while that is cheap. When a call needs this much `effort`, measure one more node.

        Return None once the weight reaches `below`.
        """
        circuit, budget = self.circuit, self.budget
        lags = dict.fromkeys(circuit.observed | nodes, 0)
        pair = SelfComposition(circuit, lags, Encoding(budget), inputs=self.inputs)
        formula, chosen = pair.formula, set(nodes)
        weight = sum(map(weights.__getitem__, nodes))
        difference_counts: Counter[int] = Counter()
        while weight < below:
            started = budget.spent
            allowance = effort + 2 * formula.variables
            is_apart = budget.attempt(allowance, lambda: formula.solve(pair.apart(self.targets)))
            if is_apart is False:
                return frozenset(chosen), Proof(pair.last)
            if is_apart:
                difference_counts = pair.difference_counts() + halved(difference_counts)
                was_cheap = 4 * (budget.spent - started) < allowance
                if was_cheap and pair.last < self.window:
                    pair.advance()
                    continue
            suspects = {
                node: count
                for node, count in difference_counts.items()
                if node in weights and node not in chosen
            }
            if not suspects:
                break
            node = best_to_measure(suspects, circuit, weights)
            chosen.add(node)
            weight += weights[node]
            lags[node] = 0
            for differences in pair.differences:
                if node in differences:
                    formula.add([-differences[node]])
        return None


def halved(difference_counts: Counter[int]) -> Counter[int]:
    """Let the differences in earlier blind pairs count half as much."""
    return Counter({node: count // 2 for node, count in difference_counts.items()})


def best_to_measure(
    difference_counts: Mapping[int, int], circuit: Circuit, weights: Mapping[int, int]
) -> int:
    """Return the node that, for its weight, has differed most often and passes that on to most others."""

    def merit(node: int) -> float:
        return difference_counts[node] * circuit.connections(node) / weights[node]

    return max(difference_counts, key=merit)
