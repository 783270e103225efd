"""A light hitting set without a proof, by local search with weights on the sets."""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from bnsense.logic.budget import Budget


def light_cover(
    sets: Sequence[frozenset[int]],
    weights: Mapping[int, int],
    start: Iterable[int],
    enough: int,
    moves: int,
    budget: Budget,
) -> frozenset[int]:
    """Swap nodes in and out of `start`, and stop early at a weight of `enough`.

    A set that stays unmet grows more urgent, which leads the search out of local minima.
    """
    rows = [sorted(nodes) for nodes in sets]
    rows_of: dict[int, list[int]] = defaultdict(list)
    for row, nodes in enumerate(rows):
        for node in nodes:
            rows_of[node].append(row)
    chosen: set[int] = set()
    unmet = set(range(len(rows)))
    hits, urgency = [0] * len(rows), [1] * len(rows)
    # For a chosen node, the urgency that only it meets. For another, the urgency that it would meet.
    worth = {node: len(own) for node, own in rows_of.items()}
    moved = dict.fromkeys(rows_of, 0)
    weight = 0

    def flip(node: int) -> None:
        nonlocal weight
        step = -1 if node in chosen else 1
        weight += step * weights[node]
        chosen.symmetric_difference_update((node,))
        for row in rows_of[node]:
            hits[row] += step
            others = hits[row] - (step > 0)
            if others == 0:
                unmet.symmetric_difference_update((row,))
            if others <= 1:
                for other in rows[row]:
                    if other != node and (others == 0 or other in chosen):
                        worth[other] -= step * urgency[row]
        budget.spend(4 + 2 * len(rows_of[node]) + len(chosen) // 4)

    def merit(node: int) -> tuple[float, int]:
        return worth[node] / weights[node], moved[node] if node in chosen else -moved[node]

    for node in sorted(rows_of.keys() & set(start)):
        flip(node)
    while unmet:
        flip(max(rows[min(unmet)], key=merit))
    best, least = frozenset(chosen), weight
    pick, added = random.Random(len(rows)).choice, None
    for move in range(1, moves + 1):
        if not unmet:
            best, least = frozenset(chosen), weight
        if least <= enough:
            break
        dropped = min(chosen - {added} or chosen, key=merit, default=None)
        if dropped is not None:
            flip(dropped)
            moved[dropped] = move
        while unmet:
            added = max(rows[pick(sorted(unmet))], key=lambda node: (node != dropped, merit(node)))
            if weight + weights[added] >= least:
                break
            flip(added)
            moved[added] = move
        for row in unmet:
            urgency[row] += 1
            for node in rows[row]:
                worth[node] += 1
    return best
