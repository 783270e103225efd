"""The distinct fates of a model, and the nodes that tell them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from bnsense.logic.encoding import Encoding
from bnsense.results.fates import FateValues
from bnsense.snapshots.projection import Projection
from bnsense.trap_spaces.minimal import SpaceVariables, TrapSpaces, other_than
from bnsense.trap_spaces.projections import distinct_spaces


def distinct_fates(projection: Projection) -> Iterator[FateValues]:
    """The projection must have no columns."""
    for values, _ in distinct_spaces(projection.spaces, projection.terms):
        yield tuple(projection.named(projection.fate_in(values)).values())


def those_that_vary(spaces: TrapSpaces, nodes: Sequence[str]) -> list[str]:
    """Return the nodes that do not have one value in all attractors."""
    variables, circuit = SpaceVariables(spaces, Encoding(spaces.budget)), spaces.circuit
    first = variables.minimal()
    if first is None:
        return []
    same = circuit.numbers(nodes)
    while same:
        others = [literal for bit in same for literal in other_than(variables.rails[bit], first[bit])]
        space = variables.minimal(
            [variables.formula.some(others)],
            lambda space: any(space[bit] != first[bit] for bit in same),  # noqa: B023
        )
        if space is None:
            break
        same = [bit for bit in same if space[bit] == first[bit]]
    varying = set(circuit.components(set(circuit.numbers(nodes)).difference(same)))
    return [node for node in nodes if node in varying]
