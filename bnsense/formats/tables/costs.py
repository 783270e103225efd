"""The costs file: a CSV of `node,cost`, with a header or without."""

from __future__ import annotations

import re
from collections.abc import Collection

from bnsense.errors import Error, Warn, located, placed, warn_of_each
from bnsense.formats.files import source
from bnsense.formats.tables import sheets
from bnsense.formats.tables.sheets import Line
from bnsense.formats.tables.titles import Spellings, respelt

_NODE = re.compile(r"(node|gene|name|target|sensor|protein|species)s?", re.IGNORECASE)
_COST = re.compile(r"(cost|price|weight)s?\b.*", re.IGNORECASE)


def read_costs(data: bytes, path: str, names: Collection[str], warn: Warn) -> dict[str, str]:
    """Return each node's cost as text that knows its line. An empty cost is the default."""
    text, warnings = source.decode(data, path)
    warn_of_each(warnings, warn)
    spellings = Spellings(names)
    rows = [(line, cells) for line, cells in sheets.TextRows(text, path) if any(cells)]
    while rows and not any(cells[0] for _, cells in rows):
        rows = [(line, cells[1:]) for line, cells in rows]
    node_column, cost_column, width, rows = _layout(rows, spellings)
    # A spreadsheet that writes semicolons or decimal commas marks thousands with a point.
    is_continental = ";" in text or any("," in "".join(cells[cost_column:][:1]) for _, cells in rows)
    doubtful_marks = ",." if is_continental else ","
    costs: dict[str, str] = {}
    for line, cells in rows:
        if len(cells) <= max(node_column, cost_column) or any(cells[width:]):
            raise Error(
                "expected a node and its cost", path, line, "write `node,cost`, with a point for decimals"
            )
        node, cost = sheets.unguarded(cells[node_column]), cells[cost_column]
        node = respelt(node, spellings)
        if re.fullmatch(rf"[1-9]\d{{0,2}}[{doubtful_marks}]\d{{3}}", cost):
            cause = f'the mark in "{cost}" may stand for thousands or decimals'
            raise Error(cause, path, line, "write thousands as 1250, and decimals as 1.25 or 1.2500")
        cost = re.sub(r"^(-?\d+),(\d+)$", r"\1.\2", cost.replace("−", "-"))
        if cost and costs.setdefault(placed(node, path, line), placed(cost, path, line)) != cost:
            raise Error(f'"{node}" has two different costs', path, line)
    if not costs:
        warn(located("this file gives no costs, so it has no effect", path))
    return costs


def _layout(rows: list[Line], spellings: Spellings) -> tuple[int, int, int, list[Line]]:
    """Return the columns of the nodes and of the costs, the table's width, and the rows below its header."""

    def is_node(cell: str) -> bool:
        return bool(spellings.meanings(sheets.unguarded(cell)))

    if len(rows) == 2 and sum(map(is_node, rows[0][1])) > 1 and len(rows[0][1]) == len(rows[1][1]):
        pairs = [[node, cost] for node, cost in zip(rows[0][1], rows[1][1]) if node]
        return 0, 1, 2, [(rows[1][0], pair) for pair in pairs]
    for place, (_, cells) in enumerate(rows):
        if is_node(cells[0]):
            break
        node, cost = (
            next((i for i, cell in enumerate(cells) if word.fullmatch(cell)), -1) for word in (_NODE, _COST)
        )
        if min(node, cost) >= 0 or (cost > 0 and (len(cells) == 2 or not cells[0])):
            return max(node, 0), cost, len(cells), rows[place + 1 :]
        if len(cells) == 2 and not cells[0]:
            # The header of R's named vector, or of a pandas series.
            return 0, 1, 2, rows[place + 1 :]
    return 0, 1, 2, rows
