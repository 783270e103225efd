"""Blind pairs under a step limit: by the direct query, or by the search for loops, whichever is cheaper.

The direct query unrolls two copies of the network up to the limit. Every blind pair satisfies it, so it also
proves that sensors suffice, and says which of them the proof needs. But it grows hard with the number of
steps. A pair that loops or merges is blind under any limit, and its formula is small, but finding none proves
nothing.

So the work of each method is counted, and the one that has lately given answers most cheaply is asked first.
A method is not started before the others have done as much work as its start will take.

A follows B, and B keeps its value. Within one step, the sensor on B (number 1) is all that is needed:

>>> from bnsense.logic.parser import parse
>>> from bnsense.network.circuit import Circuit
>>> from bnsense.network.model import Model
>>> from bnsense.proofs.blind_pair import RequiredDifference
>>> from bnsense.proofs.refutation import unrolled_form
>>> circuit, budget = Circuit(Model("example", {"A": parse("B"), "B": parse("B")}), (), Budget()), Budget()
>>> unrolled = partial(unrolled_form, circuit, {}, RequiredDifference(step=-1), budget)
>>> query = DirectQuery(unrolled, 1, [0, 1], budget)
>>> query.find([1]), query.sufficient_part([0, 1])
([], (frozenset({1}), Proof(horizon=1, at_least=0)))
"""

from __future__ import annotations

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property, partial

from bnsense.logic.solvers.bitsets import Nodes
from bnsense.logic.solvers.budget import Budget
from bnsense.proofs.blind_pair import BlindPair, Form, PairSource, Proof
from bnsense.proofs.pair_finder import PairFinder
from bnsense.proofs.refutation import Refutation
from bnsense.proofs.self_composition import SelfComposition

# A direct query may take this many times the work of an easy one. That grows whenever one is cut off.
_FIRST_PATIENCE, _GROWTH = 4, 1.25
# A method sits out while more than this share of all work has gone to its queries that gave no answer.
_MOST_WASTE = 1 / 3
# A method that has not been needed is tried all the same, once that adds no more than this share of all work.
_SHARE_FOR_A_TRY = 1 / 6
# A query that takes more work to encode fills hundreds of megabytes. It waits for a pair that only it can
# shrink.
_LARGEST_QUERY = 5_000_000


class DirectQuery(PairSource):
    """Finds the pairs that are blind up to the step `last`. Its solver is built when it is first asked."""

    def __init__(
        self,
        unrolled: Callable[[Form], SelfComposition],
        last: int,
        candidates: Collection[int],
        budget: Budget,
    ) -> None:
        self._unrolled, self._candidates, self._budget = unrolled, candidates, budget
        self.form = Form("late", last + 1)
        self._patience: float = _FIRST_PATIENCE
        self._sufficient: Nodes | None = None

    @cached_property
    def _finder(self) -> PairFinder:
        with self._budget.unmetered():
            return PairFinder(self._unrolled(self.form), self.form)

    def find(self, measured: Collection[int]) -> list[BlindPair]:
        """Return a shrunk pair, unless there is none or it is too hard to find for now."""
        if self.sufficient_part(measured):
            return []
        finder = self._finder
        has_a_pair = self._budget.attempt(
            self._patience * finder.effort, partial(finder.has_a_pair, measured)
        )
        if has_a_pair:
            return [finder.shrunk(finder.last_pair(), self._candidates)]
        if has_a_pair is None:
            self._patience *= _GROWTH
        else:
            self._sufficient = finder.needed_sensors()
        return []

    def sufficient_part(self, measured: Collection[int]) -> tuple[Nodes, Proof] | None:
        """Return the sensors that the last proof needed, if they are among these."""
        if self._sufficient is None or not self._sufficient.issubset(measured):
            return None
        return self._sufficient, Proof(self.form.steps - 1)

    def learn_from(self, missed: BlindPair, measured: Collection[int]) -> BlindPair:
        """Shrink a pair that is blind up to the limit."""
        self._finder.start_from(missed)
        return self._finder.shrunk(missed, self._candidates)


@dataclass
class _Method:
    """One way to find pairs, with the work that its first query should take, and that others have taken."""

    find: Callable[[Collection[int]], list[BlindPair]]
    work_to_start: float
    last_answer: float | None = None
    """The work for each answer of the last query that gave any."""
    since_then: int = 0
    wasted: int = 0

    def price(self, all_work: int) -> float:
        """Estimate the work for the next answer."""
        if self.last_answer is not None or self.since_then:
            return (self.last_answer or 0) + self.since_then
        is_worth_a_try = self.work_to_start <= _SHARE_FOR_A_TRY * all_work
        return 0 if is_worth_a_try else self.work_to_start

    def note(self, work: int, answers: int) -> None:
        """Take the outcome of a query."""
        if answers:
            self.last_answer, self.since_then = work / answers, 0
        else:
            self.since_then += work
            self.wasted += work


class CheapestFirst(PairSource):
    """Asks `loops` and the `direct` query in the order of the work that each has taken for an answer."""

    def __init__(self, loops: Refutation, direct: DirectQuery, budget: Budget) -> None:
        self._loops, self._direct, self._budget = loops, direct, budget
        # The first form of `loops` has one step.
        work_to_encode = (direct.form.steps - 1) * loops.work_for_the_first
        self._by_query = _Method(
            direct.find, work_to_encode if work_to_encode <= _LARGEST_QUERY else math.inf
        )
        self._methods = [
            _Method(loops.by_solvers, 0),
            self._by_query,
            _Method(loops.by_simulation, loops.work_to_simulate),
        ]

    def find(self, measured: Collection[int]) -> list[BlindPair]:
        """Go on until a method gives pairs, or proves that there are none."""
        for method in sorted(self._methods, key=lambda method: method.price(self._budget.spent)):
            if self.sufficient_part(measured):
                break
            if self._is_due(method) and (found := self._asked(method, measured)):
                return found
        return []

    def _is_due(self, method: _Method) -> bool:
        all_work = self._budget.spent
        return method.work_to_start <= all_work and method.wasted <= _MOST_WASTE * all_work

    def _asked(self, method: _Method, measured: Collection[int]) -> list[BlindPair]:
        started = self._budget.spent
        found = method.find(measured)
        has_a_proof = self.sufficient_part(measured) is not None
        method.note(self._budget.spent - started, answers=len(found) or int(has_a_proof))
        return found

    def sufficient_part(self, measured: Collection[int]) -> tuple[Nodes, Proof] | None:
        """Only the direct query proves anything."""
        return self._direct.sufficient_part(measured)

    def try_harder(self) -> None:
        """Look for longer loops."""
        self._loops.try_harder()

    def learn_from(self, missed: BlindPair, measured: Collection[int]) -> BlindPair:
        """Shrink a pair in the solver for its form."""
        if missed.form != self._direct.form:
            return self._loops.learn_from(missed, measured)
        self._by_query.work_to_start = 0
        return self._direct.learn_from(missed, measured)
