"""What all tables of text need: their numbers, read quickly where they are plain and checked where not."""

from __future__ import annotations

import io
import re
from collections.abc import Callable, Container, Iterable, Sequence
from contextlib import suppress
from itertools import groupby
from typing import Any

import numpy as np

from bnsense.errors import Error
from bnsense.formats.cells.table import Numbers, not_a_number
from bnsense.formats.tables.layout import VALUES
from bnsense.formats.tables.sheets import Line
from bnsense.network.measurements import Array

# More than a file within the limit can hold, unless most of its rows are cut short.
MAX_NUMBERS = 300_000_000
TOO_LARGE = "save it as .h5ad, which has no limit"


def empty_matrix(cells: int, genes: int, path: str) -> Array:
    """Make room for the numbers, a gene after another, since most work is on one gene."""
    if cells * genes > MAX_NUMBERS:
        raise Error(
            f"the table has more than {MAX_NUMBERS:,} cells, which is the limit", path, hint=TOO_LARGE
        )
    return np.empty((cells, genes), np.float32, order="F")


def ids_among(labels: Iterable[list[str]], size: int) -> list[str]:
    """Take the first labels that tell all rows apart, or else count from 1."""
    distinct = (texts for texts in labels if size > 1 and len(set(texts) - {""}) == size)
    return next(distinct, None) or list(map(str, range(1, size + 1)))


def without_gaps(labels: Sequence[str]) -> list[str | None]:
    """Put None for each missing label. "none" is not one: it may be a treatment."""
    gaps = {label for label in set(labels) if VALUES.get(label.lower(), 0) is None} - {"none", "None", "null"}
    return [None if label in gaps else label for label in labels]


class Checker:
    """Refuses a word among the readings, and keeps track of what commas in numbers mean."""

    def __init__(self, path: str, rows: Iterable[Line]) -> None:
        self._path = path
        self._has_decimal_commas = getattr(rows, "delimiter", None) == ";"
        self._doubtful: Error | None = None

    def check(self, numbers: Numbers, cells: Sequence[str], place: Callable[[int], tuple[str, int]]) -> None:
        """Check cells that `numbers` has read. `place` gives the words for one of them, and its line."""
        if (fault := numbers.first_fault(cells)) is not None:
            words, line = place(fault)
            raise not_a_number(words, cells[fault], self._path, line)
        if not numbers.may_be_thousands():
            self._has_decimal_commas |= bool(numbers.with_comma)
        elif not self._doubtful and not numbers.with_comma.isdisjoint(cells):
            first = next(first for first, cell in enumerate(cells) if cell in numbers.with_comma)
            words, line = place(first)
            cause = f'{words}: the comma in "{cells[first]}" may stand for thousands or decimals'
            self._doubtful = Error(cause, self._path, line, "write thousands as 1250, and decimals as 1.25")

    def refuse_doubtful_commas(self) -> None:
        """Refuse a comma that may stand for thousands, if nothing in the table has shown that it does not."""
        if self._doubtful and not self._has_decimal_commas:
            raise self._doubtful


def plain_block(
    text: str, delimiter: str, width: int, as_text: Container[int]
) -> tuple[Array, dict[int, list[str]]] | None:
    """Return the numbers and the texts of some columns, or None unless each line is a row of this width."""
    if delimiter == " " or ' "' in text:
        return None
    # Such a line may be a comment or empty, and then it is no row.
    if re.search(f'\n(?:[#`\n {re.escape(delimiter)}]|"")', "\n" + text):
        return None
    runs = [list(run) for _, run in groupby(range(width), lambda column: column if column in as_text else -1)]
    fields: Any = [(str(run[0]), object if run[0] in as_text else float, (len(run),)) for run in runs]
    cells = _loaded(text, delimiter, fields)
    if cells is None:
        # NumPy knows no gaps and no words. Its second try hands each text to our own, slower reader.
        known = Numbers()
        converters = {column: known.__getitem__ for column in range(width) if column not in as_text}
        cells = _loaded(text, delimiter, fields, converters)
        if known.words or known.with_comma:
            return None
    if cells is None or len(cells) != text.count("\n") + (not text.endswith("\n")):
        return None
    numbers, texts = np.zeros((len(cells), width), np.float32), {}
    for run in runs:
        if run[0] in as_text:
            texts[run[0]] = list(map(str.strip, cells[str(run[0])][:, 0].tolist()))
        else:
            with np.errstate(over="ignore"):
                numbers[:, run[0] : run[-1] + 1] = cells[str(run[0])]
    return numbers, texts


def _loaded(text: str, delimiter: str, fields: Any, converters: Any = None) -> Array | None:
    with suppress(ValueError):
        stream = io.StringIO(text)
        return np.loadtxt(stream, fields, None, delimiter, converters, quotechar='"', ndmin=1, encoding=None)
    return None
