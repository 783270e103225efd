"""Some of the cells and some of the attractors: enough to learn thresholds and agreement from."""

from __future__ import annotations

import numpy as np

from bnsense.network.measurements import Array, Measurements
from bnsense.readings.cells.patterns import Patterns, by_component

# Samples of this many cells and attractors settle every figure to a few hundredths.
_MOST_CELLS, _FEWEST_CELLS, _MOST_ATTRACTORS = 5000, 300, 10_000
# Every sampled cell is scored against every attractor many times, so fewer cells go with more of those.
_MOST_SCORES = 2_000_000
ROUNDING = 1e-4
"""Scores of a sample that are closer than this are a tie, since they are in single precision."""
FEWEST_CELLS_TO_JUDGE = 10
"""Fewer cells than this say too little about where a node's threshold lies, or whether the model fits."""


class Sample:
    """The numbers of some `cells` and `attractors`. Each of those cells has inputs that some attractor has.

    `values` has a row for each attractor, and a column for each bit that is read. `penalties` has a row for
    each attractor and a column for each cell, and is minus infinity where their inputs disagree.
    """

    def __init__(self, table: Measurements, patterns: Patterns) -> None:
        generator = np.random.RandomState(0)  # Unlike the newer generators, it is the same in every NumPy.
        self.attractors = _drawn(len(patterns), _MOST_ATTRACTORS, generator)
        room = min(_MOST_CELLS, max(_FEWEST_CELLS, _MOST_SCORES // max(1, len(self.attractors))))
        cells = _drawn(len(table.amounts), room, generator)
        ruled_out = patterns.ruled_out(table.levels[cells], self.attractors)
        is_possible = ~ruled_out.all(axis=1)
        self.cells, self.levels = cells[is_possible], patterns.projection.name_levels
        self.penalties = np.where(ruled_out[is_possible].T, -np.inf, 0).astype(np.float32)
        self.values = patterns.values[self.attractors].astype(np.float32)
        self.amounts = table.amounts[self.cells]

    @property
    def node_values(self) -> Array:
        """Each attractor's level of each node, as a share of the highest."""
        return by_component(self.values, self.levels)

    def by_node(self, evidence: Array) -> Array:
        """Return the sampled cells' evidence with a column for each node, in place of one for each bit."""
        return np.asarray(by_component(evidence[self.cells], self.levels) / self.levels.highest, np.float32)

    def nearest(self, by_node: Array) -> Array:
        """Share each cell out among the attractors that score highest for it, which are the rows."""
        scores = self.node_values @ by_node.T + self.penalties
        is_best = scores >= scores.max(axis=0) - ROUNDING
        return np.asarray(is_best / is_best.sum(axis=0), np.float32)


def _drawn(size: int, most: int, generator: np.random.RandomState) -> Array:
    if size <= most:
        return np.arange(size)
    return np.sort(generator.choice(size, most, replace=False))
