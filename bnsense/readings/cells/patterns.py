"""A model's attractors as rows of numbers, to score cells against."""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import islice

import numpy as np

from bnsense.logic.solvers.budget import OutOfTimeError
from bnsense.network.fates import FateValues
from bnsense.network.measurements import Array
from bnsense.network.model import Levels
from bnsense.proofs.trap_spaces.projection import Projection, Shared
from bnsense.proofs.trap_spaces.sampling import random_spaces
from bnsense.proofs.trap_spaces.snapshot_rules import Space
from bnsense.proofs.trap_spaces.treatments.projection import ResponseProjection

# Listing slows as it goes, and by this many has taken as long as searching for a thousand rows would.
_MOST_LISTED = 30_000
_SHARE_FOR_LISTING, _SHARE_FOR_SAMPLING = 0.3, 0.1
# Enough for agreement and fit to settle to a few hundredths.
_SAMPLED = 500
_FREE = -1


class Patterns:
    """The attractors that differ in a projection, in order of their fates.

    `values` has a column for each bit that is read. A free bit is ½, and a node's bits add up to its level
    as a share of the highest.
    """

    def __init__(self, projection: Projection, found: Iterable[Space], is_complete: bool) -> None:
        self.projection, self.is_complete = projection, is_complete
        # The outcomes of treatments stand as their numbers, which a byte cannot hold.
        kind = np.int32 if isinstance(projection, ResponseProjection) else np.int8
        bits = np.array(list(map(_as_numbers, found)), kind).reshape(-1, sum(projection.levels.highest))
        # The last key is the first to sort by. The others make the order the same on every solver.
        bits = self._bits = bits[np.lexsort(bits.T)]
        fates, read = bits[:, projection.target_bits], bits[:, projection.name_bits]
        is_first = np.ones(len(bits), bool)
        is_first[1:] = (fates[1:] != fates[:-1]).any(axis=1)
        self.first_of_fate, self._fates = np.flatnonzero(is_first), fates[is_first]
        highest = projection.name_levels.highest
        self.values = np.where(read == _FREE, 0.5, read) / np.repeat(highest, highest)
        self.is_blank: Array = ~np.asarray(read.any(axis=1)) & bool(projection.names)
        self.inputs = by_component(bits[:, projection.input_bits], projection.input_levels)

    def __len__(self) -> int:
        return len(self.values)

    def with_more(self, found: Iterable[Space]) -> Patterns:
        """Return these attractors together with some others."""
        more = set(map(_as_numbers, found))
        return Patterns(self.projection, more.union(map(tuple, self._bits.tolist())), self.is_complete)

    def through(self, names: Sequence[str]) -> Patterns:
        """Return the attractors as they look if only these of the names are read."""
        whole = self.projection
        part = whole.through(whole.inputs, names)
        spans = dict(zip(whole.names, whole.name_levels.spans))
        read = self._bits[:, whole.name_bits][:, [bit for name in names for bit in spans[name]]]
        bits = np.hstack([self._bits[:, whole.input_bits], read, self._bits[:, whole.target_bits]])
        return Patterns(part, np.unique(bits, axis=0).tolist(), self.is_complete)

    def shared(self, fates: Array) -> Shared:
        """Return what the fates of these numbers have in common."""
        bits = self._fates[fates]
        first = [None if bit == _FREE else bit for bit in bits[0].tolist()]
        agrees = (bits == bits[0]).all(axis=0).tolist()
        split = self.projection.target_levels.split
        return tuple(
            tuple(target) if all(same) else None for target, same in zip(split(first), split(agrees))
        )

    def fates(self) -> list[FateValues]:
        """Return the fates of these attractors, in order."""
        shared = (self.shared(np.array([number])) for number in range(len(self._fates)))
        return [tuple(self.projection.named(each).values()) for each in shared]

    def having(self, fate: FateValues) -> Array:
        """Say which attractors have this fate."""
        bits = _as_numbers(self.projection.bits_of(fate))
        return np.repeat((self._fates == bits).all(axis=1), np.diff([*self.first_of_fate, len(self)]))

    def ruled_out(self, levels: Array, taken: Array | None = None) -> Array:
        """Say, for each row of known inputs and each attractor that is taken, whether they disagree."""
        inputs = self.inputs if taken is None else self.inputs[taken]
        clashes = np.zeros((len(levels), len(inputs)), bool)
        for known, required in zip(levels.T, inputs.T):
            clashes |= (known[:, None] != required) & ~np.isnan(known)[:, None]
        return clashes


def _as_numbers(space: Space) -> tuple[int, ...]:
    return tuple([_FREE if bit is None else bit for bit in space])


def by_component(bits: Array, levels: Levels) -> Array:
    """Add up the columns of each component's bits."""
    if levels.are_boolean:
        return bits
    return np.add.reduceat(bits, [span.start for span in levels.spans], axis=1)


def patterns_of(projection: Projection) -> Patterns:
    """List all attractors or, if they are too many, a random sample."""
    budget = projection.spaces.budget
    found: list[Space] = []
    if projection.listed is not None:
        with suppress(OutOfTimeError):
            found = list(projection.distinct_values())
        # If time has run out, no row is scored against this list.
        return Patterns(projection, found, is_complete=True)
    with suppress(OutOfTimeError), budget.share(_SHARE_FOR_LISTING):
        for values in projection.distinct_values():
            found.append(values)
            if len(found) > _MOST_LISTED:
                break
        else:
            return Patterns(projection, found, is_complete=True)
    sample: set[Space] = set()
    with suppress(OutOfTimeError), budget.share(_SHARE_FOR_SAMPLING):
        for space in islice(random_spaces(projection.spaces, random.Random(0)), _SAMPLED):
            sample.add(projection.of(space))
    return Patterns(projection, sample, is_complete=False)
