"""Recover a run from its readings: by the paper's observer where that applies, and else by the estimator.

If no run explains the readings, the answer names the sensors that are involved.
"""

from __future__ import annotations

from dataclasses import replace

from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.budget import Budget, OutOfTimeError
from bnsense.network.circuit import Circuit
from bnsense.network.measurements import Readings
from bnsense.network.plain_rules import plain_model
from bnsense.network.problem import Problem
from bnsense.network.results import Conflict, Correction, Reconstruction
from bnsense.pinning.observer import decoded_run
from bnsense.pinning.register import shift_register
from bnsense.readings.runs.estimator import InconsistentError, estimate
from bnsense.readings.runs.outlook import outlook
from bnsense.readings.runs.stimulus import departure
from bnsense.readings.runs.unrolled_run import LITERAL, Experiment

# Naming the fewest sensors is optional work, worth some seconds and no more.
_WORK = 20_000_000


def reconstructed(problem: Problem, readings: Readings, max_errors: int, budget: Budget) -> Reconstruction:
    """Return what the readings say of each node at each step, if up to `max_errors` of them are wrong."""
    model, question = problem.model, problem.question
    goal = question.definition
    circuit = Circuit(plain_model(model, is_snapshot=goal.is_snapshot), problem.sensors, budget)
    if max_errors == 0 and not goal.is_snapshot and not model.levels and model.has_plain_rules:
        register = shift_register(model, problem.sensors, question.paths)
        if register and (run := decoded_run(circuit, register, readings)):
            return Reconstruction(question.goal, "observer", "unique", tuple(run))
    blank = ((None,) * len(model.nodes),) * len(readings.values)
    nothing = Reconstruction(question.goal, "estimator", "unknown", blank)
    coins = [None] * (len(circuit.model.inputs) - len(model.inputs))
    bits = Readings(
        [circuit.input_levels.bits([*row, *coins]) for row in readings.inputs],
        [circuit.sensor_levels.bits(row) for row in readings.values],
    )
    to_come = question.stimulus[len(readings.values) :]
    if departure(problem, readings.inputs):
        to_come = ()
    experiment = Experiment(circuit, bits, goal.is_snapshot, budget, list(map(circuit.input_bits, to_come)))
    possible_errors = min(max_errors, len(readings.values) * len(circuit.sensors))
    try:
        stretches = estimate(experiment, possible_errors)
    except InconsistentError as fault:
        conflict = _conflict_at(fault.step, experiment, possible_errors)
        return replace(nothing, status="inconsistent", conflict=conflict, stopped=budget.stopped)
    except OutOfTimeError:
        return replace(nothing, stopped=budget.stopped)
    states = tuple(state for stretch in stretches for state in stretch.states)
    flips = (flip for stretch in stretches for flip in stretch.corrections)
    corrections = tuple(Correction(step, circuit.sensor_names[sensor]) for step, sensor in flips)
    levels = tuple(tuple(circuit.node_levels.levels(state)[: len(model.nodes)]) for state in states)
    found = replace(nothing, status="unique", run=levels, corrections=corrections)
    targets = circuit.numbers(question.targets or model.nodes)
    if all(states[goal.asked_step][node] is not None for node in targets):
        return found
    prospect = outlook(experiment, stretches, max_errors, goal.asked_step, targets)
    return replace(found, status="ambiguous", outlook=prospect, stopped=budget.stopped)


def _conflict_at(step: int, experiment: Experiment, max_errors: int) -> Conflict:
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

    experiment.budget.attempt_optional(_WORK, narrow)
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
