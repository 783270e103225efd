"""The wiring digraph: an edge for each functional name. The paper calls it the network structure."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import networkx

from bnsense.logic.function import Function
from bnsense.logic.support import sign, support


def signed_digraph(rules: Mapping[str, Function], inputs: Iterable[str]) -> networkx.DiGraph[str]:
    graph: networkx.DiGraph[str] = networkx.DiGraph()
    graph.add_nodes_from(rules, kind="node")
    graph.add_nodes_from(inputs, kind="input")
    for node, rule in rules.items():
        for position in support(rule.shape):
            graph.add_edge(rule.names[position], node, sign=sign(rule.shape, position))
    return graph
