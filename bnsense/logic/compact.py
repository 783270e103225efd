"""A smaller form of a function, for simulating it often and for handing it to a solver.

Published rules are often thousands of terms that spell out a simple function row by row.
"""

from __future__ import annotations

import math
from functools import cache

from bnsense.logic import tables
from bnsense.logic.decision_diagram import as_gates
from bnsense.logic.function import Function
from bnsense.logic.gates import FALSE, TRUE, Builder, Shape, cached_on_shape, variable
from bnsense.logic.solvers.budget import Budget
from bnsense.logic.support import support

# A table of this many variables is half a megabyte, and this many bits for all gates take about a second.
_MOST_TABULATED, _MOST_BITS = 22, 1 << 33
# A table of this many variables is 32 bytes, so it takes no longer than reading the rule did.
_NAMES_IN_NO_TIME = 8
# With fewer gates than these, another order has little to gain.
_FEW_GATES, _GATES_PER_NAME = 150, 4
# An order that suits a wide rule takes less work than the first. The second is about three seconds.
_WORK_PER_GATE, _WORK_FOR_A_NETWORK = 80, 1_000_000


@cached_on_shape
def compact(shape: Shape) -> Shape:
    """Return the function over its functional variables alone, in as few gates as is easy to find."""
    shape = over_its_support(shape)
    if not _is_tabulated(shape) or len(shape.gates) < shape.arity:
        return shape
    diagram = _decision_diagram(tables.truth_table(shape), shape.arity, len(shape.gates))
    return min(shape, diagram or shape, key=lambda candidate: len(candidate.gates))


def is_narrow(shape: Shape) -> bool:
    """Say whether the functional variables of a shape can still be found once time is up."""
    return shape.arity <= _NAMES_IN_NO_TIME


def over_its_support(shape: Shape) -> Shape:
    """Return the function over its functional variables alone."""
    positions = support(shape)
    if len(positions) == shape.arity:
        return shape
    builder = Builder(len(positions))
    literals = {position: variable(index) for index, position in enumerate(positions)}
    return builder.finish(builder.embed(shape, (literals.get(i, FALSE) for i in range(shape.arity))))


def compact_by_name(function: Function, budget: Budget) -> tuple[Shape, tuple[str, ...]]:
    """Return a small shape, and the functional names that it reads.

    If a rule stays large, its names are tried in alphabetical order. That puts the bits of one level side by
    side, and it is often the order of the diagram from which a tool has written the rule. `budget` counts the
    work on the widest rules of one network, and nothing else.
    """
    shape, names = compact(function.shape), function.regulators()
    if len(shape.gates) < max(_FEW_GATES, _GATES_PER_NAME * shape.arity):
        return shape, names
    ordered = tuple(sorted(names))
    if (key := (compact_by_name, tuple(map(ordered.index, names)))) not in shape.facts:
        budget.check_time()
        builder = Builder(shape.arity)
        renamed = builder.finish(builder.embed(shape, map(variable, key[1])))
        if _is_tabulated(renamed):
            shape.facts[key] = compact(renamed)
        else:
            work = min(_WORK_PER_GATE * len(shape.gates), _WORK_FOR_A_NETWORK - budget.spent)
            shape.facts[key] = budget.attempt(work, lambda: as_gates(renamed, budget))
    other = shape.facts[key]
    if other and len(other.gates) < len(shape.gates):
        return other, ordered
    return shape, names


def _is_tabulated(shape: Shape) -> bool:
    return shape.arity <= _MOST_TABULATED and (len(shape.gates) << shape.arity) <= _MOST_BITS


def shape_of_table(table: int, arity: int) -> Shape:
    """Return gates for the function that has this truth table."""
    shape = _decision_diagram(table, arity, math.inf)
    assert shape is not None
    return shape


def _decision_diagram(whole: int, arity: int, most: float) -> Shape | None:
    """Return None if it takes more than `most` gates."""
    builder = Builder(arity)

    @cache
    def build(table: int, width: int) -> int:
        if table == 0 or len(builder.gates) > most:
            return FALSE
        if table == tables.all_rows(width):
            return TRUE
        low, high = tables.halves(table, width)
        off, on, last = build(low, width - 1), build(high, width - 1), variable(width - 1)
        if low == high:
            return off
        when_off = off if (low & high) == low else builder.both(last ^ 1, off)
        when_on = on if (low & high) == high else builder.both(last, on)
        return builder.either(when_off, when_on)

    root = build(whole, arity)
    build.cache_clear()
    return None if len(builder.gates) > most else builder.finish(root)
