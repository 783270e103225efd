"""For an ambiguous answer: would more steps settle it?"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import count

from bnsense.exact.estimate import Stretch
from bnsense.exact.track import Track
from bnsense.logic.budget import Budget, OutOfTimeError
from bnsense.logic.formula import NO, Formula
from bnsense.network.circuit import Circuit
from bnsense.network.readings import Outlook, Readings

_WORK = 3_000_000


def outlook(circuit: Circuit, readings: Readings, stretches: Sequence[Stretch], budget: Budget) -> Outlook:
    """Let two runs fit the readings so far. One is the truth, and gives the other its future readings."""
    goal, last = circuit.network._question.goal, stretches[-1]
    if goal == "initial" and any(None not in state for stretch in stretches for state in stretch.states):
        return Outlook("no")
    with suppress(OutOfTimeError), budget.at_most(_WORK):
        formula = Formula(budget)
        truth, rival = (Track(circuit, formula, last.start, last.allowed) for _ in range(2))
        for step in range(last.first, len(readings.values)):
            for track in (truth, rival):
                track.follow(readings.inputs[step], readings.values[step])
        for held, other in zip(truth.state[circuit.size :], rival.state[circuit.size :]):
            formula.equate(held, other)
        rows, mismatches = len(truth.states), len(rival.mismatches)
        for steps in count(1):
            inputs = [formula.fresh() for _ in circuit.inputs] if circuit.inputs_vary else []
            rival.step(inputs, truth.step(inputs))
            asked = 0 if goal == "initial" else -1
            apart = formula.some(map(formula.differ, truth.states[asked], rival.states[asked]))
            doubt = [-truth.errors[-1], -rival.errors[-1], apart]
            if not formula.solve(doubt):
                return Outlook("yes", steps)
            earlier = rows + (steps - 1) // 2
            merged = _all_equal(formula, truth.state, rival.state) if goal == "initial" else NO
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
