"""Recover a run from its readings: by the paper's observer where that applies, and else by the estimator."""

from __future__ import annotations

from dataclasses import replace

from bnsense.exact.conflict import conflict_at
from bnsense.exact.estimate import InconsistentError, estimate
from bnsense.exact.outlook import outlook
from bnsense.logic.budget import Budget, OutOfTimeError
from bnsense.network.circuit import Circuit
from bnsense.network.network import Network
from bnsense.network.readings import Correction, Readings, Reconstruction
from bnsense.pinning.observer import decoded_run


def reconstructed(network: Network, readings: Readings, max_errors: int, budget: Budget) -> Reconstruction:
    circuit, goal = Circuit(network), network._question.goal
    if max_errors == 0 and goal != "steady" and (run := decoded_run(circuit, readings)):
        return Reconstruction(network, goal, "observer", "unique", tuple(run), readings)
    blank = ((None,) * circuit.size,) * len(readings.values)
    nothing = Reconstruction(network, goal, "estimator", "unknown", blank, readings)
    max_errors = min(max_errors, len(readings.values) * len(network.outputs))
    try:
        stretches = estimate(circuit, readings, max_errors, budget)
    except InconsistentError as fault:
        conflict = conflict_at(fault.step, circuit, readings, max_errors, budget)
        return replace(nothing, status="inconsistent", conflict=conflict, stopped=budget.stopped)
    except OutOfTimeError:
        return replace(nothing, stopped=budget.stopped)
    states = tuple(state for stretch in stretches for state in stretch.states)
    flips = (flip for stretch in stretches for flip in stretch.corrections)
    corrections = tuple(Correction(step, network.outputs[sensor].name) for step, sensor in flips)
    found = replace(nothing, status="unique", run=states, corrections=corrections)
    if None not in states[0 if goal == "initial" else -1]:
        return found
    return replace(
        found,
        status="ambiguous",
        outlook=outlook(circuit, readings, stretches, budget),
        stopped=budget.stopped,
    )
