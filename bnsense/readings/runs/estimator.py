"""The estimator: find the values that all runs share which fit the readings, if up to K of those are wrong.

One copy of the network is unrolled against the readings, with a counter of those that it contradicts. The
solutions of that formula are just the runs that fit. A value is reported only if a solver proves that no
solution has another, so nothing is guessed.

Once the whole state is known at some step, later readings say nothing new about earlier steps, except through
the errors that they use up. So the table falls into stretches, each with a small formula of its own. While
the state and the inputs are known, plain simulation does the work.

A long stretch is settled in short windows, so that the time grows in step with the rows. A value is known if
its window's own readings force it. It is open if it can flip while the window's two ends stay as they are in
one run that fits the whole table. Only the few other values need the whole formula.

Two readings of C leave A open at step 0, but give B there, since C then becomes the negation of B:

>>> import bnsense
>>> network = bnsense.load({"A": "C", "B": "A", "C": "!B"}, observe="C")
>>> result = bnsense.reconstruct(network, [{"C": 0}, {"C": 1}])
>>> result.method, result.run
('estimator', ((None, 0, 0), (0, None, 1)))
"""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain

from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.backbone import backbone
from bnsense.logic.solvers.formula import signed
from bnsense.network.measurements import Readings, Row
from bnsense.readings.runs.unrolled_run import VALUE, Experiment, UnrolledRun

# Look often at first, for a chance to cut. A look costs the whole stretch, so later ones are rare.
_EARLY_ROWS, _EARLY_STRIDE = 128, 8
# The rows that a window settles, and those on either side of them. Published models forget within the margin.
_ROWS, _MARGIN = 96, 12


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


def estimate(experiment: Experiment, max_errors: int) -> list[Stretch]:
    """Return the known values of the whole run, in stretches. Raise `InconsistentError` if no run fits."""
    readings = experiment.readings
    stretches: list[Stretch] = []
    step, start, left = 0, experiment.unknown_start(), max_errors
    while step < len(readings.values):
        is_open = None in start or None in readings.inputs[step] or experiment.at_rest
        if is_open:
            stretch = _solved(experiment, step, start, left)
        else:
            stretch = _simulated(experiment, step, start, left)
        stretches.append(stretch)
        step, start, left = step + len(stretch.states), stretch.end, left - len(stretch.corrections)
    for place, stretch in enumerate(stretches):
        # Errors that came to light later leave fewer for this stretch, which may settle more of it.
        allowed = len(stretch.corrections) + left
        if allowed < stretch.allowed and any(None in state for state in stretch.states):
            stop = stretch.first + len(stretch.states)
            stretches[place] = _solved(experiment, stretch.first, stretch.start, allowed, stop)
    return stretches


def _simulated(experiment: Experiment, first: int, start: Row, allowed: int) -> Stretch:
    circuit, readings = experiment.circuit, experiment.readings
    state = [value or 0 for value in start[: circuit.size]]
    states: list[tuple[int | None, ...]] = []
    corrections = []
    for step in range(first, len(readings.values)):
        inputs = [*start[circuit.size :], *readings.inputs[step][len(circuit.constant_inputs) :]]
        if None in inputs:
            break
        states.append(tuple(state))
        state, expected = circuit.step(state, [value or 0 for value in inputs])
        read, true = map(circuit.sensor_levels.levels, (readings.values[step], expected))
        wrong = (sensor for sensor, value in enumerate(read) if value not in (None, true[sensor]))
        corrections += [(step, sensor) for sensor in wrong]
        if len(corrections) > allowed:
            raise InconsistentError(step)
        experiment.budget.spend(circuit.step_work)
    return Stretch(first, start, allowed, states, corrections, [*state, *start[circuit.size :]])


def _solved(experiment: Experiment, first: int, start: Row, allowed: int, stop: int | None = None) -> Stretch:
    """Go on to `stop` or, without one, until the state is known."""
    readings, formula = experiment.readings, Encoding(experiment.budget)
    run = experiment.unrolled(formula, start, allowed)
    steps = range(first, len(readings.values) if stop is None else stop)
    _follow(run, readings, steps, may_cut=stop is None and not experiment.at_rest)
    next(literal for literal in run.errors if formula.solve([-literal]))
    corrections = [(first + step, sensor) for step, sensor, wrong in run.mismatches if formula.holds(wrong)]
    settled = _known_values(experiment, run, first)
    known = {literal: VALUE[value] for literal, value in settled.items()}
    states = [tuple(map(known.get, state)) for state in run.states]
    return Stretch(first, start, allowed, states, sorted(corrections), list(map(VALUE.get, run.state)))


def _follow(run: UnrolledRun, readings: Readings, steps: range, may_cut: bool) -> None:
    """Take the rows one by one, and now and then look whether they fit and whether the state is known."""
    formula = run.formula
    too_many: list[int] = []
    checked = 0
    for step in steps:
        run.follow(readings.inputs[step], readings.values[step])
        too_many.append(run.errors[-1])
        is_known = may_cut and all(literal in VALUE for literal in run.state)
        if is_known or step == steps[-1] or len(too_many) >= _next_check(checked):
            if not formula.solve([-too_many[-1]]):
                fault = bisect_left(
                    too_many, True, checked, key=lambda literal: not formula.solve([-literal])
                )
                raise InconsistentError(steps.start + fault)
            formula.add([-too_many[-1]])
            checked = len(too_many)
            settled = backbone(formula, run.state)
            run.state = [settled.get(literal, literal) for literal in run.state]
            if may_cut and all(literal in VALUE for literal in run.state):
                return


def _next_check(checked: int) -> int:
    if checked < _EARLY_ROWS:
        return checked + min(max(checked, 1), _EARLY_STRIDE)
    return 2 * checked


def _known_values(experiment: Experiment, run: UnrolledRun, first: int) -> dict[int, int]:
    """Map each literal of the run's states that has one value in all solutions to YES or NO.

    The formula's last solution must fit with the fewest errors. `first` is the step at which the run starts.
    """
    if experiment.at_rest or len(run.states) < 2 * _ROWS:
        return backbone(run.formula, chain.from_iterable(run.states))
    holds = run.formula.holds
    size = experiment.circuit.size
    held = list(map(holds, run.state[size:]))
    reference = [[*map(holds, state), *held] for state in (*run.states, run.state[:size])]
    errors = Counter(step for step, _, wrong in run.mismatches if holds(wrong))
    settled: dict[int, int] = {}
    doubtful = []
    for start in range(0, len(run.states), _ROWS):
        steps = range(max(start - _MARGIN, 0), min(start + _ROWS + _MARGIN, len(run.states)))
        window = experiment.unrolled(
            Encoding(experiment.budget), experiment.unknown_start(), len(run.errors) - 1
        )
        ends = [window.state[:]]
        for step in steps:
            window.follow(experiment.readings.inputs[first + step], experiment.readings.values[first + step])
        ends.append(window.state)
        literals = list(chain.from_iterable(window.states[start - steps.start :][:_ROWS]))
        known = _forced(window, literals, [-window.errors[-1]])
        elsewhere = sum(count for step, count in errors.items() if step not in steps)
        pins = [
            signed(literal, value)
            for end, step in zip(ends, (steps.start, steps.stop))
            for literal, value in zip(end, reference[step])
        ]
        still_open = [literal for literal in literals if literal not in known]
        stuck = _forced(window, still_open, [*pins, -window.errors[-1 - elsewhere]])
        for literal, whole in zip(literals, chain.from_iterable(run.states[start : start + _ROWS])):
            if literal in known:
                settled[whole], settled[-whole] = known[literal], -known[literal]
                run.formula.add([whole * known[literal]])
            elif literal in stuck:
                doubtful.append(whole)
    return settled | backbone(run.formula, (literal for literal in doubtful if literal not in settled))


def _forced(window: UnrolledRun, literals: Sequence[int], facts: Iterable[int]) -> dict[int, int]:
    for fact in facts:
        window.formula.add([fact])
    fits = window.formula.solve()
    assert fits, "the run that fits the whole table fits each window"
    return backbone(window.formula, literals)
