"""What a table's numbers are: levels, counts, expression or Ct values."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from bnsense.formats.cells.table import UNDETECTED
from bnsense.network.measurements import Array

# Logarithms stay far below this, so larger amounts are counts, if perhaps scaled ones such as TPM.
_MOST_ON_A_LOG_SCALE = 100
# Fluidigm writes this Ct for a reaction that failed.
FAILED_CT = 999
# No sample is so rich that its Ct is below the first, and no run is longer than the second.
_LOWEST_CT, _HIGHEST_CT, _LOWEST_MEDIAN_CT = 3, 50, 14
# Undetected genes share one value. It counts as a pile if it holds this share of all values.
_PILE = 0.05
# In a column with fewer different values than this, every value is a pile.
_VALUES_FOR_A_PILE = 8
_ROWS_SAMPLED = 5000


def are_levels(column: Array, highest: int) -> Array:
    return np.asarray(np.isnan(column) | ((column == np.floor(column)) & (column >= 0) & (column <= highest)))


def guessed_kind(columns: Sequence[Array]) -> tuple[str, str]:
    """Return "counts" or "expression", and the reason."""
    sample = _sample(columns)
    numbers = sample[np.isfinite(sample)]
    if any((column < 0).any() for column in columns):
        return "expression", "some are negative"
    if (numbers == np.floor(numbers)).all():
        return "counts", "all are whole numbers"
    if numbers.max() > _MOST_ON_A_LOG_SCALE and not why_like_ct(columns):
        return "counts", "they are too large for logarithms"
    return "expression", "they are not whole numbers"


def why_like_ct(columns: Sequence[Array]) -> str | None:
    """Say what suggests Ct values, in which more means less."""
    sample = _sample(columns)
    numbers = sample[np.isfinite(sample) & (sample != FAILED_CT)]
    if not len(numbers):
        return None
    is_in_range = numbers.min() >= _LOWEST_CT and numbers.max() <= _HIGHEST_CT
    if is_in_range and np.median(numbers) >= _LOWEST_MEDIAN_CT:
        return f"they lie between {numbers.min():.3g} and {numbers.max():.3g}, as cycles do"
    return "they pile up at the top, as undetected genes do" if _is_piled_at_the_top(sample) else None


def why_unlike_ct(columns: Sequence[Array]) -> str | None:
    sample = _sample(columns)
    if (sample == UNDETECTED).any() or not _is_piled_at_the_top(-sample):
        return None
    return "they pile up at the bottom, where undetected genes would be at the top"


def _sample(columns: Sequence[Array]) -> Array:
    return np.array([column[:: len(column) // _ROWS_SAMPLED + 1] for column in columns]).T


def _is_piled_at_the_top(values: Array) -> bool:
    top = bottom = total = 0
    for column in values.T:
        counts = np.unique(column[~np.isnan(column)], return_counts=True)[1]
        if len(counts) >= _VALUES_FOR_A_PILE:
            top, bottom, total = top + counts[-1] - 1, bottom + counts[0] - 1, total + counts.sum()
    return bool(top > max(_PILE * total, 2 * bottom))
