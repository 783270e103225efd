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
    generator, seen, ones = random.Random(0), defaultdict(set), lanes_from(0, shape)
    lowest = [int(signs == {-1}) for signs in signs_written(shape)]
    for walk in range(_WALKS):
        start = [generator.getrandbits(1) for _ in lowest] if walk else lowest
        for point in _turning_points(shape, start, generator):
            # Lane 0 has the point itself, and lane i + 1 has it with variable i flipped.
            columns = [(ones * bit) ^ (2 << position) for position, bit in enumerate(point)]
            values = shape.evaluate(columns, ones)
            for position, bit in enumerate(point):
                if _lane(values, position + 1) != _lane(values, 0):
                    seen[position].add(1 if bit == _lane(values, 0) else -1)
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
    """Flip the variables in a random order, and return the points on either side of a change."""
    ranks = generator.sample(range(shape.arity), shape.arity)
    ones = lanes_from(0, shape)
    columns = [(ones * bit) ^ lanes_from(rank + 1, shape) for bit, rank in zip(start, ranks)]
    values = shape.evaluate(columns, ones)
    turns = [lane for lane in range(shape.arity) if _lane(values, lane) != _lane(values, lane + 1)]
    lanes = sorted({side for lane in turns for side in (lane, lane + 1)})[:_POINTS_OF_A_WALK]
    return [[_lane(column, lane) for column in columns] for lane in lanes]


def lanes_from(first: int, shape: Shape) -> int:
    """Return the lanes from this one on, of a walk that has one lane more than the shape has variables."""
    return (2 << shape.arity) - (1 << first)


def _lane(values: int, lane: int) -> int:
    return (values >> lane) & 1
