"""The general estimator: which values all runs share that fit the readings, within K wrong ones.

Once the whole state is known at some step, later readings say nothing new about earlier steps, except through
the errors that they use up. So the table falls into stretches, each with a small formula of its own, and
while the state and the inputs are known, plain simulation does. Time then grows in step with the rows.
"""

from __future__ import annotations

from bisect import bisect_left
from dataclasses import dataclass
from itertools import chain

from bnsense.exact.backbone import backbone
from bnsense.exact.track import VALUE, Track
from bnsense.logic.budget import Budget
from bnsense.logic.formula import Formula
from bnsense.network.circuit import Circuit
from bnsense.network.readings import Readings, Row


class InconsistentError(Exception):
    """No run fits the readings up to this step."""

    def __init__(self, step: int) -> None:
        self.step = step


@dataclass(frozen=True, slots=True)
class Stretch:
    """The known values from step `first` on, from the state `start`, with up to `allowed` wrong readings.

    `corrections` are (step, sensor) for a smallest set of readings to flip, and `end` is the next state.
    """

    first: int
    start: Row
    allowed: int
    states: list[tuple[int | None, ...]]
    corrections: list[tuple[int, int]]
    end: Row


def unknown_start(circuit: Circuit, readings: Readings) -> Row:
    return [*[None] * circuit.size, *(() if circuit.inputs_vary else readings.inputs[0])]


def estimate(circuit: Circuit, readings: Readings, max_errors: int, budget: Budget) -> list[Stretch]:
    stretches: list[Stretch] = []
    step, start, left = 0, unknown_start(circuit, readings), max_errors
    while step < len(readings.values):
        if None in start or None in readings.inputs[step] or circuit.network._question.goal == "steady":
            stretch = _solved(circuit, readings, step, start, left, budget)
        else:
            stretch = _simulated(circuit, readings, step, start, left, budget)
        stretches.append(stretch)
        step, start, left = step + len(stretch.states), stretch.end, left - len(stretch.corrections)
    for place, stretch in enumerate(stretches):
        # Errors that came to light later leave fewer for this stretch, which may settle more of it.
        allowed = len(stretch.corrections) + left
        if allowed < stretch.allowed and any(None in state for state in stretch.states):
            stop = stretch.first + len(stretch.states)
            stretches[place] = _solved(circuit, readings, stretch.first, stretch.start, allowed, budget, stop)
    return stretches


def _simulated(
    circuit: Circuit, readings: Readings, first: int, start: Row, allowed: int, budget: Budget
) -> Stretch:
    state = [value or 0 for value in start[: circuit.size]]
    states: list[tuple[int | None, ...]] = []
    corrections = []
    for step in range(first, len(readings.values)):
        inputs = readings.inputs[step] if circuit.inputs_vary else start[circuit.size :]
        if None in inputs:
            break
        states.append(tuple(state))
        state, expected = circuit.step(state, [value or 0 for value in inputs])
        for sensor, (value, bit) in enumerate(zip(readings.values[step], expected)):
            if value not in (None, bit):
                corrections.append((step, sensor))
        if len(corrections) > allowed:
            raise InconsistentError(step)
        budget.spend(circuit.step_work)
    return Stretch(first, start, allowed, states, corrections, [*state, *start[circuit.size :]])


def _solved(
    circuit: Circuit,
    readings: Readings,
    first: int,
    start: Row,
    allowed: int,
    budget: Budget,
    stop: int | None = None,
) -> Stretch:
    """Go on to `stop` or, without one, until the state is known."""
    formula = Formula(budget)
    track = Track(circuit, formula, start, allowed)
    may_cut = stop is None and circuit.network._question.goal != "steady"
    steps = range(first, len(readings.values) if stop is None else stop)
    too_many: list[int] = []
    checked = 0
    for step in steps:
        track.follow(readings.inputs[step], readings.values[step])
        too_many.append(track.errors[-1])
        is_known = may_cut and all(literal in VALUE for literal in track.state)
        if is_known or step == steps[-1] or len(too_many) >= _next_check(checked):
            if not formula.solve([-too_many[-1]]):
                fault = bisect_left(
                    too_many, True, checked, key=lambda literal: not formula.solve([-literal])
                )
                raise InconsistentError(first + fault)
            formula.add([-too_many[-1]])
            checked = len(too_many)
            settled = backbone(formula, track.state)
            track.state = [settled.get(literal, literal) for literal in track.state]
            if may_cut and all(literal in VALUE for literal in track.state):
                break
    next(literal for literal in track.errors if formula.solve([-literal]))
    corrections = [(first + step, sensor) for step, sensor, wrong in track.mismatches if formula.holds(wrong)]
    settled = backbone(formula, chain.from_iterable(track.states))
    known = {literal: VALUE[value] for literal, value in settled.items()}
    states = [tuple(map(known.get, state)) for state in track.states]
    return Stretch(first, start, allowed, states, sorted(corrections), list(map(VALUE.get, track.state)))


def _next_check(checked: int) -> int:
    """Look often at first, for a chance to cut. A look costs the whole stretch, so later ones are rare."""
    return checked + min(max(checked, 1), 8) if checked < 128 else 2 * checked
