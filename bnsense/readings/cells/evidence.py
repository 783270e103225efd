"""How strongly each reading says "on": above 0 if it does, below 0 if it says "off", and 0 for a gap."""

from __future__ import annotations

import numpy as np

from bnsense.network.measurements import Array, Groups, Measurements
from bnsense.network.merging import is_selector
from bnsense.network.model import Levels

MOST_DEVIATIONS = 10
"""Standard scores end here, as in scanpy. So a gene that one cell in a hundred shows keeps its weight."""


def evidence_of(table: Measurements, levels: Levels) -> Array:
    """Return a column for each bit: ±1 for a level, and for an amount its standard score among the cells."""
    evidence = np.empty((len(table.amounts), sum(levels.highest)), np.float32, order="F")
    for amounts, bits in zip(table.amounts.T, levels.spans):
        if table.kind == "binary":
            evidence[:, bits.start : bits.stop] = np.nan_to_num(
                np.sign(amounts[:, None] - np.arange(len(bits)) - 0.5)
            )
        else:
            evidence[:, bits.start : bits.stop] = _standard_scores(amounts.astype(float))[:, None]
    return evidence


def varies(amounts: Array) -> bool:
    """Say whether a column holds two different amounts, apart from its gaps."""
    known = amounts[~np.isnan(amounts)]
    return bool(len(known) and known.min() < known.max())


def is_lowest(amounts: Array) -> Array:
    """Say which amounts are the lowest of their columns, as are those of a gene that a cell does not show."""
    return np.asarray(amounts <= np.min(amounts, axis=0, where=~np.isnan(amounts), initial=np.inf))


def _standard_scores(amounts: Array) -> Array:
    if not varies(amounts):
        return np.zeros_like(amounts)
    is_gap = np.isnan(amounts)
    known = amounts[~is_gap]
    scores = (amounts - known.mean()) / known.std()
    return np.where(is_gap, 0, np.clip(scores, -MOST_DEVIATIONS, MOST_DEVIATIONS))


def gaps_in(table: Measurements, levels: Levels) -> Array:
    """Say of each cell and each bit whether its reading is missing."""
    return np.repeat(np.isnan(table.amounts), levels.highest, axis=1)


def means_by_group(columns: Array, members: Array, size: int) -> Array:
    """Return each group's mean of each column. A row whose group is -1 is in none."""
    sizes = np.bincount(members + 1, minlength=size + 1)[1:]
    sums = [np.bincount(members + 1, column, size + 1)[1:] for column in columns.T]
    return np.asarray(np.reshape(sums, (len(sums), size)).T / sizes[:, None])


def inputs_by_group(table: Measurements, groups: Groups) -> tuple[Array, Array]:
    """Return the level of each input that a group's cells share, or NaN, and where they differ on it."""
    levels = table.levels
    lowest, highest = (np.full((len(groups.rows.ids) + 1, levels.shape[1]), np.nan) for _ in range(2))
    np.fmin.at(lowest, groups.members, levels)
    np.fmax.at(highest, groups.members, levels)
    is_mixed = (lowest < highest)[:-1]
    # A group of several variants may be of any, and not only of those whose numbers share some bits.
    for_variants = np.array(list(map(is_selector, table.inputs)), bool)
    is_mixed[:, for_variants] = is_mixed[:, for_variants].any(axis=1, keepdims=True)
    return np.where(is_mixed, np.nan, lowest[:-1]), is_mixed
