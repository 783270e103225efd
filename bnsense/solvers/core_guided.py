"""The heaviest set of literals that a formula allows, for one set of weights after another.

This is the algorithm OLL (Morgado, Dodaro and Marques-Silva, 2014). RC2 has it too, but changes its formula
for good. Here every counter is a mere definition, so one solver serves all weights and keeps what it learns.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import TypeVar

from bnsense.solvers.formula import NO, Formula

_Solution = TypeVar("_Solution")


def heaviest(
    formula: Formula, wishes: Mapping[int, int], solve: Callable[[list[int]], _Solution | None]
) -> _Solution | None:
    """Return the solution in which the wished literals weigh most. `solve` takes assumptions."""
    weights = Counter({literal: weight for literal, weight in wishes.items() if weight})
    counters: dict[int, tuple[Sequence[int], int]] = {}

    def allow(core: Sequence[int], failures: int, weight: int) -> None:
        """Wish that no more than this many of a core fail."""
        if failures < len(core):
            more_than = reduce(formula.counted, (-literal for literal in core), [NO] * (failures + 1))
            weights[-more_than[-1]] += weight
            counters[-more_than[-1]] = core, failures

    # Heavy wishes go first, so that cores are of like weights and few.
    least = max(weights.values(), default=0)
    while True:
        assumed = [literal for literal, weight in weights.items() if weight >= least]
        if (solution := solve(assumed)) is not None:
            if len(assumed) == len(weights):
                return solution
            least = max(weight for weight in weights.values() if weight < least) // 2
            continue
        core = sorted(formula.core().intersection(assumed))
        if not core:
            return None
        lost = min(map(weights.__getitem__, core))
        weights -= Counter(dict.fromkeys(core, lost))
        for literal in (literal for literal in core if literal in counters):
            allow(counters[literal][0], counters[literal][1] + 1, lost)
        allow(core, 1, lost)
