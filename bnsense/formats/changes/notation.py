"""What one cell of a table of changes may hold: a level, some nodes, or whole changes such as `A%0 B%1`."""

from __future__ import annotations

import math
import re
from functools import cache

from bnsense.formats.tables.layout import number_in
from bnsense.formats.tables.titles import Spellings, respelt
from bnsense.network.model import Model
from bnsense.network.names import level_in
from bnsense.network.variants import ARROW

Written = tuple[str, str]
"""A change as a table gives it: a node or a regulation, and the text of its level."""

_LOWEST = re.compile(
    r"ko|kd|lof|knock(?:ed)?(?:out|down)s?|loss(?:offunction)?|del(?:eted|etions?)?|null|silenc(?:ed|ing)"
    r"|inhibit(?:s|ed|ions?|ors?)?|antagonist|block(?:s|ed|er)?|inactiv(?:e|ated|ation)"
    r"|down(?:regulat(?:ed|ion))?|low|-/-"
)
_HIGHEST = re.compile(
    r"oe|ki|gof|overexpress(?:ed|ions?)?|knock(?:ed)?ins?|gain(?:offunction)?|amplifi(?:ed|cation)|ectopic"
    r"|activ(?:e|ates?|ated|ations?|ators?)|agonist|constitutive(?:lyactive)?|up(?:regulat(?:ed|ion))?|high"
)
_BETWEEN_WORDS = re.compile(r"[ _]|(?<=\w)-(?=\w)")
# GINsim calls a node that is held at level 2 "E2", for ectopic.
_ECTOPIC = re.compile(r"E([1-9])")
_RANGE = re.compile(r"\d+\.\.\d+")
_NO_CHANGE = frozenset(["", "-", "*", "na", "n/a", "#n/a", "nan", "none", "wt", "wildtype", "free", "+/+"])
_BETWEEN_NODES = re.compile(r"\s*[,;|+&/]\s*|\s+")
_BETWEEN_CHANGES = re.compile(r"\s*[,;]\s*|\s+[+&]\s+")
# bioLQM writes A%0, A%1:2 for a range, and A:B%0 for what B sees of A.
_BIOLQM = re.compile(r"([^%\s]+)%(\d+)(?::(\d+))?")
_ASSIGNMENT = re.compile(r"([^=\s]+(?:\s*(?:->|→)\s*[^=\s]+)?)\s*=\s*([^=\s]+)")
_NODE_AND_WORD = re.compile(r"(\S+)[ _](\S+)")


@cache
def _joined(cell: str) -> str:
    return _BETWEEN_WORDS.sub("", cell.lower())


def is_kind(cell: str) -> bool:
    """Say whether a cell is a word for a kind of change, such as KO or `inhibits`."""
    word = _joined(cell)
    return bool(_LOWEST.fullmatch(word) or _HIGHEST.fullmatch(word))


def is_number(cell: str) -> bool:
    """Say whether a cell is a number. A gap such as NaN is none."""
    number = number_in(cell)
    return number is not None and math.isfinite(number)


def is_level(cell: str) -> bool:
    """Say whether a cell is meant as a level. It need not be one that its node has."""
    if is_number(cell) or level_in(cell) is not None:
        return True
    return is_kind(cell) or bool(_RANGE.fullmatch(cell) or _ECTOPIC.fullmatch(cell))


def is_gap(cell: str) -> bool:
    """Say whether a cell says that nothing is changed."""
    return _joined(cell) in _NO_CHANGE


def plain_level(cell: str, highest: int) -> str:
    """Write a level as a number or a range. `highest` is the node's. Any other text is left to be refused."""
    number = number_in(cell)
    if number is not None:
        return f"{number:g}"
    if _LOWEST.fullmatch(_joined(cell)):
        return "0"
    if _HIGHEST.fullmatch(_joined(cell)):
        return str(highest)
    ectopic = _ECTOPIC.fullmatch(cell)
    if ectopic:
        return ectopic[1]
    return str(level_in(cell)) if level_in(cell) is not None else cell


def levels_for(cell: str, nodes: int) -> list[str]:
    """Give each node of a list its level. The cell has one level for all, or else one for each."""
    levels = _BETWEEN_NODES.split(cell)
    if len(levels) == nodes > 1 and all(map(is_level, levels)):
        return levels
    return [cell] * nodes


class Notation:
    """Reads cells in the names of one model."""

    def __init__(self, model: Model) -> None:
        self._model, self._spellings = model, Spellings(model.all_names)
        self.names = model.all_names
        # A long table has few different cells.
        self.is_node = cache(self._is_node)
        self.plain = cache(self._plain)

    def _is_node(self, cell: str) -> bool:
        """Say whether a cell is a node, an input, or a regulation between two of those."""
        if self._spellings.meanings(cell):
            return True
        return all(map(self._spellings.meanings, ARROW.split(cell, maxsplit=1)))

    def is_empty(self, cell: str) -> bool:
        """Say whether a cell that may name nodes names none."""
        return is_gap(cell) and cell not in self.names

    def nodes_in(self, cell: str) -> list[str]:
        """Split a list such as `A; B`. A cell in which no part is a node is left whole."""
        if self.is_empty(cell):
            return []
        if self.is_node(cell) or ARROW.search(cell):
            return [cell]
        parts = list(filter(None, _BETWEEN_NODES.split(cell)))
        return parts if any(map(self.is_node, parts)) else [cell]

    def names_nodes(self, cell: str) -> bool:
        """Say whether a cell holds one or more nodes, and nothing else."""
        nodes = self.nodes_in(cell)
        return bool(nodes) and all(map(self.is_node, nodes))

    def changes_in(self, cell: str) -> list[Written]:
        """Read whole changes, as in `A%0 B%1`, `A=0,B=1` or `A KO + B OE`. Any other cell gives none."""
        if self.is_node(cell):
            return []
        changes: list[Written] = []
        for part in filter(None, _BETWEEN_CHANGES.split(cell.partition(" #")[0])):
            found = self._changes_side_by_side(part)
            if not found:
                return []
            changes += found
        return changes

    def _changes_side_by_side(self, text: str) -> list[Written]:
        if _BIOLQM.search(text) and not _BIOLQM.sub("", text).strip():
            return [self._of_biolqm(*parts) for parts in _BIOLQM.findall(text)]
        if _ASSIGNMENT.search(text) and not _ASSIGNMENT.sub("", text).strip():
            return _ASSIGNMENT.findall(text)
        pairs = [word.replace("@", ":").rpartition(":")[::2] for word in text.split()]
        if all(self.is_node(node) and is_level(level) for node, level in pairs):
            return pairs
        pairs = _NODE_AND_WORD.findall(text)
        if _NODE_AND_WORD.sub("", text).strip():
            return []
        # "line 1" is a name, so a number does not count as a level here.
        is_worded = all(is_level(word) and not is_number(word) for _, word in pairs)
        return pairs if is_worded else []

    def _of_biolqm(self, subject: str, lowest: str, highest: str) -> Written:
        if not self.is_node(subject):
            subject = subject.replace(":", " -> ", 1)
        return subject, f"{lowest}..{highest}" if highest else lowest

    def _plain(self, subject: str, level: str) -> Written:
        """Spell a change as the model does, with its level as a number or a range."""
        if self._spellings.meanings(subject):
            parts = [subject]
        else:
            parts = ARROW.split(subject, maxsplit=1)
        names = [respelt(part, self._spellings) for part in parts]
        return " -> ".join(names), plain_level(level, self._model.highest(names[0]))
