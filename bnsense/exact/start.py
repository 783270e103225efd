"""A first design from the wiring alone, so that a search cut short still has an answer."""

from __future__ import annotations

from collections.abc import Mapping

from bnsense.exact.agreement import agreeing_since
from bnsense.exact.decide import window_of
from bnsense.exact.feedback import feedback_nodes
from bnsense.network.circuit import Circuit
from bnsense.network.network import Question
from bnsense.pinning.paths import observed_pieces

_PRUNING_STEPS = 500_000


def first_design(circuit: Circuit, question: Question, weights: Mapping[int, int]) -> frozenset[int]:
    """Return the path cover for `initial`, and else a feedback vertex set, cut to the step limit.

    Only nodes with a weight may be measured, so the result can fall short, and has to be checked.
    """
    window = window_of(question)
    if question.goal == "initial":
        pieces = observed_pieces(circuit.network)
        stride = int(min(window, circuit.size)) + 1
        heads = (circuit.number[node] for piece in pieces for node in piece[::stride])
        return frozenset(node for node in heads if node in weights)
    measured = _pruned(circuit, feedback_nodes(circuit, weights))
    if window == float("inf"):
        return measured
    since: dict[int, int] = {}
    for node in agreeing_since(circuit, circuit.observed | measured):
        is_known = node in measured or node in circuit.observed
        delay = 0 if is_known else 1 + max((since.get(name, 0) for name in circuit.rules[node][1]), default=0)
        since[node] = 0 if delay > window else delay
    return frozenset(node for node, delay in since.items() if delay == 0 and node in weights)


def _pruned(circuit: Circuit, nodes: list[int]) -> frozenset[int]:
    """Drop what later choices made needless, as far as that is quick."""
    kept = set(nodes)
    for node in nodes[: _PRUNING_STEPS // circuit.size]:
        if len(agreeing_since(circuit, circuit.observed | kept - {node})) == circuit.size:
            kept.remove(node)
    return frozenset(kept)
