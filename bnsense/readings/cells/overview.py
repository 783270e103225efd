"""How many cells have each fate, and what they look like beside what the model says of that fate."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from bnsense.network.classified import (
    STATUSES,
    WITH_A_CLEAR_FATE,
    WITH_A_FATE,
    AnyCell,
    Classification,
    GroupMeans,
    Overview,
    Tally,
    responses_of,
    treatments_in,
)
from bnsense.network.fates import FateValues, share_of
from bnsense.network.measurements import Array, Measurements
from bnsense.network.model import Levels
from bnsense.readings.cells.evidence import means_by_group
from bnsense.readings.cells.patterns import Patterns, by_component
from bnsense.readings.fates.names import FateNames
from bnsense.readings.fates.treatments.names import name_of_all, naming

# More rows than these make a heat map that nobody reads.
_MOST_PROFILES, _MOST_FATES = 60, 24
_Pattern = tuple[float | None, ...]


def tallies_of(result: Classification, names: FateNames) -> list[Tally]:
    """Count the rows of each status and fate, in order of status, and then with the commonest first."""
    if treatments := treatments_in(result):
        return [tally for name in treatments for tally in _tallies_of_a_treatment(result, name)]
    counts = Counter((cell.status, id(cell.values)) for cell in result.rows)
    fates = {id(cell.values): cell.values for cell in result.rows}
    tallies = []
    for (status, key), size in counts.most_common():
        fate = tuple(fates[key].values())
        name = ""
        if status in (*WITH_A_FATE, "ambiguous"):
            name = names.of(fate)
        tallies.append(Tally(status, fate, name, size))
    return sorted(tallies, key=lambda tally: STATUSES.index(tally.status))


def _tallies_of_a_treatment(result: Classification, treatment: str) -> list[Tally]:
    responses = [responses_of(cell)[treatment] for cell in result.rows]
    counts = Counter((each.status, each.name) for each in responses)
    values = {(each.status, each.name): each.values for each in responses}
    tallies = [
        Tally(status, tuple(values[status, name].values()), name, size, treatment)
        for (status, name), size in counts.most_common()
    ]
    return sorted(tallies, key=lambda tally: STATUSES.index(tally.status))


def name_of_a_row(cell: AnyCell, names: FateNames) -> str:
    """Name the fate of a row that has one, or its outcomes if there are treatments."""
    if responses := responses_of(cell):
        return name_of_all({treatment: each.name for treatment, each in responses.items()})
    return names.of(tuple(cell.values.values()))


def overview_of(
    table: Measurements, evidence: Array, patterns: Patterns, result: Classification, names: FateNames
) -> Overview:
    """Average the evidence of each group, and the values of each fate.

    Without groups, the cells are grouped by their fates, and those that have none by their status.
    """
    called = {id(cell.values): cell for cell in result.rows}
    counts = Counter(id(cell.values) for cell in result.rows if cell.status in WITH_A_FATE)
    commonest = {key: name_of_a_row(called[key], names) for key, _ in counts.most_common(_MOST_PROFILES)}
    verdicts = [
        commonest.get(id(cell.values), "rarer fates") if cell.status in WITH_A_CLEAR_FATE else cell.status
        for cell in result.rows
    ]
    if table.groups:
        members, titles = table.groups.members, table.groups.rows.ids
    else:
        found = set(verdicts)
        titles = [
            *(name for name in commonest.values() if name in found),
            *sorted(found - {*commonest.values()}),
        ]
        places = {title: place for place, title in enumerate(titles)}
        members = np.array([places[verdict] for verdict in verdicts])
    levels = patterns.projection.name_levels
    profiles = _profiles(table, evidence, levels, members, titles, verdicts if table.groups else None)
    by_label: tuple[GroupMeans, ...] = ()
    if table.labels:
        by_label = _profiles(table, evidence, levels, table.labels.members, table.labels.rows.ids, None)
    if treatments_in(result):
        expected = _expected_before(list(commonest.values()), patterns, names)
    else:
        expected = _expected([tuple(called[key].values.values()) for key in commonest], patterns, names)
    return Overview(profiles, len(titles) - len(profiles), expected, by_label)


def _expected(commonest: Sequence[FateValues], patterns: Patterns, names: FateNames) -> dict[str, _Pattern]:
    """Return what the commonest fates look like, and the model's others too if those are few."""
    fates = commonest[:_MOST_FATES]
    if names.fates and len(names.fates) <= _MOST_FATES:
        fates = list(dict.fromkeys([*fates, *names.fates]))
    return {names.of(fate): pattern for fate, pattern in zip(fates, _patterns_of(fates, patterns))}


def _expected_before(commonest: Sequence[str], patterns: Patterns, names: FateNames) -> dict[str, _Pattern]:
    """Likewise, return what the cells that have each outcome look like before the treatment."""
    name_of = naming(patterns.projection, names).of
    by_name = {name_of(numbers): numbers for numbers in patterns.fates()}
    shown = [name for name in commonest if name in by_name][:_MOST_FATES]
    if len(by_name) <= _MOST_FATES:
        shown = list(dict.fromkeys([*shown, *by_name]))
    return dict(zip(shown, _patterns_of([by_name[name] for name in shown], patterns)))


def _profiles(
    table: Measurements,
    evidence: Array,
    levels: Levels,
    members: Array,
    titles: Sequence[str],
    verdicts: Sequence[str] | None,
) -> tuple[GroupMeans, ...]:
    """Average the evidence in each of the largest groups. `members` has the group of each cell."""
    means = by_component(means_by_group(evidence, members, len(titles)), levels) / levels.highest
    is_read = means_by_group(~np.isnan(table.amounts), members, len(titles)) > 0
    sizes = np.bincount(members[members >= 0])
    return tuple(
        GroupMeans(
            titles[group],
            int(sizes[group]),
            tuple(float(mean) if has_any else None for mean, has_any in zip(means[group], is_read[group])),
            verdicts[group] if verdicts else "",
        )
        for group in np.sort(np.argsort(-sizes, kind="stable")[:_MOST_PROFILES])
    )


def _patterns_of(fates: Sequence[FateValues], patterns: Patterns) -> list[_Pattern]:
    """Return each fate's mean value of each node that is read, over the attractors that have that fate."""
    projection = patterns.projection
    highest = dict(zip(projection.names, projection.name_levels.highest))
    values = by_component(patterns.values, projection.name_levels)
    result = []
    for fate in fates:
        of_this_fate = values[patterns.having(fate)]
        means: Mapping[str, float] = {}
        if len(of_this_fate):
            means = dict(zip(projection.names, of_this_fate.mean(axis=0).tolist()))
        targets = {
            name: share_of(value, highest.get(name, 1)) for name, value in zip(projection.targets, fate)
        }
        result.append(tuple(targets.get(name, means.get(name)) for name in projection.names))
    return result
