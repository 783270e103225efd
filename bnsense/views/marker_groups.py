"""Many designs of equal cost as a few choices: one of these, with one of those."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable

from bnsense.network.results import Design

Choice = frozenset[frozenset[str]]
"""Each way to take one name from every group is a design."""


def marker_groups(designs: Iterable[Iterable[str]]) -> list[list[list[str]]]:
    """Merge choices that differ in one group until none do. Together they stand for just these designs."""
    choices: list[Choice] = [frozenset(frozenset([name]) for name in names) for names in designs]
    while len(merged := _merged(choices)) < len(choices):
        choices = merged
    groups = [sorted(map(sorted, choice), key=lambda group: (len(group) > 1, group)) for choice in choices]
    return sorted(groups, key=lambda choice: (-math.prod(map(len, choice)), choice))


def _merged(choices: list[Choice]) -> list[Choice]:
    """Merge the largest family that shares all groups but one, and each that varies the same names."""
    shared = frozenset.intersection(*choices)
    families: dict[Choice, list[frozenset[str]]] = defaultdict(list)
    for choice in choices:
        unshared = choice - shared
        for group in sorted(unshared, key=sorted):
            families[unshared - {group}].append(group)
    largest = max(families.values(), key=len, default=[])
    varied = frozenset().union(*largest)
    left = dict.fromkeys(choices)
    for rest, groups in families.items():
        members = [group for group in groups if group <= varied and shared | rest | {group} in left]
        if len(members) > 1:
            for group in members:
                del left[shared | rest | {group}]
            left[shared | rest | {frozenset().union(*members)}] = None
    return list(left)


def choices_in_words(design: Design) -> tuple[list[str], list[str]]:
    """Return the names that every listed design has, and a line for each choice of the others."""
    designs = [[sensor.name for sensor in design.sensors or ()], *design.alternatives]
    common = set(designs[0]).intersection(*designs)
    choices = marker_groups([name for name in names if name not in common] for names in designs)
    lines = [
        ", with ".join(group[0] if len(group) == 1 else f"one of {{{', '.join(group)}}}" for group in choice)
        for choice in choices
    ]
    return [name for name in designs[0] if name in common], lines
