"""TabularQual's rules, which may compare a species with a level."""

from __future__ import annotations

import json
import operator
import re
from collections.abc import Container
from typing import NamedTuple

from bnsense.errors import Error
from bnsense.logic.parser import ExpressionError, parse
from bnsense.network.model import MAX_LEVEL

_SIGNS = {">=": operator.ge, "<=": operator.le, "!=": operator.ne, "==": operator.eq, "=": operator.eq}
_SIGNS |= {">": operator.gt, "<": operator.lt, ":": operator.ge}
# A name, and any comparison with a level that follows it.
ATOM = re.compile(rf'("[^"]*"|[^\s()!&|^<>=:,"]+)(?:\s*({"|".join(_SIGNS)})\s*([0-9]{{1,9}})(?![\w:]))?')


class Row(NamedTuple):
    line: int
    target: str
    level: int
    rule: str


class Conditions:
    """Rewrites rules as `assemble_levels` takes them, and notes the levels that they speak of."""

    def __init__(self, path: str, known: Container[str]) -> None:
        self._path, self._known = path, known
        self._keys: dict[str, str] = {}
        self.lines: dict[str, int] = {}
        self.tested: dict[str, int] = {}
        """The highest level of each name that a rule tells from the one below."""
        self.needed: dict[str, int] = {}
        """The highest level of each name that a comparison needs in order to hold."""

    def key(self, name: str) -> str:
        return self._keys.setdefault(name, str(len(self._keys)))

    def of(self, row: Row) -> str:
        # Each comparison stands in as one name, so that the parser checks the rest.
        atoms: dict[str, tuple[str, str, int]] = {}

        def stand_in(atom: re.Match[str]) -> str:
            if not atom[2] or atom[0] in self._known:
                return atom[0]
            name = atom[1].strip('"')
            atoms[f"{name} {atom[2]} {atom[3]}"] = name, atom[2], int(atom[3])
            return json.dumps(f"{name} {atom[2]} {atom[3]}")

        try:
            function = parse(ATOM.sub(stand_in, row.rule), self._known)
        except ExpressionError as fault:
            raise Error(f'in the rule of "{row.target}": {fault.cause}', self._path, row.line) from None
        return f"({function.text(lambda name: self._comparison(*atoms.get(name, (name, ':', 1)), row.line))})"

    def _comparison(self, name: str, sign: str, number: int, line: int) -> str:
        levels, key = range(MAX_LEVEL + 1), self.key(name)
        holds = [_SIGNS[sign](level, number) for level in levels]
        turns = [level for level in levels[1:] if holds[level] != holds[level - 1]]
        self.lines.setdefault(name, line)
        self.tested[name] = max(self.tested.get(name, 1), number + (sign in (">", "<=")))
        self.needed[name] = max(self.needed.get(name, 0), holds.index(True) if any(holds) else number)
        if len(turns) == 2:
            return f'({"!" * holds[0]}("{key}:{turns[0]}" & !"{key}:{turns[1]}"))'
        return f'({"!" * holds[0]}"{key}:{turns[0]}")' if turns else str(int(holds[0]))
