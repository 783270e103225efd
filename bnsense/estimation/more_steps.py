"""For an ambiguous answer: would more steps settle it?"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from bnsense.estimation.estimator import Stretch
from bnsense.estimation.experiment import Experiment
from bnsense.logic.encoding import Encoding
from bnsense.network.circuit import Circuit
from bnsense.results.runs import Outlook
from bnsense.solvers.formula import NO, Formula

# The outlook is a courtesy, worth about three seconds. Counting more errors than this would use those up.
_WORK, _MOST_ERRORS = 3_000_000, 1000


def outlook(
    experiment: Experiment,
    stretches: Sequence[Stretch],
    max_errors: int,
    asked_step: int,
    targets: Sequence[int],
) -> Outlook:
    if asked_step == 0 and _have_merged(experiment.circuit, stretches, max_errors):
        return Outlook("no")
    # All runs pass through the state at which the last stretch starts, so for the current state it is enough.
    skipped = [] if asked_step == 0 else stretches[:-1]
    allowed = max_errors - sum(len(stretch.corrections) for stretch in skipped)
    decide = partial(_by_two_runs, experiment, stretches[len(skipped)], allowed, asked_step, targets)
    found = experiment.budget.if_time(_WORK, decide) if allowed <= _MOST_ERRORS else None
    return found or Outlook("unknown")


def _have_merged(circuit: Circuit, stretches: Sequence[Stretch], max_errors: int) -> bool:
    """Say whether no future row can tell the runs that fit apart at their start.

    A constant input is part of the state here. And if errors are allowed, any doubt that remains at the end
    matters, because settling it can use up errors that some start needs.
    """
    end = stretches[-1].end
    if None not in end:
        return True
    is_ever_known = any(None not in state for stretch in stretches for state in stretch.states)
    return is_ever_known and max_errors == 0 and None not in end[circuit.size :]


def _by_two_runs(
    experiment: Experiment, start: Stretch, allowed: int, asked_step: int, targets: Sequence[int]
) -> Outlook:
    """Let two runs fit the readings so far. One is the truth, and gives the other its future readings."""
    circuit, readings, formula = experiment.circuit, experiment.readings, Encoding(experiment.budget)
    runs = truth, rival = [experiment.unrolled(formula, start.start, allowed) for _ in range(2)]
    for step in range(start.first, len(readings.values)):
        for run in runs:
            run.follow(readings.inputs[step], readings.values[step])
    for held, other in zip(truth.state[circuit.size :], rival.state[circuit.size :]):
        formula.equate(held, other)
    rows, steps = len(truth.states), 0
    while True:
        steps += 1
        inputs = truth.input_literals([None] * len(circuit.inputs))
        rival.step(inputs, truth.step(inputs))
        apart = formula.some(
            formula.differ(*(run.states[asked_step][node] for run in runs)) for node in targets
        )
        doubt = [-truth.errors[-1], -rival.errors[-1], apart]
        if not formula.solve(doubt):
            return Outlook("yes", steps)
        merged = _all_equal(formula, truth.state, rival.state) if asked_step == 0 else NO
        earlier = rows + (steps - 1) // 2
        looped = formula.both(*(_all_equal(formula, run.state, run.states[earlier]) for run in runs))
        for step, _, wrong in rival.mismatches:
            if step >= earlier:
                formula.add([-looped, -wrong])
        # A loop can be repeated at will, so a target that differs after it can differ however late.
        if formula.solve([*doubt, formula.some([merged, looped])]):
            return Outlook("not always")


def _all_equal(formula: Formula, first: Sequence[int], second: Sequence[int]) -> int:
    switch = formula.fresh()
    for left, right in zip(first, second):
        formula.equate(left, right, switch)
    return switch
