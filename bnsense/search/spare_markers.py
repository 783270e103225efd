"""Let the search learn all that one pair of attractors says about spare markers.

A pair that is owed k markers among some nodes needs one of them however k - 1 are taken away. So it gives
many sets that a panel must meet, where a solver reports only the one that the panel at hand has missed.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import combinations

from bnsense.logic.solvers.bitsets import Nodes
from bnsense.network.circuit import Circuit
from bnsense.proofs.blind_pair import BlindPair, PairSource
from bnsense.proofs.trap_spaces.space_pairs import TrapPair

# A pair that has more sets than these gives one at a time, whenever a panel falls short of it.
_MOST_SETS_AT_ONCE = 12


class RememberedPairs(PairSource):
    """Asks another source only if a panel has enough markers for every pair that is known."""

    def __init__(self, source: PairSource, circuit: Circuit, candidates: Collection[int]) -> None:
        self._source, self._circuit, self._candidates = source, circuit, frozenset(candidates)
        self._pairs: dict[Nodes, TrapPair] = {}

    def find(self, measured: Collection[int]) -> list[BlindPair]:
        """Return each pair of which the panel falls short, once for each set that it gives."""
        if missed := list(self._missed_by(measured)):
            return missed
        for pair in self._source.find(measured):
            self._remember(pair)
        return list(self._missed_by(measured))

    def learn_from(self, missed: BlindPair, measured: Collection[int]) -> BlindPair:
        """Shrink the pair, and remember it."""
        pair = self._source.learn_from(missed, measured)
        self._remember(pair)
        return pair

    def _remember(self, pair: BlindPair) -> None:
        assert isinstance(pair, TrapPair)
        nodes = self._candidates.intersection(self._circuit.whole(pair.differing | pair.told_by))
        if nodes not in self._pairs or self._pairs[nodes].owed < pair.owed:
            self._pairs[nodes] = pair

    def _missed_by(self, measured: Collection[int]) -> Iterator[BlindPair]:
        for nodes, pair in self._pairs.items():
            taken = nodes.intersection(measured)
            if len(taken) >= pair.owed:
                continue
            failing: list[Collection[int]] = [taken]
            if math.comb(len(nodes), pair.owed - 1) <= _MOST_SETS_AT_ONCE:
                failing = list(combinations(sorted(nodes), pair.owed - 1))
            yield from (replace(pair, differing=nodes.difference(each)) for each in failing)
