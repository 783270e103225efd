"""Run the search for the fewest sensors, and answer with a design in the model's own names.

If no design meets the constraints, the answer says which forbidden nodes, or how many steps, would help.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace

from bnsense.logic.solvers.bitsets import Nodes
from bnsense.logic.solvers.budget import OPTIONAL_WORK, OutOfTimeError, Stopped
from bnsense.network.fates import Recognition
from bnsense.network.results import Design, Remedy, ShorterDesign
from bnsense.network.sensors import node_sensor
from bnsense.proofs.blind_pair import BlindPair
from bnsense.search import Progress
from bnsense.search.compiled import CompiledProblem
from bnsense.search.implicit_hitting_set import SHORT_HORIZON, Search
from bnsense.search.prices import Prices
from bnsense.search.remedies import blind_to_every_node, remedy

# Looking for a shorter design of the same cost gets a third of a second, and a part of the work so far.
_WORK_FOR_SHORTER, _SHARE_FOR_SHORTER = 300_000, 1 / 10


class FewestSensors:
    """One search for the cheapest sensors, where the inputs are not for it to choose."""

    def __init__(self, compiled: CompiledProblem) -> None:
        self._compiled, self._goal = compiled, compiled.goal
        self._prices = Prices(compiled.circuit, compiled.question)
        self.search = Search(self._goal, self._prices.weights)
        self._others: list[Nodes] = []
        self._has_all_others = False
        self._may_lapse = compiled.question.may_lapse
        self._horizon_of_others = 0

    def start_from(self, longer: FewestSensors, shorter: FewestSensors) -> None:
        """Take what the searches with more steps and with fewer have found, as far as it holds here."""
        if not self._may_lapse:
            self.search.learn_from_longer(longer.search)
            self.search.learn_from_shorter(shorter.search)

    def search_ahead(self, longer: Iterable[FewestSensors], share: float) -> None:
        """Learn from some searches with more steps, and search for a share of the time. `design` goes on."""
        for other in longer:
            self.search.learn_from_longer(other.search)
        with suppress(OutOfTimeError):
            if self.search.start() is None:
                self.search.try_to_close(share)

    def design(
        self,
        alternatives: int = 0,
        progress: Progress | None = None,
        *,
        shortest: bool = True,
        agreement: Mapping[str, float | None] | None = None,
        with_remedy: bool = True,
    ) -> Design:
        """Return the best design that the budget allows. Only a proof makes it optimal."""
        goal, search = self._goal, self.search
        if progress:
            search.on_progress = lambda: progress(self._prices.cost(search.lower_bound), self._cost())
        with suppress(OutOfTimeError):
            if blind := search.start():
                return self._impossible(blind, with_remedy)
            is_finished = search.close_or_improve()
            stopped = goal.budget.stopped or "timeout"
            assert search.best is not None
            # The way to the least horizon depends on the time that is left, so its work must decide nothing.
            with goal.budget.uncounted():
                search.proof = goal.least_horizon(search.best, search.proof)
            if not is_finished:
                return self._answer(stopped)
            if search.proof.at_least < search.proof.horizon:
                goal.budget.check()
            if shortest and goal.horizons_vary and not self._may_lapse:
                goal.budget.attempt(_WORK_FOR_SHORTER + goal.budget.spent * _SHARE_FOR_SHORTER, self._shorten)
            if agreement:
                self._prefer(agreement)
            if alternatives:
                self._list_others(search.best, alternatives)
            return self._answer(stopped=None)
        return self._answer(goal.budget.stopped)

    def _impossible(self, blind: BlindPair, with_remedy: bool) -> Design:
        """Answer with a pair that stays blind, even if every allowed node is measured."""
        goal, cuts = self._goal, self._goal.budget.cuts
        found = None
        if hopeless := blind_to_every_node(goal):
            blind, found = hopeless, Remedy()
        elif with_remedy:
            found = remedy(self._compiled, self._prices.weights, blind)
        design = Design(goal.question.goal, "exact", None, witness=blind.witness(goal.circuit), remedy=found)
        return replace(design, stopped=goal.budget.stopped_since(cuts))

    def _shorten(self) -> None:
        """Among the optima, look for one with a shorter horizon."""
        search = self.search
        while search.best and search.proof.at_least == search.proof.horizon > 0:
            sooner = self._compiled.asking(max_steps=search.proof.horizon - 1).goal
            found = Search(sooner, self._prices.weights).as_cheap_as(search)
            if found is None:
                return
            search.offer(found[0], sooner.least_horizon(*found))

    def _prefer(self, agreement: Mapping[str, float | None]) -> None:
        """Among the optima, find one whose markers agree best."""
        search = self.search
        finer = Search(self._goal, self._prices.with_ties_broken(agreement))
        finer.take_over(search)
        try:
            finer.close()
        finally:
            search.best, search.proof = finer.best, finer.proof

    def _list_others(self, best: Nodes, most: int) -> None:
        for other, proof in self.search.others(self._prices.dearer_than(self.search.weight(best))):
            if len(self._others) == most:
                return
            if self._goal.question.stimulus:
                horizon = self._goal.least_horizon(other, proof, OPTIONAL_WORK).horizon
                self._horizon_of_others = max(self._horizon_of_others, horizon)
            self._others.append(other)
        self._has_all_others = True

    def _answer(self, stopped: Stopped | None) -> Design:
        goal, search, best = self._goal, self.search, self.search.best
        if best is None:
            return Design(goal.question.goal, "exact", None, stopped=stopped)
        # One protocol is printed, so it must be long enough for every alternative.
        horizon = max(search.proof.horizon, self._horizon_of_others)
        return Design(
            goal.question.goal,
            "exact",
            tuple(map(node_sensor, self._names(best))),
            horizon=horizon,
            cost=self._cost(),
            optimal=self._prices.dearer_than(search.lower_bound) > search.weight(best),
            lower_bound=self._prices.cost(search.lower_bound),
            alternatives=tuple(map(self._names, sorted(self._others, key=sorted))),
            essential=self._names(best.intersection(*self._others)) if self._has_all_others else None,
            stopped=stopped,
            least=search.proof.at_least == horizon,
            horizon_at_least=search.proof.at_least,
            stimulus=goal.question.stimulus[: horizon + 1] or None,
            shorter=self._shorter_than(horizon),
            recognition=Recognition() if goal.question.best_effort else None,
        )

    def _shorter_than(self, horizon: int) -> ShorterDesign | None:
        """If this horizon is too long for an experiment, return a better one that the search has met."""
        assert self.search.short
        nodes, shorter_horizon = self.search.short
        if max(shorter_horizon, SHORT_HORIZON) >= horizon or nodes == self.search.best:
            return None
        return ShorterDesign(
            self._names(nodes), self._prices.cost(self.search.weight(nodes)), shorter_horizon
        )

    def _cost(self) -> int | float:
        return self._prices.cost(self.search.weight(self.search.best or frozenset()))

    def _names(self, nodes: Nodes) -> tuple[str, ...]:
        return self._goal.circuit.components(nodes)
