"""Show cheaply that a set of sensors fails, with blind pairs that differ on few nodes.

Each form of blind pair has a solver of its own, which serves every set of sensors (`pair_finder.py`).
"""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial

from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.budget import Budget
from bnsense.network.circuit import Circuit
from bnsense.proofs.blind_pair import BlindPair, Decision, Form, PairSource, Proof, RequiredDifference
from bnsense.proofs.pair_finder import WORK_TO_SHRINK, PairFinder
from bnsense.proofs.random_simulation import RandomSimulation
from bnsense.proofs.self_composition import SelfComposition

# A longer loop is too dear to shrink with a solver, and is shrunk by simulation.
_SHORT_LOOP = 8
# Simulated steps to find a loop, and as many more for each step of a known loop that it is to be near.
_STEPS_TO_FIND, _ROUNDS_TO_SHRINK = 1200, 12
# The runs may swap, so these two lengths find the loops of 1, 2, 3, 4, 6, 8 and 12 steps.
_LONGER_LOOPS = Form("loop", 4), Form("loop", 6)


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
        self._latest: dict[Form, BlindPair] = {}
        self._failed_with: dict[Form, frozenset[int]] = {}
        """The sensors under which each solver last found nothing. More of them would be no easier."""
        started = budget.spent
        self._finder(first_form)
        self.work_for_the_first = budget.spent - started
        """The work that it took to encode the first form."""

    def find(self, measured: Collection[int]) -> list[BlindPair]:
        """Ask the solvers for a blind pair, and then try simulation."""
        return self.by_solvers(measured) or self.by_simulation(measured)

    def by_solvers(self, measured: Collection[int]) -> list[BlindPair]:
        """Ask each solver in turn for a blind pair, the shortest forms first."""
        for form, finder in self._finders.items():
            if form in self._failed_with and self._failed_with[form].issubset(measured):
                continue
            if blind := finder.find(measured):
                self._latest[form] = blind
                return [finder.shrunk(blind, self._candidates)]
            self._failed_with[form] = frozenset(measured)
        return []

    @property
    def work_to_simulate(self) -> int:
        """The most work that one simulation takes."""
        return _STEPS_TO_FIND * self._circuit.step_work

    def by_simulation(self, measured: Collection[int]) -> list[BlindPair]:
        """Look for loops of any length, if this source `simulates`."""
        if not self._simulates:
            return []
        simulate = partial(self._simulation.anywhere, self._forced.union(measured))
        found = self._budget.attempt(self.work_to_simulate, simulate)
        return [self._shrunk(found[0], measured), *found[1:]] if found else []

    def try_harder(self) -> None:
        """Add a solver for the next length of loop."""
        missing = [form for form in _LONGER_LOOPS if form not in self._finders]
        if self._simulates and missing:
            self._finder(missing[0])

    def learn_from(self, missed: BlindPair, measured: Collection[int]) -> BlindPair:
        """Shrink the pair, and try harder for its like from now on."""
        if finder := self._finders.get(missed.form):
            finder.effort *= 2
        return self._shrunk(missed, measured)

    def _shrunk(self, blind: BlindPair, measured: Collection[int]) -> BlindPair:
        steps = len(blind.inputs)
        if blind.kind != "loop" or steps <= _SHORT_LOOP:
            finder = self._finder(blind.form)
            self._failed_with.pop(blind.form, None)
            finder.start_from(blind)
            return finder.shrunk(blind, self._candidates)
        work = self._circuit.step_work * (_STEPS_TO_FIND + _ROUNDS_TO_SHRINK * steps)
        nearby = self._budget.attempt(
            work, lambda: self._simulation.near(blind, self._forced.union(measured))
        )
        if nearby and len(nearby[0].differing) < len(blind.differing):
            return self._shrunk(nearby[0], measured)
        return blind

    def _finder(self, form: Form) -> PairFinder:
        if form not in self._finders:
            with self._budget.unmetered():
                self._finders[form] = finder = PairFinder(self._unrolled(form), form)
                shorter = [
                    earlier
                    for earlier in self._latest
                    if earlier.kind == "loop" and not form.steps % earlier.steps
                ]
                if shorter and form.kind == "loop":
                    blind = self._latest[max(shorter)]
                    finder.start_from(replace(blind, inputs=blind.inputs * (form.steps // len(blind.inputs))))
            self._finders = dict(sorted(self._finders.items(), key=lambda item: item[0].steps))
        return self._finders[form]


class OneQuery(Decision):
    """Decides a goal whose blind pairs are all of one form. If there is none, the `proof` holds."""

    def __init__(
        self, unrolled: Callable[[], SelfComposition], form: Form, proof: Proof, budget: Budget
    ) -> None:
        self._unrolled, self._form, self._proof, self._budget = unrolled, form, proof, budget

    @cached_property
    def _pair(self) -> SelfComposition:
        with self._budget.unmetered():
            return self._unrolled()

    def reach(self) -> Proof | BlindPair:
        """Ask the solver once for a blind pair, and return the proof if there is none."""
        if self._pair.formula.solve():
            return self._pair.blind(*self._form)
        return self._proof


def shrunk(
    blind: BlindPair,
    candidates: Collection[int],
    find: Callable[[Collection[int]], BlindPair | None],
    budget: Budget,
) -> BlindPair:
    """Measure all candidates on which the pair agrees, and try the others in turn."""
    end = budget.spent + WORK_TO_SHRINK
    others = set(candidates) - blind.differing
    suspects = sorted(blind.differing.intersection(candidates))
    if len(suspects) < 2:
        return blind
    for node in suspects:
        if node in blind.differing and budget.spent < end and (smaller := find(others | {node})):
            blind = smaller
            others.update(set(suspects) - blind.differing)
    return blind


def unrolled_form(
    circuit: Circuit,
    lags: Mapping[int, int],
    wanted: RequiredDifference,
    budget: Budget,
    form: Form,
    *,
    may_swap: bool = True,
    inputs: Sequence[Sequence[int]] = (),
) -> SelfComposition:
    """Encode the blind pairs of one form. `lags` are the nodes that every design reveals.

    A loop differs on a target at its start, whichever step is wanted, since it can start anywhere.
    """
    ends_apart = wanted.step != 0 and form.kind != "loop"
    last = form.steps
    if form.kind == "late" or ends_apart:
        last -= 1
    window = last if form.kind == "late" else math.inf
    apart_at_the_start = None if ends_apart else wanted.targets
    # One round of eliminating variables can take seconds in a large network, and no budget sees it.
    formula = Encoding(budget, expects_solutions=form.kind != "late", eliminates=False)
    pair = SelfComposition(circuit, lags, formula, window, apart_at_the_start, inputs)
    pair.advance_to(last)
    conditions = []
    if ends_apart and form.kind == "late":
        conditions += pair.apart_one_way(wanted.targets)
    elif ends_apart:
        conditions += pair.apart(wanted.targets)
    if form.kind == "merge":
        conditions += pair.merged()
    elif form.kind != "late":
        conditions += pair.looped(may_swap, form.loop)
    for condition in conditions:
        pair.formula.add([condition])
    return pair
