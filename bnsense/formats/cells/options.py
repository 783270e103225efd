"""How a table of cells is to be read. This needs no NumPy, so that every command can import it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from bnsense.formats.tables.sources import FilePath, Table
from bnsense.messages import Message, Option

Cells = Table | Any
"""Any table, an AnnData, or the path of an `.h5ad`."""
Genes = FilePath | Mapping[str, str | Iterable[str]] | Any
"""The path of a table of `node,gene`, such a data frame, or a map of each node to its gene or genes."""
HOW_TO_MAP = Message(
    "To map nodes to columns, give ", Option("genes"), " a CSV with a line node,gene for each"
)


class ReadingOptions(NamedTuple):
    """How to read a table of cells. Each field is named like its flag."""

    values: str | None = None
    genes: Genes | None = None
    layer: str | None = None
    by: str | None = None
    neighbours: bool = False
    labels: str | None = None

    @property
    def groupings(self) -> dict[Option, str]:
        """The columns that put the cells in groups, by the options that name them."""
        given = {Option("by"): self.by, Option("labels"): self.labels}
        return {option: title for option, title in given.items() if title is not None}
