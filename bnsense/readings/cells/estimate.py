"""From a table of cells to the evidence that is scored: thresholds, neighbours, and the second opinion."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from bnsense.logic.solvers.budget import OutOfTimeError
from bnsense.network.measurements import Array, Groups, Measurements
from bnsense.proofs.trap_spaces.snapshot_rules import Space
from bnsense.readings.cells.evidence import evidence_of, gaps_in, is_lowest, means_by_group
from bnsense.readings.cells.mixture import mixture_of, thresholds_of
from bnsense.readings.cells.nearest import Scorable, SecondOpinion, nearest_attractors
from bnsense.readings.cells.neighbours import is_clean, neighbours_help, neighbours_in, with_neighbours
from bnsense.readings.cells.patterns import Patterns, by_component
from bnsense.readings.cells.sample import FEWEST_CELLS_TO_JUDGE, Sample

# If the attractors are too many to list, thresholds are learned from those nearest to this many cells.
_CELLS_SEARCHED, _SHARE_FOR_SEARCHING = 200, 0.25


class Estimate(NamedTuple):
    """The `rows` to score, each cell's `unpooled` evidence, and the `examples` of attractors behind both."""

    rows: Scorable
    unpooled: Array
    examples: Patterns
    has_neighbours: bool = False


def estimate_of(table: Measurements, patterns: Patterns) -> Estimate:
    """Learn from the table how to score it. Levels, and a handful of cells, are scored as they are.

    With groups, each cell's row has the evidence that it adds to its group's mean.
    """
    unpooled = evidence_of(table, patterns.projection.name_levels)
    if table.kind != "binary" and table.names and len(unpooled) >= FEWEST_CELLS_TO_JUDGE:
        # Without time to learn, there is none to score a row either.
        with suppress(OutOfTimeError):
            if patterns.is_complete:
                examples = patterns
            else:
                examples = _examples(table, unpooled, patterns)
            sample = Sample(table, examples)
            if len(sample.cells) >= FEWEST_CELLS_TO_JUDGE:
                return _Learner(table, unpooled, examples, sample).estimate()
    return Estimate(Scorable(unpooled, table.levels), unpooled, patterns)


def _examples(table: Measurements, evidence: Array, patterns: Patterns) -> Patterns:
    """Add the attractors that are nearest to some evenly spaced cells to a random sample of attractors."""
    some = slice(None, None, len(evidence) // _CELLS_SEARCHED + 1)
    found: set[Space] = set()
    with suppress(OutOfTimeError), patterns.projection.spaces.budget.share(_SHARE_FOR_SEARCHING):
        for values in nearest_attractors(patterns.projection, Scorable(evidence[some], table.levels[some])):
            found.add(values)
    return patterns.with_more(found)


class _Learner:
    def __init__(self, table: Measurements, unpooled: Array, examples: Patterns, sample: Sample) -> None:
        self._table, self._measured, self._examples, self._sample = table, unpooled, examples, sample
        self._gaps = gaps_in(table, sample.levels)

    def estimate(self) -> Estimate:
        table, unpooled = self._table, self._measured_from_thresholds(self._measured)
        if table.groups:
            return Estimate(Scorable(self._for_groups(table.groups), table.levels), unpooled, self._examples)
        evidence, has_neighbours = unpooled, False
        if mean_around := neighbours_in(table):
            mixed = with_neighbours(self._measured, mean_around)
            thresholds = self._thresholds(mixed)
            mixed, alone = (
                self._minus_thresholds(mixed, thresholds),
                self._minus_thresholds(self._measured, thresholds),
            )
            if has_neighbours := neighbours_help(self._sample, unpooled, mixed, mean_around):
                evidence = np.where(is_clean(alone, self._sample.values)[:, None], alone, mixed)
        rows = Scorable(evidence, table.levels, self._second_opinion(evidence))
        return Estimate(rows, unpooled, self._examples, has_neighbours)

    def _for_groups(self, groups: Groups) -> Array:
        """Learn the thresholds from the groups' means, since it is those that are scored."""
        means = means_by_group(self._measured, groups.members, len(groups.sizes))
        pooled = np.where((groups.members >= 0)[:, None], means[groups.members], self._measured)
        return self._minus_thresholds(self._measured, self._thresholds(pooled))

    def _measured_from_thresholds(self, evidence: Array) -> Array:
        return self._minus_thresholds(evidence, self._thresholds(evidence))

    def _thresholds(self, evidence: Array) -> Array:
        budget = self._examples.projection.spaces.budget
        return thresholds_of(self._sample, self._sample.by_node(evidence), budget)

    def _minus_thresholds(self, evidence: Array, thresholds: Array) -> Array:
        """Subtract each node's threshold. A gap stays 0."""
        by_bit = np.repeat(thresholds, self._sample.levels.highest).astype(np.float32)
        return np.where(self._gaps, np.float32(0), evidence - by_bit)

    def _second_opinion(self, evidence: Array) -> SecondOpinion:
        sample, examples, levels = self._sample, self._examples, self._sample.levels
        sampled = sample.by_node(evidence)
        mixture = mixture_of(sample, sampled, sample.nearest(sampled))
        if levels.are_boolean:
            by_node = evidence
        else:
            by_node = by_component(evidence, levels) / levels.highest
        log_shares: Array | float = 0.0
        if examples.is_complete:
            log_shares = mixture.log_shares(sample, len(examples))
        return SecondOpinion(mixture, by_node, self._trusted_readings(by_node), log_shares)

    def _trusted_readings(self, by_node: Array) -> Array:
        """Leave out the gaps, and the cells that show no node and borrow none: their reading may have failed.

        If some attractor has no node on, such cells are nearest to it, and their status says the same.
        """
        amounts = self._table.amounts
        is_read = ~np.isnan(amounts)
        if self._examples.is_blank.any():
            return is_read
        shows_a_node = ((is_read & ~is_lowest(amounts)) | (by_node > 0)).any(axis=1, keepdims=True)
        return np.asarray(is_read & shows_a_node)
