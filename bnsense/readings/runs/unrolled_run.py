"""One copy of a network, unrolled against its readings, with a count of the readings that it contradicts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.budget import Budget
from bnsense.logic.solvers.formula import NO, YES
from bnsense.network.circuit import Circuit
from bnsense.network.measurements import Readings, Row

LITERAL = {0: NO, 1: YES, None: 0}
VALUE = {NO: 0, YES: 1}
# Fitted to timings of the encoding.
_NODES_PER_WORK, _WORK_PER_COUNTER = 4, 8


class UnrolledRun:
    """A run in a formula, which grows a step at a time.

    Known values are constants, which fold away, so the formula holds only what is in doubt.

    `start` gives the nodes and then any constant inputs, since those carry over like a state. A
    run that is `at_rest` stays in a fixed point.
    """

    def __init__(
        self, circuit: Circuit, formula: Encoding, start: Row, max_errors: int, at_rest: bool
    ) -> None:
        self.formula, self._circuit = formula, circuit
        self.state = self._literals(start, 0)
        self.states: list[list[int]] = []
        self.mismatches: list[tuple[int, int, int]] = []
        """(step, sensor, literal) for each reading that may be wrong."""
        self.errors = [NO] * (max_errors + 1)
        """`errors[k]` says that more than k readings are wrong."""
        self._at_rest = at_rest
        self._direct = [
            (sensor, arguments[0], -1 if shape.root & 1 else 1)
            for sensor, (shape, arguments) in enumerate(circuit.sensors)
            if not shape.gates and arguments and arguments[0] < circuit.size
        ]

    def input_literals(self, row: Row) -> list[int]:
        """Encode one row of inputs. Constant ones are part of the state, and have no literals here."""
        constant = len(self._circuit.constant_inputs)
        return self._literals(row[constant:], self._circuit.size + constant)

    def _literals(self, row: Row, first: int) -> list[int]:
        literals = [LITERAL[value] or self.formula.fresh() for value in row]
        self._circuit.require_to_exist(literals, self.formula, first)
        return literals

    def follow(self, inputs: Row, values: Row) -> None:
        """Take one row of the table."""
        expected = [LITERAL[value] for value in values]
        if len(self.errors) == 1:
            for sensor, node, sign in self._direct:
                # With no errors allowed, a measured node is a constant from here on.
                if expected[sensor]:
                    self._count(sensor, self.formula.differ(self.state[node], sign * expected[sensor]))
                    self.state[node] = sign * expected[sensor]
        self.step(self.input_literals(inputs), expected)

    def step(
        self, inputs: Sequence[int], expected: Sequence[int] = (), heeded: Sequence[int] = ()
    ) -> list[int]:
        """Advance, and return the readings. `expected` has a literal for each, or 0 if it is missing.

        If `heeded` is given, a sensor's wrong reading counts only while its literal there is true.
        """
        formula, size = self.formula, self._circuit.size
        gates, rules, sensors = self._circuit.program
        wires = formula.wires(gates, [*self.state, *inputs])
        readings = [wires[root] for root in sensors]
        for sensor, bits in enumerate(self._circuit.sensor_levels.spans):
            is_right = YES
            for bit in bits:
                if expected and expected[bit]:
                    is_right = formula.both(is_right, -formula.differ(readings[bit], expected[bit]))
            self._count(sensor, formula.both(-is_right, heeded[sensor] if heeded else YES))
        self.states.append(self.state[:size])
        if self._at_rest:
            for literal, root in zip(self.state, rules):
                moves = formula.differ(literal, wires[root])
                self.errors = [-formula.both(-more, -moves) for more in self.errors]
        else:
            self.state = [wires[root] for root in rules] + self.state[size:]
        formula.budget.spend(size // _NODES_PER_WORK)
        return readings

    def _count(self, sensor: int, mismatch: int) -> None:
        if mismatch != NO:
            self.mismatches.append((len(self.states), sensor, mismatch))
            self.errors = self.formula.counted(self.errors, mismatch)
            self.formula.budget.spend(_WORK_PER_COUNTER * len(self.errors))


@dataclass(frozen=True)
class Experiment:
    """A circuit and its readings, as bits. If it is `at_rest`, all rows are of one fixed point.

    `to_come` has the inputs of further rows, as far as a stimulus says.
    """

    circuit: Circuit
    readings: Readings
    at_rest: bool
    budget: Budget
    to_come: Sequence[Row] = ()

    def unknown_start(self) -> Row:
        """Return a start at which no node is known. Constant inputs follow the nodes in it."""
        return [*[None] * self.circuit.size, *self.readings.inputs[0][: len(self.circuit.constant_inputs)]]

    def unrolled(self, formula: Encoding, start: Row, max_errors: int) -> UnrolledRun:
        """Begin a run of this circuit in a formula, with no step taken yet."""
        return UnrolledRun(self.circuit, formula, start, max_errors, self.at_rest)
