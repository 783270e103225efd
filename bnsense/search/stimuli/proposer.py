"""One solver that proposes sensors and a stimulus under which no known pair of states is blind."""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence
from typing import NamedTuple

from bnsense.logic.encoding import Encoding
from bnsense.network.circuit import Circuit
from bnsense.proofs.blind_pair import BlindPair, Wanted
from bnsense.proofs.self_composition import SelfComposition
from bnsense.solvers import Nodes
from bnsense.solvers.budget import Budget
from bnsense.solvers.formula import NO, YES

Rows = tuple[tuple[int, ...], ...]
"""The bits of the inputs at each step."""


class Plan(NamedTuple):
    measured: Nodes
    inputs: Rows

    @property
    def horizon(self) -> int:
        return len(self.inputs) - 1

    @property
    def is_constant(self) -> bool:
        return len(set(self.inputs)) == 1


class Proposer:
    """Has a variable for each sensor, and for each input at each step.

    A component is named by its first bit. The `free` ones are always measured.
    """

    def __init__(
        self, circuit: Circuit, wanted: Wanted, steps: int, priced: Iterable[int], free: Nodes, budget: Budget
    ) -> None:
        self._circuit, self._wanted = circuit, wanted
        self.formula = formula = Encoding(budget, expects_solutions=True, simplifies=False)
        self.sensors = {node: formula.fresh() for node in priced} | dict.fromkeys(free, YES)
        self._sensor_of = {
            bit: self.sensors[span.start]
            for span in circuit.node_levels.spans
            if span.start in self.sensors
            for bit in span
        }
        self._inputs = [[formula.fresh() for _ in circuit.inputs] for _ in range(steps + 1)]
        self.constant = formula.fresh()
        """Assumed, it says that the inputs never change."""
        for row in self._inputs:
            circuit.require_to_exist(row, formula, circuit.size)
            for first, later in zip(self._inputs[0], row):
                formula.equate(first, later, self.constant)
        self.horizons = [formula.fresh() for _ in self._inputs]
        """Assumed, each says that the goal is met at its step."""
        formula.prefer(-literal for literal in self.sensors.values() if literal != YES)

    def propose(self, horizon: int, assumptions: Sequence[int]) -> Plan | None:
        formula = self.formula
        if not formula.solve([self.horizons[horizon], *assumptions]):
            return None
        rows = tuple(tuple(int(formula.holds(bit)) for bit in row) for row in self._inputs[: horizon + 1])
        return Plan(frozenset(formula.those_that_hold(self.sensors)), rows)

    def learn(self, blind: BlindPair) -> None:
        """Require that a sensor tells the pair's two runs apart or, for the current state, that they meet."""
        formula, targets = self.formula, self._wanted.targets
        runs = _RunsFrom(blind, self._circuit, formula, self._inputs)
        seen = NO
        for step, is_last in enumerate(self.horizons):
            runs.advance_to(step)
            differences = runs.differences[step]
            sightings = [formula.both(self._sensor_of.get(bit, NO), own) for bit, own in differences.items()]
            seen = formula.some([seen, *sightings, *runs.differing_readings])
            if self._wanted.step == 0:
                formula.add([-is_last, seen])
                continue
            for node, difference in differences.items():
                if targets is None or node in targets:
                    formula.add([-is_last, seen, -difference])


class _RunsFrom(SelfComposition):
    """The two runs from a pair's starts, whether or not they read the same."""

    def __init__(
        self, blind: BlindPair, circuit: Circuit, formula: Encoding, inputs: Sequence[Sequence[int]]
    ) -> None:
        self._blind = blind
        self.differing_readings: list[int] = []
        super().__init__(circuit, {}, formula, inputs=inputs)

    def _start(self, apart_on: Container[int] | None) -> None:
        self._first[0] |= dict.fromkeys(self.circuit.nodes, NO) | dict.fromkeys(self._blind.on, YES)
        for node in self._blind.flipped:
            self._split(node, -self._first[0][node])

    def _compare(self, reading: int, other: int) -> None:
        self.differing_readings.append(self.formula.differ(reading, other))
