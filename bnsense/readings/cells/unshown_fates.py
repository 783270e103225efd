"""The fates that a table of cells cannot show, since no node that can be trusted sets them apart.

A fate's markers are the measured nodes that are higher in all its attractors than in any of another fate. If
none of them agrees with the model, its cells are known only by lacking the other fate's markers. That is
enough only if one of those agrees clearly.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import permutations
from typing import NamedTuple

import numpy as np

from bnsense.network.classified import Trust
from bnsense.network.fates import FateValues
from bnsense.network.measurements import Array, Measurements
from bnsense.readings.cells.evidence import varies
from bnsense.readings.cells.patterns import Patterns, by_component
from bnsense.readings.cells.sample import FEWEST_CELLS_TO_JUDGE
from bnsense.readings.cells.trust import CLEAR, NO_AGREEMENT, by_chance

# Every two fates are compared, and nobody reads about more than these one by one.
_MOST_FATES = 64
# So many cells show which settings of the inputs are common.
_CELLS_SAMPLED = 2000


class UnshownFate(NamedTuple):
    """A fate, the `rival` for which its cells may be taken, and its `markers`, of which none is of use."""

    fate: FateValues
    rival: FateValues
    markers: tuple[str, ...]


class _Fate(NamedTuple):
    """A fate's attractors: their levels of the nodes that are read, and of the known inputs."""

    values: FateValues
    nodes: Array
    inputs: set[tuple[float, ...]]


def unshown_fates(table: Measurements, trust: Trust, patterns: Patterns) -> list[UnshownFate]:
    """Return each fate with a target on that the table cannot tell from some other."""
    can_be_judged = patterns.is_complete and table.names and len(table.amounts) >= FEWEST_CELLS_TO_JUDGE
    if not can_be_judged or len(patterns.first_of_fate) > _MOST_FATES:
        return []
    is_of_use, is_clear = _worth_of_nodes(table, trust)
    found: dict[FateValues, UnshownFate] = {}
    for fate, rival in permutations(_fates_in(table, patterns), 2):
        if not any(fate.values) or fate.inputs.isdisjoint(rival.inputs):
            continue
        markers, rivals_markers = _markers(fate, rival), _markers(rival, fate)
        # Two fates may also differ in a combination of nodes, and in no single one.
        is_judged = markers.any() or rivals_markers.any() or _rows(fate.nodes) <= _rows(rival.nodes)
        if is_judged and not is_of_use[markers].any() and not is_clear[rivals_markers].any():
            names = tuple(table.names[place] for place in np.flatnonzero(markers).tolist())
            found.setdefault(fate.values, UnshownFate(fate.values, rival.values, names))
    return list(found.values())


def _worth_of_nodes(table: Measurements, trust: Trust) -> tuple[Array, Array]:
    """Say which nodes agree at all, and which clearly. One that cannot be judged counts if it varies."""
    is_of_use, is_clear = [], []
    for name, amounts in zip(table.names, table.amounts.T):
        agreement = trust.agreement[name]
        if agreement is None:
            agreement = float(varies(amounts))
        is_of_use.append(agreement >= min(NO_AGREEMENT, by_chance(amounts)))
        is_clear.append(agreement >= CLEAR)
    return np.array(is_of_use), np.array(is_clear)


def _fates_in(table: Measurements, patterns: Patterns) -> Iterator[_Fate]:
    """Yield the fates in which no target oscillates, with the attractors that fit the inputs of some cell."""
    nodes = by_component(patterns.values, patterns.projection.name_levels)
    settings = np.unique(
        np.nan_to_num(table.levels[:: len(table.levels) // _CELLS_SAMPLED + 1], nan=-1), axis=0
    )
    is_possible = np.zeros(len(patterns), bool)
    for setting in np.where(settings < 0, np.nan, settings):
        is_possible |= ~patterns.ruled_out(setting[None])[0]
    is_known = ~np.isnan(table.levels).any(axis=0)
    for values in patterns.fates():
        taken = patterns.having(values) & is_possible
        if taken.any() and all(isinstance(value, int) for value in values):
            yield _Fate(values, nodes[taken], _rows(patterns.inputs[taken][:, is_known]))


def _markers(fate: _Fate, other: _Fate) -> Array:
    return np.asarray(fate.nodes.min(axis=0) > other.nodes.max(axis=0))


def _rows(values: Array) -> set[tuple[float, ...]]:
    return set(map(tuple, values.tolist()))
