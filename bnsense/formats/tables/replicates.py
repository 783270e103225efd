"""Signs that the rows of a time series are several runs, and not further steps of one."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence

from bnsense.formats.tables.layout import VALUES, number_in
from bnsense.formats.tables.left_out import Column
from bnsense.formats.tables.titles import without_repeat_number, words_of

ONE_RUN = "a table holds one run, so put each replicate in a file of its own"
_RUN = re.compile(
    r"(?:bio)?rep(?:licate?|eat)?s?|runs?|traj(?:ectory)?|trace|series|experiment|trial"
    r"|sample|subject|patient|donor|mouse|animal|cell|well|culture|clone"
)
_REPLICATE = re.compile(r"(?<![a-z])(?:r|b?rep|replicate|run)[ _.-]?(\d+|[a-f](?![a-z]))", re.IGNORECASE)
# No lab names more samples than this by hand, and splitting the names is slow.
_MOST_NAMES_SPLIT = 10_000


def names_runs(column: Column) -> bool:
    """Say whether a column surely tells runs apart, by its title or by cells such as `t0_r1`."""
    words = [word for word in words_of(column.title) if word not in ("id", "no", "nr", "number", "name")]
    if words and _RUN.fullmatch(words[-1]) and _forms_groups(filter(None, column.cells), largest=True):
        return True
    if not all(map(_REPLICATE.search, column.cells)):
        return False
    return _forms_groups((mark[1] for mark in map(_REPLICATE.search, column.cells) if mark), largest=True)


def may_name_runs(column: Column) -> bool:
    """Say whether a column puts the rows in groups, by its whole cells or by their first or last parts."""
    cells = column.cells
    if not all(cells) or all(cell.lower() in VALUES for cell in cells):
        return False
    keys: list[Sequence[Hashable]] = [cells]
    if len(cells) <= _MOST_NAMES_SPLIT and any(number_in(cell) is None for cell in cells):
        words = list(map(words_of, cells))
        keys.append(list(map(without_repeat_number, cells)))
        keys += [[tuple(each[:-1]) for each in words], [tuple(each[-1:]) for each in words]]
    return any(map(_forms_groups, keys))


def _forms_groups(keys: Iterable[Hashable], largest: bool = False) -> bool:
    """Say whether there are several keys, and each of them, or else just the `largest` group's, repeats."""
    sizes = Counter(keys).values()
    return len(sizes) > 1 and (max if largest else min)(sizes) > 1
