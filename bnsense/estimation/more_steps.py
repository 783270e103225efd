"""For an ambiguous answer: would more steps settle it?"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import count

from bnsense.estimation.estimator import Experiment, Stretch
from bnsense.logic.encoding import Encoding
from bnsense.results.runs import Outlook
from bnsense.solvers.budget import OutOfTimeError
from bnsense.solvers.formula import NO, Formula

# The outlook is a courtesy, worth about three seconds.
_WORK = 3_000_000


def outlook(experiment: Experiment, stretches: Sequence[Stretch], asked_step: int) -> Outlook:
    """Let two runs fit the readings so far. One is the truth, and gives the other its future readings."""
    circuit, readings, budget, last = (
        experiment.circuit,
        experiment.readings,
        experiment.budget,
        stretches[-1],
    )
    if asked_step == 0 and any(None not in state for stretch in stretches for state in stretch.states):
        return Outlook("no")
    with suppress(OutOfTimeError), budget.at_most(_WORK):
        formula = Encoding(budget)
        truth, rival = (experiment.unrolled(formula, last.start, last.allowed) for _ in range(2))
        for step in range(last.first, len(readings.values)):
            for run in (truth, rival):
                run.follow(readings.inputs[step], readings.values[step])
        for held, other in zip(truth.state[circuit.size :], rival.state[circuit.size :]):
            formula.equate(held, other)
        rows, mismatches = len(truth.states), len(rival.mismatches)
        for steps in count(1):
            inputs = [formula.fresh() for _ in circuit.inputs] if circuit.inputs_vary else []
            rival.step(inputs, truth.step(inputs))

            apart = formula.some(map(formula.differ, truth.states[asked_step], rival.states[asked_step]))
            doubt = [-truth.errors[-1], -rival.errors[-1], apart]
            if not formula.solve(doubt):
                return Outlook("yes", steps)
            earlier = rows + (steps - 1) // 2
            merged = _all_equal(formula, truth.state, rival.state) if asked_step == 0 else NO
            looped = formula.both(
                *(_all_equal(formula, run.state, run.states[earlier]) for run in (truth, rival))
            )
            blind = [-wrong for _, _, wrong in rival.mismatches[mismatches:]]
            if formula.solve([*doubt, *blind, formula.some([merged, looped])]):
                return Outlook("not always")
    return Outlook("unknown")


def _all_equal(formula: Formula, first: Sequence[int], second: Sequence[int]) -> int:
    switch = formula.fresh()
    for left, right in zip(first, second):
        formula.equate(left, right, switch)
    return switch
