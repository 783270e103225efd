"""Evidence that a cell borrows from the cells that are most like it in all genes.

One cell misses most of its transcripts, and its neighbours miss others. That helps only if cells that are
alike also tend to have the same fate, which the table itself can show.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from bnsense.network.measurements import Array, Measurements
from bnsense.readings.cells.evidence import MOST_DEVIATIONS
from bnsense.readings.cells.sample import Sample
from bnsense.readings.cells.trust import agreements

# Both lie in the range that is usual for single cells, and results change little within it.
NEIGHBOURS, _PRINCIPAL_COMPONENTS = 10, 20
# Each round starts again from this share of a cell's own evidence, so that a rare type is not voted down.
_OWN_SHARE, _ROUNDS = 0.25, 3
_DISTANCES_AT_ONCE = 4_000_000
# Neighbours do harm if the nodes keep less than this share of their agreement. The rest allows for chance.
_AGREEMENT_KEPT = 0.95
# Below this correlation, a cell's neighbours say next to nothing about its own readings.
_LEAST_LIKENESS = 0.15
# One node that is on may be a stray transcript.
_FEWEST_ON_IF_CLEAN = 2

MeanAround = Callable[[Array], Array]
"""Gives each cell the mean of its neighbours' rows."""


def neighbours_in(table: Measurements) -> MeanAround | None:
    """Use the table's own graph, or else find the nearest cells in its profiles, if it has either."""
    if table.graph is not None:
        return _mean_in_graph(table.graph)
    if table.profiles is None:
        return None
    return _mean_of_nearest(_principal_components(table.profiles))


def with_neighbours(evidence: Array, mean_around: MeanAround) -> Array:
    """Mix each cell's evidence with that of its neighbours."""
    mixed = evidence
    for _ in range(_ROUNDS):
        mixed = _OWN_SHARE * evidence + (1 - _OWN_SHARE) * mean_around(mixed)
    return mixed


def neighbours_help(sample: Sample, unpooled: Array, mixed: Array, mean_around: MeanAround) -> bool:
    """Say whether the other nodes predict each node's own reading as well with neighbours as without.

    If no node says anything about another, ask whether neighbours have readings like a cell's own.
    """
    pairs = zip(agreements(sample, unpooled, unpooled), agreements(sample, unpooled, mixed))
    if known := [(alone, together or 0) for alone, together in pairs if alone is not None]:
        alone, together = np.mean(known, axis=0)
        return bool(together >= alone - (1 - _AGREEMENT_KEPT) * abs(alone))
    centred = unpooled - unpooled.mean(axis=0)
    return bool((centred * mean_around(centred)).sum() >= _LEAST_LIKENESS * (centred**2).sum())


def is_clean(unpooled: Array, values: Array) -> Array:
    """Say of each cell whether all its own readings that matter fit one of these attractors."""
    matters = (np.ptp(values, axis=0) > 0) & unpooled.any(axis=0)
    step, parts = max(1, _DISTANCES_AT_ONCE // len(values)), []
    for start in range(0, len(unpooled), step):
        evidence = unpooled[start : start + step, matters]
        nearest = values[:, matters][(evidence @ values[:, matters].T).argmax(axis=1)]
        fits = (evidence * (2 * nearest - 1) >= 0).all(axis=1)
        parts.append(fits & (((evidence > 0) & (nearest == 1)).sum(axis=1) >= _FEWEST_ON_IF_CLEAN))
    return np.concatenate(parts)


def _mean_in_graph(graph: Any) -> MeanAround:
    weights = np.asarray(graph.sum(axis=1)).reshape(-1, 1)
    is_alone = ~(weights > 0)
    return lambda values: np.where(is_alone, values, (graph @ values) / np.where(is_alone, 1, weights))


def _principal_components(profiles: Array) -> Array:
    scaled = profiles - profiles.mean(axis=0)
    spread = scaled.std(axis=0)
    scaled /= np.where(spread > 0, spread, 1)
    np.clip(scaled, -MOST_DEVIATIONS, MOST_DEVIATIONS, out=scaled)
    _, axes = np.linalg.eigh((scaled.T @ scaled).astype(float))
    return np.asarray(scaled @ axes[:, -_PRINCIPAL_COMPONENTS:].astype(np.float32))


def _mean_of_nearest(points: Array) -> MeanAround:
    lengths, step = (points**2).sum(axis=1), max(1, _DISTANCES_AT_ONCE // len(points))
    nearest = np.empty((len(points), NEIGHBOURS), int)
    for start in range(0, len(points), step):
        # The squared distance, less the part that is the same throughout a row.
        distances = lengths - 2 * points[start : start + step] @ points.T
        np.fill_diagonal(distances[:, start:], np.inf)
        nearest[start : start + step] = np.argpartition(distances, NEIGHBOURS, axis=1)[:, :NEIGHBOURS]
    return lambda values: np.sum([values[column] for column in nearest.T], axis=0) / NEIGHBOURS
