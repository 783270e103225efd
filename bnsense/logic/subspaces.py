"""What a function may be on a subspace, exactly, in dual-rail logic.

Variable i becomes two: 2i says that it may be 0, and 2i + 1 that it may be 1.
"""

from __future__ import annotations

from bnsense.logic.decision_diagram import decision_diagram
from bnsense.logic.gates import FALSE, TRUE, Builder, Shape, variable
from bnsense.logic.solvers.budget import Budget
from bnsense.logic.support import signs_written
from bnsense.logic.tables import covers


def may_be(shape: Shape, budget: Budget) -> tuple[Shape, Shape]:
    """Return the functions "may be 0" and "may be 1".

    Evaluating the gates is exact only if each variable has one sign. Otherwise a sum of products is, and
    so is a decision diagram.
    """
    if may_be not in shape.facts:
        builder = Builder(2 * shape.arity)
        rails = [FALSE, TRUE]
        for position in range(shape.arity):
            rails += (variable(2 * position + 1), variable(2 * position))
        if all(len(signs) < 2 for signs in signs_written(shape)):
            for left, right in shape.gates:
                may_hold = builder.both(rails[left], rails[right])
                rails += (may_hold, builder.either(rails[left ^ 1], rails[right ^ 1]))
            roots = [rails[shape.root ^ 1], rails[shape.root]]
        elif cubes := covers(shape):
            roots = [
                builder.any(builder.all(map(rails.__getitem__, cube)) for cube in side) for side in cubes
            ]
        else:
            roots = _by_diagram(shape, builder, budget)
        shape.facts[may_be] = builder.pruned(roots[0]), builder.pruned(roots[1])
    result: tuple[Shape, Shape] = shape.facts[may_be]
    return result


def _by_diagram(shape: Shape, builder: Builder, budget: Budget) -> list[int]:
    branches, root = decision_diagram(shape, budget)
    used = {root >> 1}
    for index in range(len(branches), 0, -1):
        if index in used:
            used.update(literal >> 1 for literal in branches[index - 1][1:])
    may_hold = {FALSE: FALSE, TRUE: TRUE}
    for index in sorted(used - {0}):
        position, low, high = branches[index - 1]
        for negated in (0, 1):
            may_hold[2 * index + negated] = builder.either(
                builder.both(variable(2 * position), may_hold[low ^ negated]),
                builder.both(variable(2 * position + 1), may_hold[high ^ negated]),
            )
        budget.check()
    return [may_hold[root ^ 1], may_hold[root]]
