"""The wiring digraph: an edge for each functional name. The paper calls it the network structure."""

from __future__ import annotations

import networkx

from bnsense.logic.solvers.budget import Budget
from bnsense.logic.support import signs_written
from bnsense.network.circuit import Circuit
from bnsense.network.model import Model


def signed_digraph(model: Model) -> networkx.DiGraph[str]:
    """Return the wiring as a networkx graph, with a `kind` on each vertex and a `sign` on each edge."""
    graph: networkx.DiGraph[str] = networkx.DiGraph()
    graph.add_nodes_from(model.nodes, kind="node")
    graph.add_nodes_from(model.inputs, kind="input")
    for node in model.nodes:
        rules = model.rules_of(node)
        for source in model.regulators(rules):
            graph.add_edge(source, node, sign=model.sign(source, rules, Budget()))
    return graph


def upstream_of_negative_cycles(circuit: Circuit) -> set[int]:
    """Signs are taken as the rules write them, which can only add nodes.

    Each node stands twice in a graph, once for each sign of a path to it. The two are strongly connected just
    if a negative cycle lies in the node's part of the wiring.
    """
    signed: networkx.DiGraph[tuple[int, int]] = networkx.DiGraph()
    for node, (shape, arguments) in enumerate(circuit.rules):
        for source, signs in zip(arguments, signs_written(shape)):
            signed.add_edges_from(
                ((source, parity), (node, parity * sign)) for sign in signs for parity in (1, -1)
            )
    parts = networkx.strongly_connected_components(signed)
    return circuit.upstream(node for part in parts for node, sign in part if (node, -sign) in part)
