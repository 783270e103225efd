"""The literals that have the same value in every solution."""

from __future__ import annotations

import random
from collections.abc import Iterable

from bnsense.logic.formula import NO, YES, Formula


def backbone(formula: Formula, literals: Iterable[int]) -> dict[int, int]:
    """Map each settled literal to YES or NO. The last solution must satisfy the formula as it stands.

    A value is known if its opposite is unsatisfiable. Each new solution is steered to flip as many
    candidates as it can, so few of them are needed.
    """
    variables = dict.fromkeys(abs(literal) for literal in literals if abs(literal) != YES)
    candidates = [variable if formula.holds(variable) else -variable for variable in reversed(variables)]
    coin = random.Random(0).choice
    settled = {YES: YES, NO: NO}
    formula.prefer(-literal for literal in candidates)
    while candidates:
        literal = candidates.pop()
        if formula.solve([-literal]):
            flipped = [other for other in candidates if not formula.holds(other)]
            candidates = [other for other in candidates if formula.holds(other)]
            # These have been seen both ways, and random values for them open the way for the others.
            formula.prefer(other * coin((1, -1)) for other in flipped)
        else:
            formula.add([literal])
            settled[literal], settled[-literal] = YES, NO
    return settled
