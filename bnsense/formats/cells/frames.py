"""Cells from a pandas data frame."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from bnsense.errors import Error, Warn
from bnsense.formats.cells.block import MOST_NAMES_IN_ROWS, is_over_genes, runs_down
from bnsense.formats.cells.matching import Matcher, grouping_columns
from bnsense.formats.cells.options import ReadingOptions
from bnsense.formats.cells.surroundings import gene_descriptions, warn_of_descriptions
from bnsense.formats.cells.table import CellTable, Numbers, not_a_number
from bnsense.formats.cells.text import text_table
from bnsense.formats.tables.layout import Sheet
from bnsense.formats.tables.sources import rows_of
from bnsense.messages import Option
from bnsense.network.measurements import Array, Rows

_PATH = "<rows>"
# So many rows of a frame show what its columns hold.
_ROWS_SAMPLED = 20


def frame_table(frame: Any, matcher: Matcher, options: ReadingOptions, warn: Warn) -> CellTable:
    """Read a frame. Its genes may be in its columns, in its index, or down one of its columns."""
    across = sum(map(matcher.is_title, titles_of(frame.columns)))
    is_known = matcher.is_plain_title if across > 1 else matcher.is_title
    counts = Counter(titles_of(frame.index[:MOST_NAMES_IN_ROWS]))
    down = [count for name, count in counts.items() if is_known(name)]
    corner = str(frame.index.name or "")
    # A frame's columns are its variables, so a lone name in an index without a title is a sample's.
    is_tied = across == down.count(1) == 1 and not is_over_genes(corner)
    has_names_in_rows = across and matcher.is_for_names(corner)
    if any(down) and not is_tied and not has_names_in_rows and runs_down(across, down.count(1), corner):
        return _by_columns(_turned(frame, warn), matcher, options.groupings)
    texts = (
        titles_of(series.iloc[:MOST_NAMES_IN_ROWS]) for _, series in frame.items() if series.dtype.kind == "O"
    )
    has_a_node_as_index = any(map(matcher.is_title, map(str, frame.index.names)))
    if (
        across
        or has_a_node_as_index
        or not (down or any(any(map(matcher.is_title, set(column))) for column in texts))
    ):
        return _by_columns(frame, matcher, options.groupings)
    if frame.index.nlevels == 1 and frame.index.name is None and frame.index.dtype.kind in "iu":
        lines = [titles_of(frame.columns), *(list(map(_text, row)) for row in frame.itertuples(index=False))]
        return text_table(list(enumerate(lines, 1)), _PATH, matcher, options, warn)
    return text_table(*rows_of(frame)[:2], matcher, options, warn)


def _text(value: object) -> str:
    return str(value).strip()


def _turned(frame: Any, warn: Warn) -> Any:
    """Turn a frame round, without the columns that describe its genes."""
    titles, numbers = ["", *titles_of(frame.columns)], Numbers()
    samples = [["", *map(_text, row)] for row in frame.head(_ROWS_SAMPLED).itertuples(index=False)]
    samples = [row for row in samples if any(map(numbers.is_reading, row))]
    described = gene_descriptions(titles, samples, 0)
    warn_of_descriptions(titles, described[1:], _PATH, warn)
    kept = [place - 1 for place in range(len(titles)) if place not in described]
    return frame.iloc[:, kept].T.infer_objects()


def _by_columns(frame: Any, matcher: Matcher, groupings: Mapping[Option, str]) -> CellTable:
    index = frame.index
    for level in (name for name in index.names if name is not None and name not in frame.columns):
        title, values = str(level), index.get_level_values(level)
        is_a_reading = matcher.is_title(title) and not matcher.counts_rows(title, map(str, values))
        if title in groupings.values() or is_a_reading or matcher.is_for_names(title):
            frame = frame.assign(**{title: values})
    titles, ids = titles_of(frame.columns), titles_of(index)
    first_column = map(str, frame.iloc[:, 0]) if titles else ()
    columns = matcher.columns(matcher.without_a_counter(Sheet(_PATH, 0, titles, ()), first_column))
    matcher.require_readings(columns, _PATH)
    if not len(frame):
        raise Error("there are no rows below the header", _PATH)
    measured = set(chain.from_iterable(columns.values()))
    groups = grouping_columns(groupings, titles, _PATH)
    numeric = [
        column
        for column, kind in enumerate(frame.dtypes)
        if kind.kind in "fiu" and column not in groups.values() and not matcher.is_for_names(titles[column])
    ]
    matrix = np.zeros(frame.shape, np.float32)
    matrix[:, numeric] = frame.iloc[:, numeric].to_numpy(np.float32, na_value=np.nan)
    for column in measured.difference(numeric):
        matrix[:, column] = numbers_in(frame.iloc[:, column], ids, _PATH)
    genes = measured.union(numeric)
    return CellTable(
        _PATH,
        Rows(
            ids, labels_in(frame.iloc[:, [c for c in range(len(titles)) if c not in genes]], matcher), index
        ),
        titles,
        matrix,
        columns,
        sorted(genes),
        lambda row, column: (f'row "{ids[row]}", column "{titles[column]}"', None),
        {option: (titles[column], groups_in(frame.iloc[:, column])) for option, column in groups.items()},
    )


def titles_of(index: Any) -> list[str]:
    """Return the values of a pandas index or series as trimmed texts."""
    return [str(label).strip() for label in index.tolist()]


def numbers_in(series: Any, ids: Sequence[str], path: str) -> Array:
    """Read a column of any type as its text would be read."""
    numbers, texts = Numbers(), titles_of(series)
    values = numbers.of(texts)
    if (row := numbers.first_fault(texts)) is not None:
        raise not_a_number(f'row "{ids[row]}", column "{series.name}"', texts[row], path)
    return values


def labels_in(frame: Any, matcher: Matcher) -> dict[str, list[str]]:
    """Return the columns that are no numbers, and that of the variants, as text."""
    return {
        str(title): _as_text(series)
        for title, series in frame.items()
        if series.dtype.kind not in "fiu" or matcher.is_for_names(str(title))
    }


def _as_text(series: Any) -> list[str]:
    if series.dtype.name != "category":
        return ["" if label is None else str(label) for label in groups_in(series)]
    # A gap has the code -1, and so the last text.
    texts = [*map(str, series.cat.categories), ""]
    return list(map(texts.__getitem__, series.cat.codes.tolist()))


def groups_in(series: Any) -> list[object]:
    """Return the values of a series, with None for each gap."""
    return list(series.astype(object).where(series.notna(), None).tolist())
