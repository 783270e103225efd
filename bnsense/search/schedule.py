"""Share the work between the lower bound and the design: a side that gains gets more than one that stalls."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from bnsense.solvers.budget import Budget

# Most published models are done within the first turn, of about a second.
FIRST_TURN = 800_000
# A later turn is this share of its side's work so far, if that is more, so that a step which cannot be
# resumed comes to an end. Each chore after a turn gets the same share of it.
SHARE = 1 / 4
# Work since a side's last gain counts this many times more.
_WEIGHT_OF_IDLE_WORK = 4
# With fewer sensors than this between the bounds, a proof may be near, and the design gets ever less work.
_WIDE_GAP = 10


@dataclass
class Side:
    """The work on one bound. `advance` does about so much of it, and `state` changes with each gain."""

    advance: Callable[[int], None]
    state: Callable[[], float]
    work: int = 0
    idle_work: int = 0

    @property
    def burden(self) -> int:
        return self.work + _WEIGHT_OF_IDLE_WORK * self.idle_work

    def take_turn(self, budget: Budget) -> None:
        before, started = self.state(), budget.spent
        self.advance(max(FIRST_TURN, int(self.work * SHARE)))
        self.work += budget.spent - started
        self.idle_work = 0 if self.state() != before else self.idle_work + budget.spent - started


def next_side(bound: Side, design: Side, gap: float) -> Side:
    """Return the side with the lesser burden. `gap` counts the sensors between the two bounds."""
    return design if design.burden < bound.burden * min(1, gap / _WIDE_GAP) ** 2 else bound
