"""Show cheaply that a set of sensors fails, with blind pairs that differ on few nodes."""

from __future__ import annotations

from collections.abc import Collection

from bnsense.exact.blind import Blind
from bnsense.exact.decide import SHORT_WINDOW, agreeing, window_of
from bnsense.exact.hunt import Hunter
from bnsense.exact.probe import Probe
from bnsense.logic.budget import Budget
from bnsense.network.circuit import Circuit
from bnsense.network.network import Question

_SHORT_LOOP = 8


class Refuter:
    """Keeps one probe for each kind and length of blind pair that has turned up. Failing proves nothing."""

    def __init__(
        self,
        circuit: Circuit,
        question: Question,
        forced: Collection[int],
        candidates: Collection[int],
        budget: Budget,
    ) -> None:
        self._circuit, self._question, self._budget = circuit, question, budget
        self._forced, self._candidates = frozenset(forced), candidates
        self._lags = agreeing(circuit, question, forced)
        self._hunter = Hunter(circuit, budget, sorted(candidates))
        self._probes: dict[tuple[str, int], Probe] = {}
        window = window_of(question)
        self._hunts = question.goal == "current" and window > SHORT_WINDOW
        if window <= SHORT_WINDOW:
            self._probe("late", int(window) + 1)
        else:
            self._probe("merge" if question.goal == "initial" else "loop", 1)

    def refute(self, measured: Collection[int]) -> list[Blind]:
        for probe in self._probes.values():
            if blind := probe.find(measured):
                return [self._shrunk(blind, measured)]
        found: list[Blind] = []
        if self._hunts:
            with self._budget.at_most(1200 * self._circuit.step_work):
                found = self._hunter.anywhere(self._forced.union(measured))
        return [self._shrunk(found[0], measured), *found[1:]] if found else []

    def learn_from(self, missed: Blind, measured: Collection[int]) -> Blind:
        """Shrink a pair that `refute` did not find, and try harder for its like from now on."""
        if probe := self._probes.get((missed.kind, len(missed.inputs))):
            probe.effort *= 2
        return self._shrunk(missed, measured)

    def _shrunk(self, blind: Blind, measured: Collection[int]) -> Blind:
        if blind.kind != "loop" or len(blind.inputs) <= _SHORT_LOOP:
            return self._probe(blind.kind, len(blind.inputs)).shrunk(blind, self._candidates)
        nearby: list[Blind] = []
        with self._budget.at_most(self._circuit.step_work * (600 + 12 * len(blind.inputs))):
            nearby = self._hunter.near(blind, self._forced.union(measured))
        return (
            self._shrunk(nearby[0], measured)
            if nearby and len(nearby[0].differing) < len(blind.differing)
            else blind
        )

    def _probe(self, kind: str, steps: int) -> Probe:
        if (kind, steps) not in self._probes:
            with self._budget.in_full():
                probe = Probe(self._circuit, self._question.goal, kind, steps, self._lags, self._budget)
            self._probes = dict(
                sorted({**self._probes, (kind, steps): probe}.items(), key=lambda item: item[0][1])
            )
        return self._probes[kind, steps]
