"""The one rule for every reader of tables: a column is either used, or named as left out.

A reader says which columns it has used, and what speaks against leaving out each of the others. A column that
could change the answer is named in a warning, and any other in a note.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Hashable, Iterable, Sequence
from itertools import zip_longest
from typing import NamedTuple

from bnsense.errors import Warn, listed, located, safe
from bnsense.formats.tables.sheets import Line
from bnsense.messages import Message, Note, with_text_replaced

_HARMLESS = Note("")


class Column(NamedTuple):
    """One column of a table. Its `place` counts from 0."""

    place: int
    title: str
    cells: Sequence[str] = ()


Reason = Callable[[Column], str | None]
"""Says why a column is left out, or why it may be missed, as in "although {it} names nodes".

"{it}" stands for the column. A `Note`, or None, says that the column cannot change the answer.
"""


def columns_of(titles: Sequence[str], rows: Iterable[Line]) -> list[Column]:
    """Return all columns of a table, also those that reach beyond its header."""
    whole = zip_longest(titles, *(cells for _, cells in rows), fillvalue="")
    return [Column(place, title, cells) for place, (title, *cells) in enumerate(whole)]


def unused(columns: Iterable[Column], used: Container[int]) -> list[Column]:
    """Return the columns that hold something, and are not among the used ones."""
    return [
        column
        for column in columns
        if column.place not in used and any(column.cells) and not numbers_the_rows(column)
    ]


def numbers_the_rows(column: Column) -> bool:
    """Say whether this is the first column that R and pandas write, which only has a number for each row."""
    is_untitled = column.place == 0 and not column.title
    return is_untitled and all(map(str.isdigit, column.cells)) and len(set(column.cells)) == len(column.cells)


def name_left_out(
    columns: Iterable[Column], reason: Reason, path: str, warn: Warn, noun: str = "column"
) -> None:
    """Name each of these columns, with one message for each reason. A table may have them as rows."""
    by_reason: dict[str, list[Column]] = {}
    for column in columns:
        by_reason.setdefault(reason(column) or _HARMLESS, []).append(column)
    for why, group in by_reason.items():
        names = listed([name_of(column) for column in group])
        if len(group) > 1:
            lead, pronoun = f"the {noun}s {names} are left out", "each"
        elif group[0].title or group[0].place:
            lead, pronoun = f"the {noun} {names} is left out", "it"
        else:
            lead, pronoun = f"the first {noun} is left out", "it"
        kind = Note if isinstance(why, Note) else Message
        ending = [", ", with_text_replaced(why, "{it}", pronoun)] if why else []
        warn(located(kind(lead, *ending), path))


def name_of(column: Column) -> str:
    """Call a column by its title, or by its number if it has none."""
    if column.title:
        return f'"{safe(column.title)}"'
    return f"no. {column.place + 1}"


def tells_apart(column: Column, groups: Iterable[Hashable]) -> bool:
    """Say whether a column differs between two rows of one group. `groups` has each row's group."""
    first_of_group: dict[Hashable, str] = {}
    filled = ((group, cell) for group, cell in zip(groups, column.cells) if cell)
    return any(first_of_group.setdefault(group, cell) != cell for group, cell in filled)


def note_lines_above(count: int, path: str, header_line: int, warn: Warn) -> None:
    """Say that some lines above a header are left out, if there are any."""
    if count == 1:
        warn(located(Note("the line above this header is left out"), path, header_line))
    elif count:
        warn(located(Note(f"the {count:,} lines above this header are left out"), path, header_line))
