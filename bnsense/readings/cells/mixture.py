"""What the cells say about each node: where its threshold lies, and how far it can be relied on.

Suppose that each cell is in its nearest attractor. A straight line through a node's evidence against its
value in those attractors then gives the node's mean when it is off, its rise when it is on, and the variance
around that line. This is a mixture of normal distributions, with one component for each attractor.

The mixture serves twice. A node's threshold is put halfway up its rise, so that it does not depend on how
many cells have each fate. And the mixture's likelihood is a second opinion on each cell, in which a reliable
node weighs more than a noisy one, and a common attractor more than a rare one.

The weights never go back into the first score. If they did, as in full expectation maximisation, the fates
could drift to any other structure in the data.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from bnsense.logic.solvers.budget import Budget
from bnsense.network.measurements import Array
from bnsense.readings.cells.evidence import is_lowest
from bnsense.readings.cells.sample import ROUNDING, Sample

# The thresholds nearly always stand still long before this many rounds.
_MOST_ROUNDS = 30
# A node that parts the cells perfectly would get an endless weight, so it keeps this share of its variance.
_LEAST_VARIANCE = 0.1
# A gene is sparse if more than this share of the cells that should have it show none of it.
_MISSED_IF_SPARSE = 0.1
# Each end of a node's range is taken without its outliers: once this share of the cells, and once so many.
_EXTREME_SHARE, _EXTREME_CELLS = 0.01, 2
# An attractor that no cell is nearest to still counts as this much of a cell.
_UNSEEN = 0.5
_TINY = 1e-9


class Mixture(NamedTuple):
    """Each node's mean evidence when `off`, its `rise` when on, and its `variance` around those.

    `cells_in` counts the cells that are nearest to each attractor of the sample.
    """

    off: Array
    rise: Array
    variance: Array
    cells_in: Array

    def log_likelihoods(self, by_node: Array, is_read: Array, node_values: Array) -> Array:
        """Return a row for each cell and a column for each attractor, up to a constant for each cell."""
        weights = is_read * (self.rise / self.variance)
        return np.asarray(
            (weights * (by_node - self.off)) @ node_values.T - (weights * self.rise / 2) @ (node_values**2).T
        )

    def log_shares(self, sample: Sample, attractors: int) -> Array:
        """Return the logarithm of how common each attractor is, up to a constant."""
        counts = np.full(attractors, _UNSEEN)
        counts[sample.attractors] += self.cells_in
        return np.asarray(np.log(counts))


def mixture_of(sample: Sample, by_node: Array, nearest: Array) -> Mixture:
    """Fit each node's line by least squares. A node that falls where it should rise gets no rise."""
    is_read, values = ~np.isnan(sample.amounts), sample.node_values

    def mean(columns: Array) -> Array:
        return np.asarray((columns * is_read).sum(axis=0, dtype=float) / np.maximum(1, is_read.sum(axis=0)))

    expected, centre = nearest.T @ values, mean(by_node)
    spread = mean(nearest.T @ values**2) - mean(expected) ** 2
    covariance = mean((by_node - centre) * expected)
    rise = np.where(spread > ROUNDING / 100, np.maximum(0, covariance) / np.maximum(spread, _TINY), 0)
    total = mean((by_node - centre) ** 2)
    variance = np.maximum(total - rise**2 * spread, _LEAST_VARIANCE * total) + _TINY
    return Mixture(centre - rise * mean(expected), rise, variance, nearest.sum(axis=1))


def thresholds_of(sample: Sample, by_node: Array, budget: Budget) -> Array:
    """Return the evidence at which each node turns from off to on.

    The search starts from the mean, which suits even shares, and from the middle of two ranges, which suit
    a rare fate and a very rare one. The end that leaves least variance wins, and the earliest in a tie.
    The likelihood would find still rarer fates, but on real cells it takes outliers for them.
    """
    best, least = _settled(sample, by_node, np.zeros(by_node.shape[1]), budget)
    for share in (_EXTREME_SHARE, _EXTREME_CELLS / (len(by_node) - 1)):
        middle = np.quantile(by_node, [share, 1 - share], axis=0).mean(axis=0)
        thresholds, left = _settled(sample, by_node, middle, budget)
        if left < least - ROUNDING:
            best, least = thresholds, left
    return best


def _settled(sample: Sample, by_node: Array, thresholds: Array, budget: Budget) -> tuple[Array, float]:
    """Find the nearest attractors and the thresholds in turn. Also return the variance that is left."""
    is_read, shows_none = ~np.isnan(sample.amounts), is_lowest(sample.amounts)
    for _ in range(_MOST_ROUNDS):
        budget.check_time()
        nearest = sample.nearest(((by_node - thresholds) * is_read).astype(np.float32))
        mixture = mixture_of(sample, by_node, nearest)
        # A rise that is smaller than the noise says too little, so such a node keeps its mean.
        halfway = np.where(mixture.rise**2 > mixture.variance, mixture.off + mixture.rise / 2, 0)
        should_show = (nearest.T @ sample.node_values) * is_read
        is_sparse = (should_show * shows_none).sum(axis=0) > _MISSED_IF_SPARSE * should_show.sum(axis=0)
        # Any trace of a sparse gene speaks for "on", so its threshold never rises above its mean.
        earlier, thresholds = thresholds, np.where(is_sparse, np.minimum(halfway, 0), halfway)
        if np.allclose(earlier, thresholds, rtol=0, atol=ROUNDING):
            break
    return thresholds, float(mixture.variance.sum())
