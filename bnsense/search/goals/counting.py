"""A lower bound for telling all fates apart: k Boolean sensors give at most 2^k readings."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping

from bnsense.network.circuit import Circuit
from bnsense.network.model import Model
from bnsense.network.problem import Question


def held_targets(model: Model, question: Question) -> list[str]:
    """Return the held nodes that are to be known."""
    targets = set(question.targets)
    return [node for node in model.held if not targets or node in targets]


def weight_to_tell_apart(nodes: Iterable[str], circuit: Circuit, weights: Mapping[int, int]) -> int:
    """Return a weight that sensors need, if no two settings of these nodes may give the same readings."""
    settings = math.prod(circuit.model.highest(node) + 1 for node in nodes)
    readings = math.prod(highest + 1 for highest in circuit.sensor_levels.highest)
    values_of_candidates = sorted(
        len(span) + 1 for span in circuit.node_levels.spans if span.start in weights
    )
    sensors = 0
    while values_of_candidates and readings < settings:
        readings *= values_of_candidates.pop()
        sensors += 1
    return sum(sorted(weights.values())[:sensors])
