"""Properties P1 and P2, which together suffice for observability. Zhu et al., Definition 5 and Lemma 4."""

from __future__ import annotations

from collections import defaultdict

from bnsense.network.model import Model
from bnsense.network.results import Violations
from bnsense.network.sensors import Sensors, observed_nodes
from bnsense.pinning.paths import copied_nodes


def violations(model: Model, sensors: Sensors) -> Violations:
    """List the unobserved nodes that no other node copies, and unobserved cycles with no copy outside them.

    There can be exponentially many such cycles. Listed are the self-loops, and one longer cycle from each
    strongly connected group. Linear in the size of the wiring.
    """
    import networkx

    observed = observed_nodes(model, sensors)
    copiers = defaultdict(list)
    for copier, source in copied_nodes(model).items():
        copiers[source].append(copier)
    nodes = [node for node in model.nodes if node not in observed]
    number = {node: place for place, node in enumerate(nodes)}
    # A cycle has no copy outside it just if each of its nodes is copied by nothing but the next one.
    graph: networkx.DiGraph[int] = networkx.DiGraph(
        (number[source], number[node])
        for node in nodes
        for source in model.regulators([model.rules[node]])
        if source in number and copiers.get(source, [node]) == [node]
    )
    cycles = [[place] for place in networkx.nodes_with_selfloops(graph)]
    for group in networkx.strongly_connected_components(graph):
        if len(group) > 1:
            walk: dict[int, int] = {}
            place = min(group)
            while place not in walk:
                walk[place] = len(walk)
                place = min(target for target in graph[place] if target in group and target != place)
            cycles.append(list(walk)[walk[place] :])
    named = tuple(tuple(nodes[place] for place in cycle) for cycle in sorted(cycles))
    return Violations(tuple(node for node in nodes if node not in copiers), named)
