"""How well a design's markers, measured alone, give the fates that all nodes give in a pilot."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bnsense.errors import listed
from bnsense.network.fates import FateValues
from bnsense.network.measurements import Array, Measurements
from bnsense.network.results import Rehearsal
from bnsense.readings.cells.estimate import estimate_of
from bnsense.readings.cells.nearest import Scorable, calls_by_listing
from bnsense.readings.cells.patterns import Patterns
from bnsense.readings.fates.treatments.names import Naming

# This many cells settle a share to a percent or two.
_MOST_CELLS = 2000
# A panel is poor if it misses a fifth of all calls, or half of those of one fate.
_POOR_IN_ALL, _POOR_FOR_A_FATE = 0.8, 0.5
# A fate that has less than this share of the calls may be a stray one, and a gene that so few show is rare.
_RARE = 0.05
_MOST_FURTHER = 2
# A further marker must gain this much, averaged over the fates, to be worth its place.
_LEAST_GAIN = 0.02


class _Trial(NamedTuple):
    """The shares of the pilot's calls that some markers reproduce: in all, and for each common fate.

    `are_blank` says which of those fates mostly read as a failed cell.
    """

    overall: float
    by_fate: list[float]
    are_blank: list[bool]

    @property
    def is_poor(self) -> bool:
        return self.overall < _POOR_IN_ALL or min(self.by_fate) < _POOR_FOR_A_FATE

    @property
    def merit(self) -> float:
        return float(np.mean(self.by_fate))


def rehearsal_of(
    table: Measurements,
    patterns: Patterns,
    rows: Scorable,
    markers: Sequence[str],
    others: Mapping[str, float],
    names: Naming,
) -> Rehearsal | None:
    """Classify the pilot by its markers alone. Return None if all nodes together give no cell a fate.

    If the markers do poorly, add the `others` that help most, one at a time. Those have their costs.
    """
    stage = _Stage(table, patterns, rows)
    if not stage.fates:
        return None
    markers_alone = best = stage.trial(markers)
    further: list[str] = []
    while best.is_poor and len(further) < _MOST_FURTHER:
        trials = {name: stage.trial([*markers, *further, name]) for name in others if name not in further}
        name = max(trials, key=lambda name: (trials[name].merit, -others[name]), default=None)
        if name is None or trials[name].merit < best.merit + _LEAST_GAIN:
            break
        further.append(name)
        best = trials[name]
    faults = (*_missed_fates(markers_alone, stage.values_of_fates(), names), *_rare_markers(table, markers))
    return Rehearsal(
        round(markers_alone.overall, 3), markers_alone.is_poor, faults, tuple(further), round(best.overall, 3)
    )


def _missed_fates(trial: _Trial, fates: Sequence[FateValues], names: Naming) -> Iterator[str]:
    blank = [f'"{names.of(fate)}"' for fate, is_blank in zip(fates, trial.are_blank) if is_blank]
    if blank:
        yield f"No marker is on in the {names.noun} {' or '.join(blank)}, so those cells read as failed ones."
    for fate, share, is_blank in zip(fates, trial.by_fate, trial.are_blank):
        if share < _POOR_FOR_A_FATE and not is_blank:
            yield f'The markers find only {share:.0%} of the cells of the {names.noun} "{names.of(fate)}".'


def _rare_markers(table: Measurements, markers: Sequence[str]) -> Iterator[str]:
    shares = {name: _share_shown(table.amounts[:, table.names.index(name)]) for name in markers}
    if rare := [f"{name} ({share:.0%})" for name, share in shares.items() if share < _RARE]:
        yield f"Few of the cells show {listed(rare)}."


def _share_shown(amounts: Array) -> float:
    known = amounts[~np.isnan(amounts)]
    return float((known > known.min()).mean()) if len(known) else 0.0


class _Stage:
    """Evenly spaced cells of the pilot, and the number of the fate that each gets from all nodes, or -1."""

    def __init__(self, table: Measurements, patterns: Patterns, rows: Scorable) -> None:
        some = slice(None, None, len(table.amounts) // _MOST_CELLS + 1)
        self._table = replace(
            table, amounts=table.amounts[some], levels=table.levels[some], profiles=None, graph=None
        )
        self._patterns, self._numbers = patterns, dict[FateValues, int]()
        self._calls, _ = self._called(patterns, rows.only(some))
        counts = np.bincount(self._calls[self._calls >= 0])
        self.fates = np.flatnonzero(counts >= min(_RARE * counts.sum(), counts.max(initial=0))).tolist()

    def values_of_fates(self) -> list[FateValues]:
        values = list(self._numbers)
        return [values[fate] for fate in self.fates]

    def trial(self, names: Sequence[str]) -> _Trial:
        amounts = self._table.amounts[:, list(map(self._table.names.index, names))]
        patterns = self._patterns.through(names)
        rows = estimate_of(replace(self._table, names=tuple(names), amounts=amounts), patterns).rows
        calls, is_blank = self._called(patterns, rows)
        is_same, members = calls == self._calls, [self._calls == fate for fate in self.fates]
        return _Trial(
            float(is_same[self._calls >= 0].mean()),
            [float(is_same[cells].mean()) for cells in members],
            [bool(is_blank[cells].mean() > _POOR_FOR_A_FATE) for cells in members],
        )

    def _called(self, patterns: Patterns, rows: Scorable) -> tuple[Array, Array]:
        """Return each cell's fate, and whether it is blank. Among levels, "all off" is a reading too."""
        with_a_fate = ["nearest"]
        if self._table.kind == "binary":
            with_a_fate.append("blank")
        numbers, is_blank = [], []
        for calls in calls_by_listing(patterns, rows, 0):
            for status, values in zip(calls.statuses, calls.values):
                has_fate = status in with_a_fate
                fate = tuple(values.values())
                numbers.append(self._numbers.setdefault(fate, len(self._numbers)) if has_fate else -1)
                is_blank.append(status == "blank" and not has_fate)
        return np.array(numbers), np.array(is_blank)
