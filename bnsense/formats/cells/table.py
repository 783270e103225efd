"""A table of cells as any source gives it, before its numbers are interpreted."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from itertools import accumulate, product
from typing import Any

import numpy as np

from bnsense.errors import Error
from bnsense.formats.tables.layout import VALUES
from bnsense.messages import Option
from bnsense.network.measurements import Array, Rows

UNDETECTED = math.inf
"""What a qPCR machine calls "Undetermined"."""
_UNDETECTED = re.compile(r"undet(?:ermined|ected|\.)?|no ?(?:ct|cq|amp)|not detected", re.IGNORECASE)
_MAY_BE_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")
# A block of this many numbers stays in the processor's cache, and is small beside the imports.
_NUMBERS_IN_A_BLOCK = 2_000_000

_Piece = tuple[int, int, Any]
"""A block of a matrix, after the numbers of its first row and its first column."""


@dataclass(frozen=True, eq=False)
class CellTable:
    """The numbers of a table, with the nodes that its columns stand for.

    `matrix` has a row for each cell and a column for each title. It may be sparse, or still on disk.

    `columns` are those of each name that has any, and `genes` all that hold numbers.
    """

    path: str
    rows: Rows
    titles: Sequence[str]
    matrix: Any
    columns: Mapping[str, Sequence[int]]
    genes: Sequence[int]
    place: Callable[[int, int], tuple[str, int | None]]
    """Gives the words for a row and a column, and their line."""
    groupings: Mapping[Option, tuple[str, Sequence[object]]] = field(default_factory=dict)
    """For an option such as `--by`: the title of its column, and each row's value in it, or None."""
    known_inputs: Mapping[str, Array] | None = None
    """The known inputs, if the source keeps them apart from its genes."""
    graph: Callable[[], Any] = field(default=lambda: None)
    tallies: Sequence[int] = ()
    """The columns that hold numbers, but are no genes and no part of a cell's total."""
    are_marked_cycles: bool = False
    """The values are Ct values, in which every undetected gene is `UNDETECTED` already."""
    noun: str = "column"
    """What a gene has in the source."""

    def error(self, row: int, column: int, fault: str, hint: str) -> Error:
        """Return an error that points to this row and column."""
        words, line = self.place(row, column)
        return Error(f"{words}: {fault}", self.path, line, hint)

    def gathered(self, columns: Sequence[int], totals: Array | None = None, every: int = 1) -> Array:
        """Return these columns for one row in `every`, and add each row's positive numbers to `totals`."""
        wanted = np.asarray(columns, int)
        result = np.empty((len(range(0, self.matrix.shape[0], every)), len(wanted)), np.float32)
        if isinstance(self.matrix, np.ndarray):
            blocks = self._blocks()
        else:
            blocks = _read_ahead(self._blocks())
        for first_row, first_column, block in blocks:
            height, width = block.shape
            inside = np.flatnonzero((first_column <= wanted) & (wanted < first_column + width))
            taken = block if every == 1 else block[-first_row % every :: every]
            part, start = taken[:, wanted[inside] - first_column], math.ceil(first_row / every)
            if _is_sparse(part):
                result[start : start + part.shape[0], inside] = part.toarray()
            else:
                result[start : start + part.shape[0], inside] = part
            if totals is not None:
                totals[first_row : first_row + height] += _positive_sums(block)
        return result

    def _blocks(self) -> Iterator[_Piece]:
        """Cut the matrix along the axis that it is stored by, so that it is never in memory at once."""
        matrix = self.matrix
        if hasattr(matrix, "compute"):
            yield from _dask_blocks(matrix)
            return
        stored_as = getattr(matrix, "format", "dense")
        size, across = matrix.shape[::-1] if stored_as == "csc" else matrix.shape
        numbers = size * across if stored_as == "dense" else _stored_numbers(matrix)
        step = max(1, _NUMBERS_IN_A_BLOCK * size // max(1, numbers))
        for start in range(0, size, step):
            part = slice(start, min(size, start + step))
            yield (0, start, matrix[:, part]) if stored_as == "csc" else (start, 0, matrix[part])


def _read_ahead(blocks: Iterator[_Piece]) -> Iterator[_Piece]:
    """Fetch each block while the one before it is worked on."""
    with ThreadPoolExecutor(1) as reader:
        pending = reader.submit(lambda: next(blocks, None))
        while block := pending.result():
            pending = reader.submit(lambda: next(blocks, None))
            yield block


def _dask_blocks(matrix: Any) -> Iterator[_Piece]:
    """Compute a Dask array in its own chunks, which may be dense or sparse."""
    firsts = [list(accumulate(sizes[:-1], initial=0)) for sizes in matrix.chunks]
    for (row, first_row), (column, first_column) in product(*map(enumerate, firsts)):
        yield first_row, first_column, matrix.blocks[row, column].compute()


def _is_sparse(block: Any) -> bool:
    return hasattr(block, "toarray")


def _stored_numbers(sparse: Any) -> int:
    return int(sparse.nnz if hasattr(sparse, "nnz") else sparse.group["data"].shape[0])


def _positive_sums(block: Any) -> Array:
    if not _is_sparse(block):
        return np.asarray(np.sum(block, axis=1, where=(block > 0) & (block < UNDETECTED), dtype=float))
    sums = np.asarray(block.sum(axis=1), float).ravel()
    return sums if np.isfinite(sums).all() else _positive_sums(block.toarray())


class Numbers(dict[str, float]):
    """The number that each text stands for, worked out once. A gap is NaN."""

    def __init__(self) -> None:
        super().__init__()
        self.words: set[str] = set()
        """Texts that are neither a number nor a gap."""
        self.with_comma: set[str] = set()

    def __missing__(self, text: str) -> float:
        try:
            number = float(text.replace(",", ".").replace("−", "-"))
            if "," in text:
                self.with_comma.add(text)
        except ValueError:
            number = self._of_word(text)
        self[text] = number
        return number

    def _of_word(self, text: str) -> float:
        if _UNDETECTED.fullmatch(text):
            return UNDETECTED
        value = VALUES.get(text.lower())
        if value is not None or text.lower() not in VALUES:
            self.words.add(text)
        return math.nan if value is None else value

    def is_reading(self, text: str) -> bool:
        """Say whether a text is a number, or stands for one. A gap does not."""
        return not math.isnan(self[text])

    def is_word(self, text: str) -> bool:
        """Say whether a text is neither a reading nor a gap."""
        return math.isnan(self[text]) and text in self.words

    def of(self, texts: Sequence[str]) -> Array:
        """Return the numbers that these texts stand for."""
        with np.errstate(over="ignore"):
            return np.fromiter(map(self.__getitem__, texts), np.float32, len(texts))

    def first_fault(self, texts: Sequence[str]) -> int | None:
        """Return the place of the first text that is no value. TRUE and the like are values."""
        faults = {word for word in self.words.intersection(texts) if word.lower() not in VALUES}
        if faults:
            return next(place for place, text in enumerate(texts) if text in faults)
        return None

    def may_be_thousands(self) -> bool:
        """Say whether there are commas in numbers, and none that must be a decimal mark."""
        return bool(self.with_comma) and all(map(_MAY_BE_THOUSANDS.fullmatch, self.with_comma))


def not_a_number(words: str, text: str, path: str, line: int | None = None) -> Error:
    """Return the error for a text that is no number. `words` say where it stands."""
    hint = "write a level or an amount, and NA or nothing for a missing reading"
    return Error(f'{words}: "{text}" is not a number', path, line, hint)
