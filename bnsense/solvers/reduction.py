"""Shrink a hitting-set problem by row and column dominance, and split it into independent parts."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from bnsense.solvers import Nodes


def independent_parts(sets: Iterable[Nodes], weights: Mapping[int, int]) -> list[list[Nodes]]:
    """Return groups of sets that share no node, smallest first.

    A set is dropped if it holds another. A node is dropped if another, no dearer, is in all of its sets.
    """
    rows = list(sets)
    while True:
        rows = list(_minimal(rows))
        holders = defaultdict(list)
        for row in rows:
            for node in row:
                holders[node].append(row)
        needless = _dominated(holders, weights)
        if not needless:
            break
        rows = [row - needless for row in rows]
    groups = []
    for first in list(holders):
        group = dict.fromkeys(queue := holders.pop(first, []))
        for row in queue:
            for linked in (other for node in row for other in holders.pop(node, ()) if other not in group):
                group[linked] = None
                queue.append(linked)
        if group:
            groups.append(sorted(group, key=len))
    return sorted(groups, key=len)


def _dominated(holders: Mapping[int, list[Nodes]], weights: Mapping[int, int]) -> set[int]:
    """Return the nodes that another, no dearer, can stand in for.

    Of nodes that stand in the same sets, only the last of the lightest is compared with the others.
    """
    twins: dict[tuple[int, ...], int] = {}
    for node, own in holders.items():
        key = tuple(map(id, own))
        if key not in twins or weights[node] <= weights[twins[key]]:
            twins[key] = node
    needless = set(holders).difference(twins.values())
    for node in twins.values():
        rivals = frozenset.intersection(*holders[node]) - needless - {node}
        if any(weights[rival] <= weights[node] for rival in rivals):
            needless.add(node)
    return needless


def _minimal(rows: list[Nodes]) -> Iterator[Nodes]:
    by_first_node: dict[int, list[Nodes]] = defaultdict(list)
    for row in sorted(rows, key=len):
        if not any(smaller <= row for node in row for smaller in by_first_node[node]):
            by_first_node[min(row)].append(row)
            yield row
