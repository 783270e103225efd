"""The costs file: a CSV of `node,cost`, with a header or without."""

from __future__ import annotations

import re
from collections.abc import Collection

from bnsense.errors import Error, placed
from bnsense.formats.files import source
from bnsense.formats.tables import sheets

_NODE = re.compile(r"(node|gene|name|target|sensor|protein|species)s?", re.IGNORECASE)
_COST = re.compile(r"(cost|price|weight)s?\b.*", re.IGNORECASE)


def read_costs(data: bytes, path: str, names: Collection[str]) -> tuple[dict[str, str], list[str]]:
    """Return each node's cost as text that knows its line, and any warnings. An empty cost is the default."""
    text, warnings = source.decode(data, path)
    rows = [(line, cells) for line, cells in sheets.read_rows(text, path) if any(cells)]
    node_column, cost_column, width = 0, 1, 2
    for place, (_, cells) in enumerate(rows):
        if any(sheets.unguarded(cell) in names for cell in cells[:1]):
            break
        titles = [
            next((i for i, cell in enumerate(cells) if word.fullmatch(cell)), -1) for word in (_NODE, _COST)
        ]
        if min(titles) >= 0 or (titles[1] > 0 and len(cells) == 2):
            node_column, cost_column, width, rows = (
                max(titles[0], 0),
                titles[1],
                len(cells),
                rows[place + 1 :],
            )
            break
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
        if re.fullmatch(rf"[1-9]\d{{0,2}}[{doubtful_marks}]\d{{3}}", cost):
            cause = f'the mark in "{cost}" may stand for thousands or decimals'
            raise Error(cause, path, line, "write thousands as 1250, and decimals as 1.25 or 1.2500")
        cost = re.sub(r"^(-?\d+),(\d+)$", r"\1.\2", cost.replace("−", "-"))
        if cost and costs.setdefault(placed(node, path, line), placed(cost, path, line)) != cost:
            raise Error(f'"{node}" has two different costs', path, line)
    return costs, warnings
