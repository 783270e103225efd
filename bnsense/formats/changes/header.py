"""Find the header of a table of changes, and line its rows up with it."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

from bnsense.errors import Warn, located
from bnsense.formats.changes.kinds import Kind
from bnsense.formats.changes.notation import Notation, is_gap, is_kind, is_level, is_number
from bnsense.formats.changes.titles import title_in
from bnsense.formats.tables.layout import ROWS_BEFORE_HEADER
from bnsense.formats.tables.left_out import Column, columns_of, name_left_out, note_lines_above, unused
from bnsense.formats.tables.sheets import Line
from bnsense.messages import Note


class Parts(NamedTuple):
    """A table's header and the rows below it. Without a header there are no `titles`, and `line` is None."""

    line: int | None
    titles: list[str]
    rows: list[Line]


def parts_of(
    rows: list[Line], notation: Notation, kind: Kind, is_spaced: bool, path: str, warn: Warn
) -> Parts:
    """Split the rows of a table. If only spaces part its cells, a name may take up several of those."""
    if is_spaced:
        rows = [(line, _with_whole_changes(cells, notation)) for line, cells in rows]
    place = _place_of_header(rows, notation, path, warn)
    if place is None:
        if is_spaced:
            rows = [(line, _with_whole_name(cells, None, notation)) for line, cells in rows]
        return Parts(None, [], rows)
    (line, titles), rows = rows[place], rows[place + 1 :]
    note_lines_above(place, path, line, warn)
    titles = [titles[0].removeprefix("#"), *titles[1:]]
    if _lacks_a_title_for_row_names(titles, rows):
        titles = ["", *titles]
    elif is_spaced and title_in(titles[0]).role == "name":
        rows = [(line, _with_whole_name(cells, len(titles), notation)) for line, cells in rows]
    # A spreadsheet pads the header to the longest row.
    while not titles[-1] and titles[1:]:
        titles.pop()
    columns = columns_of(titles, rows)
    nodes = _nodes_in_rows(columns, notation)
    if nodes is None:
        return Parts(line, titles, rows)
    subject = "an input" if kind.sets_inputs else "a node"
    warn(located(Note(f"each row is read as {subject}, and each column as a {kind.noun}"), path, line))
    named = [column for column in columns if column is not nodes and _has_levels(column)]
    left_out = unused(columns, [column.place for column in (nodes, *named)])
    name_left_out(left_out, _why_it_may_matter, path, warn)
    return Parts(line, ["variant", *nodes.cells], [(line, [column.title, *column.cells]) for column in named])


def _place_of_header(rows: Sequence[Line], notation: Notation, path: str, warn: Warn) -> int | None:
    start = (cells for _, cells in rows[:ROWS_BEFORE_HEADER])
    above_changes = list(takewhile(lambda cells: not _holds_a_change(cells, notation), start))
    scores = [_known_titles(cells, notation) for cells in above_changes]
    for place, score in enumerate(scores):
        if score > 1:
            return place
    if any(scores):
        # A lone node is the title only if no other row has one, since it may start a list of nodes.
        titled = [place for place, score in enumerate(scores) if score]
        return max(titled, key=lambda place: (not any(map(notation.is_node, above_changes[place])), place))
    last = len(above_changes) - 1
    if last < 0 or last + 1 == len(rows) or not _may_be_titles(above_changes[last]):
        return None
    warn(
        located("this line is taken as the header, although none of its titles is known", path, rows[last][0])
    )
    return last


def _may_be_titles(cells: Sequence[str]) -> bool:
    words = [cell for cell in cells if not is_gap(cell)]
    return len(words) > 1 and not any(map(is_level, words))


def _holds_a_change(cells: Sequence[str], notation: Notation) -> bool:
    if any(map(is_number, cells)):
        return True
    if sum(title_in(cell).role is not None for cell in cells) > 1:
        return False
    if any(map(notation.names_nodes, cells)) and any(map(is_level, cells)):
        return True
    # If the nodes are in rows, the titles are names such as "A KO".
    is_above_nodes = not cells[0] or title_in(cells[0]).role == "node"
    return not is_above_nodes and any(map(notation.changes_in, cells))


def _known_titles(cells: Sequence[str], notation: Notation) -> int:
    known = sum(title_in(cell).role is not None or notation.is_node(cell) for cell in cells)
    kinds = sum(map(is_kind, cells))
    if known or kinds == len(list(filter(None, cells))):
        return known + kinds
    return 0


def _lacks_a_title_for_row_names(titles: Sequence[str], rows: Sequence[Line]) -> bool:
    """Say whether each row starts with a cell that has no title, as from R's `write.table`."""
    if not rows or not all(len(cells) == len(titles) + 1 for _, cells in rows):
        return False
    if not titles[0] or not any(cells[-1] for _, cells in rows):
        return False
    return title_in(titles[0]).role is None or all(cells[0].isdigit() for _, cells in rows)


def _with_whole_changes(cells: list[str], notation: Notation) -> list[str]:
    """Undo the split at spaces of a line such as `A KO + B OE`."""
    changes = notation.changes_in(" ".join(cells))
    is_one_list = changes and all(notation.is_node(node) for node, _ in changes)
    return [" ".join(cells)] if is_one_list and "+" in cells else cells


def _with_whole_name(cells: list[str], width: int | None, notation: Notation) -> list[str]:
    """Join the words of the name that a row starts with. `width` is that of the header, if there is one."""
    pairs = [
        place
        for place, (node, level) in enumerate(pairwise(cells))
        if notation.is_node(node) and is_level(level)
    ]
    if width is None:
        words = pairs[0] if pairs else 1
    else:
        most_words = 1 + len(cells) - width
        words = min([most_words, *filter(None, pairs)])
    if words < 2:
        return cells
    return [" ".join(cells[:words]), *cells[words:]]


def _nodes_in_rows(columns: Sequence[Column], notation: Notation) -> Column | None:
    """Return the column of nodes, if several others have levels under titles that are names."""
    with_nodes = [column for column in columns if any(map(notation.is_node, column.cells))]
    if len(with_nodes) != 1 or title_in(with_nodes[0].title).role not in ("node", None):
        return None
    others = [column for column in columns if column is not with_nodes[0]]
    for column in others:
        role = title_in(column.title).role
        if role in ("node", "level") or notation.is_node(column.title):
            return None
        if role == "name" and not _has_levels(column):
            return None
    return with_nodes[0] if sum(map(_has_levels, others)) > 1 else None


def _has_levels(column: Column) -> bool:
    """Say whether a column with a title has mostly levels. A slip among them is then refused."""
    cells = [cell for cell in column.cells if not is_gap(cell)]
    is_named = bool(column.title) and title_in(column.title).role != "remark"
    return is_named and 2 * sum(map(is_level, cells)) >= len(cells)


def _why_it_may_matter(column: Column) -> str | None:
    return "although {it} has levels" if any(map(is_level, column.cells)) else None
