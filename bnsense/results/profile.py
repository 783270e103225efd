"""What `info` says about a network."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

from bnsense.network.model import Model


@dataclass(frozen=True)
class Profile:
    """`in_degrees` counts the nodes of each in-degree. `self_sustaining` nodes only keep their own value."""

    in_degrees: dict[int, int]
    nonfunctional: tuple[tuple[str, str], ...]
    self_sustaining: tuple[str, ...]

    @property
    def edges(self) -> int:
        return sum(degree * count for degree, count in self.in_degrees.items())


def profile_of(model: Model) -> Profile:
    degrees: Counter[int] = Counter()
    idle = []
    for node, rule in model.rules.items():
        regulators = rule.regulators()
        degrees[len(regulators)] += 1
        if len(regulators) < len(rule.names):
            functional = set(regulators)
            idle += [(node, name) for name in rule.names if name not in functional]
    keepers = tuple(node for node, rule in model.stated()[0].items() if rule.literal() == (node, False))
    return Profile(dict(sorted(degrees.items())), tuple(idle), keepers)
