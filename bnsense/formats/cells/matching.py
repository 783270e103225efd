"""Which columns of a table stand for which nodes, by their own names or by a map of genes."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import Any

from bnsense.errors import Error, Note, Warn, did_you_mean, listed, located, unknown, wrong_type
from bnsense.formats.cells.options import HOW_TO_MAP, Genes
from bnsense.formats.tables.layout import Sheet, named_columns
from bnsense.formats.tables.sheets import Line, unguarded
from bnsense.formats.tables.sources import rows_of
from bnsense.formats.tables.titles import Spellings, differs_in_case
from bnsense.network.problem import Problem
from bnsense.network.variants import VARIANT_COLUMN

_NODE_TITLES, _GENE_TITLES = ("node", "name", "component"), ("gene", "symbol", "column", "feature")

# As in "FITC-A :: CD4", "CD4 (920)", "CD4|920" and "ENSG00000010610_CD4".
_BETWEEN_PARTS = re.compile(r"\s*(?:::|[|()\[\]])\s*|^ENS[A-Z]*G\d{11}(?:\.\d+)?[_:]")


class Matcher:
    """Finds the columns that stand for a model's inputs, sensors and nodes."""

    def __init__(self, problem: Problem, genes: Genes | None, warn: Warn) -> None:
        model = problem.model
        sensors = [sensor.name for sensor in problem.sensors]
        self.names = dict.fromkeys([*model.inputs, *sensors, *model.nodes])
        self._problem, self._warn = problem, warn
        self._spellings = Spellings(self.names)
        self._is_known: dict[str, bool] = {}
        self.genes = {} if genes is None else self._gene_map(genes)
        self._gene_spellings = Spellings(chain.from_iterable(self.genes.values()))

    def is_title(self, title: str) -> bool:
        """Say whether a title, or a part of it, may stand for a name of the model or for one of its genes."""
        return self._is_name(title) or self._part_of(title) is not None

    def is_for_variants(self, title: str) -> bool:
        """Say whether a title is that of the cells' variants, whose names may look like numbers."""
        return (
            bool(self._problem.question.variants)
            and title.casefold() == VARIANT_COLUMN
            and title not in self.names
        )

    def counts_rows(self, title: str, cells: Iterable[str]) -> bool:
        """Say whether a column is the `t` of a simulation, although it could pass for a node called `T`."""
        if title != "t" or title in self.names or not self.is_title(title):
            return False
        return all(cell == str(row) for row, cell in enumerate(cells))

    def without_a_counter(self, sheet: Sheet, first_column: Iterable[str]) -> Sheet:
        """Take away the title of the first column, if that only counts the rows."""
        if not sheet.titles or not self.counts_rows(sheet.titles[0], first_column):
            return sheet
        message = 'the column "t" counts the rows from 0, so it is not read as a node'
        self._warn(located(Note(message), sheet.path))
        return replace(sheet, titles=["", *sheet.titles[1:]])

    def is_plain_title(self, title: str) -> bool:
        """Say whether a title is a name or a gene in some letter case. This is quick."""
        return self._spellings.knows_plainly(title) or self._gene_spellings.knows_plainly(title)

    def _is_name(self, title: str) -> bool:
        if title not in self._is_known:
            meanings = self._spellings.meanings(title) or (
                self.genes and self._gene_spellings.meanings(title)
            )
            self._is_known[title] = bool(meanings)
        return self._is_known[title]

    def _part_of(self, title: str) -> str | None:
        """Return the one part of a title such as `FITC-A :: CD4` that is a name, if there is just one."""
        parts = _BETWEEN_PARTS.split(title)
        known = {part for part in parts if len(parts) > 1 and self.is_plain_title(part)}
        return known.pop() if len(known) == 1 else None

    def is_by_letter_case(self, name: str, titles: Sequence[str]) -> bool:
        """Say whether a name has these columns only because letter case is ignored."""
        parts = [self._part_of(title) or title for title in titles]
        is_mapped = name in self.genes and any(map(self._gene_spellings.meanings, parts))
        return not is_mapped and all(differs_in_case(part, name) for part in parts)

    def columns(self, sheet: Sheet) -> dict[str, list[int]]:
        """Give each name the columns of its genes or, if there are none, the column of its own name."""
        sheet, repeats = self._by_distinct_names(sheet)
        genes = dict.fromkeys(chain.from_iterable(self.genes.values()))
        by_gene = named_columns(sheet, genes, self._gene_spellings, None, self._warn)
        if absent := [gene for gene in genes if gene not in by_gene]:
            self._warn(located(f"these genes of --genes have no column: {listed(absent)}", sheet.path))
        found = {name: [by_gene[gene] for gene in own if gene in by_gene] for name, own in self.genes.items()}
        by_name = self.own_columns(sheet, [name for name in self.names if not found.get(name)])
        found |= {name: [column] for name, column in by_name.items()}
        used = dict.fromkeys(chain.from_iterable(found.values()))
        if twice := [sheet.titles[column] for column in used if len(repeats[column]) > 1]:
            message = (
                "these genes are listed more than once, and the largest amount of each is used: "
                f"{listed(twice)}"
            )
            self._warn(located(message, sheet.path))
        return {
            name: [each for column in found[name] for each in repeats[column]]
            for name in self.names
            if found.get(name)
        }

    def _by_distinct_names(self, sheet: Sheet) -> tuple[Sheet, dict[int, list[int]]]:
        """Keep only the first of equal titles, and only the part of a title that is a name.

        Also return the columns that each title which is kept stands for. A whole title goes before a part.
        """
        by_title: dict[str, list[int]] = {}
        for column, title in enumerate(sheet.titles):
            if self.is_title(title):
                by_title.setdefault(title, []).append(column)
        whole = {title.casefold() for title in by_title if self._is_name(title)}
        titles = [""] * len(sheet.titles)
        for title, columns in by_title.items():
            part = None if self._is_name(title) else self._part_of(title)
            titles[columns[0]] = title if part is None else "" if part.casefold() in whole else part
        return replace(sheet, titles=titles), {columns[0]: columns for columns in by_title.values()}

    def own_columns(self, sheet: Sheet, names: Iterable[str]) -> dict[str, int]:
        """Map those of the names that have a column under their own name to that column."""
        return named_columns(sheet, names, self._spellings, None, self._warn)

    def require_readings(self, found: Iterable[str], path: str, line: int | None = None) -> None:
        """Refuse a table that reads no node. Inputs alone are enough for a design that needs no sensor."""
        problem = self._problem
        needed = (
            set(found) if problem.is_design and not problem.sensors else set(found) - {*problem.model.inputs}
        )
        if not needed:
            header = ",".join(["cell", *islice(self.names, 5)])
            hint = f"name the columns as in {header}. {HOW_TO_MAP}"
            raise Error("no column names a node or a sensor of this model", path, line, hint)

    def _gene_map(self, given: Genes) -> dict[str, list[str]]:
        path, pairs = self._pairs(given)
        genes: dict[str, list[str]] = {}
        for line, (node, gene) in pairs:
            meanings = self._spellings.meanings(node)
            if len(meanings) > 1:
                raise Error(
                    f'"{node}" may be {" or ".join(meanings)}', path, line, "spell it as the model does"
                )
            if not meanings:
                guess = did_you_mean(node, self.names)
                message = f'the model has no "{node}", so its gene is left out'
                self._warn(located(f"{message}; {guess}" if guess else message, path, line))
            elif gene and gene not in genes.setdefault(meanings[0], []):
                genes[meanings[0]].append(gene)
        if not any(genes.values()):
            raise Error(
                "this maps no node of the model to a gene", path, hint="write a line node,gene for each"
            )
        return genes

    def _pairs(self, given: Any) -> tuple[str, list[Line]]:
        if not isinstance(given, str | os.PathLike) and not hasattr(given, "itertuples"):
            return "<genes>", [(0, pair) for pair in _pairs_in_map(given)]
        lines, path, messages = rows_of(given)
        for message in messages:
            self._warn(message)
        rows = [(line, list(map(unguarded, cells))) for line, cells in lines if any(cells)]
        node, gene, rows = self._layout(rows)
        for line, cells in rows:
            if len(cells) <= max(node, gene):
                raise Error("expected a node and its gene", path, line, "write a line node,gene for each")
        return path, [(line, [cells[node], cells[gene]]) for line, cells in rows]

    def _layout(self, rows: list[Line]) -> tuple[int, int, list[Line]]:
        """Return the columns of the nodes and of the genes, and the rows below the header if there is one."""
        for place, (_, cells) in enumerate(rows):
            node, gene = _column_titled(cells, _NODE_TITLES), _column_titled(cells, _GENE_TITLES)
            if node is not None and gene is not None and node != gene:
                return node, gene, rows[place + 1 :]
            if self._spellings.meanings(cells[0]):
                return 0, 1, _in_pairs([row for row in rows[:place] if any(row[1][1:])] + rows[place:])
        return 0, 1, rows


def _in_pairs(rows: list[Line]) -> list[Line]:
    """Pair each node with every cell after it, for a table without a header."""
    pairs = [(line, [cells[0], gene]) for line, cells in rows for gene in cells[1:]]
    return pairs + [(line, cells) for line, cells in rows if len(cells) < 2]


def _column_titled(cells: Sequence[str], words: Sequence[str]) -> int | None:
    found = (place for word in words for place, cell in enumerate(cells) if word in cell.lower())
    return next(found, None)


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


def column_for_groups(by: str, titles: Sequence[str], path: str) -> int:
    """Return the column that `--by` names."""
    meanings = Spellings(titles).meanings(by)
    if len(meanings) != 1:
        hint = f"the first columns are {listed([title for title in titles if title], 8)}"
        raise Error(unknown(by, titles, "--by", "column").cause, path, hint=hint)
    return list(titles).index(meanings[0])
