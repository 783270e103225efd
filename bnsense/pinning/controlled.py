"""The pinning controlled network, which has Properties P1 and P2. Zhu et al., Theorem 1."""

from __future__ import annotations

from dataclasses import replace

from bnsense.logic.function import Function
from bnsense.network.problem import Problem, Question
from bnsense.network.results import Design
from bnsense.network.rule_changes import with_rules


def controlled_network(problem: Problem, design: Design) -> Problem:
    """Give each pinned node the rule g ⊕ f, which equals its predecessor or the negation of it.

    Only the outputs remain, an appointed one included.
    """
    pinned = {pin.node: Function.of(pin.predecessor, pin.negated) for pin in design.pinned}
    # A hidden input that is pinned no longer keeps its value, so all of them become ordinary nodes.
    model = replace(with_rules(problem.model, {**problem.model.rules, **pinned}), hidden=())
    ends = {path[-1] for path in design.paths}
    appointed = tuple(sensor for sensor in design.sensors or () if sensor.name in ends)
    return Problem(
        model, problem.sensors + appointed, Question(paths=design.paths), problem.added or frozenset()
    )
