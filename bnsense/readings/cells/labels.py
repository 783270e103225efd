"""Compare the fates of cells with the labels that the user has given them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from bnsense.network.classified import NO_FATE, NO_LABEL, WITH_A_CLEAR_FATE, Classification
from bnsense.network.fates import FateValues
from bnsense.network.measurements import Groups, Measurements
from bnsense.readings.cells.evidence import evidence_of
from bnsense.readings.cells.overview import name_of_a_row
from bnsense.readings.cells.patterns import Patterns, by_component
from bnsense.readings.cells.trust import NO_AGREEMENT, by_chance, correlation
from bnsense.readings.fates.names import FateNames


def counts_by_label(
    table: Measurements, labels: Groups, result: Classification, names: FateNames
) -> dict[str, dict[str, int]]:
    """Count the cells of each label by fate, the commonest first. A cell in a group has the group's fate."""
    called = {id(row.values): row for row in result.rows if row.status in WITH_A_CLEAR_FATE}
    named = {key: name_of_a_row(row, names) for key, row in called.items()}
    fates = [named[id(row.values)] if row.status in WITH_A_CLEAR_FATE else NO_FATE for row in result.rows]
    # A cell that is in no group, or has no label, has the place -1.
    if table.groups:
        fates = list(map([*fates, NO_FATE].__getitem__, table.groups.members.tolist()))
    titles = [*labels.rows.ids, NO_LABEL]
    counts: dict[str, dict[str, int]] = {title: {} for title in titles}
    pairs = Counter(zip(map(titles.__getitem__, labels.members.tolist()), fates))
    for (title, fate), size in pairs.most_common():
        counts[title][fate] = size
    return {title: _with_no_fate_last(found) for title, found in counts.items() if found}


def _with_no_fate_last(counts: Mapping[str, int]) -> dict[str, int]:
    with_a_fate = {fate: size for fate, size in counts.items() if fate != NO_FATE}
    return with_a_fate | {NO_FATE: counts.get(NO_FATE, 0)}


def fates_of_labels(labels: Sequence[str], names: FateNames) -> dict[int, list[FateValues]]:
    """Map the place of each label that names a fate to it, or else to all in which its target is on."""
    fates = names.fates or []
    meanings = {
        _normalised(target): [fate for fate in fates if fate[place] != 0]
        for place, target in enumerate(names.targets)
    }
    meanings |= {_normalised(names.of(fate)): [fate] for fate in fates}
    found = {}
    for place, label in enumerate(map(_normalised, labels)):
        meant = meanings.get(label) or meanings.get(label.removesuffix("s"))
        if meant:
            found[place] = meant
    return found


def _normalised(name: str) -> str:
    """Spell a name without its letter case, its underscores and Biodivine's `v_`."""
    return " ".join(word.removeprefix("v_").replace("_", " ") for word in name.casefold().split())


def agreement_with_labels(
    table: Measurements, labels: Groups, meant: Mapping[int, Sequence[FateValues]], patterns: Patterns
) -> dict[str, float | None]:
    """Correlate each node's readings with its mean level in the attractors of each cell's labelled fate."""
    levels = patterns.projection.name_levels
    nodes = by_component(patterns.values, levels)
    # The last row is for the cells without a label.
    by_label = np.full((len(labels.sizes) + 1, len(table.names)), np.nan)
    for place, fates in meant.items():
        attractors = np.any([patterns.having(fate) for fate in fates], axis=0)
        if attractors.any():
            by_label[place] = nodes[attractors].mean(axis=0)
    evidence = by_component(evidence_of(table, levels), levels)
    agreement = {}
    for place, name in enumerate(table.names):
        expected = by_label[labels.members, place]
        is_compared = ~np.isnan(expected) & ~np.isnan(table.amounts[:, place])
        agreement[name] = correlation(expected[is_compared], evidence[is_compared, place])
    return agreement


def nodes_against(
    table: Measurements, labels: Groups, meant: Collection[int], agreement: Mapping[str, float | None]
) -> tuple[str, ...]:
    """Return the nodes that go against the labels by more than chance, the worst first."""
    is_labelled = np.isin(labels.members, list(meant))
    against = {}
    for name, amounts in zip(table.names, table.amounts.T):
        value = agreement[name]
        if value is not None and value <= -max(NO_AGREEMENT, by_chance(amounts[is_labelled])):
            against[name] = value
    return tuple(sorted(against, key=against.__getitem__))
