"""Two runs that go on reading the same: the truth, and a rival that may be mistaken for it."""

from __future__ import annotations

from collections.abc import Sequence

from bnsense.estimation.experiment import Experiment
from bnsense.logic.encoding import Encoding
from bnsense.network.readings import Row


class Rivals:
    """Each run may contradict so many readings. The truth gives the rival its future ones."""

    def __init__(self, experiment: Experiment, start: Row, allowed: int, rows: range = range(0)) -> None:
        """Let both fit these rows of the experiment."""
        self.formula, self._circuit = Encoding(experiment.budget), experiment.circuit
        self._to_come = iter(experiment.to_come if rows else ())
        self.runs = self.truth, self.rival = [
            experiment.unrolled(self.formula, start, allowed) for _ in range(2)
        ]
        for step in rows:
            for run in self.runs:
                run.follow(experiment.readings.inputs[step], experiment.readings.values[step])
        size = self._circuit.size
        for held, other in zip(self.truth.state[size:], self.rival.state[size:]):
            self.formula.equate(held, other)

    def __len__(self) -> int:
        return len(self.truth.states)

    def advance(self) -> None:
        """Add a full and correct row, under the next inputs of the stimulus, or else under any."""
        row = next(self._to_come, [None] * len(self._circuit.inputs))
        inputs = self.truth.input_literals(row)
        is_shared = self._circuit.model.input_mode != "unknown"
        self.rival.step(inputs if is_shared else self.rival.input_literals(row), self.truth.step(inputs))
        for run in self.runs:
            self.formula.add([-run.errors[-1]])

    def differences(self, row: int, nodes: Sequence[int]) -> list[int]:
        return [
            self.formula.differ(self.truth.states[row][node], self.rival.states[row][node]) for node in nodes
        ]

    def apart(self, row: int, nodes: Sequence[int]) -> int:
        """Return an assumption which says that the runs differ on one of these nodes."""
        return self.formula.some(self.differences(row, nodes))

    def merged(self) -> int:
        """Return an assumption which says that they are in one state after the last row."""
        switch = self.formula.fresh()
        for one, other in zip(self.truth.state, self.rival.state):
            self.formula.equate(one, other, switch)
        return switch

    def looped(self, first: int, stop: int) -> int:
        """Return an assumption which says that these rows can repeat at will, at the cost of no error."""
        switch = self.formula.fresh()
        for run in self.runs:
            for one, other in zip(run.states[first], run.states[stop] if stop < len(self) else run.state):
                self.formula.equate(one, other, switch)
        for step, _, wrong in self.rival.mismatches:
            if first <= step < stop:
                self.formula.add([-switch, -wrong])
        return switch
