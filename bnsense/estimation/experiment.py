"""A circuit with its readings, as the estimator and its helpers take them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from bnsense.estimation.unrolled_run import UnrolledRun
from bnsense.logic.encoding import Encoding
from bnsense.network.circuit import Circuit
from bnsense.network.readings import Readings, Row
from bnsense.solvers.budget import Budget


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
        return [*[None] * self.circuit.size, *(() if self.circuit.inputs_vary else self.readings.inputs[0])]

    def unrolled(self, formula: Encoding, start: Row, max_errors: int) -> UnrolledRun:
        return UnrolledRun(self.circuit, formula, start, max_errors, self.at_rest)
