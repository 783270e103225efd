"""Apply what a spec or the flags ask: the goal, a lab's constraints, and choices for pinning."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction

from bnsense.errors import error_at, one_of, unknown, whole_number
from bnsense.network.amend import Names, names_in
from bnsense.network.network import COUPLINGS, GOALS, Network, Path

Cost = int | float | Fraction | str
_NUMBER = re.compile(
    r"[-+]?(?:(?:\d{1,30}\.?\d{0,30}|\.\d{1,30})(?:[eE][-+]?\d\d?)?|\d{1,30}/0*[1-9]\d{0,30})"
)


def ask(
    network: Network,
    *,
    goal: str | None = None,
    max_steps: int | str | None = None,
    exclude: Names = (),
    candidates: Names | None = None,
    costs: Mapping[str, Cost] | None = None,
) -> Network:
    """Return the network with its question amended. Single values override, and lists add."""
    question = network._question
    if goal is not None:
        question = replace(question, goal=one_of(goal, GOALS, "the goal"))
    if max_steps is not None:
        question = replace(question, max_steps=whole_number(max_steps, "max-steps"))
    if exclude:
        question = replace(question, exclude=_added(question.exclude, exclude, network, "exclude"))
    if candidates is not None:
        listed = _added(question.candidates or (), candidates, network, "candidates")
        question = replace(question, candidates=listed)
    if costs:
        question = replace(question, costs={**question.costs, **_costs(costs, network)})
    return network if question is network._question else replace(network, _question=question)


def with_paths(network: Network, paths: Iterable[Iterable[str]], couplings: Mapping[str, str]) -> Network:
    """Return the network with desired observed paths, and couplings for single pinned nodes."""
    seen: set[str] = set()
    checked: list[Path] = []
    for path in paths:
        nodes = []
        for node in path:
            if node not in network._rules:
                raise unknown(node, network._rules, "paths", "node")
            if node in seen:
                raise error_at(node, f'"{node}" stands twice in paths', "paths must be disjoint")
            seen.add(node)
            nodes.append(str(node))
        if nodes:
            checked.append(tuple(nodes))
    names_in(couplings, network._rules, "couplings", "node")
    chosen = {
        str(node): one_of(way, COUPLINGS, f'the coupling of "{node}"') for node, way in couplings.items()
    }
    return replace(network, _question=replace(network._question, paths=tuple(checked), couplings=chosen))


def _added(before: tuple[str, ...], given: Names, network: Network, role: str) -> tuple[str, ...]:
    """An input may be listed, and is left out: its value is known without a sensor."""
    names = names_in(given, {**network._rules, **dict.fromkeys(network.inputs)}, role, "node")
    return tuple(name for name in dict.fromkeys([*before, *names]) if name in network._rules)


def _costs(given: Mapping[str, Cost], network: Network) -> dict[str, Fraction]:
    costs = {}
    for node, value in given.items():
        if node not in network._rules and node not in network.inputs:
            raise unknown(node, network._rules, "the costs", "node")
        if not _NUMBER.fullmatch(str(value).strip()):
            hint = "to forbid a node, use --exclude" if "inf" in str(value).lower() else "write 3, 2.5 or 1/3"
            raise error_at(value, f'the cost of "{node}" is not a number: "{value}"', hint)
        cost = Fraction(str(value))
        if cost < 0:
            raise error_at(value, f'the cost of "{node}" is negative: {value}')
        if node in network._rules:
            costs[str(node)] = cost
    return costs
