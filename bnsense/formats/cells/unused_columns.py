"""Name the columns of numbers that a table of cells has beside those of the model's names."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain

import numpy as np

from bnsense.errors import Warn, located
from bnsense.formats.cells.amounts import MANY_GENES
from bnsense.formats.cells.matching import Matcher
from bnsense.formats.cells.table import CellTable
from bnsense.formats.tables.left_out import Column, name_left_out, name_of
from bnsense.formats.tables.titles import without_number
from bnsense.messages import Message, Note, Option

_CELLS_SAMPLED = 200


def name_other_genes(
    table: CellTable, others: Sequence[int], matcher: Matcher, are_compared: bool, warn: Warn
) -> None:
    """Name the genes of no node. If they `are_compared`, many are used for totals or neighbours."""
    used = {table.titles[gene].casefold() for gene in chain.from_iterable(table.columns.values())}
    are_many = len(others) >= MANY_GENES
    usual = "as {it} matches no further name of the model"

    def reason(column: Column) -> str:
        if without_number(column.title).casefold() in used:
            return Message(
                "although {it} may be a second one for a gene that is used; to use it, map it with ",
                Option("genes"),
            )
        if are_many and matcher.is_title(column.title):
            return "although {it} may stand for a node, which has another already"
        return Note(usual) if are_many else usual

    columns = [Column(gene, table.titles[gene]) for gene in others if table.titles[gene]]
    if are_many and are_compared:
        columns = [column for column in columns if not isinstance(reason(column), Note)]
    name_left_out(columns, reason, table.path, warn, table.noun)
    if are_many and are_compared and isinstance(table.matrix, np.ndarray):
        _warn_if_one_outweighs(table, others, warn)


def _warn_if_one_outweighs(table: CellTable, others: Sequence[int], warn: Warn) -> None:
    """Catch a figure that is no gene, whatever its title, where it would decide the totals or neighbours."""
    sample = table.matrix[:: len(table.matrix) // _CELLS_SAMPLED + 1, list(table.genes)]
    sums = np.sum(np.abs(sample), axis=0, where=np.isfinite(sample), dtype=float)
    largest = table.genes[int(sums.argmax())]
    if largest in others and 2 * sums.max() > sums.sum():
        name = name_of(Column(largest, table.titles[largest]))
        message = f"the {table.noun} {name} outweighs all other genes together, and so it sways every fate"
        warn(located(f"{message}; if it is no gene, take it out", table.path))
