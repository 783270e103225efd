"""Satisfy the heaviest set of soft literals that a formula allows, for one set of weights after another.

A soft literal should hold, and its weight is lost if it does not. This is the algorithm OLL (Morgado, Dodaro
and Marques-Silva, 2014). PySAT's RC2 has it too, but changes its formula for good, and is slower on our
hitting sets. Here every counter is a mere definition, so one solver serves all weights and keeps what it
learns.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import NamedTuple, TypeVar

from bnsense.logic.solvers.formula import NO, Formula

_Solution = TypeVar("_Solution")
# Soft literals within this factor of the heaviest are taken together.
_STRATUM = 2
# A soft literal that is needless in a core nearly always shows it within this many conflicts.
_CONFLICTS = 100


class FailureLimit(NamedTuple):
    """The soft constraint that no more than this many literals of a core fail."""

    core: Sequence[int]
    failures: int


class SoftLiterals:
    """Literals that should hold, each with a weight, in the solutions that meet the `required` ones.

    The formula may gain clauses between calls. `lost` is a weight that no solution can keep.
    Shrinking the cores pays only if a call of the solver is cheap.
    """

    def __init__(
        self,
        formula: Formula,
        required: Sequence[int],
        preferred: Mapping[int, int],
        *,
        shrinks_cores: bool = True,
    ) -> None:
        self.lost = 0
        self._formula, self._required, self._shrinks_cores = formula, required, shrinks_cores
        self._weights = Counter({literal: weight for literal, weight in preferred.items() if weight})
        self.cores: list[tuple[Sequence[int], int]] = []
        """The sets of soft literals that cannot all hold, each with the weight that is lost for it."""
        self.counters: dict[int, FailureLimit] = {}
        """What each soft literal says that was not given, but made for a core."""
        # Counters wait until the other soft literals can be met, since cores without them are smaller.
        self._waiting: list[tuple[FailureLimit, int]] = []
        # Heavy literals go first, so that cores are of like weights and few.
        self._least = max(self._weights.values(), default=0) // _STRATUM

    def best(
        self, solve: Callable[[list[int]], _Solution | None], below: float = math.inf
    ) -> _Solution | None:
        """Return a solution that loses least, if that is less than `below`.

        `solve` takes assumptions. It may be stricter than the formula, if it adds the clauses that say why.
        """
        formula, required = self._formula, self._required
        while self.lost < below:
            assumed = [literal for literal, weight in self._weights.items() if weight >= self._least]
            if not self._waiting and len(assumed) == len(self._weights):
                if (solution := solve([*required, *assumed])) is not None:
                    return solution
            elif formula.solve([*required, *assumed]):
                self._add_soft_literals()
                continue
            core = formula.core().intersection(assumed)
            core = _shrunk(core, formula, required) if self._shrinks_cores else core
            if not core:
                break
            self._relax(sorted(core))
        return None

    def bound(self) -> list[int]:
        """Return assumptions which say that no more than `lost` is lost."""
        if self._waiting:
            self._add_soft_literals()
        return list(self._weights)

    def _add_soft_literals(self) -> None:
        weights = self._weights
        if not self._waiting:
            self._least = max(weight for weight in weights.values() if weight < self._least) // _STRATUM
        for allowance, weight in self._waiting:
            literal = _literal_for_keeping(allowance, self._formula)
            weights[literal], self.counters[literal] = weights[literal] + weight, allowance
        self._waiting.clear()

    def _relax(self, core: list[int]) -> None:
        lost = min(map(self._weights.__getitem__, core))
        self.lost += lost
        self.cores.append((core, lost))
        self._weights -= Counter(dict.fromkeys(core, lost))
        relaxed = [*(self.counters[each] for each in core if each in self.counters), FailureLimit(core, 0)]
        self._waiting += [
            (FailureLimit(soft, most + 1), lost) for soft, most in relaxed if most + 1 < len(soft)
        ]


def _literal_for_keeping(allowance: FailureLimit, formula: Formula) -> int:
    failures = (-literal for literal in allowance.core)
    return -reduce(formula.counted, failures, [NO] * (allowance.failures + 1))[-1]


def _shrunk(core: set[int], formula: Formula, required: Sequence[int]) -> set[int]:
    """Drop each literal that a brief look shows to be needless."""
    if len(core) <= 2:
        return core
    for literal in sorted(core):
        others = [*required, *sorted(core - {literal})]
        if literal in core and formula.solve_briefly(others, _CONFLICTS) is False:
            core = formula.core() & (core - {literal})
    return core
