"""A blind pair: two different runs that the sensors cannot tell apart."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from bnsense.network.circuit import Circuit
from bnsense.results.check import Witness


class Wanted(NamedTuple):
    """Two runs are a blind pair only if they differ at this `step`, 0 or -1, on a target, or on any node."""

    step: int
    targets: frozenset[int] | None = None


class Form(NamedTuple):
    kind: str
    steps: int
    loop: tuple[int, int] | None = None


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
    loop: tuple[int, int] | None = None

    @property
    def form(self) -> Form:
        return Form(self.kind, len(self.inputs), self.loop)

    def starts(self, circuit: Circuit) -> tuple[list[int], list[int]]:
        second = set(self.on).symmetric_difference(self.flipped)
        return bits(self.on, circuit.nodes), bits(second, circuit.nodes)

    def witness(self, circuit: Circuit) -> Witness:
        starts = map(circuit.node_levels.levels, self.starts(circuit))
        first, second = (dict(zip(circuit.model.nodes, levels)) for levels in starts)
        return Witness(self.kind, first, second, self.named_inputs(circuit), self.loop)

    def named_inputs(self, circuit: Circuit) -> tuple[dict[str, int], ...]:
        return tuple(circuit.named_inputs(bits(on, circuit.inputs)) for on in self.inputs)


def turned_to_target(loop: BlindPair, circuit: Circuit, wanted: Wanted) -> BlindPair:
    """Start a loop where it makes a target differ at the wanted step."""
    if wanted.targets is None:
        return loop
    rows = [bits(on, circuit.inputs) for on in loop.inputs]
    runs = ([state for state, _ in circuit.run(start, rows)] for start in loop.starts(circuit))
    pairs = list(zip(*runs))
    apart = [any(one[node] != other[node] for node in wanted.targets) for one, other in pairs].index(True)
    start = (apart - wanted.step) % len(rows)
    one, other = pairs[start]
    return replace(
        loop,
        on=tuple(node for node in circuit.nodes if one[node]),
        flipped=tuple(node for node in circuit.nodes if one[node] != other[node]),
        inputs=loop.inputs[start:] + loop.inputs[:start],
    )


def bits(on: Iterable[int], numbers: range) -> list[int]:
    values = [0] * len(numbers)
    for number in on:
        values[number - numbers.start] = 1
    return values
