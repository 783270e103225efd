"""Which columns of a table stand for which nodes, by their own names or by a map of genes."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain, islice

from bnsense.errors import Error, Warn, listed, located, unknown
from bnsense.formats.cells.gene_map import read_gene_map
from bnsense.formats.cells.options import HOW_TO_MAP, Genes
from bnsense.formats.tables.layout import Sheet, named_columns
from bnsense.formats.tables.titles import Spellings, as_first_written, differs_in_case
from bnsense.messages import Message, Note, Option
from bnsense.network.conditions import CONDITION_COLUMN
from bnsense.network.problem import Problem
from bnsense.network.variants import VARIANT_COLUMN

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
        self.genes = {} if genes is None else read_gene_map(genes, self.names, warn)
        self._gene_spellings = Spellings(chain.from_iterable(self.genes.values()))

    def is_title(self, title: str) -> bool:
        """Say whether a title, or a part of it, may stand for a name of the model or for one of its genes."""
        return self._is_name(title) or self._part_of(title) is not None

    def is_for_names(self, title: str) -> bool:
        """Say whether a column names each cell's variant or condition. Such names may look like numbers."""
        question = self._problem.question
        is_wanted = {VARIANT_COLUMN: question.variants, CONDITION_COLUMN: question.conditions}
        return bool(is_wanted.get(title.casefold())) and title not in self.names

    @property
    def needs_only_the_condition(self) -> bool:
        """Whether the problem is a design that reads no node, since each cell's condition tells its fate."""
        problem = self._problem
        return problem.is_design and not problem.sensors and problem.knows_the_condition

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
        titles = sheet.titles
        sheet, repeats = self._by_distinct_names(sheet)
        genes = dict.fromkeys(chain.from_iterable(self.genes.values()))
        by_gene = named_columns(sheet, genes, self._gene_spellings, None, self._warn)
        if absent := [gene for gene in genes if gene not in by_gene]:
            self._warn(
                located(
                    Message("these genes of ", Option("genes"), f" have no column: {listed(absent)}"),
                    sheet.path,
                )
            )
        found = {
            name: [by_gene[gene] for gene in its_genes if gene in by_gene]
            for name, its_genes in self.genes.items()
        }
        by_name = self.columns_by_name(sheet, [name for name in self.names if not found.get(name)])
        found |= {name: [column] for name, column in by_name.items()}
        used = dict.fromkeys(chain.from_iterable(found.values()))
        if twice := [_with_other_titles(repeats[column], titles) for column in used if repeats[column][1:]]:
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
        for column, title in enumerate(as_first_written(sheet.titles, self.is_title)):
            if self.is_title(title):
                by_title.setdefault(title, []).append(column)
        whole = {title.casefold() for title in by_title if self._is_name(title)}
        titles = [""] * len(sheet.titles)
        for title, columns in by_title.items():
            part = None if self._is_name(title) else self._part_of(title)
            if part is None:
                titles[columns[0]] = title
            elif part.casefold() in whole:
                titles[columns[0]] = ""
            else:
                titles[columns[0]] = part
        return replace(sheet, titles=titles), {columns[0]: columns for columns in by_title.values()}

    def columns_by_name(self, sheet: Sheet, names: Iterable[str]) -> dict[str, int]:
        """Map those of the names that have a column under their own name to that column."""
        return named_columns(sheet, names, self._spellings, None, self._warn)

    def require_readings(self, found: Iterable[str], path: str, line: int | None = None) -> None:
        """Refuse a table that reads no node. A design without sensors takes inputs or conditions alone."""
        problem = self._problem
        if self.needs_only_the_condition:
            return
        if problem.is_design and not problem.sensors:
            needed = set(found)
        else:
            needed = set(found) - {*problem.model.inputs}
        if not needed:
            header = ",".join(["cell", *islice(self.names, 5)])
            hint = Message(f"name the columns as in {header}. ", HOW_TO_MAP)
            raise Error("no column names a node or a marker of this model", path, line, hint)


def _with_other_titles(columns: Sequence[int], titles: Sequence[str]) -> str:
    first, *others = dict.fromkeys(map(titles.__getitem__, columns))
    return f"{first} (also as {listed(others)})" if others else first


def grouping_columns(groupings: Mapping[Option, str], titles: Sequence[str], path: str) -> dict[Option, int]:
    """Return the column that each option such as `--by` names."""
    columns = {}
    for option, title in groupings.items():
        meanings = Spellings(titles).meanings(title)
        if len(meanings) != 1:
            hint = f"the first columns are {listed(list(filter(None, titles)), 8)}"
            raise Error(unknown(title, titles, option, "column").cause, path, hint=hint)
        columns[option] = list(titles).index(meanings[0])
    return columns
