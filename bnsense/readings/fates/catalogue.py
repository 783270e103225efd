"""The distinct fates of a model, and the nodes that tell them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.budget import OutOfTimeError
from bnsense.network.circuit import Circuit
from bnsense.network.fates import FateValue, FateValues, fate_value
from bnsense.network.model import range_of
from bnsense.proofs.trap_spaces.minimal import SpaceVariables, TrapSpaces, other_than
from bnsense.proofs.trap_spaces.projection import Projection


def distinct_fates(projection: Projection) -> Iterator[FateValues]:
    """Yield each fate once. The projection must have no columns."""
    return map(projection.fate_of, projection.distinct_values())


def having(variables: SpaceVariables, projection: Projection, fate: FateValues) -> list[int]:
    """Return assumptions which say that a space has this fate."""
    bits = projection.spaces.circuit.numbers(projection.targets)
    others = (other_than(variables.rails[bit], value) for bit, value in zip(bits, projection.bits_of(fate)))
    return [-literal for clause in others for literal in clause]


def shared_values(
    variables: SpaceVariables, circuit: Circuit, nodes: Sequence[str], assumptions: Sequence[int] = ()
) -> dict[str, FateValue]:
    """Return each node's value in all attractors that meet the assumptions, or None if it varies."""
    first = variables.minimal(assumptions)
    if first is None:
        return {}
    same = circuit.numbers(nodes)
    while same:
        others = (literal for bit in same for literal in other_than(variables.rails[bit], first[bit]))
        if (space := variables.minimal([*assumptions, variables.formula.some(others)])) is None:
            break
        same = [bit for bit in same if space[bit] == first[bit]]
    varying = set(circuit.components(set(circuit.numbers(nodes)).difference(same)))
    levels = {node: range_of([first[bit] for bit in circuit.numbers([node])]) for node in nodes}
    return {node: None if node in varying else fate_value(level) for node, level in levels.items()}


def those_that_vary(projection: Projection, nodes: Sequence[str]) -> list[str]:
    """Return the nodes that do not have one value in all attractors."""
    spaces, listed = projection.spaces, projection.listed
    if listed is not None:
        bits = {node: spaces.circuit.numbers([node]) for node in nodes}
        return [
            node for node in nodes if any(len({space[bit] for space in listed}) > 1 for bit in bits[node])
        ]
    shared = shared_values(SpaceVariables(spaces, Encoding(spaces.budget)), spaces.circuit, nodes)
    return [node for node, value in shared.items() if value is None]


def downstream_first(spaces: TrapSpaces, nodes: Sequence[str]) -> list[str]:
    """Sort nodes by how many others lead to them, since phenotypes lie furthest downstream.

    If time runs out, they keep their order.
    """

    def count_upstream(node: str) -> int:
        spaces.budget.check_time()
        return len(spaces.circuit.upstream(spaces.circuit.numbers([node])))

    with suppress(OutOfTimeError):
        return sorted(nodes, key=count_upstream, reverse=True)
    return list(nodes)
