"""The truth tables of BNS and CANA."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import reduce
from itertools import count
from operator import and_, getitem

from bnsense.errors import Error, listed, located, placed, whole_number
from bnsense.formats.models.model_file import ModelFile
from bnsense.formats.models.rules.identifiers import distinct_names
from bnsense.formats.models.rules.statements import Statement, assemble, content_lines
from bnsense.messages import Message, Option
from bnsense.network.problem import Problem

_NAME_IN_A_COMMENT = re.compile(r"^[ \t]*#[ \t]*(\d{1,9})[ \t]*=[ \t]*(\S.*)", re.MULTILINE)
# bioLQM writes each name on the line above its table.
_NAME_ABOVE = re.compile(r"^[ \t]*#[ \t]*(\S*\w\S*)[ \t]*\n[ \t]*\.n[ \t]+(\d{1,9})\b", re.MULTILINE)


@dataclass
class _Table:
    line: int
    regulators: list[int]
    rows: dict[str, str] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)


def read(file: ModelFile) -> Problem:
    """Read the tables.

    A node with no regulators and no row is an input for CANA, which names nodes by `.l`, and 0 for BNS.
    """
    path = file.path
    labels, tables = _contents(file)
    is_cana = bool(labels)
    labels = labels or _names_in_comments(file.text, len(tables))
    numbers = sorted(tables)
    names = dict(zip(numbers, distinct_names({f"x{n}": labels.get(n, "") for n in numbers}).values()))
    statements: list[Statement] = []
    empty = [number for number in names if not tables[number].regulators and not tables[number].rows]
    for number, name in names.items():
        if not (is_cana and number in empty):
            regulators = [json.dumps(names[regulator]) for regulator in tables[number].regulators]
            rows = (
                _row(pattern, regulators) for pattern, value in tables[number].rows.items() if value == "1"
            )
            statements.append((tables[number].line, name, " | ".join(rows) or "0"))
    problem = assemble(path, statements, names.values())
    if empty and not is_cana:
        nodes = listed([names[number] for number in empty])
        message = Message(
            f"as in BNS, a node with no regulators and no row is always 0: {nodes}. If it is an input, use ",
            Option("input"),
        )
        return problem.with_warnings([located(message, path, tables[empty[0]].line)])
    return problem


def _names_in_comments(text: str, size: int) -> dict[int, str]:
    """Find lines such as `# 1 = CycD`, or else a word of its own above every table."""
    above = {int(number): name for name, number in _NAME_ABOVE.findall(text)}
    numbered = {int(number): name for number, name in _NAME_IN_A_COMMENT.findall(text)}
    return numbered or (above if len(set(above.values())) == size else {})


def _contents(file: ModelFile) -> tuple[dict[int, str], dict[int, _Table]]:
    labels: dict[int, str] = {}
    tables: dict[int, _Table] = {}
    size, size_line, table = 0, 1, None

    def node(text: str) -> int:
        number = whole_number(placed(text, file.path, line), "a node's number")
        if not 1 <= number <= size:
            raise Error(f"there is no node {number}: .v gives {size}, counted from 1", file.path, line)
        return number

    for line, text in content_lines(file.text, file.path):
        word, *rest = text.split() or [""]
        if word == ".e":
            break
        if word == ".v" and rest and not size:
            size, size_line = whole_number(placed(rest[0], file.path, line), "the number of nodes"), line
        elif word == ".l" and len(rest) > 1:
            labels[node(rest[0])] = " ".join(rest[1:])
        elif word == ".n" and len(rest) > 1 and rest[1] == str(len(rest) - 2) and node(rest[0]) not in tables:
            table = tables[node(rest[0])] = _Table(line, list(map(node, rest[2:])))
        elif word.startswith(".") or table is None:
            hint = "write `.v N` once, and for each node once `.n node k` with its k regulators"
            raise Error(f'this "{word}" line is incomplete, repeated or out of place', file.path, line, hint)
        else:
            _add_row(table, "".join([word, *rest]), file.path, line)
    if len(tables) < size:
        missing = next(number for number in count(1) if number not in tables)
        raise Error(f"node {missing} has no .n line: is the file cut short?", file.path, size_line)
    for table in tables.values():
        _check_no_clash(table, file.path)
    return labels, tables


def _add_row(table: _Table, row: str, path: str, line: int) -> None:
    width = len(table.regulators)
    if len(row) != width + 1 or not re.fullmatch("[-01]*[01]", row):
        raise Error(f"expected {width} of 0, 1 and -, and then the value 0 or 1", path, line)
    if table.rows.setdefault(row[:-1], row[-1]) != row[-1]:
        raise Error("this pattern has both values", path, line)
    table.lines.setdefault(row[:-1], line)


def _check_no_clash(table: _Table, path: str) -> None:
    """Refuse a row for 0 and a row for 1 whose dashes let them meet. Tools differ on which wins."""
    ones = [pattern for pattern, value in table.rows.items() if value == "1"]
    if not ones or not any("-" in pattern for pattern in table.rows):
        return
    # For each column and sign, the rows for 1 that it can meet, as the bits of an integer.
    meeting = [
        {
            sign: int("".join("0" if {entry, sign} == {"0", "1"} else "1" for entry in column), 2)
            for sign in "01-"
        }
        for column in zip(*reversed(ones))
    ]
    for pattern in (pattern for pattern, value in table.rows.items() if value == "0"):
        if met := reduce(and_, map(getitem, meeting, pattern)):
            first, second = sorted([table.lines[pattern], table.lines[ones[met.bit_length() - 1]]])
            cause = f"this row and that on line {first} give one pattern both values"
            raise Error(cause, path, second, "keep only the rows for 1")


def _row(pattern: str, regulators: Sequence[str]) -> str:
    literals = (
        name if value == "1" else f"!{name}" for value, name in zip(pattern, regulators) if value != "-"
    )
    return " & ".join(literals) or "1"
