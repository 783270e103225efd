"""Cheaper designs from a shorter step limit than the one that was asked for.

Sensors that give the current state within some steps also give it within more. The direct query is far easier
for fewer steps, so it finds designs there long before it can at the real limit. Those are seldom optimal, but
they are far cheaper than what the wiring alone gives.

The limits double. Each is taken up once the one below it has given a design, and is left for good once its
pairs seem to allow nothing cheaper than the best design.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping
from functools import partial

from bnsense.logic.solvers.bitsets import Nodes
from bnsense.proofs.blind_pair import Proof
from bnsense.search.goals.goal import Goal
from bnsense.search.learner import Learner
from bnsense.search.turns import IDLE_WEIGHT_OF_THE_DESIGN, Side

# With fewer steps than the first, designs are too dear to help. With more than the last, the query is too
# hard.
_FIRST_LIMIT, _LAST_LIMIT = 5, 40
# With more nodes times steps, one query takes about a second, and a design takes thousands of them.
_LARGEST_UNROLLING = 25_000


class ShorterLimits:
    """Offers its designs to a search, whose `learner` has pairs that are blind under all of these limits."""

    def __init__(
        self,
        goal: Goal,
        weights: Mapping[int, int],
        learner: Learner,
        offer: Callable[[Nodes, Proof], None],
        best_weight: Callable[[], float],
    ) -> None:
        self._goal, self._weights, self._learner = goal, weights, learner
        self._offer, self._best_weight = offer, best_weight
        self._sides: dict[int, Side] = {}
        self._pairs_passed_on: Counter[int] = Counter()
        self._newest: Learner | None = None
        """That of the longest limit, until it has given a design."""
        if goal.may_be_met_sooner:
            self._take_up(_FIRST_LIMIT)

    @property
    def is_exhausted(self) -> bool:
        """Whether no limit is left that may give a cheaper design."""
        return not self._sides

    def state(self) -> tuple[float, int]:
        """Return what changes with each gain. On the way to a limit's first design, each pair is a gain."""
        return self._best_weight(), len(self._newest.pairs) if self._newest else 0

    def take_turn(self) -> None:
        """Work on the limit that has had least work, where work without a gain counts more."""
        min(self._sides.values(), key=lambda side: side.burden).take_turn(self._goal.budget)

    def _take_up(self, limit: int) -> None:
        # A limit that is within a few steps of the real one is not enough easier to repay pairs of its own.
        if limit > _LAST_LIMIT or limit + _FIRST_LIMIT >= self._goal.window:
            return
        if limit * self._goal.circuit.size > _LARGEST_UNROLLING:
            return

        def offer(nodes: Nodes, proof: Proof) -> None:
            self._offer(nodes, proof)
            self._go_beyond(limit, learner)

        source = partial(self._goal.direct_query, limit, (), self._weights)
        learner = Learner(self._goal, self._weights, source, offer)
        self._newest = learner
        work = partial(self._work_on, limit, learner)
        self._sides[limit] = Side(work, self.state, IDLE_WEIGHT_OF_THE_DESIGN)

    def _go_beyond(self, limit: int, learner: Learner) -> None:
        if learner is self._newest:
            self._newest = None
            self._take_up(2 * limit)

    def _work_on(self, limit: int, learner: Learner, turn: int) -> None:
        for blind in self._learner.pairs[self._pairs_passed_on[limit] :]:
            learner.learn(blind)
        self._pairs_passed_on[limit] = len(self._learner.pairs)
        if self._goal.budget.attempt(turn, partial(self._until_done, learner)):
            del self._sides[limit]
            self._go_beyond(limit, learner)

    def _until_done(self, learner: Learner) -> bool:
        while not learner.is_hopeless:
            guess = learner.guess()
            if learner.hitting.weight(guess) >= self._best_weight():
                break
            learner.refutes(guess)
        return True
