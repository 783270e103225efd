"""The two outcomes of a check: a proof, or a blind pair of runs that the sensors cannot tell apart.

A goal hands these to the search through the small interfaces at the end of this module.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from bnsense.logic.solvers.bitsets import Nodes
from bnsense.network.circuit import Circuit
from bnsense.network.results import Witness, WitnessKind


class RequiredDifference(NamedTuple):
    """Where two runs must differ to be a blind pair: at this `step`, 0 or -1, on a target or any node."""

    step: int
    targets: frozenset[int] | None = None


class Form(NamedTuple):
    """How a blind pair ends, how many steps are read, and for a lasso which of them repeat."""

    kind: WitnessKind
    steps: int
    loop: tuple[int, int] | None = None


@dataclass(frozen=True, slots=True)
class BlindPair:
    """Two runs that read the same, stored by the nodes and inputs that are on, so that it stays small.

    The second run starts like the first, except for the nodes that are `flipped`. The runs differ at some
    step on just the nodes in `differing`, so every valid design measures one of those.
    """

    kind: WitnessKind
    on: tuple[int, ...]
    flipped: tuple[int, ...]
    inputs: tuple[tuple[int, ...], ...]
    differing: frozenset[int]
    loop: tuple[int, int] | None = None
    by_step: Sequence[Collection[int]] = field(default=(), compare=False, kw_only=True)
    """The nodes that differ at each step, if that is known."""

    @property
    def form(self) -> Form:
        """How this pair ends, and after how many steps."""
        return Form(self.kind, len(self.inputs), self.loop)

    def starts(self, circuit: Circuit) -> tuple[list[int], list[int]]:
        """Return the two start states, each with a value for every bit."""
        second = set(self.on).symmetric_difference(self.flipped)
        return bits(self.on, circuit.nodes), bits(second, circuit.nodes)

    def witness(self, circuit: Circuit) -> Witness:
        """Return the pair in the model's own names and levels."""
        starts = map(circuit.node_levels.levels, self.starts(circuit))
        first, second = (dict(zip(circuit.model.nodes, levels)) for levels in starts)
        return Witness(self.kind, first, second, self.named_inputs(circuit), self.loop)

    def named_inputs(self, circuit: Circuit) -> tuple[dict[str, int], ...]:
        """Return the level of each input at each step."""
        return tuple(circuit.named_inputs(bits(on, circuit.inputs)) for on in self.inputs)


def turned_to_target(loop: BlindPair, circuit: Circuit, wanted: RequiredDifference) -> BlindPair:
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
    """Return a value for each of the `numbers`, which is 1 for those that are `on`."""
    values = [0] * len(numbers)
    for number in on:
        values[number - numbers.start] = 1
    return values


@dataclass(frozen=True, slots=True)
class Proof:
    """The goal is met with this horizon, and with none below `at_least`."""

    horizon: int
    at_least: int = 0


class Decision(ABC):
    """Decides one set of sensors. If its work is cut off, a later call of `reach` goes on from there."""

    @abstractmethod
    def reach(self) -> Proof | BlindPair:
        """Return a proof that the sensors suffice, or a pair that they cannot tell apart."""


class PairSource:
    """Finds blind pairs cheaply, for one set of sensors after another. Finding none alone proves nothing."""

    def find(self, measured: Collection[int]) -> list[BlindPair]:
        """Return some pairs that these sensors miss, with those that differ on fewest nodes first."""
        return []

    def sufficient_part(self, measured: Collection[int]) -> tuple[Nodes, Proof] | None:
        """Return some of these sensors that suffice, if the last search for a pair has proven so."""
        return None

    def try_harder(self) -> None:
        """From now on, look for pairs that are dearer to find as well."""

    def learn_from(self, missed: BlindPair, measured: Collection[int]) -> BlindPair:
        """Take a pair that `find` missed, and return one that differs on as few nodes as can be found."""
        return missed


class Improver:
    """Makes designs cheaper without the full decision, and holds the state of that work.

    If an allowance ends first, a later call goes on from there. This base has nothing to try.
    """

    exchanges_sensors = False
    """It has a method of its own to drop sensors, which needs none of the search's blind pairs."""

    @property
    def is_exhausted(self) -> bool:
        """Whether `next_design` has nothing more to try."""
        return True

    def next_design(self, best: Nodes, hint: Callable[[], Nodes]) -> tuple[Nodes, Proof] | None:
        """Return a valid design that may be cheaper than `best`, or None if it has nothing more to try.

        `hint` gives a cheap set that meets all blind pairs so far.
        """
        return None

    def completed(self, nodes: Nodes, weights: Mapping[int, int], below: float) -> tuple[Nodes, Proof] | None:
        """Add to a set that is too hard to decide, if that gives a design which weighs less than `below`."""
        return None
