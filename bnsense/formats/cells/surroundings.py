"""The rows and columns that stand among a table's numbers, but are neither cells nor genes."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bnsense.errors import Warn, listed, located
from bnsense.formats.cells.table import CellTable, Numbers
from bnsense.network.readings import Array, Rows


def _one_of(words: str) -> re.Pattern[str]:
    return re.compile(rf"(?:{words})\W*", re.IGNORECASE)


_SUMS = r"(?:grand |row\W?|col\W?|base)?(?:totals?|sums?|means?|average|avg|median)"
_SUMMARY = _one_of(rf"{_SUMS}|st(?:an)?d(?:ard)?\W*dev(?:iation)?")
# These may be a sample's name too, so they count only in a table that has a row of sums or means.
_SPREAD = _one_of(r"sd|std|se|sem|cv|%cv|var(?:iance)?|min(?:imum)?|max(?:imum)?|n|count")
_ABOUT_A_GENE = _one_of(
    rf"{_SUMS}|.*(?:entrez|ensembl|refseq).*|.*(?:symbol|length|description|biotype)|"
    r"(?:gene|probe|ncbi)[ _.]?(?:id|name)|chr(?:om(?:osome)?)?(?:[ _.]?name)?|strand|gc(?:[ _.]?content)?"
)
# In a table without chromosomes, these may be points in time.
_ON_A_CHROMOSOME = _one_of(
    r"(?:chrom|gene|tx)?[ _.]?(?:start|end|stop|pos(?:ition)?|width)(?:[ _.]?position)?"
)
_CHROMOSOME = _one_of(r"chr(?:om(?:osome)?)?(?:[ _.]?name)?|seqnames?")
# Reads that belong to no gene, and figures of a cell's quality.
_TALLY = _one_of(
    rf"{_SUMS}|__\w+|N_(?:unmapped|multimapping|noFeature|ambiguous)"
    r"|n_?(?:counts?|features?|genes?|umis?)(?:_\w+)?|(?:log1p_)?total_\w+|(?:pct|percent)[_.][\w.]+"
)
# A row without a name is a total if it is within this share of the sums, which allows for rounding.
_ROUNDED = 0.001


def gene_descriptions(titles: Sequence[str], samples: Sequence[Sequence[str]], names_in: int) -> list[int]:
    """Return the columns that describe the genes, in a table with genes in rows. `samples` are some rows.

    Those are the names with what leads up to them, columns of words, and numbers with a telling title.
    Whole numbers that stand before columns of fractions are ids too, if no two are the same.
    """
    numbers, has_chromosomes = Numbers(), any(map(_CHROMOSOME.fullmatch, titles))
    columns = [[row[place] for row in samples if place < len(row)] for place in range(len(titles))]

    def describes(place: int) -> bool:
        title, cells = titles[place], columns[place]
        if _ABOUT_A_GENE.fullmatch(title) or (has_chromosomes and _ON_A_CHROMOSOME.fullmatch(title)):
            return True
        return sum(map(numbers.is_word, cells)) > sum(map(numbers.is_reading, cells))

    leading = names_in if 2 * names_in < len(titles) else 0
    described = [
        place for place in range(len(titles)) if place <= leading or place == names_in or describes(place)
    ]
    rest = [columns[place] for place in sorted(set(range(len(titles))).difference(described))]
    if len(rest) > 1 and _are_ids(rest[0]) and all(_has_fractions(cells, numbers) for cells in rest[1:]):
        described.append(min(set(range(len(titles))).difference(described)))
    return sorted(described)


def _has_fractions(cells: Sequence[str], numbers: Numbers) -> bool:
    return any(numbers[cell] % 1 > 0 for cell in cells if math.isfinite(numbers[cell]))


def _are_ids(cells: Sequence[str]) -> bool:
    return all(map(str.isdigit, cells)) and "0" not in cells and len(set(cells)) == len(cells) > 3


def warn_of_descriptions(titles: Sequence[str], path: str, warn: Warn) -> None:
    """Say which columns were left out because they describe the genes."""
    if named := [f'"{title}"' for title in titles if title]:
        warn(located(f"these columns describe the genes, and are left out: {listed(named)}", path))


def without_summaries(table: CellTable, warn: Warn) -> CellTable:
    """Leave out the totals and means of all cells, and the counts that belong to no gene."""
    measured = {column for own in table.columns.values() for column in own}
    tallies = [gene for gene in table.genes if gene not in measured and _TALLY.fullmatch(table.titles[gene])]
    if tallies:
        names = listed([f'"{table.titles[gene]}"' for gene in tallies])
        warn(located(f"these are not genes, so they are left out: {names}", table.path))
        table = replace(table, genes=sorted(set(table.genes).difference(tallies)), tallies=tallies)
    summaries = _summary_rows(table, sorted(measured)) if isinstance(table.matrix, np.ndarray) else []
    if not summaries or len(summaries) == len(table.rows.ids):
        return table
    names = listed(
        [f'"{table.rows.ids[row]}"' if table.rows.ids[row] else "the last row" for row in summaries]
    )
    warn(located(f"these are totals or means over the cells, so they are left out: {names}", table.path))
    return _only(table, np.delete(np.arange(len(table.rows.ids)), summaries))


def _summary_rows(table: CellTable, measured: Sequence[int]) -> list[int]:
    ids = table.rows.ids
    # Most ids end in a digit, and a million of those need not be matched.
    worded = [(row, name) for row, name in enumerate(ids) if not name[-1:].isdigit()]
    found = [row for row, name in worded if _SUMMARY.fullmatch(name)]
    if found:
        return sorted(found + [row for row, name in worded if _SPREAD.fullmatch(name)])
    if len(ids) > 2 and ids[-2] and not ids[-1]:
        numbers = np.nan_to_num(table.matrix[:, measured].astype(float), posinf=0, neginf=0)
        if numbers[-1].max(initial=0) > 1 and np.allclose(numbers[:-1].sum(axis=0), numbers[-1], _ROUNDED):
            return [len(ids) - 1]
    return []


def _only(table: CellTable, kept: Array) -> CellTable:
    places, rows, groups = kept.tolist(), table.rows, table.groups
    labels = {title: [texts[row] for row in places] for title, texts in rows.labels.items()}
    return replace(
        table,
        rows=Rows(
            [rows.ids[row] for row in places], labels, None if rows.index is None else rows.index[kept]
        ),
        matrix=table.matrix[kept],
        place=lambda row, column: table.place(places[row], column),
        groups=groups and (groups[0], [groups[1][row] for row in places]),
        conditions=table.conditions and {name: own[kept] for name, own in table.conditions.items()},
        graph=lambda: None,
    )
