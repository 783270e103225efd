"""The heaviest set of literals that a formula allows, for one set of weights after another.

This is the algorithm OLL (Morgado, Dodaro and Marques-Silva, 2014). RC2 has it too, but changes its formula
for good. Here every counter is a mere definition, so one solver serves all weights and keeps what it learns.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import NamedTuple, TypeVar

from bnsense.solvers.formula import NO, Formula

_Solution = TypeVar("_Solution")
# Wishes within this factor of the heaviest are taken together.
_STRATUM = 2
# A wish that is needless in a core nearly always shows it within this many conflicts.
_CONFLICTS = 100


class _Allowance(NamedTuple):
    """The wish that no more than this many literals of a core fail."""

    core: Sequence[int]
    failures: int


def heaviest(
    formula: Formula,
    required: Sequence[int],
    wishes: Mapping[int, int],
    solve: Callable[[list[int]], _Solution | None],
) -> _Solution | None:
    """Return the solution in which the wished literals weigh most.

    `solve` takes assumptions. It may be stricter than the formula, if it adds the clauses that say why.
    """
    weights = Counter({literal: weight for literal, weight in wishes.items() if weight})
    counters: dict[int, _Allowance] = {}
    # Counters wait until the other wishes can be met, since cores without them are smaller.
    waiting: list[tuple[_Allowance, int]] = []
    # Heavy wishes go first, so that cores are of like weights and few.
    least = max(weights.values(), default=0) // _STRATUM
    while True:
        assumed = [literal for literal, weight in weights.items() if weight >= least]
        if not waiting and len(assumed) == len(weights):
            if (solution := solve([*required, *assumed])) is not None:
                return solution
        elif formula.solve([*required, *assumed]):
            if not waiting:
                least = max(weight for weight in weights.values() if weight < least) // _STRATUM
            for allowance, weight in waiting:
                literal = _within(allowance, formula)
                weights[literal], counters[literal] = weights[literal] + weight, allowance
            waiting.clear()
            continue
        core = _small_core(formula, required, assumed)
        if not core:
            return None
        lost = min(map(weights.__getitem__, core))
        weights -= Counter(dict.fromkeys(core, lost))
        relaxed = [*(counters[literal] for literal in core if literal in counters), _Allowance(core, 0)]
        waiting += [(_Allowance(own, most + 1), lost) for own, most in relaxed if most + 1 < len(own)]


def _within(allowance: _Allowance, formula: Formula) -> int:
    failures = (-literal for literal in allowance.core)
    return -reduce(formula.counted, failures, [NO] * (allowance.failures + 1))[-1]


def _small_core(formula: Formula, required: Sequence[int], assumed: Sequence[int]) -> list[int]:
    """Drop from the last call's core each wish that a brief look shows to be needless."""
    core = formula.core().intersection(assumed)
    for literal in sorted(core) if len(core) > 2 else ():
        others = [*required, *sorted(core - {literal})]
        if literal in core and formula.solve_briefly(others, _CONFLICTS) is False:
            core = formula.core() & (core - {literal})
    return sorted(core)
