"""Evidence that a variable matters, from points at which a wide function changes its value.

A walk flips the variables one by one. Where the value changes, all single flips are tried. One such point
shows every variable of a counting function, which random states alone rarely would.
"""

from __future__ import annotations

import random
from collections import defaultdict

from bnsense.logic.gates import Shape, remembered, variable

_WALKS, _POINTS_OF_A_WALK = 4, 4


@remembered
def signs_seen(shape: Shape) -> dict[int, set[int]]:
    """Map some functional variables to the signs with which they were seen to act: 1, -1 or both."""
    generator, seen = random.Random(0), defaultdict(set)
    lowest = [int(signs == {-1}) for signs in signs_written(shape)]
    for walk in range(_WALKS):
        start = [generator.getrandbits(1) for _ in lowest] if walk else lowest
        for point in _turning_points(shape, start, generator):
            ones = (1 << shape.arity + 1) - 1
            values = shape.evaluate([ones * bit ^ 2 << position for position, bit in enumerate(point)], ones)
            for position, bit in enumerate(point):
                if (values ^ values >> position + 1) & 1:
                    seen[position].add(1 if bit == values & 1 else -1)
    return dict(seen)


@remembered
def signs_written(shape: Shape) -> list[set[int]]:
    """For each variable, the signs that it has once all negations are pushed down to the variables."""
    first_gate = variable(shape.arity)
    reached = {shape.root}
    for index in reversed(range(len(shape.gates))):
        for negated in (0, 1):
            if first_gate + 2 * index + negated in reached:
                reached.update(literal ^ negated for literal in shape.gates[index])
    return [
        {sign for sign, literal in ((1, plain), (-1, plain + 1)) if literal in reached}
        for plain in range(variable(0), first_gate, 2)
    ]


def _turning_points(shape: Shape, start: list[int], generator: random.Random) -> list[list[int]]:
    """Lane i has the first i variables of a random order flipped."""
    ranks = generator.sample(range(shape.arity), shape.arity)
    ones = (1 << shape.arity + 1) - 1
    columns = [ones * bit ^ (ones >> rank + 1 << rank + 1) for bit, rank in zip(start, ranks)]
    values = shape.evaluate(columns, ones)
    turns = [lane for lane in range(shape.arity) if (values >> lane ^ values >> lane + 1) & 1]
    lanes = sorted({side for lane in turns for side in (lane, lane + 1)})[:_POINTS_OF_A_WALK]
    return [[column >> lane & 1 for column in columns] for lane in lanes]
