"""The key of a design for one snapshot: which readings mean which fate."""

from __future__ import annotations

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from bnsense.goals import GOALS, goal_of
from bnsense.network.circuit import Circuit
from bnsense.network.levels import Levels
from bnsense.network.problem import Problem
from bnsense.pairs.blind_pair import BlindPair
from bnsense.results.fates import Key, fate_value
from bnsense.solvers.budget import Budget, OutOfTimeError
from bnsense.trap_spaces.minimal import TrapSpaces
from bnsense.trap_spaces.projections import distinct_spaces, term_of
from bnsense.trap_spaces.space_pairs import SpacePairs

MAX_KEY_ROWS = 64
# The design is known by then, so the key gets about two seconds.
_WORK = 2_000_000


def fate_key(problem: Problem, budget: Budget) -> Key:
    """The problem's sensors must meet its goal."""
    circuit, question = Circuit(problem.model, problem.sensors), problem.question
    spaces = TrapSpaces(circuit, budget, fixed_points=not GOALS[question.goal].may_oscillate)
    with suppress(OutOfTimeError), budget.at_most(_WORK):
        targets = question.targets or problem.model.nodes
        inputs = _inputs_that_matter(spaces, circuit.numbers(targets))
        terms = [
            *map(term_of, circuit.numbers(inputs)),
            *circuit.sensors,
            *map(term_of, circuit.numbers(targets)),
        ]
        found = [values for values, _ in islice(distinct_spaces(spaces, terms), MAX_KEY_ROWS + 1)]
        if len(found) > MAX_KEY_ROWS:
            return Key(is_too_long=True)
        highest = problem.model.highest
        levels = Levels([*map(highest, inputs), *circuit.sensor_levels.highest, *map(highest, targets)])
        rows = sorted((tuple(map(fate_value, levels.ranges(row))) for row in found), key=str)
        return Key(tuple(inputs), tuple(circuit.sensor_names), targets, tuple(rows))
    return Key(is_unfinished=True)


def _inputs_that_matter(spaces: TrapSpaces, targets: Collection[int]) -> list[str]:
    """Drop each input without which the markers still tell the fates apart."""
    needed = list(spaces.circuit.model.inputs)
    if needed:
        pairs = SpacePairs(spaces, targets)
        for name in needed[:]:
            if not pairs.find((), spaces.circuit.numbers(other for other in needed if other != name)):
                needed.remove(name)
    return needed


def confuses_attractors(problem: Problem, budget: Budget) -> bool:
    """Say whether the sensors are found to miss the goal `attractor`.

    False may mean that it took too long.
    """
    question = replace(problem.question, goal="attractor")
    with suppress(OutOfTimeError), budget.at_most(_WORK):
        return isinstance(
            goal_of(Circuit(problem.model, problem.sensors), question, budget).decide(()), BlindPair
        )
    return False
