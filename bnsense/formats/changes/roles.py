"""Which columns of a table of changes hold the names, the nodes and the levels.

A title proposes a role, and the cells must bear it out. A documented title wins over a synonym. Where two
columns have an equal claim and disagree, the table is refused.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import filterfalse, islice
from typing import NamedTuple

from bnsense.errors import Error, Warn, listed, located
from bnsense.formats.changes.notation import Notation, is_gap, is_kind, is_level, plain_level
from bnsense.formats.changes.titles import Rank, Title, title_in
from bnsense.formats.tables.left_out import Column, name_of, numbers_the_rows

# So many cells show what a column holds.
_CELLS_SAMPLED = 200


class NodeColumn(NamedTuple):
    """A column of nodes. Their level is in another column or, if that is None, in the title, as in "KO"."""

    nodes: Column
    levels: Column | None


@dataclass
class Roles:
    """The columns that are used. A table has its changes in just one of the last three ways."""

    names: list[Column] = field(default_factory=list)
    regulators: Column | None = None
    nodes: list[NodeColumn] = field(default_factory=list)
    whole_changes: list[Column] = field(default_factory=list)
    one_for_each_node: list[Column] = field(default_factory=list)

    def places(self) -> set[int]:
        """Return the places of all columns that have a role."""
        columns = [*self.names, self.regulators, *self.whole_changes, *self.one_for_each_node]
        columns += [column for pair in self.nodes for column in pair]
        return {column.place for column in columns if column is not None}


class RoleFinder:
    """Gives each column with a title at most one role. `noun` is what the table lists, such as "variant"."""

    def __init__(self, notation: Notation, noun: str, path: str, line: int, warn: Warn) -> None:
        self._notation, self._noun = notation, noun
        self._path, self._line, self._warn = path, line, warn
        self._free: list[Column] = []

    def roles_in(self, columns: Sequence[Column]) -> Roles:
        """Find the changes first, and then what names them."""
        self._free = list(filterfalse(numbers_the_rows, columns))
        own_names = self._names_under_the_noun()
        roles = Roles(regulators=self._regulators())
        roles.nodes = self._nodes_under_kinds() + self._nodes_with_levels(self._titled_nodes())
        if not roles.nodes:
            roles.whole_changes = self._whole_changes()
        if not roles.nodes and not roles.whole_changes:
            roles.one_for_each_node = self._take_columns(filter(self._is_for_one_node, self._free))
        if not roles.nodes and not roles.whole_changes and not roles.one_for_each_node:
            roles.nodes = self._nodes_with_levels(self._untitled_nodes())
        if not roles.nodes:
            roles.regulators = None
        roles.names = own_names or self._names(roles)
        return roles

    def _names_under_the_noun(self) -> list[Column]:
        """Take a column such as "condition" for the names, even if one, like "high", reads as a change."""
        titled = [column for column in self._free if _title(column).stem == self._noun]
        others = [column for column in self._free if column not in titled]
        has_changes_elsewhere = any(
            self._is_for_one_node(column) or self._holds_nodes(column) or self._holds_changes(column)
            for column in others
        )
        if not has_changes_elsewhere:
            return []
        return self._take_columns([column for column in titled if _title(column).may_hold_changes])

    def _take_columns(self, columns: Sequence[Column] | filter[Column]) -> list[Column]:
        taken = list(columns)
        places = {column.place for column in taken}
        self._free = [column for column in self._free if column.place not in places]
        return taken

    def _titled(self, role: str) -> list[Column]:
        return [column for column in self._free if _title(column).role == role]

    def _holds_nodes(self, column: Column) -> bool:
        return _holds_for_most(self._notation.names_nodes, column)

    def _regulators(self) -> Column | None:
        """Take the column of regulators. A "source" is one only if it names nodes, and not papers."""
        found = [
            column
            for column in self._titled("regulator")
            if _title(column).rank == Rank.DOCUMENTED or self._holds_nodes(column)
        ]
        return next(iter(self._take_columns(self._best_titled(found, "regulators")[:1])), None)

    def _nodes_under_kinds(self) -> list[NodeColumn]:
        if any(_title(column).role == "level" and _holds_for_most(is_level, column) for column in self._free):
            return []
        found = (column for column in self._free if _kind_in(column.title) and self._may_hold_nodes(column))
        return [NodeColumn(column, None) for column in self._take_columns(list(found))]

    def _may_hold_nodes(self, column: Column) -> bool:
        return self._holds_nodes(column) or all(map(is_gap, column.cells))

    def _titled_nodes(self) -> list[Column]:
        """Return the columns that are titled as nodes. One that names none is only the last resort."""
        titled = [column for column in self._titled("node") if not self._is_for_one_node(column)]
        stems = {
            _title(column).stem
            for column in titled
            if _title(column).rank == Rank.DOCUMENTED or self._holds_nodes(column)
        }
        if stems:
            return self._best_titled([column for column in titled if _title(column).stem in stems], "nodes")
        if any(map(self._is_for_one_node, self._free)) or any(map(self._holds_changes, self._free)):
            return []
        return [] if self._untitled_nodes() else titled[:1]

    def _untitled_nodes(self) -> list[Column]:
        """Return the columns that name nodes. Mutants are often named after theirs, so a name comes last."""
        found = [column for column in self._free if self._holds_nodes(column)]
        unknown = [column for column in found if _title(column).role is None]
        return self._best_titled(
            unknown or [column for column in found if _title(column).role == "name"], "nodes"
        )

    def _best_titled(self, columns: Sequence[Column], what: str) -> list[Column]:
        """Return the columns of the best title, such as "target 1" and "target 2", in their order."""
        if not columns:
            return []
        first = min(columns, key=lambda column: (_title(column).rank, _title(column).stem))
        best = [column for column in columns if _title(column).stem == _title(first).stem]
        for rival in columns:
            has_equal_claim = _title(rival).rank == _title(first).rank and rival not in best
            if has_equal_claim and rival.cells != first.cells:
                raise self._unclear(what, [first, rival])
        return sorted(best, key=lambda column: _title(column).number)

    def _nodes_with_levels(self, nodes: Sequence[Column]) -> list[NodeColumn]:
        if not self._take_columns(nodes):
            return []
        levels = self._levels(len(nodes))
        if len(levels) == 1:
            return [NodeColumn(column, levels[0]) for column in nodes]
        if len(levels) != len(nodes):
            raise self._unclear("level of each node", levels)
        return list(map(NodeColumn, nodes, levels))

    def _levels(self, columns_of_nodes: int) -> list[Column]:
        """Take the columns of levels. Any others that could be them must not contradict them."""
        found = sorted(self._possible_levels(), key=_claim_to_levels)
        if not found:
            hint = 'add a column "level" with numbers, or with words such as KO and OE'
            raise Error("no column says to which level each node is changed", self._path, self._line, hint)
        best = [column for column in found if _title(column).stem == _title(found[0]).stem]
        best = best if columns_of_nodes > 1 else best[:1]
        for rival in found[len(best) :]:
            is_outranked = _title(best[0]).rank == Rank.DOCUMENTED != _title(rival).rank
            is_vague = _title(rival).rank == Rank.COMPOUND and not _holds_for_most(is_kind, rival)
            if len(best) == 1 and not is_outranked and not is_vague and disagree(best[0], rival):
                raise self._unclear("levels", [best[0], rival])
        return self._take_columns(best)

    def _possible_levels(self) -> list[Column]:
        titled = self._titled("level")
        found = [column for column in titled if _title(column).rank == Rank.DOCUMENTED]
        found += [column for column in titled if column not in found and _holds_for_most(is_level, column)]
        others = [
            column
            for column in self._free
            if _title(column).role in (None, "name") and _title(column).rank != Rank.DOCUMENTED
        ]
        for_changes = [column for column in others if _title(column).may_hold_changes]
        found += [column for column in for_changes if _holds_for_all(is_kind, column)]
        if found:
            return found
        found = [column for column in for_changes if _holds_for_most(is_level, column)]
        found = found or [column for column in others if _holds_for_all(is_kind, column)]
        for column in sorted(found, key=_claim_to_levels)[:1]:
            if not _holds_for_all(is_kind, column):
                self._warn_of_a_guess(f"the levels are taken from the column {name_of(column)}")
        return found or titled[:1]

    def _holds_changes(self, column: Column) -> bool:
        return _holds_for_most(lambda cell: bool(self._notation.changes_in(cell)), column)

    def _whole_changes(self) -> list[Column]:
        """Take the columns of cells such as `A=0`. A name such as "A KO" counts only if nothing else does."""
        found = [column for column in self._free if self._holds_changes(column)]
        found = [column for column in found if _title(column).role != "remark"]
        titled = [column for column in found if _title(column).role and _title(column).may_hold_changes]
        if titled:
            return self._take_columns(titled)
        if any(map(self._is_for_one_node, self._free)):
            return []
        unknown = [column for column in found if column.title and _title(column).role is None]
        return self._take_columns(self._best_titled(unknown or found, "changes"))

    def _is_for_one_node(self, column: Column) -> bool:
        """Say whether a title is a node's. A model may have a node called Drug, and then the cells decide."""
        if not self._notation.is_node(column.title):
            return False
        if _title(column).role is None:
            return True
        return all(is_level(cell) or is_gap(cell) for cell in column.cells)

    def _names(self, roles: Roles) -> list[Column]:
        """Take the columns that together name each row. Their order in the table makes no difference."""
        titled = [column for column in self._titled("name") if not self._says_the_kind(column)]
        documented = [column for column in titled if _title(column).rank == Rank.DOCUMENTED]
        # An id may count the rows, and would then tear a combination apart.
        worded = [column for column in titled if _title(column).stem != "id"]
        names = documented or worded or titled or self._names_without_a_known_title(roles)
        return self._take_columns(
            sorted(names, key=lambda column: (_title(column).stem, _title(column).number))
        )

    def _says_the_kind(self, column: Column) -> bool:
        return _title(column).may_hold_changes and _holds_for_all(is_kind, column)

    def _names_without_a_known_title(self, roles: Roles) -> list[Column]:
        """Return the columns that lead up to the changes."""
        first_change = min(roles.places(), default=0)
        names = [
            column
            for column in self._free
            if column.place < first_change and _title(column).role is None and all(column.cells)
        ]
        names = [column for column in names if not _holds_for_all(is_kind, column)]
        if any(column.title for column in names):
            self._warn_of_a_guess(
                f"each {self._noun} is taken to be named by {listed(list(map(name_of, names)))}"
            )
        return names

    def _warn_of_a_guess(self, guess: str) -> None:
        hint = f"to be sure, use the titles {self._noun}, node and level"
        self._warn(located(f"{guess}; {hint}", self._path, self._line))

    def _unclear(self, what: str, columns: Sequence[Column]) -> Error:
        cause = f"it is not clear which of the columns {listed(list(map(name_of, columns)))} has the {what}"
        hint = f"title the right ones {self._noun}, node and level; for a regulation, add regulator"
        return Error(cause, self._path, self._line, hint)


def disagree(first: Column, second: Column) -> bool:
    """Say whether two columns give some row different levels. A word such as OE fits any level above 0."""
    for one, other in set(zip(first.cells, second.cells)):
        if not is_level(one) or not is_level(other):
            continue
        levels = plain_level(one, 1), plain_level(other, 1)
        are_both_on = "0" not in levels and (is_kind(one) or is_kind(other))
        if levels[0] != levels[1] and not are_both_on:
            return True
    return False


def level_in_title(column: Column) -> str:
    """Return the kind of change that a title such as "KO genes" stands for."""
    return _kind_in(column.title)


def _kind_in(title: str) -> str:
    words = [word for word in title_in(title).stem.split() if title_in(word).role != "node"]
    kind = " ".join(words)
    return kind if is_kind(kind) else ""


def _title(column: Column) -> Title:
    return title_in(column.title)


def _claim_to_levels(column: Column) -> tuple[object, ...]:
    """Rank a documented title first, and a number before a word, since that says more."""
    title = _title(column)
    is_vague = title.rank == Rank.COMPOUND and not _holds_for_most(is_kind, column)
    return title.rank != Rank.DOCUMENTED, is_vague, _holds_for_most(is_kind, column), title.stem, title.number


def _holds_for_most(holds: Callable[[str], bool], column: Column) -> bool:
    """Say whether at least half of the cells pass, so that a typing slip does not cost a column its role."""
    cells = list(islice(filterfalse(is_gap, column.cells), _CELLS_SAMPLED))
    return bool(cells) and 2 * sum(map(holds, cells)) >= len(cells)


def _holds_for_all(holds: Callable[[str], bool], column: Column) -> bool:
    return not all(map(is_gap, column.cells)) and all(map(holds, filterfalse(is_gap, column.cells)))
