"""What a goal hands to the search: a proof, or a source of blind pairs."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Protocol

from bnsense.proofs.blind_pair import BlindPair
from bnsense.solvers import Nodes


@dataclass(frozen=True, slots=True)
class Proof:
    """The goal is met with this horizon, and with none below `at_least`."""

    horizon: int
    at_least: int = 0


class Decision(ABC):
    """Settles one set of sensors. If an allowance ends first, a later call of `reach` goes on from there."""

    @abstractmethod
    def reach(self) -> Proof | BlindPair: ...

    def blame(self) -> Counter[int]:
        """Say how much each unmeasured node stands in the way of a proof, if the decision can tell."""
        return Counter()


class PairSource:
    """Finds blind pairs cheaply, for one set of sensors after another. Finding none proves nothing."""

    def find(self, measured: Collection[int]) -> list[BlindPair]:
        return []

    def find_near(self, node: int, measured: Collection[int]) -> BlindPair | None:
        """Look again at a set that `find` has passed, for a pair that differs only around this node."""
        return None

    def learn_from(self, missed: BlindPair, measured: Collection[int]) -> BlindPair:
        """Take a pair that `find` missed, and return one that differs on as few nodes as can be found."""
        return missed


class Improver(Protocol):
    """Makes a design cheaper. If an allowance ends first, a later call goes on from there."""

    is_exhausted: bool

    def next_design(self, best: Nodes, hint: Callable[[], Nodes]) -> tuple[Nodes, Proof] | None:
        """Return a valid design that may be cheaper than `best`, or None if it has nothing more to try.

        `hint` gives a cheap set that meets all blind pairs so far.
        """
