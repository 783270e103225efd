"""For readings that no run explains: the sensors involved."""

from __future__ import annotations

from contextlib import suppress

from bnsense.exact.estimate import unknown_start
from bnsense.exact.track import LITERAL, Track
from bnsense.logic.budget import Budget, OutOfTimeError
from bnsense.logic.formula import Formula
from bnsense.network.circuit import Circuit
from bnsense.network.readings import Conflict, Readings

_WORK = 20_000_000


def conflict_at(step: int, circuit: Circuit, readings: Readings, max_errors: int, budget: Budget) -> Conflict:
    """Look back until the readings clash, then drop each sensor that the clash can do without.

    If the budget ends first, the sensors listed still clash, but some may be needless.
    """
    involved = list(range(len(circuit.sensors)))
    with suppress(OutOfTimeError), budget.at_most(_WORK):
        length = 1
        while True:
            formula = Formula(budget)
            track = Track(circuit, formula, unknown_start(circuit, readings), max_errors)
            heeded = [formula.fresh() for _ in involved]
            for earlier in range(max(0, step + 1 - length), step + 1):
                inputs = track.literals(readings.inputs[earlier]) if circuit.inputs_vary else []
                track.step(inputs, [LITERAL[value] for value in readings.values[earlier]], heeded)
            formula.add([-track.errors[-1]])
            if not formula.solve(heeded):
                break
            length *= 2
        core = formula.core()
        involved = [sensor for sensor in involved if heeded[sensor] in core]
        for sensor in involved[:]:
            if not formula.solve([heeded[other] for other in involved if other != sensor]):
                involved.remove(sensor)
    return Conflict(step, tuple(circuit.network.outputs[sensor].name for sensor in involved))
