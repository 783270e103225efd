"""Cells from CSV and its like, in whichever layout they come."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import takewhile

from bnsense.errors import Warn
from bnsense.formats.cells.block import Block, find_block
from bnsense.formats.cells.gene_columns import gene_columns_table
from bnsense.formats.cells.gene_rows import gene_rows_table
from bnsense.formats.cells.matching import Matcher
from bnsense.formats.cells.options import ReadingOptions
from bnsense.formats.cells.table import CellTable, Numbers
from bnsense.formats.cells.wells import wells_table
from bnsense.formats.tables.left_out import note_lines_above
from bnsense.formats.tables.sheets import Line, TextRows


def text_table(
    rows: Iterable[Line], path: str, matcher: Matcher, options: ReadingOptions, warn: Warn
) -> CellTable:
    """Read a table of text, and say what was left out. `rows` are read more than once."""
    block = find_block(rows, path, matcher, warn)
    if (
        isinstance(rows, TextRows)
        and _lacks_a_header(block)
        and (uncommented := rows.with_header_uncommented())
    ):
        other = find_block(uncommented[1], path, matcher, warn)
        if other and other.line == uncommented[0] and any(other.header[1:]):
            rows, block = uncommented[1], other
    block = block or Block("genes in columns", 1, [])
    above = takewhile(lambda row: row[0] < block.line, rows)
    note_lines_above(sum(any(cells) for _, cells in above), path, block.line, warn)
    if block.layout == "genes in rows":
        return gene_rows_table(rows, block, path, matcher, options.groupings, warn)
    if block.layout == "a row for each well":
        return wells_table(rows, block, path, matcher, options, warn)
    return gene_columns_table(rows, block, path, matcher, options.groupings)


def _lacks_a_header(block: Block | None) -> bool:
    """Say whether no header was found, or only one that ends like a row of numbers."""
    if block is None or not block.line:
        return True
    return block.layout != "genes in columns" and Numbers().is_reading(block.header[-1])
