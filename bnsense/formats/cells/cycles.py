"""Ct values: the cycle at which a qPCR reaction shows, so that more means less.

Instruments differ in what they write if a gene never shows. It may be a word, 999, the last cycle, 0, -1, or
a gap such as N/A. Among differences of cycles, such as ΔCt, only the first two can mean that.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from bnsense.errors import Warn, located
from bnsense.formats.cells.table import UNDETECTED
from bnsense.messages import Note
from bnsense.network.measurements import Array

# The usual length of a qPCR run, which an undetected gene is taken to have needed.
_CYCLES = 40
# Fluidigm writes this Ct for a reaction that failed.
_FAILED = 999
# Bio-Rad's machines write the first for a well that did not amplify, and RDML files have the second.
_NO_CYCLE = (0, -1)
# No sample is so rich that its Ct is below the first, and no run is longer than the second.
_LOWEST, _HIGHEST, _LOWEST_MEDIAN = 3, 50, 14
# A sample that was amplified beforehand shows earlier, and a few wells cross at once by a fault.
_LOWEST_AFTER_AMPLIFYING, _ARTEFACTS = 10, 0.03
# Undetected genes share one value. It counts as a pile if it holds this share of all values.
_PILE = 0.05
# In a column with fewer different values than this, every value is a pile.
_VALUES_FOR_A_PILE = 8
_ROWS_SAMPLED = 5000


class CycleMarks:
    """How these columns of Ct values mark a gene that was not detected.

    A gap is such a mark if the table has no word, no 999 and no pile of last cycles for that.
    """

    def __init__(self, columns: Sequence[Array], *, gaps_are_missing: bool = False) -> None:
        values = np.concatenate([np.empty(0, np.float32), *columns])
        is_low, is_failed = np.isin(values, _NO_CYCLE), values >= _FAILED
        cycles = values[np.isfinite(values) & ~is_low & ~is_failed]
        self._are_cycles = bool(len(cycles)) and _may_be_cycles(cycles)
        has_a_mark = gaps_are_missing or is_failed.any() or _is_piled_at_the_top(sample_of(columns))
        self._gaps_are_marks = self._are_cycles and not has_a_mark
        self._has_low_marks = self._are_cycles and is_low.any()
        self._gaps, self._all = int(np.isnan(values).sum()), len(values)

    def applied(self, values: Array) -> Array:
        """Put `UNDETECTED` for every mark."""
        is_marked = values >= _FAILED
        if self._are_cycles:
            is_marked |= np.isin(values, _NO_CYCLE)
        if self._gaps_are_marks:
            is_marked |= np.isnan(values)
        return np.where(is_marked, np.float32(UNDETECTED), values)

    def tell(self, path: str, warn: Warn) -> None:
        """Say how the marks were read, where another reading would change the fates."""
        if self._has_low_marks:
            warn(located(Note("Ct values of 0 or -1 are read as undetected genes"), path))
        if self._gaps and self._gaps_are_marks:
            message = (
                "gaps among the Ct values are read as undetected genes. If they are missing "
                "readings, write Undetermined for the undetected ones"
            )
            warn(located(message, path))
        elif self._gaps > _PILE * self._all:
            message = "gaps among the Ct values are read as missing readings"
            warn(located(f"{message}. If they are undetected genes, write Undetermined for them", path))


def may_be_undetected(values: Array) -> Array:
    """Say of each value whether some instrument would write it for a gene that never showed."""
    return np.asarray(np.isnan(values) | (values >= _CYCLES) | np.isin(values, _NO_CYCLE))


def as_amounts(marked: Array) -> Array:
    """Negate columns of Ct values. An undetected gene gets the last cycle."""
    is_undetected = marked == UNDETECTED
    latest = np.max(marked, axis=0, where=marked < UNDETECTED, initial=_CYCLES)
    return np.asarray(-np.where(is_undetected, latest, marked))


def _may_be_cycles(numbers: Array) -> bool:
    """Tell cycles from differences of cycles, among values that are known to be one or the other."""
    return bool(np.mean(numbers < _LOWEST) <= _ARTEFACTS and np.median(numbers) >= _LOWEST_AFTER_AMPLIFYING)


def _are_cycles(numbers: Array) -> bool:
    return bool(
        numbers.min() >= _LOWEST and numbers.max() <= _HIGHEST and np.median(numbers) >= _LOWEST_MEDIAN
    )


def why_like_ct(columns: Sequence[Array]) -> str | None:
    """Say what suggests Ct values."""
    sample = sample_of(columns)
    numbers = sample[np.isfinite(sample) & (sample != _FAILED)]
    # Among whole numbers, 0 is a count like any other.
    if (numbers != np.floor(numbers)).any():
        numbers = numbers[~np.isin(numbers, _NO_CYCLE)]
    if not len(numbers):
        return None
    if _are_cycles(numbers):
        return f"they lie between {numbers.min():.3g} and {numbers.max():.3g}, as cycles do"
    if _is_piled_at_the_top(sample):
        return "they pile up at the top, as undetected genes do"
    return None


def why_unlike_ct(marked: Sequence[Array]) -> str | None:
    """Say what speaks against Ct values."""
    sample = sample_of(marked)
    if (sample == UNDETECTED).any() or not _is_piled_at_the_top(-sample):
        return None
    return "they pile up at the bottom, where undetected genes would be at the top"


def sample_of(columns: Sequence[Array]) -> Array:
    """Return evenly spaced rows of these columns: enough to see what kind of values they hold."""
    return np.array([column[:: len(column) // _ROWS_SAMPLED + 1] for column in columns]).T


def _is_piled_at_the_top(values: Array) -> bool:
    top = bottom = total = 0
    for column in values.T:
        counts = np.unique(column[~np.isnan(column)], return_counts=True)[1]
        if len(counts) >= _VALUES_FOR_A_PILE:
            top += int(counts[-1]) - 1
            bottom += int(counts[0]) - 1
            total += int(counts.sum())
    return bool(top > max(_PILE * total, 2 * bottom))
