"""The titles in a table of rules, and what to say of its further columns."""

from __future__ import annotations

import re
from collections.abc import Container, Sequence

from bnsense.formats.tables.left_out import Column, name_left_out
from bnsense.formats.tables.titles import without_number

_ON_DYNAMICS = re.compile(r"level|delay|priority|threshold|fixed|constant", re.IGNORECASE)
TITLE_OF_NODES = re.compile(
    r"(target|node|gene|name|variable|species|component|protein|element)s?([ _-]?(name|node|gene)s?)?",
    re.IGNORECASE,
)
TITLE_OF_RULES = re.compile(
    r"((boolean|logic|logical|update|regulatory)[ _-]?)?"
    r"(factor|function|rule|expression|formula|logic|equation)s?",
    re.IGNORECASE,
)


def is_title_of_probabilities(title: str) -> bool:
    """Say whether a column has the probability of each rule."""
    return title.lower().startswith("prob")


def columns_left_out(titles: Sequence[str], used: Container[int], path: str) -> list[str]:
    """Name the further columns of a table of rules. Those of probabilities are used."""

    def reason(column: Column) -> str | None:
        if TITLE_OF_RULES.fullmatch(without_number(column.title).rstrip("0123456789")):
            return "although {it} may hold rules too"
        if TITLE_OF_NODES.fullmatch(column.title) and column.title.lower() != "name":
            return "although {it} may hold the nodes too"
        if _ON_DYNAMICS.search(column.title):
            return "although {it} may change what the rules mean"
        return None

    columns = [
        Column(place, title)
        for place, title in enumerate(titles)
        if title and place not in used and not is_title_of_probabilities(title)
    ]
    messages: list[str] = []
    name_left_out(columns, reason, path, messages.append)
    return messages
