"""Turn a table's numbers into amounts, in which more means more, and cells can be compared.

The numbers may be levels, counts, expression or Ct values. If the user does not say which, that is guessed.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from itertools import chain

import numpy as np

from bnsense.errors import Warn, located
from bnsense.formats.cells.cycles import CycleMarks, as_amounts, sample_of, why_like_ct, why_unlike_ct
from bnsense.formats.cells.table import UNDETECTED, CellTable
from bnsense.formats.tables.titles import without_repeat_number
from bnsense.messages import Advice, Doubt, Message, Option
from bnsense.network.measurements import Array, ValueKind
from bnsense.network.names import level_range

# With fewer genes, a cell's total says more about its fate than about how deeply it was read.
MANY_GENES = 20
# Neighbours are found from the most variable genes, as is usual, and a sample of the cells picks those.
_GENES_IN_A_PROFILE, _CELLS_TO_PICK_GENES = 1000, 1000
# Logarithms stay far below this, so larger amounts are counts, if perhaps scaled ones such as TPM.
_MOST_ON_A_LOG_SCALE = 100


class Amounts:
    """The matched columns of a table, which are read once."""

    def __init__(self, table: CellTable, highest: Mapping[str, int]) -> None:
        self._table, self._highest = table, highest
        columns = sorted({*chain.from_iterable(table.columns.values()), *table.tallies})
        self.other_genes = sorted(set(table.genes).difference(columns))
        self._totals: Array | None = None
        self._known_inputs: list[int] = []
        self._marks = CycleMarks([])
        if isinstance(table.matrix, np.ndarray):
            self._columns = {
                column: table.matrix[:, column].astype(np.float32, copy=False) for column in columns
            }
        else:
            # It may be on disk, so the totals are taken in the same pass.
            self._totals = np.zeros(table.matrix.shape[0])
            self._columns = dict(zip(columns, table.gathered(columns, self._totals).T))

    def has_levels(self, name: str) -> bool:
        """Say whether the columns of this name hold only its levels, and gaps."""
        columns = map(self._columns.__getitem__, self._table.columns[name])
        return all(are_levels(column, self._highest[name]).all() for column in columns)

    def kind(self, names: Sequence[str], stated: ValueKind | None, warn: Warn) -> ValueKind:
        """Return the kind of these names' values. A guess, or a doubt about the stated kind, is told."""
        path, stated = self._table.path, stated or ("ct" if self._table.are_marked_cycles else None)
        if stated is None and all(map(self.has_levels, names)):
            if self._others_are_amounts():
                message = "the nodes' columns are read as levels, although the other genes' are amounts"
                warn(located(Message(f"{message}; if all are, add ", Option("values", "counts")), path))
            return "binary"
        values = [self._columns[column] for name in names for column in self._table.columns[name]]
        if stated == "ct":
            self._marks = CycleMarks(values, gaps_are_missing=self._table.are_marked_cycles)
            if not self._table.are_marked_cycles:
                self._marks.tell(path, warn)
            if why := why_unlike_ct(list(map(self._marks.applied, values))):
                message = f"these do not look like Ct values: {why}. If they are not, every fate is reversed"
                advice = Advice(": use ", Option("values", "expression"), " or counts")
                warn(located(Doubt(message, advice), path))
        if stated:
            return stated
        kind, why = _guessed_kind(values)
        if why_ct := why_like_ct(values):
            message = (
                f"these look like Ct values: {why_ct}. They are read as {kind}, and if they are Ct values"
            )
            advice = Advice(": add ", Option("values", "ct"), ", or else ", Option("values", kind))
            warn(located(Doubt(f"{message} the fates are wrong", advice), path))
        else:
            warn(
                located(
                    Message(
                        f"the values are taken to be {kind}, since {why}; ",
                        Option("values"),
                        " says what they are",
                    ),
                    path,
                )
            )
        return kind

    def set_aside(self, inputs: Sequence[str]) -> None:
        """Count the columns of these known inputs as no genes."""
        self._known_inputs = [column for name in inputs for column in self._table.columns[name]]

    def levels(self, names: Sequence[str]) -> Array:
        """Return a column of levels for each name, or refuse a value that is no level."""
        for name in names:
            highest = self._highest[name]
            hint = Message(
                "for amounts, use ", Option("values", "counts"), ", expression or ct; or binarise them first"
            )
            for column in self._table.columns[name]:
                self._require(are_levels(self._columns[column], highest), column, level_range(highest), hint)
            self._require_that_repeats_agree(name)
        return self._largest(names, lambda values: values)

    def amounts(self, names: Sequence[str], kind: ValueKind) -> Array:
        """Return a column for each name. A node with several genes takes the largest amount."""
        for column in chain.from_iterable(map(self._table.columns.__getitem__, names)):
            values = self._columns[column]
            if kind != "ct":
                hint = Message(
                    "write NA for a value that is not known; or, if these are Ct values, add ",
                    Option("values", "ct"),
                )
                self._require(values != UNDETECTED, column, "an amount", hint)
            if kind == "counts":
                self._require(
                    ~(values < 0),
                    column,
                    "a count",
                    Message("for logarithms, use ", Option("values", "expression")),
                )
        return self._largest(names, lambda values: self._scaled(values[:, None], kind)[:, 0])

    def profiles(self, kind: ValueKind) -> Array:
        """Return the amounts of the other genes that vary most, with each gap filled by its gene's mean."""
        table, genes = self._table, np.array(self.other_genes)
        if len(genes) > _GENES_IN_A_PROFILE:
            every = table.matrix.shape[0] // _CELLS_TO_PICK_GENES + 1
            sample = _filled(self._scaled(table.gathered(genes.tolist(), every=every), kind, every))
            genes = np.sort(genes[np.argsort(-sample.var(axis=0), kind="stable")[:_GENES_IN_A_PROFILE]])
        return _filled(self._scaled(table.gathered(genes.tolist()), kind))

    def _others_are_amounts(self) -> bool:
        if len(self.other_genes) < MANY_GENES:
            return False
        sample = self._table.gathered(self.other_genes, every=self._table.matrix.shape[0] // 100 + 1)
        return int((~are_levels(sample, 1)).any(axis=0).sum()) >= MANY_GENES

    def _require(self, is_fine: Array, column: int, what: str, hint: str) -> None:
        if not is_fine.all():
            row = int(is_fine.argmin())
            value = self._columns[column][row]
            text = "Undetermined, or an infinite value," if value == UNDETECTED else f'"{value:g}"'
            raise self._table.error(row, column, f"{text} is not {what}", hint)

    def _require_that_repeats_agree(self, name: str) -> None:
        """Levels are matched exactly, so a column that stands twice must not say two things."""
        first_with: dict[str, int] = {}
        for column in self._table.columns[name]:
            first = first_with.setdefault(without_repeat_number(self._table.titles[column]), column)
            if (differs := abs(self._columns[column] - self._columns[first]) > 0).any():
                fault = f'it is not clear which column is "{name}", since another of this title differs'
                raise self._table.error(int(differs.argmax()), column, fault, "keep one of them")

    def _largest(self, names: Sequence[str], scaled: Callable[[Array], Array]) -> Array:
        result = np.empty((self._table.matrix.shape[0], len(names)), np.float32, order="F")
        for place, name in enumerate(names):
            result[:, place] = np.fmax.reduce([scaled(self._columns[c]) for c in self._table.columns[name]])
        return result

    def _scaled(self, values: Array, kind: ValueKind, every: int = 1) -> Array:
        """Scale counts to the median total and take log(1 + x), or negate Ct values."""
        if kind == "counts":
            return np.asarray(np.log1p(np.maximum(values, 0) * self._depth_factors[::every, None]))
        if kind == "ct":
            values = as_amounts(self._marks.applied(values))
        if not (values == -np.inf).any():
            return values
        # The logarithm of 0 is the lowest amount that there is.
        lowest = np.min(values, axis=0, where=np.isfinite(values), initial=np.finfo(np.float32).max)
        return np.where(values == -np.inf, np.minimum(lowest - 1, 0), values)

    @cached_property
    def _depth_factors(self) -> Array:
        totals, table = self._totals, self._table
        if totals is None:
            totals = np.zeros(table.matrix.shape[0])
            table.gathered([], totals)
        for column in (*self._known_inputs, *table.tallies):
            totals -= np.nan_to_num(np.maximum(self._columns[column], 0), posinf=0)
        if len(table.genes) - len(self._known_inputs) < MANY_GENES or not totals.any():
            return np.ones(len(totals), np.float32)
        return np.asarray(np.median(totals[totals > 0]) / np.where(totals > 0, totals, 1), np.float32)


def _filled(values: Array) -> Array:
    is_known = np.isfinite(values)
    means = np.sum(values, axis=0, where=is_known, dtype=float) / np.maximum(1, is_known.sum(axis=0))
    return np.where(is_known, values, means.astype(np.float32))


def are_levels(column: Array, highest: int) -> Array:
    """Say of each value whether it is a gap, or a whole number from 0 to `highest`."""
    return np.asarray(np.isnan(column) | ((column == np.floor(column)) & (column >= 0) & (column <= highest)))


def _guessed_kind(columns: Sequence[Array]) -> tuple[ValueKind, str]:
    """Return "counts" or "expression", and the reason."""
    sample = sample_of(columns)
    numbers = sample[np.isfinite(sample)]
    if any((column < 0).any() for column in columns):
        return "expression", "some are negative"
    if (numbers == np.floor(numbers)).all():
        return "counts", "all are whole numbers"
    if numbers.max() > _MOST_ON_A_LOG_SCALE and not why_like_ct(columns):
        return "counts", "they are too large for logarithms"
    return "expression", "they are not whole numbers"
