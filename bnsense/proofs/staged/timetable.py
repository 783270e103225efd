"""From which step on each node agrees, by a chain of lemmas. The longest chain gives the horizon."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from bnsense.logic.solvers.bitsets import members


class Span(NamedTuple):
    """The steps before and after some step."""

    past: int
    future: int


class Lemma(NamedTuple):
    """A node agrees at step t if the premises do throughout the `window` around t."""

    node: int
    premises: int
    window: Span


def horizon_of(sensors: int, lemmas: Iterable[Lemma], needed: int) -> int:
    """Apply the lemmas in order of the steps that they need, as in Knuth's form of Dijkstra's algorithm.

    A node agrees at each step that has its margin of readings before and after it.
    """
    margins, known = dict.fromkeys(members(sensors), Span(0, 0)), sensors
    # A lemma waits for one of its premises at a time, so that no lemma is looked at in vain.
    due, waiting_for, ready = list(lemmas), defaultdict(list), list[tuple[int, Span, int]]()
    while needed & ~known:
        for lemma in due:
            if missing := lemma.premises & ~known:
                waiting_for[missing.bit_length() - 1].append(lemma)
            elif lemma.node not in margins:
                past, future = _widest(map(margins.__getitem__, members(lemma.premises)))
                margin = Span(past + lemma.window.past, max(future + lemma.window.future, 0))
                heapq.heappush(ready, (sum(margin), margin, lemma.node))
        _, margin, node = heapq.heappop(ready)
        margins.setdefault(node, margin)
        known, due = known | 1 << node, waiting_for.pop(node, [])
    return sum(_widest(map(margins.__getitem__, members(needed))))


def _widest(margins: Iterable[Span]) -> Span:
    return Span(*map(max, zip(Span(0, 0), *margins)))
