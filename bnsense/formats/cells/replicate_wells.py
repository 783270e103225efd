"""Which wells of a long table are replicates of one sample, and which are controls or of another group."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import compress

import numpy as np

from bnsense.formats.tables.left_out import Column, name_of
from bnsense.formats.tables.titles import words_of
from bnsense.network.measurements import Array

_NO_TEMPLATE = (
    r"nrt|no[ _-]?rt|rt[ _]?[-−]|[-−][ _]?rt|minus[ _-]?rt|rt[ _-]?(?:minus|neg(?:ative)?)"
    r"|no[ _-]?(?:template|reverse[ _-]transcriptase)"
)
# These may also name a treatment, as NTC does a guide without a target.
_MAYBE_NO_TEMPLATE = r"ntc|nac|water|h2o|blank|(?:neg|pos)(?:[ai]tive)?[ _-]?(?:ctrl|control)|std|standard"
_AFTER_A_KIND = r"(?:[ _-]?(?:ctrl|control))?(?:[ _-]?\d+)?"
_CONTROL = re.compile(rf"(?:{_NO_TEMPLATE}|{_MAYBE_NO_TEMPLATE}){_AFTER_A_KIND}", re.IGNORECASE)
_IN_A_NAME = re.compile(rf"(?:.*[\W_])?{_CONTROL.pattern}\W?|.*[-−]rt", re.IGNORECASE)
# "RT" may also be radiotherapy, so in a sample's name only these words are sure.
_SURE = re.compile(rf"(?:{_NO_TEMPLATE}){_AFTER_A_KIND}|.*[\W_](?:nrt|no[ _-]?template)\W?", re.IGNORECASE)
_TASK = re.compile(r"content|task|(?:well|reaction)[ _.]?type", re.IGNORECASE)
_UNKNOWN = re.compile(r"unkn(?:own)?(?:[ _-]?\d+)?", re.IGNORECASE)
_OMIT = re.compile(r"omit(?:ted)?|excluded?", re.IGNORECASE)
_TRANSCRIPTASE = re.compile(r"rt|reverse[ _.-]?transcript\w+", re.IGNORECASE)
_YES, _NO = ("true", "yes", "y", "1", "+", "plus"), ("false", "no", "n", "0", "-", "−", "minus")
_TECHNICAL = re.compile(
    r"wells?|pos(?:ition)?|row|col(?:umn)?|plate|run|rep(?:licates?)?|technical|chamber|amp|qc|flag|call|quality"
)
# A few wells of a group may be missing.
_SHARE_OF_THE_GENES = 0.75


def controls_among(columns: Sequence[Column], samples: Column, is_undetected: Array) -> list[str]:
    """Return for each well what marks it as a control, or else nothing. `columns` are the unused ones."""
    marks = [(samples, _if_mostly_undetected(samples, _IN_A_NAME, is_undetected))]
    marks += [(column, _marks_in(column, is_undetected)) for column in columns]
    signs = [""] * len(samples.cells)
    for column, words in marks:
        for well, cell in enumerate(column.cells if words else ()):
            if cell in words:
                signs[well] = f'"{cell}" in the column {name_of(column)}'
    return signs


def _marks_in(column: Column, is_undetected: Array) -> set[str]:
    words = set(column.cells)
    if _OMIT.fullmatch(column.title):
        return {word for word in words if word.lower() in _YES}
    if _TRANSCRIPTASE.fullmatch(column.title) and any(word.lower() in _YES for word in words):
        return {word for word in words if word.lower() in _NO}
    if _TASK.fullmatch(column.title) or any(map(_UNKNOWN.fullmatch, words)):
        return set(filter(_CONTROL.fullmatch, words))
    return _if_mostly_undetected(column, _CONTROL, is_undetected)


def _if_mostly_undetected(column: Column, pattern: re.Pattern[str], is_undetected: Array) -> set[str]:
    """Return the cells that match. One that may also name a treatment must have few readings."""
    words = set(filter(pattern.fullmatch, set(column.cells)))
    if not words:
        return words
    wells = Counter(column.cells)
    undetected = Counter(compress(column.cells, is_undetected))
    return {word for word in words if _SURE.fullmatch(word) or 2 * undetected[word] > wells[word]}


def is_technical(column: Column) -> bool:
    """Say whether a title speaks of the plate or the reaction, and not of what was put in."""
    words = words_of(column.title)
    is_biological = any(word.startswith("bio") for word in words)
    return not is_biological and any(map(_TECHNICAL.fullmatch, words))


def parts_a_sample(column: Column, samples: Sequence[str], genes: Sequence[str]) -> bool:
    """Say whether a column puts the wells of a sample in groups, each of which has that sample's genes."""
    if is_technical(column) or not 1 < len(set(column.cells)) <= len(samples) / 2:
        return False
    wells, averaged = set(zip(samples, column.cells, genes)), set(zip(samples, genes))
    if len(wells) == len(averaged):
        return False
    genes_of_sample = Counter(sample for sample, _ in averaged)
    groups: dict[str, set[str]] = defaultdict(set)
    for sample, group, _ in wells:
        groups[sample].add(group)
    parted = {sample for sample in groups if len(groups[sample]) > 1}
    possible = sum(len(groups[sample]) * genes_of_sample[sample] for sample in parted)
    return sum(sample in parted for sample, _, _ in wells) >= _SHARE_OF_THE_GENES * possible


def differ_like_samples(values: Array, cell_of: Array, gene_of: Array) -> bool:
    """Say whether most of the variation of the genes lies between wells that are averaged."""
    is_number = np.isfinite(values)
    numbers, cells, genes = values[is_number].astype(float), cell_of[is_number], gene_of[is_number]

    def spread_within(groups: Array) -> float:
        places = np.unique(groups, return_inverse=True)[1]
        means = np.bincount(places, numbers) / np.bincount(places)
        return float(np.square(numbers - means[places]).sum())

    if len(set(cells.tolist())) < 2:
        return False
    return 2 * spread_within(cells * (gene_of.max() + 1) + genes) > spread_within(genes)
