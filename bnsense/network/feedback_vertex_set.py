"""A small feedback vertex set: nodes that every cycle of the wiring passes through."""

from __future__ import annotations

import heapq
from collections.abc import Mapping

from bnsense.network.circuit import Circuit

# Bypassing a node joins each of its sources to each of its targets. This many take a fraction of a second.
_EDGES_ADDED, _EDGES_ADDED_FOR_A_NODE = 500_000, 20


def feedback_vertex_set(circuit: Circuit, weights: Mapping[int, int]) -> list[int]:
    """Shrink the graph by Levy and Low's rules, and where none applies take the best connected node.

    Only nodes with a weight are taken, so a cycle without any stays uncut. If the graph grows dense, all
    nodes that are left are taken.
    """
    if weights:
        nodes = [node for node in circuit.nodes if node not in circuit.observed]
    else:
        nodes = []
    after: dict[int, set[int]] = {node: set(circuit.regulated[node]) - circuit.observed for node in nodes}
    before: dict[int, set[int]] = {node: set() for node in nodes}
    for node, targets in after.items():
        for target in targets:
            before[target].add(node)

    def rank(node: int) -> tuple[float, int]:
        """Return a node's place in the queue. Those that a rule applies to come first."""
        sides = before[node], after[node]
        if node in after[node] or not all(sides):
            return -float("inf"), node
        weight = weights.get(node)
        for side in sides:
            if len(side) == 1 and (weight is None or weights.get(min(side), weight + 1) <= weight):
                return -float("inf"), node
        return -len(sides[0]) * len(sides[1]) / weight if weight else 0, node

    taken, edges_added = [], 0
    most_edges = _EDGES_ADDED + _EDGES_ADDED_FOR_A_NODE * len(nodes)
    queue = sorted(map(rank, nodes))
    while queue:
        entry = heapq.heappop(queue)
        node = entry[1]
        if node not in after or entry != rank(node):
            continue
        sources, targets = before.pop(node), after.pop(node)
        is_cut = node in targets or (-float("inf") < entry[0] < 0)
        sources.discard(node)
        targets.discard(node)
        is_bypassed = not is_cut or node not in weights
        if not is_bypassed:
            taken.append(node)
        elif (edges_added := edges_added + len(sources) * len(targets)) > most_edges:
            return [*taken, *(other for other in (node, *after) if other in weights)]
        for source in sources:
            after[source].discard(node)
            after[source].update(targets if is_bypassed else ())
        for target in targets:
            before[target].discard(node)
            before[target].update(sources if is_bypassed else ())
        for neighbour in sources | targets:
            heapq.heappush(queue, rank(neighbour))
    return taken
