"""Whatever a user may give as a table, as numbered rows of text."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

from bnsense.errors import Error, wrong_type
from bnsense.formats.files import source
from bnsense.formats.tables import sheets
from bnsense.network.results import Simulation

FilePath = str | os.PathLike[str]
Table = FilePath | source.Fetched | Simulation | Iterable[Mapping[str, object]]
"""The path of a file, a simulation, a data frame, or one mapping of names to values for each row."""


_FORMS = "give the path of a file, a data frame, or a list with one dict for each row"


def rows_of(table: Table, counter: str = "t") -> tuple[Iterable[sheets.Line], str, list[str]]:
    """Return rows that can be read more than once, a name for their source, and any warnings.

    The rows of a simulation are numbered in a column with the title `counter`.
    """
    if isinstance(table, str | os.PathLike):
        table = source.Fetched(os.fspath(table), source.fetch(os.fspath(table)))
    if isinstance(table, source.Fetched):
        text, warnings = source.decode(table.data, table.path)
        return sheets.TextRows(text, table.path), table.path, warnings
    if isinstance(table, Simulation):
        lines = [[counter, *table.columns], *([str(t), *map(str, row)] for t, row in enumerate(table.rows))]
    elif hasattr(table, "itertuples"):
        lines = _of_frame(table)
    elif isinstance(table, Iterable) and not isinstance(table, Mapping | bytes):
        lines = _laid_out(list(table))
    else:
        raise wrong_type(table, "a table", _FORMS)
    return list(enumerate(lines, 1)), "<rows>", []


def _of_frame(frame: Any) -> list[list[str]]:
    """Lay a data frame out, with a column or a header for each level of its index and of its columns."""
    from bnsense.formats.tables.time_columns import is_time_like  # Its patterns are slow to compile.

    index, columns = frame.index, frame.columns
    # A level that may count the steps goes first, where a gap in it is noticed.
    levels = sorted(map(index.get_level_values, range(index.nlevels)), key=lambda level: -level.nunique())
    names = [level.name for level in levels]
    lines = []
    for titles in map(columns.get_level_values, range(columns.nlevels)):
        # After `.T`, the name of the steps is that of the columns.
        is_turned = titles.name is not None and (names[0] is None or is_time_like(str(titles.name)))
        corner = [titles.name, *names[1:]] if is_turned else names
        lines.append([*("" if name is None else name for name in corner), *titles])
    lines += [[*labels, *row] for *labels, row in zip(*levels, frame.itertuples(index=False, name=None))]
    return [["" if _is_a_gap(cell) else str(cell).strip() for cell in line] for line in lines]


def _is_a_gap(cell: object) -> bool:
    """Tell a missing value from a text that only reads like one."""
    return not isinstance(cell, str) and str(cell) in ("nan", "None", "<NA>", "NaT")


def _laid_out(records: list[Mapping[str, object]]) -> list[list[str]]:
    if not all(isinstance(record, Mapping) for record in records):
        raise Error("each row must map names to values", hint=_FORMS)
    titles = list(dict.fromkeys(chain.from_iterable(records)))
    return [list(map(str, titles)), *([str(record.get(title)) for title in titles] for record in records)]
