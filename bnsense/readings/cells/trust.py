"""Whether to believe the fates: each node's agreement with the model, and the fit against shuffled names."""

from __future__ import annotations

import math

import numpy as np

from bnsense.network.classified import Trust
from bnsense.network.measurements import Array, Measurements
from bnsense.readings.cells.patterns import Patterns
from bnsense.readings.cells.sample import FEWEST_CELLS_TO_JUDGE, ROUNDING, Sample

NO_AGREEMENT, CLEAR = 0.1, 0.3
"""A correlation of less than the first explains under a hundredth of the variance, and the second a tenth."""
# This is the usual bound, which chance passes once in twenty times.
_STANDARD_ERRORS = 2
_SHUFFLES = 200
# Three nodes have only five other orders, which cannot show that the true one stands out.
_FEWEST_NODES_FOR_A_FIT = 4


def trust_in(table: Measurements, evidence: Array, patterns: Patterns) -> Trust:
    """Measure each node's agreement, and the fit.

    `evidence` must be each cell's own: what is borrowed from neighbours would agree with itself.
    """
    sample = Sample(table, patterns)
    if not len(sample.cells) or not table.names:
        return Trust(dict.fromkeys(table.names))
    agreement = dict(zip(table.names, agreements(sample, evidence, evidence)))
    has_a_node_on = ~patterns.is_blank[sample.attractors]
    fit = _fit(sample.by_node(evidence), sample.node_values[has_a_node_on], sample.penalties[has_a_node_on])
    return Trust(agreement, fit, not patterns.is_complete or len(sample.attractors) < len(patterns))


def agreements(sample: Sample, evidence: Array, picking: Array) -> list[float | None]:
    """Correlate each node's `evidence` with its value in the attractor that the other nodes pick.

    They pick by the other evidence, `picking`. If they pick several values alike, their mean counts.
    """
    evidence, picking = evidence[sample.cells], picking[sample.cells].astype(np.float32)
    scores = sample.values @ picking.T + sample.penalties
    return [
        correlation(
            _expected(scores, picking[:, bits], sample.values[:, bits])[is_read],
            evidence[:, bits][is_read].mean(axis=1),
        )
        for bits, is_read in zip(sample.levels.spans, ~np.isnan(sample.amounts.T))
    ]


def _expected(scores: Array, evidence: Array, values: Array) -> Array:
    """Take one node out of the `scores`, which have a row for each attractor, and see what the rest pick."""
    options, option_of = np.unique(values, axis=0, return_inverse=True)
    with_node = [scores[option_of.ravel() == option].max(axis=0) for option in range(len(options))]
    without_node = np.array(with_node) - options @ evidence.T
    is_picked = without_node >= without_node.max(axis=0) - ROUNDING
    return np.asarray(options.sum(axis=1) @ is_picked / is_picked.sum(axis=0))


def by_chance(amounts: Array) -> float:
    """Return the correlation that a node with these readings seldom passes by chance."""
    return _STANDARD_ERRORS / math.sqrt(max(1, int((~np.isnan(amounts)).sum())))


def correlation(expected: Array, observed: Array) -> float | None:
    """Return the correlation to three decimals, or None if one side does not vary."""
    if not len(observed) or np.ptp(expected) < ROUNDING or np.ptp(observed) < ROUNDING:
        return None
    return round(float(np.corrcoef(expected, observed)[0, 1]), 3)


def _fit(evidence: Array, values: Array, penalties: Array) -> float | None:
    """Return the share of shuffles of the columns under which the cells' mean best score is lower.

    A shuffle that scores just the same has only swapped nodes that the model treats alike, and does not
    count.
    """
    is_read, has_attractor = np.asarray(evidence.any(axis=0)), np.isfinite(penalties).any(axis=0)
    if is_read.sum() < _FEWEST_NODES_FOR_A_FIT or has_attractor.sum() < FEWEST_CELLS_TO_JUDGE:
        return None
    cells = evidence[has_attractor][:, is_read].T
    values, penalties = values[:, is_read], penalties[:, has_attractor]
    has_penalties, generator = penalties.any(), np.random.RandomState(0)

    def mean_best(order: Array) -> float:
        scores = values @ cells[order]
        return float((scores + penalties if has_penalties else scores).max(axis=0).mean(dtype=float))

    true = mean_best(np.arange(len(cells)))
    leads = np.array([true - mean_best(generator.permutation(len(cells))) for _ in range(_SHUFFLES)])
    leads = leads[abs(leads) > ROUNDING / 10]
    return round(float((leads > 0).mean()), 3) if len(leads) else None
