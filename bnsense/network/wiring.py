"""The wiring digraph: an edge for each functional name. The paper calls it the network structure."""

from __future__ import annotations

import networkx

from bnsense.network.model import Model


def signed_digraph(model: Model) -> networkx.DiGraph[str]:
    graph: networkx.DiGraph[str] = networkx.DiGraph()
    graph.add_nodes_from(model.nodes, kind="node")
    graph.add_nodes_from(model.inputs, kind="input")
    for node in model.nodes:
        rules = model.rules_of(node)
        for source in model.regulators(rules):
            graph.add_edge(source, node, sign=model.sign(source, rules))
    return graph
