"""For readings that no run explains: the sensors involved."""

from __future__ import annotations

from bnsense.estimation.experiment import Experiment
from bnsense.estimation.unrolled_run import LITERAL
from bnsense.logic.encoding import Encoding
from bnsense.results.runs import Conflict

# Naming the fewest sensors is a courtesy, worth some seconds and no more.
_WORK = 20_000_000


def conflict_at(step: int, experiment: Experiment, max_errors: int) -> Conflict:
    """Look back until the readings clash, then drop each sensor that the clash can do without.

    If the budget ends first, the sensors listed still clash, but some may be needless.
    """
    circuit = experiment.circuit
    involved = list(range(len(circuit.sensor_names)))

    def narrow() -> None:
        formula, heeded = _clash(step, experiment, max_errors)
        core = formula.core()
        involved[:] = [sensor for sensor in involved if heeded[sensor] in core]
        for sensor in involved[:]:
            if not formula.solve([heeded[other] for other in involved if other != sensor]):
                involved.remove(sensor)

    experiment.budget.if_time(_WORK, narrow)
    return Conflict(step, tuple(circuit.sensor_names[sensor] for sensor in involved))


def _clash(step: int, experiment: Experiment, max_errors: int) -> tuple[Encoding, list[int]]:
    """Return a formula that the rows up to this step refute, and the assumption that heeds each sensor."""
    readings, length = experiment.readings, 1
    while True:
        formula = Encoding(experiment.budget)
        run = experiment.unrolled(formula, experiment.unknown_start(), max_errors)
        heeded = [formula.fresh() for _ in experiment.circuit.sensor_names]
        for earlier in range(max(0, step + 1 - length), step + 1):
            inputs = run.input_literals(readings.inputs[earlier])
            run.step(inputs, [LITERAL[value] for value in readings.values[earlier]], heeded)
        formula.add([-run.errors[-1]])
        if not formula.solve(heeded):
            return formula, heeded
        length *= 2
