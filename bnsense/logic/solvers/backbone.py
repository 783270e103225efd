"""The backbone of a formula: the literals that have the same value in every solution."""

from __future__ import annotations

from collections.abc import Iterable

from bnsense.logic.solvers.formula import NO, YES, Formula, signed

# Candidates this far apart mostly belong to different steps, and can be flipped in one solution.
_SPACING = 48
# A few plain solutions rule out most candidates. Only a long run needs the batches.
_SOLUTIONS_BEFORE_BATCHES = 8


def backbone(formula: Formula, literals: Iterable[int]) -> dict[int, int]:
    """Map each settled literal to YES or NO. The last solution must satisfy the formula as it stands.

    A value is known if its opposite is unsatisfiable. A refutation is local and cheap, but a solution costs
    the whole run. So each solution is made to flip many candidates, far enough apart not to interfere.
    """
    variables = dict.fromkeys(abs(literal) for literal in literals if abs(literal) != YES)
    candidates = [signed(variable, formula.holds(variable)) for variable in reversed(variables)]
    settled = {YES: YES, NO: NO}

    def settle(literal: int) -> None:
        formula.add([literal])
        settled[literal], settled[-literal] = YES, NO

    formula.prefer(-literal for literal in candidates)
    solutions = 0
    while candidates:
        literal = candidates.pop()
        if solutions >= _SOLUTIONS_BEFORE_BATCHES:
            others = candidates[-_SPACING::-_SPACING]
        else:
            others = []
        preferred = [-literal, *(-other for other in others)]
        while not formula.solve(preferred):
            core = formula.core()
            if core <= {-literal}:
                settle(literal)
                break
            preferred[1:] = [wanted for wanted in preferred[1:] if wanted not in core]
        else:
            candidates = [other for other in candidates if formula.holds(other)]
            solutions += 1
            if solutions == _SOLUTIONS_BEFORE_BATCHES:
                for other in filter(formula.plainly_implies, candidates):
                    settle(other)
                candidates = [other for other in candidates if other not in settled]
    return settled
