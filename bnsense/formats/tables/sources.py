"""Whatever a user may give as a table, as numbered rows of text."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

from bnsense.errors import Error
from bnsense.formats.files import source
from bnsense.formats.tables import sheets
from bnsense.results.runs import Simulation
from bnsense.validation import wrong_type

FilePath = str | os.PathLike[str]
Table = FilePath | Simulation | Iterable[Mapping[str, object]]
"""The path of a file, a simulation, a data frame, or one mapping of names to values for each row."""


_FORMS = "give the path of a file, a data frame, or a list with one dict for each row"


def rows_of(table: Table) -> tuple[Iterable[sheets.Line], str, list[str]]:
    """Return rows that can be read more than once, a name for their source, and any warnings."""
    if isinstance(table, str | os.PathLike):
        path = os.fspath(table)
        text, warnings = source.decode(source.fetch(path), path)
        return sheets.TextRows(text, path), path, warnings
    if isinstance(table, Simulation):
        lines = [["t", *table.columns], *([str(t), *map(str, row)] for t, row in enumerate(table.rows))]
    elif hasattr(table, "itertuples"):
        frame: Any = table
        titles = [frame.index.name or "", *frame.columns]
        lines = [[str(cell).strip() for cell in row] for row in (titles, *frame.itertuples(name=None))]
    elif isinstance(table, Iterable) and not isinstance(table, Mapping | bytes):
        lines = _laid_out(list(table))
    else:
        raise wrong_type(table, "a table", _FORMS)
    return list(enumerate(lines, 1)), "<rows>", []


def _laid_out(records: list[Mapping[str, object]]) -> list[list[str]]:
    if not all(isinstance(record, Mapping) for record in records):
        raise Error("each row must map names to values", hint=_FORMS)
    titles = list(dict.fromkeys(chain.from_iterable(records)))
    return [list(map(str, titles)), *([str(record.get(title)) for title in titles] for record in records)]
