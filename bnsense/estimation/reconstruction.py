"""Recover a run from its readings: by the paper's observer where that applies, and else by the estimator."""

from __future__ import annotations

from dataclasses import replace

from bnsense.estimation.conflict import conflict_at
from bnsense.estimation.estimator import InconsistentError, estimate
from bnsense.estimation.experiment import Experiment
from bnsense.estimation.more_steps import outlook
from bnsense.estimation.protocol import departure
from bnsense.goals import GOALS
from bnsense.network.circuit import Circuit
from bnsense.network.problem import Problem
from bnsense.network.readings import Readings
from bnsense.pinning.observer import decoded_run
from bnsense.pinning.register import shift_register
from bnsense.results.runs import Correction, Reconstruction
from bnsense.solvers.budget import Budget, OutOfTimeError


def reconstructed(problem: Problem, readings: Readings, max_errors: int, budget: Budget) -> Reconstruction:
    circuit, question = Circuit(problem.model, problem.sensors), problem.question
    goal = GOALS[question.goal]
    if max_errors == 0 and not goal.is_snapshot and not problem.model.levels:
        register = shift_register(problem.model, problem.sensors, question.paths)
        if register and (run := decoded_run(circuit, register, readings)):
            return Reconstruction(question.goal, "observer", "unique", tuple(run))
    blank = ((None,) * len(problem.model.nodes),) * len(readings.values)
    nothing = Reconstruction(question.goal, "estimator", "unknown", blank)
    bits = Readings(
        [circuit.input_levels.bits(row) for row in readings.inputs],
        [circuit.sensor_levels.bits(row) for row in readings.values],
    )
    to_come = () if departure(problem, readings.inputs) else question.stimulus[len(readings.values) :]
    experiment = Experiment(circuit, bits, goal.is_snapshot, budget, list(map(circuit.input_bits, to_come)))
    possible_errors = min(max_errors, len(readings.values) * len(circuit.sensors))
    try:
        stretches = estimate(experiment, possible_errors)
    except InconsistentError as fault:
        conflict = conflict_at(fault.step, experiment, possible_errors)
        return replace(nothing, status="inconsistent", conflict=conflict, stopped=budget.stopped)
    except OutOfTimeError:
        return replace(nothing, stopped=budget.stopped)
    states = tuple(state for stretch in stretches for state in stretch.states)
    flips = (flip for stretch in stretches for flip in stretch.corrections)
    corrections = tuple(Correction(step, circuit.sensor_names[sensor]) for step, sensor in flips)
    levels = tuple(tuple(circuit.node_levels.levels(state)) for state in states)
    found = replace(nothing, status="unique", run=levels, corrections=corrections)
    targets = circuit.numbers(question.targets) or circuit.nodes
    if all(states[goal.asked_step][node] is not None for node in targets):
        return found
    prospect = outlook(experiment, stretches, max_errors, goal.asked_step, targets)
    return replace(found, status="ambiguous", outlook=prospect, stopped=budget.stopped)
