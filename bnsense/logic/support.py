"""Functional variables: those whose flip can change a function's value. Zhu et al., Definition 2.

A wide function is first tried on walks. A walk flips the variables one by one, and where the value changes,
all single flips are tried. One such point shows every variable of a counting function, which random states
alone rarely would.
"""

from __future__ import annotations

import random
from collections import defaultdict
from functools import lru_cache
from itertools import chain

from bnsense.logic import tables
from bnsense.logic.encoding import Encoding
from bnsense.logic.gates import FALSE, TRUE, Builder, Shape, cached_on_shape, variable
from bnsense.logic.solvers.budget import Budget

SECONDS_FOR_A_RULE = 60
# Up to this many variables, a whole table is quicker than sampling.
_TABULATED_UP_TO = 12
# Random vectors take memory for each variable at each gate: about 100 MB at this product.
_SAMPLED_UP_TO = 2_000_000
# Walks take one bit for each variable at each gate: about as much at this product.
_WALKED_UP_TO = 400_000_000
# Random vectors of each density.
_BLOCK = 16
_WALKS, _POINTS_OF_A_WALK = 4, 4
# A sign in a rule of up to so many gates takes well under a millisecond.
_GATES_IN_NO_TIME = 50


@cached_on_shape
def support(shape: Shape) -> tuple[int, ...]:
    """Return the positions of the functional variables.

    Free for a rule that reads each name once. Otherwise a small rule is tabulated, and a wide one is
    tried on random vectors, with a solver to settle the names that those leave open.
    """
    first_gate = variable(shape.arity)
    literals = {shape.root, *chain.from_iterable(shape.gates)}
    read = sorted({literal // 2 - 1 for literal in literals if TRUE < literal < first_gate})
    if len(read) == len(shape.gates) + 1 or not read:
        return tuple(read)
    found: set[int] = set()
    if shape.arity > _TABULATED_UP_TO and shape.arity * len(shape.gates) <= _SAMPLED_UP_TO:
        found = _seen_to_matter(shape)
    if len(found) < len(read) and _is_walked(shape):
        found.update(signs_seen(shape))
    if len(found) < len(read):
        unsettled = [position for position in read if position not in found]
        found.update((_by_table if tables.is_cheap(shape) else _by_solver)(shape, unsettled))
    return tuple(sorted(found))


def is_always(shape: Shape, value: int, seconds: float = SECONDS_FOR_A_RULE) -> bool:
    """Say whether the shape is this constant. A solver gets so many seconds for that."""
    if not shape.gates:
        return shape.root == value
    if tables.is_cheap(shape):
        return tables.truth_table(shape) == tables.all_rows(shape.arity) * value
    vectors, lanes = _random_vectors(shape.arity)
    ones = (1 << lanes) - 1
    if shape.evaluate(vectors, ones) != ones * value:
        return False
    formula = Encoding(Budget(seconds))
    result = formula.embed(shape, [formula.fresh() for _ in range(shape.arity)])
    return not formula.solve([-result if value else result])


@cached_on_shape
def forces(shape: Shape, position: int, setting: int, value: int) -> bool:
    """Say whether one variable, at this setting, forces the result to `value`."""
    if shape.arity > _TABULATED_UP_TO:
        vectors, lanes = _random_vectors(shape.arity)
        ones = (1 << lanes) - 1
        tried = [*vectors[:position], ones * setting, *vectors[position + 1 :]]
        if shape.evaluate(tried, ones) != ones * value:
            return False
    if _is_walked(shape) and _escapes(shape, position, setting, value):
        return False
    builder = Builder(shape.arity)
    return is_always(builder.finish(builder.cofactor(shape, position, setting)), value)


def _escapes(shape: Shape, position: int, setting: int, value: int) -> bool:
    """Try every number of other variables being on, which a counting function tells apart."""
    ones, columns = _lanes_from(0, shape), [_lanes_from(other + 1, shape) for other in range(shape.arity)]
    columns[position] = ones * setting
    return shape.evaluate(columns, ones) != ones * value


@cached_on_shape
def sign(shape: Shape, position: int, *, budget: Budget) -> int:
    """Return 1 if a functional variable only ever activates, -1 if it only inhibits, and 0 for both.

    A small rule gets its answer even if time is up.
    """
    if len(written := signs_written(shape)[position]) == 1:
        return min(written)
    if len(shape.gates) > _GATES_IN_NO_TIME:
        budget.check_time()
    if _is_walked(shape) and len(signs_seen(shape).get(position, ())) == 2:
        return 0
    builder, seconds = Builder(shape.arity), min(budget.seconds_left, SECONDS_FOR_A_RULE)
    off, on = (builder.cofactor(shape, position, setting) for setting in (FALSE, TRUE))
    if is_always(builder.finish(builder.both(off, on ^ 1)), FALSE, seconds):
        return 1
    return -1 if is_always(builder.finish(builder.both(on, off ^ 1)), FALSE, seconds) else 0


@cached_on_shape
def as_literal(shape: Shape) -> tuple[int, bool] | None:
    """Return (position, negated) if the function only copies or negates one variable."""
    if _is_walked(shape) and len(signs_seen(shape)) > 1:
        return None
    positions = support(shape)
    if len(positions) != 1:
        return None
    return positions[0], shape.evaluate([FALSE] * shape.arity) == TRUE


def _is_walked(shape: Shape) -> bool:
    return not tables.is_cheap(shape) and shape.arity * len(shape.gates) <= _WALKED_UP_TO


@lru_cache(maxsize=64)
def _random_vectors(arity: int) -> tuple[tuple[int, ...], int]:
    """Return a column for each variable, in blocks that range from nearly all 0 to nearly all 1."""
    bits = random.Random(0).getrandbits
    vectors = []
    for _ in range(arity):
        column, rare = bits(4 * _BLOCK), bits(_BLOCK)
        for _ in range(5):
            rare &= bits(_BLOCK)
            common = rare ^ ((1 << _BLOCK) - 1)
            column = (column << (2 * _BLOCK)) | (rare << _BLOCK) | common
        vectors.append(column)
    return tuple(vectors), 14 * _BLOCK


def _seen_to_matter(shape: Shape) -> set[int]:
    """Evaluate random vectors and, beside them in the same integers, each with one variable flipped."""
    vectors, lanes = _random_vectors(shape.arity)
    block = (1 << lanes) - 1
    ones = (1 << (lanes * (shape.arity + 1))) - 1
    repeat, shifts = ones // block, [lanes * (i + 1) for i in range(shape.arity)]
    result = shape.evaluate([(v * repeat) ^ (block << shift) for v, shift in zip(vectors, shifts)], ones)
    return {i for i, shift in enumerate(shifts) if (result ^ (result >> shift)) & block}


def _by_table(shape: Shape, positions: list[int]) -> list[int]:
    table, columns = tables.truth_table(shape), tables.columns(shape.arity)
    return [i for i in positions if (table ^ (table << (1 << i))) & columns[i]]


def _by_solver(shape: Shape, positions: list[int]) -> list[int]:
    formula = Encoding(Budget(SECONDS_FOR_A_RULE))
    first = [formula.fresh() for _ in range(shape.arity)]
    second = list(first)
    flips = {}
    for position in positions:
        second[position] = formula.fresh()
        flips[position] = formula.differ(first[position], second[position])
    formula.add([formula.embed(shape, first)])
    formula.add([-formula.embed(shape, second)])
    return [i for i in positions if formula.solve([-flip for other, flip in flips.items() if other != i])]


@cached_on_shape
def signs_seen(shape: Shape) -> dict[int, set[int]]:
    """Map some functional variables to the signs with which they were seen to act: 1, -1 or both."""
    generator, seen, ones = random.Random(0), defaultdict(set), _lanes_from(0, shape)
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


@cached_on_shape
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
    ones = _lanes_from(0, shape)
    columns = [(ones * bit) ^ _lanes_from(rank + 1, shape) for bit, rank in zip(start, ranks)]
    values = shape.evaluate(columns, ones)
    turns = [lane for lane in range(shape.arity) if _lane(values, lane) != _lane(values, lane + 1)]
    lanes = sorted({side for lane in turns for side in (lane, lane + 1)})[:_POINTS_OF_A_WALK]
    return [[_lane(column, lane) for column in columns] for lane in lanes]


def _lanes_from(first: int, shape: Shape) -> int:
    """Return the lanes from this one on, of a walk that has one lane more than the shape has variables."""
    return (2 << shape.arity) - (1 << first)


def _lane(values: int, lane: int) -> int:
    return (values >> lane) & 1
