"""The rows and columns that stand among a table's numbers, but are neither cells nor genes."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bnsense.errors import Warn, listed, located
from bnsense.formats.cells.statistics import statistics_among
from bnsense.formats.cells.table import CellTable, Numbers
from bnsense.formats.tables.left_out import Column, name_left_out
from bnsense.network.measurements import Array, Rows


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
# What a cytometer records beside its channels, and what an analysis adds to each cell.
_ABOUT_A_CELL = _one_of(
    r"time(?:[ _.-]?(?:stamp|point))?(?: ?\(\w+\))?|event[ _.-]?(?:length|number|no|id|#)?|cell[ _.]?length"
    r"|[fs]sc(?:[ _.-]?[ahw])?|cent(?:er|re)|offset|width|residual|bc_separation_dist|mahalanobis_dist"
    r"|(?:\w+[ _.])?(?:clusters?|leiden|louvain)(?:[ _.][\w.]+)?|\w+_snn_res[\d.]+|(?:\w+_)?pseudotime"
    r"|(?:x_)?(?:umap|t-?sne)[ _.]?\d|pc[ _.]\d+|\w+[ _.]score"
    r"|(?:batch|plate|well|replicate|donor|patient|sample|file|day)(?:[ _.]?(?:id|no|number))?"
)
# So many genes and cells show whether one cell's numbers are of another kind than the rest.
_FEWEST_TO_COMPARE, _MOST_TO_COMPARE = 4, 1000
# A row without a name is a total if it is within this share of the sums, which allows for rounding.
_ROUNDED = 0.001


def gene_descriptions(titles: Sequence[str], samples: Sequence[Sequence[str]], names_in: int) -> list[int]:
    """Return the columns that describe the genes, in a table with genes in rows. `samples` are some rows.

    Those are the names with what leads up to them, columns of words, and numbers with a telling title.
    Whole numbers that stand before columns of fractions are ids too, if no two are the same.
    """
    numbers, has_chromosomes = Numbers(), any(map(_CHROMOSOME.fullmatch, titles))
    columns = [[row[place] for row in samples if place < len(row)] for place in range(len(titles))]

    statistics = set(statistics_among(titles))

    def describes(place: int) -> bool:
        title, cells = titles[place], columns[place]
        if place in statistics or _ABOUT_A_GENE.fullmatch(title):
            return True
        if has_chromosomes and _ON_A_CHROMOSOME.fullmatch(title):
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


def warn_of_descriptions(titles: Sequence[str], places: Sequence[int], path: str, warn: Warn) -> None:
    """Say which columns were left out because they describe the genes."""
    columns = [Column(place, titles[place]) for place in places if titles[place]]
    name_left_out(columns, lambda _: "as {it} describes the genes, and is no sample", path, warn)


def without_summaries(table: CellTable, warn: Warn) -> CellTable:
    """Leave out the totals and statistics of all cells, and the numbers that belong to no gene."""
    measured = {column for columns in table.columns.values() for column in columns}
    tallies = [gene for gene in table.genes if gene not in measured and _is_no_gene(table.titles[gene])]
    if tallies:
        columns = [Column(gene, table.titles[gene]) for gene in tallies]
        name_left_out(columns, lambda _: "as {it} is no gene", table.path, warn, table.noun)
        table = replace(table, genes=sorted(set(table.genes).difference(tallies)), tallies=tallies)
    if not isinstance(table.matrix, np.ndarray):
        return table
    summaries = _summary_rows(table, sorted(measured))
    if summaries and len(summaries) < len(table.rows.ids):
        ids = [table.rows.ids[row] for row in summaries]
        names = listed([f'"{name}"' if name else "the last row" for name in ids])
        message = f"these are totals, means or statistics over the cells, so they are left out: {names}"
        warn(located(message, table.path))
        table = _with_rows(table, np.delete(np.arange(len(table.rows.ids)), summaries))
    _warn_of_odd_cells(table, warn)
    return table


def _is_no_gene(title: str) -> bool:
    return bool(_TALLY.fullmatch(title) or _ABOUT_A_CELL.fullmatch(title))


def _warn_of_odd_cells(table: CellTable, warn: Warn) -> None:
    """Name the few samples that look like cluster numbers or like p-values, whatever their titles."""
    ids = table.rows.ids
    if not _FEWEST_TO_COMPARE <= len(ids) <= _MOST_TO_COMPARE or table.noun != "row":
        return
    values = np.nan_to_num(table.matrix[:, list(table.genes[:_MOST_TO_COMPARE])], posinf=0, neginf=0)
    # A single gene is whole, or below 1, by chance.
    if values.shape[1] < 2:
        return
    are_whole = (values == np.floor(values)).all(axis=1) & (values.min(axis=1) > 0)
    are_shares = ((values > 0) & (values < 1)).all(axis=1) & (values.shape[1] >= _FEWEST_TO_COMPARE)
    for is_odd, sign in ((are_whole, "whole numbers"), (are_shares, "numbers between 0 and 1")):
        if is_odd.any() and _FEWEST_TO_COMPARE * is_odd.sum() <= len(ids):
            names = listed([f'"{ids[row]}"' for row in np.flatnonzero(is_odd).tolist()])
            message = f"these columns are read as samples, although unlike the rest they have only {sign}"
            warn(located(f"{message}: {names}. If they describe the genes, take them out", table.path))


def _summary_rows(table: CellTable, measured: Sequence[int]) -> list[int]:
    ids = table.rows.ids
    # Most ids end in a digit, and a million of those need not be matched.
    worded = [(row, name) for row, name in enumerate(ids) if not name[-1:].isdigit()]
    found = [row for row, name in worded if _SUMMARY.fullmatch(name)]
    if found:
        found += [row for row, name in worded if _SPREAD.fullmatch(name)]
    if len(ids) <= _MOST_TO_COMPARE:
        found += statistics_among(ids)
    if found:
        return sorted(set(found))
    if len(ids) > 2 and ids[-2] and not ids[-1]:
        numbers = np.nan_to_num(table.matrix[:, measured].astype(float), posinf=0, neginf=0)
        if numbers[-1].max(initial=0) > 1 and np.allclose(numbers[:-1].sum(axis=0), numbers[-1], _ROUNDED):
            return [len(ids) - 1]
    return []


def _with_rows(table: CellTable, kept: Array) -> CellTable:
    places, rows = kept.tolist(), table.rows
    labels = {title: [texts[row] for row in places] for title, texts in rows.labels.items()}
    return replace(
        table,
        rows=Rows(
            [rows.ids[row] for row in places], labels, None if rows.index is None else rows.index[kept]
        ),
        matrix=table.matrix[kept],
        place=lambda row, column: table.place(places[row], column),
        groupings={
            option: (title, [values[row] for row in places])
            for option, (title, values) in table.groupings.items()
        },
        known_inputs=table.known_inputs
        and {name: values[kept] for name, values in table.known_inputs.items()},
        graph=lambda: None,
    )
