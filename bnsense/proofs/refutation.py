"""Show cheaply that a set of sensors fails, with blind pairs that differ on few nodes."""

from __future__ import annotations

from collections.abc import Callable, Collection
from functools import partial

from bnsense.network.circuit import Circuit
from bnsense.proofs.blind_pair import BlindPair, Form
from bnsense.proofs.evidence import PairSource
from bnsense.proofs.pair_finder import PairFinder
from bnsense.proofs.random_simulation import RandomSimulation
from bnsense.proofs.self_composition import SelfComposition
from bnsense.solvers.budget import Budget

# A longer loop is too dear to shrink with a solver, and is shrunk by simulation.
_SHORT_LOOP = 8
# Simulated steps to find a loop from random states, and to find one near a known loop, for each of its steps.
_STEPS_TO_FIND, _STEPS_TO_SHRINK, _ROUNDS_TO_SHRINK = 1200, 600, 12


class Refutation(PairSource):
    """A `PairSource` that keeps one solver for each form of blind pair that has turned up.

    `unrolled` encodes the pairs of a form. With `simulates`, loops are also sought by random simulation.
    """

    def __init__(
        self,
        circuit: Circuit,
        unrolled: Callable[[Form], SelfComposition],
        first_form: Form,
        forced: Collection[int],
        candidates: Collection[int],
        budget: Budget,
        targets: frozenset[int] | None,
        simulates: bool = False,
    ) -> None:
        self._circuit, self._unrolled, self._budget = circuit, unrolled, budget
        self._forced, self._candidates, self._simulates = frozenset(forced), candidates, simulates
        self._simulation = RandomSimulation(circuit, budget, sorted(candidates), targets)
        self._finders: dict[Form, PairFinder] = {}
        self._failed_with: dict[Form, frozenset[int]] = {}
        """The sensors under which each solver last found nothing. More of them would be no easier."""
        self._finder(first_form)

    def find(self, measured: Collection[int]) -> list[BlindPair]:
        for form, finder in self._finders.items():
            if form in self._failed_with and self._failed_with[form].issubset(measured):
                continue
            if blind := finder.find(measured):
                return [self._shrunk(blind, measured)]
            self._failed_with[form] = frozenset(measured)
        if not self._simulates:
            return []
        simulate = partial(self._simulation.anywhere, self._forced.union(measured))
        found = self._budget.attempt(_STEPS_TO_FIND * self._circuit.step_work, simulate)
        return [self._shrunk(found[0], measured), *found[1:]] if found else []

    def learn_from(self, missed: BlindPair, measured: Collection[int]) -> BlindPair:
        """Shrink the pair, and try harder for its like from now on."""
        if finder := self._finders.get(missed.form):
            finder.effort *= 2
            self._failed_with.pop(missed.form, None)
        return self._shrunk(missed, measured)

    def _shrunk(self, blind: BlindPair, measured: Collection[int]) -> BlindPair:
        steps = len(blind.inputs)
        if blind.kind != "loop" or steps <= _SHORT_LOOP:
            return self._finder(blind.form).shrunk(blind, self._candidates)
        work = self._circuit.step_work * (_STEPS_TO_SHRINK + _ROUNDS_TO_SHRINK * steps)
        nearby = self._budget.attempt(
            work, lambda: self._simulation.near(blind, self._forced.union(measured))
        )
        if nearby and len(nearby[0].differing) < len(blind.differing):
            return self._shrunk(nearby[0], measured)
        return blind

    def _finder(self, form: Form) -> PairFinder:
        if form not in self._finders:
            with self._budget.unmetered():
                self._finders[form] = PairFinder(self._unrolled(form), form)
            self._finders = dict(sorted(self._finders.items(), key=lambda item: item[0].steps))
        return self._finders[form]
