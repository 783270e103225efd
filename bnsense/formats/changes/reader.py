"""Read a table of named changes to a model, in any of its layouts.

A row may hold one change or several, and rows of one name belong together. Or each node has a column, and a
row has a level for those that it changes.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple
from unicodedata import normalize

from bnsense.errors import Error, Warn, did_you_mean, located, placed, unknown, warn_of_each
from bnsense.formats.changes.header import Parts, parts_of
from bnsense.formats.changes.kinds import Kind
from bnsense.formats.changes.notation import (
    Notation,
    Written,
    is_gap,
    is_kind,
    is_level,
    levels_for,
    plain_level,
)
from bnsense.formats.changes.roles import RoleFinder, Roles, disagree, level_in_title
from bnsense.formats.changes.titles import title_in
from bnsense.formats.tables.left_out import Column, columns_of, name_left_out, name_of, tells_apart, unused
from bnsense.formats.tables.sheets import Line, TextRows, unguarded
from bnsense.formats.tables.sources import Table, rows_of
from bnsense.network.model import Model
from bnsense.network.names import level_in

NamedChanges = dict[str, list[Written]]
"""The changes of each name. All texts remember their lines, and none is checked against the model yet."""
_PRESENCE = {"+": ("-", "−", "–"), "yes": ("no",), "present": ("absent",)}


class _Row(NamedTuple):
    """What a row says. It has no `name` if the table names none. The `rest` are cells that are no changes."""

    line: int
    name: str | None
    changes: list[Written]
    rest: list[str]


def read_changes(table: Table, model: Model, kind: Kind, warn: Warn) -> tuple[NamedChanges, str]:
    """Return the changes, and a name for their source."""
    lines, path, warnings = rows_of(table)
    warn_of_each(warnings, warn)
    is_spaced = isinstance(lines, TextRows) and lines.delimiter == " "
    if isinstance(lines, TextRows):
        lines = lines.as_written()
    rows = [(line, list(map(unguarded, cells))) for line, cells in lines if any(cells)]
    notation = Notation(model)
    if kind.sets_inputs:
        rows = _with_presence_as_levels(rows, notation)
    parts = parts_of(rows, notation, kind, is_spaced, path, warn)
    return _Reader(parts, notation, kind, path, warn).named_changes(), path


def _with_presence_as_levels(rows: list[Line], notation: Notation) -> list[Line]:
    """Read + and -, or yes and no, as 1 and 0. In a table without any +, a dash stays a gap."""
    cells = {cell for _, row in rows for cell in row if cell not in notation.names}
    words = {cell.lower() for cell in cells}
    meanings: dict[str, str] = {}
    for present, absent in _PRESENCE.items():
        if present in words:
            meanings |= {present: "1", **dict.fromkeys(absent, "0")}
    levels = {cell: meanings.get(cell.lower(), cell) for cell in cells}
    return [(line, [levels.get(cell, cell) for cell in row]) for line, row in rows]


class _Reader:
    def __init__(self, parts: Parts, notation: Notation, kind: Kind, path: str, warn: Warn) -> None:
        self._parts, self._notation = parts, notation
        self._kind, self._noun = kind, kind.noun
        self._path, self._warn = path, warn
        self._columns = columns_of(parts.titles, parts.rows)[: len(parts.titles)]
        self._roles = Roles()
        if parts.line is not None and parts.rows:
            self._roles = RoleFinder(notation, kind.noun, path, parts.line, warn).roles_in(self._columns)
        if kind.sets_inputs and self._roles.one_for_each_node:
            self._refuse_misspelt_titles()

    def _refuse_misspelt_titles(self) -> None:
        """Refuse a column of levels whose title is no input. Without it, a condition would be another."""
        inputs = {column.place for column in self._roles.one_for_each_node}
        for column in self._columns:
            if column.title and column.place not in inputs and self._is_meant_for_an_input(column):
                cause = unknown(column.title, self._notation.names, "this table", "input").cause
                raise Error(cause, self._path, self._parts.line, "correct this name, or take it out")

    def _is_meant_for_an_input(self, column: Column) -> bool:
        """Tell a misspelt input from a column of names, or of numbers that are too high for levels."""
        title, cells = title_in(column.title), [cell for cell in column.cells if not is_gap(cell)]
        if not cells or not all(map(is_level, cells)) or title.stem == self._noun:
            return False
        if did_you_mean(column.title, self._notation.names):
            return True
        levels = (plain_level(cell, 1).partition("..")[0] for cell in cells)
        return title.role not in ("name", "remark") and None not in map(level_in, levels)

    def named_changes(self) -> NamedChanges:
        read = self._row_without_titles if self._parts.line is None else self._row_under_titles
        rows = [read(number) for number in range(len(self._parts.rows))]
        named: NamedChanges = {}
        names = []
        for row in rows:
            changes = [self._notation.plain(*change) for change in row.changes]
            names.append(row.name or _name_for(changes, self._kind))
            if names[-1]:
                self._add(named, names[-1], changes, row.line)
        if not any(named.values()):
            cause = "this table sets no input" if self._kind.sets_inputs else "this table changes no node"
            raise Error(cause, self._path, hint=self._usual_layout())
        self._warn_of_doubtful_readings(rows)
        self._warn_of_like_names(named)
        self._name_left_out(rows, names)
        return named

    def _add(self, named: NamedChanges, name: str, changes: Sequence[Written], line: int) -> None:
        path = self._path
        if self._roles.one_for_each_node and named.get(name, changes) != changes:
            hint = f"a table with a column for each node has one row for each {self._noun}"
            raise Error(f'"{name}" has two different rows', path, line, hint)
        known = named.setdefault(placed(name, path, line), [])
        self._kind.check_number(len(named), path)
        if known != changes:
            known += [(placed(subject, path, line), placed(level, path, line)) for subject, level in changes]

    def _row_without_titles(self, number: int) -> _Row:
        """Read a row of changes alone, or else a name and then its changes."""
        line, cells = self._parts.rows[number]
        changes, rest = self._changes_along(cells, level=None)
        is_nameless = bool(changes) and not any(rest) and self._notation.is_node(changes[0][0])
        if is_nameless and not self._is_named_like_a_change(cells):
            return _Row(line, None, changes, [])
        if not cells[0]:
            raise self._incomplete(line)
        changes, rest = self._changes_along(cells[1:], level=None)
        if not changes and not all(map(self._notation.is_empty, cells[1:3])):
            if len(cells) < 3 or not all(cells[1:3]):
                raise self._incomplete(line)
            # This is no level, and the model's own check will say so.
            changes, rest = [(cells[1], cells[2])], ["", "", *cells[3:]]
        return _Row(line, cells[0], changes, ["", *rest])

    def _is_named_like_a_change(self, cells: Sequence[str]) -> bool:
        """Say whether a first cell such as "A KO" only names the changes that follow it in another form."""
        if not self._notation.changes_in(cells[0]) or not any(cells[1:]):
            return False
        forms = {("%" in cell, "=" in cell) for cell in cells if cell}
        return len(forms) > 1 or not self._notation.changes_in(cells[1])

    def _changes_along(self, cells: Sequence[str], level: str | None) -> tuple[list[Written], list[str]]:
        """Read cells without titles. Return the changes, and the cells with a gap for each that is used.

        A node takes the level that follows it. If none does, it takes a `level` that stands before it.
        """
        notation, changes, rest = self._notation, list[Written](), list(cells)
        place = 0
        while place < len(cells):
            cell, following = cells[place], "".join(cells[place + 1 : place + 2])
            found, width = notation.changes_in(cell), 1
            is_a_subject = notation.names_nodes(cell) or not (is_level(cell) or is_gap(cell))
            if not found and is_a_subject and is_level(following):
                found, width = [(node, following) for node in notation.nodes_in(cell)], 2
                level = None
            elif not found and is_a_subject and level is not None:
                found = [(node, level) for node in notation.nodes_in(cell)]
            elif place == 0 and is_kind(cell):
                level, rest[place] = cell, ""
            elif not found and not is_gap(cell):
                break
            changes += found
            rest[place : place + width] = [""] * width
            place += width
        return changes, rest

    def _row_under_titles(self, number: int) -> _Row:
        (line, cells), roles = self._parts.rows[number], self._roles
        changes = self._changes_of_nodes(number, line)
        for column in roles.whole_changes:
            changes += self._whole_changes(column.cells[number], line)
        for column in roles.one_for_each_node:
            if not is_gap(column.cells[number]):
                changes.append((column.title, column.cells[number]))
        width = len(self._parts.titles)
        # As in a drug panel, further targets may follow the last column without titles of their own.
        ends_with_nodes = any(pair.nodes.place == width - 1 for pair in roles.nodes)
        further, rest = self._changes_along(
            cells[width:], changes[-1][1] if ends_with_nodes and changes else None
        )
        name = " / ".join(filter(None, (column.cells[number] for column in roles.names)))
        if roles.names and not name and roles.one_for_each_node:
            hint = f"give each {self._noun} a name, or take this row out"
            raise Error(f"this row names no {self._noun}", self._path, line, hint)
        if roles.names and not name:
            raise self._incomplete(line)
        return _Row(line, name or None, changes + further, [""] * width + rest)

    def _changes_of_nodes(self, number: int, line: int) -> list[Written]:
        roles, changes = self._roles, list[Written]()
        regulator = roles.regulators.cells[number] if roles.regulators else ""
        arrow = "" if self._notation.is_empty(regulator) else f"{regulator} -> "
        has_a_level = False
        for nodes, levels in roles.nodes:
            level = level_in_title(nodes) if levels is None else levels.cells[number]
            found = self._notation.nodes_in(nodes.cells[number])
            if found and not level:
                raise self._incomplete(line)
            changes += zip((arrow + node for node in found), levels_for(level, len(found)))
            has_a_level |= levels is not None and not is_gap(level)
        if has_a_level and not changes:
            raise self._incomplete(line)
        return changes

    def _whole_changes(self, cell: str, line: int) -> list[Written]:
        changes = self._notation.changes_in(cell)
        if not changes and not is_gap(cell):
            hint = "write A=0,B=1, or A%0 B%1, or A KO + B OE"
            raise Error(f'"{cell}" is not a list of changes', self._path, line, hint)
        return changes

    def _warn_of_doubtful_readings(self, rows: Sequence[_Row]) -> None:
        roles, noun, messages = self._roles, self._noun, []
        has_bare_nodes = roles.nodes or (not self._parts.titles and self._has_bare_nodes(rows))
        if has_bare_nodes and sum(row.name is None for row in rows) > 1:
            messages.append(
                f"no column names the {noun}s, so each row is a {noun} of its own; to join rows, add a "
                f'column "{noun}"'
            )
        for column in roles.names:
            if all(map(is_kind, column.cells)) and len({row.name for row in rows}) < len(rows):
                messages.append(
                    f"the column {name_of(column)} names the {noun}s, although its cells are kinds of "
                    f"change, so rows of one kind make one {noun}"
                )
        cells = {cell for column in roles.one_for_each_node for cell in column.cells}
        has_no_gaps = {plain_level(cell, 1) for cell in cells} == {"0", "1"}
        if len(roles.one_for_each_node) > 1 and has_no_gaps and not self._kind.sets_inputs:
            messages.append(
                "every 0 in this table holds its node off, and every 1 holds it on; where a node is not "
                "changed, leave its cell empty"
            )
        warn_of_each((located(message, self._path) for message in messages), self._warn)

    def _warn_of_like_names(self, names: Iterable[str]) -> None:
        """Catch a slip that has torn one combination in two."""
        first_like: dict[str, str] = {}
        for name in names:
            first = first_like.setdefault(normalize("NFKC", name).casefold().rstrip(". "), name)
            if first != name:
                message = f'"{first}" and "{name}" are read as two {self._noun}s; is that a slip?'
                self._warn(located(message, self._path, getattr(name, "line", None)))

    def _has_bare_nodes(self, rows: Sequence[_Row]) -> bool:
        """Say whether some row without a name starts with a node, and not with a whole change."""
        starts = (cells[0] for row, (_, cells) in zip(rows, self._parts.rows) if row.name is None)
        return any(map(self._notation.is_node, starts))

    def _name_left_out(self, rows: Sequence[_Row], names: Sequence[str]) -> None:
        without_titles = columns_of([], [(row.line, row.rest) for row in rows])[len(self._columns) :]
        columns = unused([*self._columns, *without_titles], self._roles.places())
        name_left_out(columns, lambda column: self._why_it_may_matter(column, names), self._path, self._warn)

    def _why_it_may_matter(self, column: Column, names: Sequence[str]) -> str | None:
        notation, roles, title = self._notation, self._roles, title_in(column.title)
        cells = {cell for cell in column.cells if not is_gap(cell)}
        are_levels = bool(cells) and all(map(is_level, cells))
        if are_levels and roles.one_for_each_node:
            guess = did_you_mean(column.title, notation.names)
            return "since {it} is no node or input of the model" + (f"; {guess}" if guess else "")
        if notation.is_node(column.title) or any(map(notation.names_nodes, cells)):
            return "although {it} names nodes of the model"
        if any(map(notation.changes_in, cells)):
            return "although {it} reads like changes"
        is_a_rival = are_levels and (title.role == "level" or any(map(is_kind, cells)))
        used_levels = [pair.levels for pair in roles.nodes if pair.levels]
        if is_a_rival and (not used_levels or any(disagree(used, column) for used in used_levels)):
            return "although {it} gives other levels"
        if title.role != "remark" and not is_a_rival and tells_apart(column, names):
            return f"although {{it}} tells apart rows that are read as one {self._noun}"
        return None

    def _incomplete(self, line: int) -> Error:
        return Error(f"expected a {self._noun}, a node and its level", self._path, line, self._usual_layout())

    def _usual_layout(self) -> str:
        if self._kind.sets_inputs:
            return (
                f'write a row for each {self._noun}, with a column "{self._noun}" and a column for each input'
            )
        return f"write a line {self._noun},node,level for each node that a {self._noun} holds"


def _name_for(changes: Sequence[Written], kind: Kind) -> str:
    """Name a row after its changes, as in "A KO + B=1"."""
    terms = (
        f"{subject} KO" if level == "0" and not kind.sets_inputs else f"{subject}={level}"
        for subject, level in changes
    )
    return " + ".join(dict.fromkeys(terms))
