"""The pinning controlled network, which has Properties P1 and P2. Zhu et al., Theorem 1."""

from __future__ import annotations

from dataclasses import replace

from bnsense.logic.function import Function
from bnsense.network.design import Design, equipped
from bnsense.network.network import Network, Question


def controlled_network(design: Design) -> Network:
    """Give each pinned node the rule g ⊕ f, which equals its predecessor or the negation of it.

    Only the outputs remain, an appointed one included.
    """
    network = equipped(design)
    rules = {
        **network._rules,
        **{pin.node: Function.of(pin.predecessor, pin.negated) for pin in design.pinned},
    }
    ends = {path[-1] for path in design.paths}
    appointed = tuple(sensor for sensor in design.sensors or () if sensor.name in ends)
    # A hidden input that is pinned no longer keeps its value, so all of them become ordinary nodes.
    return replace(
        network,
        _rules=rules,
        outputs=design.network.outputs + appointed,
        _hidden=(),
        _added=design.network._added or frozenset(),
        _question=Question(paths=design.paths),
    )
