"""Sort a key or a list of fates by condition. Conditions or variants that are alike stand together."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from bnsense.network.conditions import CONDITION_COLUMN
from bnsense.network.fates import Fate, Setting
from bnsense.network.problem import Problem
from bnsense.views.fate_words import without_its_condition


class Block(NamedTuple):
    """Some conditions, and the rows that they share. Each row has readings, and the name of a fate."""

    conditions: Sequence[str]
    rows: Sequence[tuple[Setting, str]]


def key_blocks(problem: Problem, fates: Sequence[Fate]) -> list[Block]:
    """Sort the rows of a key by their conditions."""
    rows: dict[object, list[tuple[Setting, str]]] = defaultdict(list)
    for fate in fates:
        for row in fate.readings or ():
            rows[row[CONDITION_COLUMN]].append((without_its_condition(row), fate.name))
    return _blocks((each.name, rows[each.name]) for each in problem.question.conditions if rows[each.name])


def fate_blocks(fates_by_condition: Mapping[str, Sequence[str]]) -> list[Block]:
    """Put together the conditions that give the same fates."""
    return _blocks((name, [({}, fate) for fate in fates]) for name, fates in fates_by_condition.items())


def _blocks(rows_by_condition: Iterable[tuple[str, Sequence[tuple[Setting, str]]]]) -> list[Block]:
    alike: dict[frozenset[object], Block] = {}
    for name, rows in rows_by_condition:
        content = frozenset((fate, *readings.items()) for readings, fate in rows)
        earlier = alike.get(content, Block((), rows))
        alike[content] = earlier._replace(conditions=(*earlier.conditions, name))
    return list(alike.values())


class VariantGroup(NamedTuple):
    """Variants that have the same fates as one another under every condition."""

    variants: Sequence[str]
    fates_by_condition: Mapping[str, Sequence[str]]

    def departing_from(self, first: VariantGroup) -> dict[str, Sequence[str]]:
        """Return the fates of just those conditions under which the first group has others."""
        return {
            name: fates
            for name, fates in self.fates_by_condition.items()
            if fates != first.fates_by_condition[name]
        }


def variant_groups(problem: Problem, fates: Sequence[Fate]) -> list[VariantGroup]:
    """Return the fates of each condition, for each group of variants. Without variants, there is one group.

    A fate whose conditions there was no time to find is left out.
    """
    question = problem.question
    variants = question.variants.names if question.variants else ("",)
    having: dict[tuple[str, str], list[str]] = defaultdict(list)
    for fate in fates:
        by_variant = fate.conditions_by_variant or {"": fate.conditions or ()}
        for variant, conditions in by_variant.items():
            for condition in conditions:
                having[variant, condition].append(fate.name)
    names = [condition.name for condition in question.conditions]
    alike: dict[tuple[tuple[str, ...], ...], list[str]] = defaultdict(list)
    for variant in variants:
        alike[tuple(tuple(having.get((variant, name), ())) for name in names)].append(variant)
    return [VariantGroup(group, dict(zip(names, pattern))) for pattern, group in alike.items()]
