"""A lower bound without a search: k Boolean sensors tell at most 2^k states apart."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping

from bnsense.network.circuit import Circuit


def weight_to_tell_apart(circuit: Circuit, nodes: Iterable[str], weights: Mapping[int, int]) -> int:
    """Return a weight that sensors need, if each setting of these nodes must give readings of its own."""
    settings = math.prod(circuit.model.highest(node) + 1 for node in nodes)
    readings = math.prod(highest + 1 for highest in circuit.sensor_levels.highest)
    if readings >= settings:
        return 0
    values = sorted(len(span) + 1 for span in circuit.node_levels.spans if span.start in weights)
    sensors = 0
    while values and readings < settings:
        readings, sensors = readings * values.pop(), sensors + 1
    return sum(sorted(weights.values())[:sensors])
