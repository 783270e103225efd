"""All keys of a design as one table, so that a page, a sheet or a figure shows them in one form."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from bnsense.network.fates import Fate, Guide, Setting, SharedKey
from bnsense.network.problem import Problem
from bnsense.network.results import Design
from bnsense.network.sensors import highest_readings
from bnsense.views import fate_words, treatment_words
from bnsense.views.condition_groups import Block, key_blocks
from bnsense.views.panel_words import spare_sentence
from bnsense.views.words import any_one_of, with_genes

# With more columns than these, the names of the fates have no room, and each row is written in words.
_MOST_COLUMNS = 16
# A key must name all that it is for, unless that would take a page.
_NAMES_IN_A_HEADING = 2000
_BY_CLASSIFY = "bnsense classify still reads each cell."


class KeySection(NamedTuple):
    """One key. Its `heading` names the treatments and the variants that it is for, if there are any.

    The `sentence` stands above its rows, or in their place.
    """

    heading: str
    blocks: Sequence[Block] = ()
    sentence: str = ""
    legend: Sequence[str] = ()

    @property
    def rows(self) -> list[tuple[Setting, str]]:
        """The readings and the meaning of each row, under all conditions."""
        return [row for block in self.blocks for row in block.rows]


class KeyColumn(NamedTuple):
    """An input or a marker, with the title that has its genes, and its highest level."""

    name: str
    title: str
    is_input: bool
    highest: int


class KeyTable(NamedTuple):
    """The keys that one panel has. Its rows each give a "fate" or an "outcome", as its `noun` says."""

    title: str
    noun: str
    columns: Sequence[KeyColumn]
    sections: Sequence[KeySection]
    if_markers_fail: str | None
    lacks_a_key: bool
    """Some key is missing, or covers only a part of what is asked."""

    @property
    def legend(self) -> list[str]:
        """The sentences that explain the names in these keys, and how to read them if markers fail."""
        signs = list(dict.fromkeys(sign for section in self.sections for sign in section.legend))
        return (
            [*signs, self.if_markers_fail]
            if self.if_markers_fail and self.has_rows and self.columns
            else signs
        )

    @property
    def has_rows(self) -> bool:
        """Whether any of the keys could be worked out, and tells something apart."""
        return any(section.blocks for section in self.sections)

    @property
    def has_conditions(self) -> bool:
        """Whether each row is for some conditions only."""
        return any(block.conditions for section in self.sections for block in section.blocks)

    @property
    def is_grid(self) -> bool:
        """Whether there is room to give each input and marker a column."""
        return len(self.columns) <= _MOST_COLUMNS

    @property
    def has_gaps(self) -> bool:
        """Whether some row of a grid allows any value in some column."""
        rows = (readings for section in self.sections for readings, _ in section.rows)
        return self.is_grid and any(len(readings) < len(self.columns) for readings in rows)

    def only(self, sections: Sequence[KeySection]) -> KeyTable:
        """Return the table with just these keys, and the columns that they use."""
        used = {name for section in sections for readings, _ in section.rows for name in readings}
        return self._replace(sections=sections, columns=[each for each in self.columns if each.name in used])

    def in_words(self, readings: Setting) -> str:
        """Write the readings of one row, for a table that is no grid."""
        terms = [f"{each.title}={readings[each.name]}" for each in self.columns if each.name in readings]
        return ", ".join(terms) or "always"


def signs_of(table: KeyTable) -> Iterator[str]:
    """Say how to read the rows of a table, and explain its signs."""
    if table.has_rows and table.columns:
        yield f"A cell has the {table.noun} of a row that it matches."
    if table.has_rows and table.is_grid and len({column.is_input for column in table.columns}) > 1:
        yield "Markers are bold, and the rest are inputs."
    if table.has_gaps:
        yield "A dot is any value."
    yield from table.legend


def conditions_of(block: Block) -> str:
    """Name the conditions that share some rows."""
    return " or ".join(block.conditions)


def key_table(problem: Problem, design: Design, guide: Guide) -> KeyTable:
    """Lay out the keys of a guide. The problem is the one without the design's sensors."""
    question, model = problem.question, problem.model
    sensors = (*problem.sensors, *(design.sensors or ()))
    highest = highest_readings(model, sensors)
    columns = [KeyColumn(name, name, True, highest[name]) for name in model.inputs]
    columns += [
        KeyColumn(each.name, with_genes(problem, each.name), False, highest[each.name])
        for each in sensors
        if each.name not in model.inputs
    ]
    if question.treatments:
        title, sections = "Which readings predict which outcome", list(_of_treatments(problem, guide.keys))
    elif question.variants:
        title, sections = "Which readings mean which fate", list(_of_variants(problem, guide.keys))
    else:
        title = fate_words.heading(problem, guide) if guide.fates else "The fates"
        sections = [_of_one_model(problem, guide)]
    lacks_a_key = bool(fate_words.what_is_left_out(guide)) or any(key.fates is None for key in guide.keys)
    noun = "outcome" if question.treatments else "fate"
    if_markers_fail = spare_sentence(problem, bool(design.complete))
    return KeyTable(title, noun, columns, (), if_markers_fail, lacks_a_key).only(sections)


def _of_one_model(problem: Problem, guide: Guide) -> KeySection:
    left_out = fate_words.what_is_left_out(guide) or ""
    if guide.has_key:
        sentence = f"{fate_words.heading(problem, guide)}. {left_out}" if left_out else ""
        return _section(problem, "", guide.fates, sentence)
    if guide.fates:
        names = [fate.name for fate in guide.fates]
        sentence = f"{left_out} {_BY_CLASSIFY} The fates are: {'; '.join(names)}."
        return KeySection("", (), sentence, list(fate_words.legend(names)))
    if guide.is_too_long:
        left_out += f" {_BY_CLASSIFY}"
    return KeySection("", (), left_out or _no_steady_state(problem))


def _of_variants(problem: Problem, keys: Sequence[SharedKey]) -> Iterator[KeySection]:
    for key in _with_equal_keys_merged(keys):
        heading = f"In {_whose(problem, key.variants)}"
        if key.fates is None:
            yield KeySection(heading, (), f"{treatment_words.TOO_LONG} {_BY_CLASSIFY}")
        elif key.fates:
            yield _section(problem, heading, key.fates)
        else:
            yield KeySection(heading, (), _no_steady_state(problem))


def _of_treatments(problem: Problem, keys: Sequence[SharedKey]) -> Iterator[KeySection]:
    for block in treatment_words.key_blocks(_with_equal_keys_merged(keys)):
        heading = f"After {any_one_of(block.treatments, _NAMES_IN_A_HEADING)}"
        if block.variants:
            heading += f", in {_whose(problem, block.variants)}"
        if block.outcomes is None:
            yield KeySection(heading, (), f"{treatment_words.TOO_LONG} {_BY_CLASSIFY}")
        elif sentence := treatment_words.sentence_in_place_of(block, problem):
            yield KeySection(heading, (), sentence, list(treatment_words.outcome_legend(block.outcomes)))
        else:
            remark = "No cell changes its fate." if block.changes_nothing else ""
            yield _section(problem, heading, block.outcomes, remark)


def _section(problem: Problem, heading: str, fates: Sequence[Fate], sentence: str = "") -> KeySection:
    return KeySection(heading, _blocks(problem, fates), sentence, list(fate_words.key_legend(fates)))


def _with_equal_keys_merged(keys: Sequence[SharedKey]) -> list[SharedKey]:
    """Variants whose keys were worked out apart may still have the very same rows."""
    alike: dict[object, list[SharedKey]] = defaultdict(list)
    for key in keys:
        rows = None if key.fates is None else tuple(map(treatment_words.rows_of, key.fates))
        alike[key.treatment, rows].append(key)
    return [
        replace(group[0], variants=tuple(name for key in group for name in key.variants))
        for group in alike.values()
    ]


def _whose(problem: Problem, variants: Sequence[str]) -> str:
    if len(variants) == len(problem.question.variants or ()):
        return "every variant"
    return any_one_of(variants, _NAMES_IN_A_HEADING)


def _no_steady_state(problem: Problem) -> str:
    return f"There is no steady state{problem.question.snapshot.within_the_experiment}."


def _blocks(problem: Problem, fates: Sequence[Fate]) -> list[Block]:
    """One condition alone needs no column."""
    if not problem.knows_the_condition:
        return [Block((), [(row, fate.name) for fate in fates for row in fate.readings or ()])]
    blocks = key_blocks(problem, fates)
    if len(problem.question.conditions) == 1:
        return [block._replace(conditions=()) for block in blocks]
    return blocks
