"""The nearest fate of each cell: that of the attractor with the highest sum of evidence times value.

Each cell is compared with a list of all attractors. If they are too many to list, MaxSAT finds the best one,
which it can because the score is linear.

A cell is ambiguous if another fate scores as high, or within the margin that the user asks for. It is also
ambiguous if the second opinion does not find its fate clearly likelier than every other.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import repeat
from typing import NamedTuple

import numpy as np

from bnsense.logic.solvers.budget import OutOfTimeError
from bnsense.logic.solvers.core_guided import SoftLiterals
from bnsense.network.classified import Classification, ScoredCell
from bnsense.network.fates import FateValue
from bnsense.network.measurements import Array
from bnsense.proofs.trap_spaces.projection import Projection, Shared, in_common
from bnsense.proofs.trap_spaces.snapshot_rules import Space
from bnsense.readings.cells.mixture import Mixture
from bnsense.readings.cells.patterns import Patterns, by_component

# Scores that agree to this many decimals are a tie. The rest is rounding.
DECIMALS = 6
# A block of this many scores stays in the processor's cache.
_SCORES_AT_ONCE = 500_000
# Weights are whole numbers, in units far below the decimals of a margin.
_UNITS = 10 ** (DECIMALS + 4)
# Counters pile up from row to row, and slow every call. Past this many variables, a fresh formula is faster.
_VARIABLES_FOR_COUNTERS = 3000
# The second opinion must find a fate twice as likely as every other.
_LEAST_LOG_ODDS = math.log(2)
_Call = tuple[str, "Shared | None", float | None]


class SecondOpinion(NamedTuple):
    """A mixture with the cells that it judges: their evidence for each node, and where they have a reading.

    `log_shares` says how common each attractor is, if they are all listed.
    """

    mixture: Mixture
    by_node: Array
    is_read: Array
    log_shares: Array | float

    def log_odds(self, rows: slice, node_values: Array) -> Array:
        """Return a row for each of these cells, and a column for each of these attractors."""
        likelihoods = self.mixture.log_likelihoods(self.by_node[rows], self.is_read[rows], node_values)
        return likelihoods + self.log_shares


class Scorable(NamedTuple):
    """What is to be scored: the evidence for each bit, the known inputs, and any second opinion."""

    evidence: Array
    inputs: Array
    second_opinion: SecondOpinion | None = None

    def only(self, rows: slice) -> Scorable:
        """Return just these rows."""
        second = self.second_opinion
        if second:
            second = second._replace(by_node=second.by_node[rows], is_read=second.is_read[rows])
        return Scorable(self.evidence[rows], self.inputs[rows], second)


class _Calls(NamedTuple):
    """For each of some rows: its status, what its nearest fates have in common, and its margin."""

    statuses: Sequence[str]
    values: Sequence[dict[str, FateValue]]
    margins: Sequence[float | None]


class _FateTable(dict["Shared | None", dict[str, FateValue]]):
    """One mapping of values for all rows of a fate. None stands for no fate."""

    def __init__(self, projection: Projection) -> None:
        super().__init__({None: dict.fromkeys(projection.targets)})
        self._projection = projection

    def __missing__(self, shared: Shared) -> dict[str, FateValue]:
        return self.setdefault(shared, self._projection.named(shared))


def _is_close(lead: Array, least_margin: float) -> Array:
    """Say whether a lead is too small to rule a fate out."""
    rounded = np.round(lead, DECIMALS)
    return np.asarray((rounded <= 0) | (rounded < least_margin))


def scored(
    calls: Iterator[_Calls],
    projection: Projection,
    ids: Sequence[str],
    progress: Callable[[int, int], None] | None,
) -> Classification:
    """Collect the calls until time runs out."""
    rows: list[ScoredCell] = []
    with suppress(OutOfTimeError):
        for some in calls:
            rows += map(ScoredCell._make, zip(ids[len(rows) : len(rows) + len(some.statuses)], *some))
            if progress:
                progress(len(rows), len(ids))
    stopped = projection.spaces.budget.stopped if len(rows) < len(ids) else None
    unknown = repeat("unknown"), repeat(dict.fromkeys(projection.targets)), repeat(None)
    rows += map(ScoredCell._make, zip(ids[len(rows) :], *unknown))
    return Classification(projection.goal, tuple(rows), stopped)


def calls_by_listing(patterns: Patterns, rows: Scorable, least_margin: float) -> Iterator[_Calls]:
    """Compare each row with every attractor. If none has a row's inputs, that row is "unknown"."""
    fates, evidence = _FateTable(patterns.projection), rows.evidence
    patterns.projection.spaces.budget.check()
    if not len(patterns):
        yield _Calls(["unknown"] * len(evidence), [fates[None]] * len(evidence), [None] * len(evidence))
        return
    step = max(1, _SCORES_AT_ONCE // len(patterns))
    node_values = by_component(patterns.values, patterns.projection.name_levels)
    by_number: dict[int | bytes, dict[str, FateValue]] = {-1: fates[None]}
    for start in range(0, len(evidence), step):
        patterns.projection.spaces.budget.check()
        part = slice(start, start + step)
        scores, ruled_out = evidence[part] @ patterns.values.T, patterns.ruled_out(rows.inputs[part])
        scores[ruled_out] = -np.inf
        best, margins, close, is_blank = _ranked(scores, patterns, least_margin)
        if rows.second_opinion:
            odds = rows.second_opinion.log_odds(part, node_values)
            odds[ruled_out] = -np.inf
            by_fate = np.maximum.reduceat(odds, patterns.first_of_fate, axis=1)
            close |= by_fate > np.take_along_axis(by_fate, best[:, None], axis=1) - _LEAST_LOG_ODDS
        is_ambiguous = close.sum(axis=1) > 1
        keys: list[int | bytes] = best.tolist()
        for row in np.flatnonzero(is_ambiguous).tolist():
            keys[row] = key = np.flatnonzero(close[row]).tobytes()
            if key not in by_number:
                by_number[key] = fates[patterns.shared(np.flatnonzero(close[row]))]
        for number in set(best[~is_ambiguous].tolist()).difference(by_number):
            by_number[number] = fates[patterns.shared(np.array([number]))]
        statuses = np.array(["unknown", "ambiguous", "blank", "nearest"], object)
        status = np.select([best < 0, is_ambiguous, is_blank], [0, 1, 2], 3)
        yield _Calls(
            statuses[status].tolist(),
            list(map(by_number.__getitem__, keys)),
            [None if margin == math.inf else margin for margin in margins.tolist()],
        )


def _ranked(scores: Array, patterns: Patterns, least_margin: float) -> tuple[Array, Array, Array, Array]:
    """Return each row's best fate or -1, its margin, the fates close to it, and whether it is blank."""
    by_fate = np.maximum.reduceat(scores, patterns.first_of_fate, axis=1)
    rows, best = np.arange(len(scores)), by_fate.argmax(axis=1)
    highest = by_fate[rows, best]
    is_possible = np.isfinite(highest)
    highest[~is_possible] = 0
    leads = highest[:, None] - by_fate
    close = _is_close(leads, least_margin)
    leads[rows, best] = np.inf
    highest_with_a_node_on = np.max(scores, axis=1, where=~patterns.is_blank, initial=-np.inf)
    is_blank = ~_is_close(highest - highest_with_a_node_on, 0)
    return np.where(is_possible, best, -1), np.round(leads.min(axis=1), DECIMALS), close, is_blank


def calls_by_search(projection: Projection, rows: Scorable, least_margin: float) -> Iterator[_Calls]:
    """Find each row's nearest fate with a solver, without a list of the attractors.

    The second opinion compares it with the fates that come next, until one of those is clearly less likely.
    """
    fates, search = _FateTable(projection), _Search(projection)
    known: dict[bytes, _Call] = {}
    for row, (evidence_of_the_row, levels) in enumerate(zip(rows.evidence, rows.inputs)):
        key = evidence_of_the_row.tobytes() + levels.tobytes()
        if key not in known:
            search = _Search(projection) if search.is_cluttered else search
            log_odds = rows.second_opinion and partial(rows.second_opinion.log_odds, slice(row, row + 1))
            known[key] = search.call(evidence_of_the_row, levels, least_margin, log_odds)
        status, shared, margin = known[key]
        yield _Calls([status], [fates[shared]], [margin])


def nearest_attractors(projection: Projection, rows: Scorable) -> Iterator[Space]:
    """Yield the values of the attractor that a solver finds nearest to each row, if there is one."""
    search = _Search(projection)
    for evidence_of_the_row, levels in zip(rows.evidence, rows.inputs):
        search = _Search(projection) if search.is_cluttered else search
        if best := search.best(evidence_of_the_row, search.having(levels)):
            yield best.values


class _Best(NamedTuple):
    """An attractor that a solver found: its score, its fate, the bits that are read, and all its terms."""

    score: float
    fate: Shared
    read: list[float]
    values: Space


class _Search:
    def __init__(self, projection: Projection) -> None:
        self._projection = projection
        self._space = projection.in_a_formula(jointly=False)
        formula = self._space.formula
        self._is_not_blank = formula.some(may_be_1 for _, may_be_1 in self._space.rails[projection.name_bits])
        self._most_variables = formula.variables + _VARIABLES_FOR_COUNTERS

    @property
    def is_cluttered(self) -> bool:
        return self._space.formula.variables > self._most_variables

    def having(self, levels: Array) -> list[int]:
        """Return the assumptions which say that the known inputs have these levels."""
        known = [None if np.isnan(level) else int(level) for level in levels]
        bits = self._projection.input_levels.bits(known)
        return [rails[bit] for rails, bit in zip(self._space.rails, bits) if bit is not None]

    def call(
        self, evidence: Array, levels: Array, least_margin: float, log_odds: Callable[[Array], Array] | None
    ) -> _Call:
        inputs = self.having(levels)
        best = self.best(evidence, inputs)
        if best is None:
            return "unknown", None, None
        shared, margin = best.fate, None
        while rival := self.best(evidence, inputs + self._space.departs_from(shared)):
            lead = np.asarray(max(0, best.score - rival.score))
            margin = float(np.round(lead, DECIMALS)) if margin is None else margin
            if not _is_close(lead, least_margin) and not (
                log_odds and self._is_likely(rival, best, log_odds)
            ):
                break
            shared = in_common(shared, rival.fate)
        if shared != best.fate:
            return "ambiguous", shared, margin
        is_blank = bool(best.read) and not any(best.read)
        if is_blank and (other := self.best(evidence, [*inputs, self._is_not_blank])):
            is_blank = not _is_close(np.asarray(best.score - other.score), 0)
        return "blank" if is_blank else "nearest", best.fate, margin

    def _is_likely(self, rival: _Best, best: _Best, log_odds: Callable[[Array], Array]) -> bool:
        levels = self._projection.name_levels
        ours, theirs = log_odds(by_component(np.array([best.read, rival.read]), levels) / levels.highest)[0]
        return bool(theirs > ours - _LEAST_LOG_ODDS)

    def best(self, evidence: Array, assumptions: Sequence[int]) -> _Best | None:
        """Return the attractor that scores highest among those that meet the assumptions."""
        projection = self._projection
        highest = projection.name_levels.highest
        weights = evidence.astype(float) / np.repeat(highest, highest)
        preferred: Counter[int] = Counter()
        for rails, weight in zip(self._space.rails[projection.name_bits], weights.tolist()):
            # A bit that may be as read earns half its weight, and one that cannot be otherwise the rest.
            preferred[rails[weight > 0]] += round(abs(weight) * _UNITS)
            preferred[-rails[weight <= 0]] += round(abs(weight) * _UNITS)
        space = SoftLiterals(self._space.formula, assumptions, preferred).best(self._space.variables.minimal)
        if space is None:
            return None
        values = projection.of(space)
        read = [0.5 if bit is None else bit for bit in values[projection.name_bits]]
        return _Best(float(weights @ read), projection.fate_in(values), read, values)
