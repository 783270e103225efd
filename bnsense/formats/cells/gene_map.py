"""The map of `--genes`: which genes stand for which nodes."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterable, Sequence
from typing import Any

from bnsense.errors import Error, Warn, did_you_mean, located, warn_of_each, wrong_type
from bnsense.formats.cells.options import Genes
from bnsense.formats.changes.titles import title_in
from bnsense.formats.files.source import Fetched
from bnsense.formats.tables.left_out import Column, columns_of, name_left_out, note_lines_above, unused
from bnsense.formats.tables.sheets import Line, unguarded
from bnsense.formats.tables.sources import rows_of
from bnsense.formats.tables.titles import Spellings

_NODE_TITLES, _GENE_TITLES = ("node", "name", "component"), ("gene", "symbol", "column", "feature")
_ROW = "write a line node,gene for each"


def read_gene_map(given: Genes, names: Collection[str], warn: Warn) -> dict[str, list[str]]:
    """Return the genes of each of these names that has any."""
    spellings = Spellings(names)
    if isinstance(given, str | os.PathLike | Fetched) or hasattr(given, "itertuples"):
        path, pairs = _pairs_in_table(given, spellings, warn)
    else:
        path, pairs = "<genes>", [(0, pair) for pair in _pairs_in_map(given)]
    genes: dict[str, list[str]] = {}
    for line, (node, gene) in pairs:
        meanings = spellings.meanings(node)
        if len(meanings) > 1:
            raise Error(f'"{node}" may be {" or ".join(meanings)}', path, line, "spell it as the model does")
        if not meanings:
            guess = did_you_mean(node, names)
            message = f'the model has no "{node}", so its gene is left out'
            warn(located(f"{message}; {guess}" if guess else message, path, line))
        elif gene and gene not in genes.setdefault(meanings[0], []):
            genes[meanings[0]].append(gene)
    if not any(genes.values()):
        raise Error("this maps no node of the model to a gene", path, hint=_ROW)
    return genes


def _pairs_in_table(given: Any, spellings: Spellings, warn: Warn) -> tuple[str, list[Line]]:
    lines, path, messages = rows_of(given)
    warn_of_each(messages, warn)
    rows = [(line, list(map(unguarded, cells))) for line, cells in lines if any(cells)]
    node, gene = 0, 1
    for place, (line, cells) in enumerate(rows):
        nodes, genes = _titled(cells, _NODE_TITLES), _titled(cells, _GENE_TITLES)
        if nodes is not None and genes is not None and nodes != genes:
            node, gene, rows = nodes, genes, rows[place + 1 :]
            note_lines_above(place, path, line, warn)
            name_left_out(unused(columns_of(cells, rows), (node, gene)), _why_it_may_matter, path, warn)
            break
        if spellings.meanings(cells[0]):
            rows = _in_pairs([row for row in rows[:place] if any(row[1][1:])] + rows[place:])
            break
    for line, cells in rows:
        if len(cells) <= max(node, gene):
            raise Error("expected a node and its gene", path, line, _ROW)
    return path, [(line, [cells[node], cells[gene]]) for line, cells in rows]


def _why_it_may_matter(column: Column) -> str | None:
    has_single_words = any(cell and " " not in cell for cell in column.cells)
    if title_in(column.title).role == "remark" or not has_single_words:
        return None
    return "although {it} may name further genes; a node with several genes has a row for each"


def _in_pairs(rows: list[Line]) -> list[Line]:
    """Pair each node with every cell after it, for a table without a header."""
    pairs = [(line, [cells[0], gene]) for line, cells in rows for gene in cells[1:]]
    return pairs + [(line, cells) for line, cells in rows if len(cells) < 2]


def _titled(cells: Sequence[str], words: Sequence[str]) -> int | None:
    """Return the place of a title that has the earliest of these words, and best that word alone."""
    for word in words:
        places = [place for place, cell in enumerate(cells) if word in cell.lower()]
        if places:
            return min(places, key=lambda place: cells[place].lower() != word)
    return None


def _pairs_in_map(given: Any) -> list[list[str]]:
    hint = 'give the path of a table, or a dict as in {"PU1": "Spi1", "AKT": ["Akt1", "Akt2"]}'
    if not hasattr(given, "items"):
        raise wrong_type(given, "genes", hint)
    pairs = []
    for node, genes in given.items():
        several = isinstance(genes, Iterable) and not isinstance(genes, str)
        for gene in genes if several else [genes]:
            if not isinstance(gene, str):
                raise wrong_type(gene, f'the gene of "{node}"', hint)
            pairs.append([str(node), gene])
    return pairs
