"""What `info` says about a network."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from bnsense.network.network import SCHEMA, Network, stated


@dataclass(frozen=True)
class Profile:
    """`in_degrees` counts the nodes of each in-degree. `self_sustaining` nodes only keep their own value."""

    network: Network = field(repr=False)
    in_degrees: dict[int, int]
    nonfunctional: tuple[tuple[str, str], ...]
    self_sustaining: tuple[str, ...]

    @property
    def edges(self) -> int:
        return sum(degree * count for degree, count in self.in_degrees.items())

    def to_dict(self) -> dict[str, Any]:
        return {
            "schema": SCHEMA,
            "model": self.network.model,
            "nodes": list(self.network.nodes),
            "inputs": list(self.network.inputs),
            "outputs": [output.to_dict() for output in self.network.outputs],
            "edges": self.edges,
            "max_in_degree": max(self.in_degrees),
            "in_degrees": [list(pair) for pair in self.in_degrees.items()],
            "nonfunctional": [list(pair) for pair in self.nonfunctional],
            "self_sustaining": list(self.self_sustaining),
        }


def profile_of(network: Network) -> Profile:
    degrees: Counter[int] = Counter()
    idle = []
    for node, rule in network._rules.items():
        regulators = rule.regulators()
        degrees[len(regulators)] += 1
        if len(regulators) < len(rule.names):
            functional = set(regulators)
            idle += [(node, name) for name in rule.names if name not in functional]
    keepers = tuple(node for node, rule in stated(network)[0].items() if rule.literal() == (node, False))
    return Profile(network, dict(sorted(degrees.items())), tuple(idle), keepers)
