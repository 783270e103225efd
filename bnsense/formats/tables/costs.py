"""The costs file: a CSV of `node,cost`, with a header or without."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Sequence

from bnsense.errors import Error, Warn, located, placed, warn_of_each
from bnsense.formats.files import source
from bnsense.formats.tables import sheets
from bnsense.formats.tables.left_out import (
    Column,
    columns_of,
    name_left_out,
    name_of,
    note_lines_above,
    unused,
)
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
    node_column, cost_column, width, rows = _layout(rows, spellings, path, warn)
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


def _layout(
    rows: list[Line], spellings: Spellings, path: str, warn: Warn
) -> tuple[int, int, int, list[Line]]:
    """Return the columns of the nodes and of the costs, the table's width, and the rows below its header."""

    def is_node(cell: str) -> bool:
        return bool(spellings.meanings(sheets.unguarded(cell)))

    if len(rows) == 2 and sum(map(is_node, rows[0][1])) > 1 and len(rows[0][1]) == len(rows[1][1]):
        pairs = [[node, cost] for node, cost in zip(rows[0][1], rows[1][1]) if node]
        return 0, 1, 2, [(rows[1][0], pair) for pair in pairs]
    for place, (line, titles) in enumerate(rows):
        if is_node(titles[0]):
            break
        if _is_a_header(titles):
            note_lines_above(place, path, line, warn)
            columns = columns_of(titles, rows[place + 1 :])[: len(titles)]
            return *_used_columns(columns, is_node, path, warn), len(titles), rows[place + 1 :]
    return 0, 1, 2, rows


def _is_a_header(titles: Sequence[str]) -> bool:
    if len(titles) == 2 and not titles[0]:
        return True  # This is the header of R's named vector, or of a pandas series.
    if any(map(_NODE.fullmatch, titles)):
        return any(map(_COST.fullmatch, titles))
    return any(map(_COST.fullmatch, titles[1:])) and (len(titles) == 2 or not titles[0])


def _used_columns(
    columns: Sequence[Column], is_node: Callable[[str], bool], path: str, warn: Warn
) -> tuple[int, int]:
    """Return the places of the nodes and the costs, and name the rest. A documented title wins."""

    def claim_to_nodes(column: Column) -> tuple[object, ...]:
        return column.title.lower() != "node", -sum(map(is_node, column.cells)), column.title

    def claim_to_costs(column: Column) -> tuple[object, ...]:
        title = column.title.lower()
        return not title.startswith("cost"), not title.startswith("price"), title

    def reason(column: Column) -> str | None:
        if column in priced and column.cells != costs.cells:
            return f"although {{it}} gives other costs than {name_of(costs)}"
        if any(map(is_node, column.cells)) and column.cells != nodes.cells:
            return "although {it} names nodes of the model"
        return None

    priced = [column for column in columns if _COST.fullmatch(column.title)]
    named = [column for column in columns if _NODE.fullmatch(column.title)]
    nodes = min(named, key=claim_to_nodes, default=columns[0])
    costs = min(priced, key=claim_to_costs, default=columns[1])
    name_left_out(unused(columns, (nodes.place, costs.place)), reason, path, warn)
    return nodes.place, costs.place
