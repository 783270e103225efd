"""Parts of a search that take turns. Work is counted, not timed, so the turns are the same everywhere."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from bnsense.logic.solvers.budget import Budget

FIRST_TURN = 800_000
"""Most published models are done within the first turn, of about a second."""
SHARE = 1 / 4
"""A later turn is this share of its side's work so far, if that is more, so that a step which cannot be
resumed comes to an end."""
# Work since a side's last gain counts this many times more. For the bound that is less, since one long
# decision without any gain on the way may end the whole search.
IDLE_WEIGHT_OF_THE_BOUND, IDLE_WEIGHT_OF_THE_DESIGN = 1.5, 4


@dataclass
class Side:
    """The work on one bound. `advance` does about so much of it, and `state` changes with each gain."""

    advance: Callable[[int], None]
    state: Callable[[], object]
    idle_weight: float
    work: int = 0
    idle_work: int = 0

    @property
    def burden(self) -> float:
        """The work so far, with that since the last gain counted again."""
        return self.work + self.idle_weight * self.idle_work

    def take_turn(self, budget: Budget) -> None:
        """Do the next turn's work."""
        before, started = self.state(), budget.spent
        self.advance(max(FIRST_TURN, int(self.work * SHARE)))
        work = budget.spent - started
        self.work += work
        if self.state() == before:
            self.idle_work += work
        else:
            self.idle_work = 0
