"""Decide all six notions, the quick ones first, so that a slow one costs no other its verdict."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import islice

from bnsense.errors import Error
from bnsense.logic.solvers.budget import Budget, OutOfTimeError
from bnsense.messages import Message, Option
from bnsense.network.circuit import Circuit
from bnsense.network.goals import GoalName
from bnsense.network.measurements import Array
from bnsense.network.model import Model
from bnsense.network.problem import MAX_STIMULUS_STEPS, STEPS_FOR_A_STIMULUS, Problem, Question, Stimulus
from bnsense.network.results import NOTIONS, Check, InputSequence
from bnsense.search.compiled import CompiledProblem
from bnsense.search.notions.pair_graph import Automaton, PairGraph, automaton_of
from bnsense.search.notions.sequences import SequenceSearch
from bnsense.search.stimuli.joint_design import JointDesign

# Each search gets this share of the time that is left.
_SHARE = 1 / 2
_ORDER = (
    "each_pair",
    "every_sequence",
    "current_every_sequence",
    "current_one_sequence",
    "one_sequence",
    "each_state",
)
_IMPLIED = {
    "every_sequence": ("one_sequence", "each_state", "each_pair"),
    "one_sequence": ("each_state", "each_pair"),
    "each_state": ("each_pair",),
    "current_every_sequence": ("current_one_sequence",),
}
_GOAL_OF_A_SEQUENCE: dict[str, GoalName] = {"one_sequence": "initial", "current_one_sequence": "current"}
# There are 16 million pairs of this many states, and each setting of the inputs may take a pass over all.
MAX_NODES, MAX_INPUTS = 12, 10


def with_notions(check: Check, compiled: CompiledProblem) -> Check:
    """Add to a check the verdict on each notion, and a sequence where one serves all states."""
    problem, budget = compiled.problem, compiled.budget
    targets, stopped = problem.question.targets, check.stopped
    any_stimulus = Problem(
        problem.model.with_known_inputs("chosen"), problem.sensors, Question(candidates=(), targets=targets)
    )
    chosen = compiled.changed_to(any_stimulus).with_small_rules()
    circuit = chosen.circuit
    notions = _Notions(circuit, circuit.numbers(targets) or list(circuit.nodes), budget)
    verdicts: dict[str, bool | None] = dict.fromkeys(NOTIONS)
    for notion in _ORDER:
        if verdicts[notion] is None or (verdicts[notion] and notion in _GOAL_OF_A_SEQUENCE):
            with suppress(OutOfTimeError), budget.share(_SHARE):
                _record(verdicts, notion, getattr(notions, notion)())
            stopped = budget.stopped or stopped
    sequences = {}
    for notion, goal in _GOAL_OF_A_SEQUENCE.items():
        if found := notions.sequences.get(notion):
            with budget.share(_SHARE):
                sequences[notion] = _shortest(found, chosen.asking(goal=goal))
            stopped = budget.stopped or stopped
    return replace(check, notions=verdicts, sequences=sequences, stopped=stopped)


def _record(verdicts: dict[str, bool | None], notion: str, holds: bool) -> None:
    """Note a verdict, and all that follow from it."""
    if holds:
        decided = list(_IMPLIED.get(notion, ()))
    else:
        decided = [stronger for stronger, implied in _IMPLIED.items() if notion in implied]
    for each in (notion, *decided):
        verdicts[each] = holds


def _shortest(found: Stimulus, compiled: CompiledProblem) -> InputSequence:
    """Ask the solver for a shortest sequence, within limits that double up to the one that is known."""
    longest, steps = min(len(found) - 1, MAX_STIMULUS_STEPS), STEPS_FOR_A_STIMULUS
    while True:
        design = JointDesign(compiled.asking(max_steps=min(steps, longest))).shortest()
        if design.stimulus:
            return InputSequence(design.stimulus, design.least)
        if not design.witness or steps >= longest:
            return InputSequence(found, False)
        steps *= 2


class _Notions:
    """One method for each notion. `sequences` keeps those that were found to serve all states."""

    def __init__(self, circuit: Circuit, targets: list[int], budget: Budget) -> None:
        self._circuit, self._targets, self._budget = circuit, targets, budget
        self.sequences: dict[str, Stimulus | None] = {}

    @cached_property
    def _automaton(self) -> Automaton:
        return automaton_of(self._circuit, self._targets, self._budget)

    @cached_property
    def _graph(self) -> PairGraph:
        return PairGraph(self._automaton, self._budget)

    @cached_property
    def _separable(self) -> Array:
        return self._graph.separable()

    @cached_property
    def _for_the_start(self) -> SequenceSearch:
        return SequenceSearch(self._automaton, self._separable, False, self._budget)

    def every_sequence(self) -> bool:
        return not (self._graph.blind_for_ever() & self._graph.differing).any()

    def one_sequence(self) -> bool:
        self.sequences["one_sequence"] = found = self._for_the_start.for_all_states()
        return found is not None

    def each_state(self) -> bool:
        return all(map(self._for_the_start.for_one_state, range(len(self._automaton.answer))))

    def each_pair(self) -> bool:
        return not (self._graph.differing & ~self._separable).any()

    def current_every_sequence(self) -> bool:
        return not (self._graph.blind_at_any_time() & self._graph.differing).any()

    def current_one_sequence(self) -> bool:
        homing = self._graph.homing()
        if not homing.all():
            return False
        search = SequenceSearch(self._automaton, homing, True, self._budget)
        self.sequences["current_one_sequence"] = found = search.for_all_states()
        return found is not None


def check_size(model: Model) -> None:
    """Refuse a model that has too many states or inputs for all its pairs of states to be listed."""
    kinds = (model.nodes, MAX_NODES, "nodes", "states"), (model.inputs, MAX_INPUTS, "inputs", "settings")
    for names, most, kind, values in kinds:
        if math.prod(model.highest(name) + 1 for name in islice(names, most + 1)) > 2**most:
            size = f"{len(names):,} {kind}"
            if len(names) <= most:
                size += " with levels"
            cause = Message(
                Option("notions", True),
                f" has a limit of {most} {kind}, or {2**most:,} {values}, and this model has {size}",
            )
            hint = Message(
                "at any size, check without it for every sequence, and with ",
                Option("input_mode", "chosen"),
                " for one",
            )
            raise Error(cause, hint=hint)
