"""A blind pair: two different runs that the sensors cannot tell apart."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from bnsense.network.circuit import Circuit
from bnsense.results.check import Witness


@dataclass(frozen=True, slots=True)
class BlindPair:
    """A witness by its 1s, so that a local one stays small in a large network.

    The second run starts like the first, but for the nodes `flipped`. The runs differ at some step
    on just the nodes `differing`, so every valid design measures one of those.
    """

    kind: str
    on: tuple[int, ...]
    flipped: tuple[int, ...]
    inputs: tuple[tuple[int, ...], ...]
    differing: frozenset[int]

    def starts(self, circuit: Circuit) -> tuple[list[int], list[int]]:
        return bits(self.on, circuit.nodes), bits(
            set(self.on).symmetric_difference(self.flipped), circuit.nodes
        )

    def witness(self, circuit: Circuit) -> Witness:
        first, second = (dict(zip(circuit.names, state)) for state in self.starts(circuit))
        inputs = (dict(zip(circuit.model.inputs, bits(on, circuit.inputs))) for on in self.inputs)
        return Witness(self.kind, first, second, tuple(inputs))


def bits(on: Iterable[int], numbers: range) -> list[int]:
    values = [0] * len(numbers)
    for number in on:
        values[number - numbers.start] = 1
    return values
