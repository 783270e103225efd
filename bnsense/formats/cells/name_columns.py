"""The columns of a table of cells that name something: each cell's variant, or its condition."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from bnsense.errors import Error, Warn, listed, located, unknown
from bnsense.formats.cells.matching import Matcher
from bnsense.formats.tables.layout import VALUES
from bnsense.messages import Note, Option
from bnsense.network.measurements import Array, Measurements

NO_NAME = -1


def texts_in(table: Measurements, column: str, matcher: Matcher) -> Sequence[str] | None:
    """Return the texts in the column "variant" or "condition", if the table has it."""
    for title, texts in table.rows.labels.items():
        if title.casefold() == column and matcher.is_for_names(title):
            return texts
    return None


def note_as_unused(table: Measurements, column: str, mode: str, warn: Warn) -> None:
    """Say that a column is not used, since the option `mode` hides what it names."""
    note = Note(f'the column "{column}" is not used: with ', Option(mode, "hidden"), ", a row may be of any")
    warn(located(note, table.path))


def numbers_of(
    texts: Sequence[str],
    names: Sequence[str],
    table: Measurements,
    column: str,
    aliases: Callable[[str], Iterable[str]],
) -> Array:
    """Return the place of each text among the names, or `NO_NAME` for a gap.

    Letter case counts only where it tells two names apart. `aliases` gives further names that a text may
    mean.
    """
    folded = Counter(name.casefold() for name in names)
    places = {name.casefold(): place for place, name in enumerate(names) if folded[name.casefold()] == 1}
    places |= {name: place for place, name in enumerate(names)}
    numbers: dict[str, int] = {}
    for row, text in enumerate(texts):
        if text in numbers:
            continue
        spellings = [text, text.strip().casefold(), *aliases(text)]
        numbers[text] = next((places[each] for each in spellings if each in places), NO_NAME)
        is_a_gap = VALUES.get(text.lower(), 0) is None
        if numbers[text] == NO_NAME and not is_a_gap:
            cause = unknown(text, names, f'the column "{column}" of "{table.rows.ids[row]}"', column).cause
            raise Error(cause, table.path, hint=f"the {column}s are {listed(names, 6)}")
    return np.array([numbers[text] for text in texts], int)


def levels_by_row(numbers: Array, levels: Sequence[Sequence[float]]) -> Array:
    """Give each row the `levels` of its name, and gaps if it has none."""
    gaps = [np.nan] * len(levels[0])
    return np.array([*levels, gaps], np.float32)[numbers]
