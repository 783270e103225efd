"""A design for `current` where shifting does not apply: add sensors to a hard set until it is easy."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping, Sequence

from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.budget import Budget
from bnsense.network.circuit import Circuit
from bnsense.proofs.blind_pair import Proof
from bnsense.proofs.self_composition import SelfComposition


def completed(
    circuit: Circuit,
    window: float,
    targets: Collection[int] | None,
    nodes: frozenset[int],
    weights: Mapping[int, int],
    below: float,
    effort: int,
    budget: Budget,
    inputs: Sequence[Sequence[int]] = (),
) -> tuple[frozenset[int], Proof] | None:
    """Unroll further while that is cheap. When a call needs this much `effort`, measure one more node.

    That is the node which differed most often in the last blind pairs, and passes a difference on to most
    others. Returns None once the weight reaches `below`.
    """
    lags = dict.fromkeys(circuit.observed | nodes, 0)
    pair, chosen = SelfComposition(circuit, lags, Encoding(budget), inputs=inputs), set(nodes)
    formula, weight = pair.formula, sum(map(weights.__getitem__, nodes))
    difference_counts: Counter[int] = Counter()
    while weight < below:
        started, allowance = budget.spent, effort + 2 * formula.variables
        is_apart = budget.attempt(allowance, lambda: formula.solve(pair.apart(targets)))
        if is_apart is False:
            return frozenset(chosen), Proof(pair.last)
        if is_apart:
            difference_counts = pair.difference_counts() + Counter(
                {node: count // 2 for node, count in difference_counts.items()}
            )
            if 4 * (budget.spent - started) < allowance and pair.last < window:
                pair.advance()
                continue
        suspects = [node for node in difference_counts if node in weights and node not in chosen]
        if not suspects:
            break
        node = max(
            suspects, key=lambda node: difference_counts[node] * circuit.connections(node) / weights[node]
        )
        chosen.add(node)
        weight += weights[node]
        lags[node] = 0
        for differences in pair.differences:
            if node in differences:
                formula.add([-differences[node]])
    return None
