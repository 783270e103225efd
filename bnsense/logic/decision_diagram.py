"""Reduced ordered binary decision diagrams (Bryant, 1986), with complement edges and without recursion.

FORCE (Aloul, Markov and Sakallah, 2003) finds an order of the variables that keeps a diagram small. It moves
each wire towards the gates that it touches, so that variables which are read together come to stand together.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from bnsense.logic.gates import FALSE, TRUE, Builder, Shape, variable
from bnsense.logic.solvers.budget import Budget

# A diagram of this size takes about a gigabyte.
MAX_STEPS = 4_000_000
_WORK_PER_STEP, _STEPS_BETWEEN_CLOCK_READINGS = 2, 100
# Nearly all published rules are done in the first turn. Turns grow fast, since each starts anew.
_FIRST_TURN, _GROWTH = 5000, 8
Branch = tuple[int, int, int]
"""A variable's position, and the literals for its being 0 and 1."""
# The order hardly changes after this many.
_ROUNDS = 20


def decision_diagram(shape: Shape, budget: Budget) -> tuple[list[Branch], int]:
    """Return the branches, each after those that it leads to, and the root.

    Branch i has the literal 2i + 2. The order of the variables can decide between a hundred branches and a
    million, so the order as written and a computed one take turns.
    """
    orders, work = [list(range(shape.arity))], _FIRST_TURN
    while True:
        for order in reversed(orders):
            if built := budget.attempt(work, partial(_in_order, shape, order, budget)):
                return built
        if len(orders) == 1:
            orders.append(force_order(shape))
        work *= _GROWTH


def as_gates(shape: Shape, budget: Budget) -> Shape:
    """Return the function as the gates of its diagram, with the last variable on top."""
    diagram, builder = _Diagram(shape.arity, budget), Builder(shape.arity)
    root = _built(diagram, shape, range(shape.arity)[::-1])
    used = {root}
    for literal in range(root | 1, TRUE, -1):
        used.update(diagram.halves(literal, diagram.branches[literal >> 1][0]) if literal in used else ())
    gates = {FALSE: FALSE, TRUE: TRUE}
    for literal in sorted(used - gates.keys()):
        rank = diagram.branches[literal >> 1][0]
        (low, high), on = diagram.halves(literal, rank), variable(shape.arity - 1 - rank)
        # An end that implies the other needs no condition.
        if diagram.both(low, high ^ 1) == FALSE:
            when_off = gates[low]
        else:
            when_off = builder.both(on ^ 1, gates[low])
        if diagram.both(high, low ^ 1) == FALSE:
            when_on = gates[high]
        else:
            when_on = builder.both(on, gates[high])
        gates[literal] = builder.either(when_off, when_on)
    return builder.pruned(gates[root])


def _in_order(shape: Shape, order: Sequence[int], budget: Budget) -> tuple[list[Branch], int]:
    diagram = _Diagram(shape.arity, budget)
    root = _built(diagram, shape, order)
    return [(order[rank], low, high) for rank, low, high in diagram.branches[1:]], root


def _built(diagram: _Diagram, shape: Shape, order: Sequence[int]) -> int:
    ranks = {position: rank for rank, position in enumerate(order)}
    wires = [FALSE, TRUE]
    for position in range(shape.arity):
        literal = diagram.branch(ranks[position], FALSE, TRUE)
        wires += (literal, literal ^ 1)
    for left, right in shape.gates:
        literal = diagram.both(wires[left], wires[right])
        wires += (literal, literal ^ 1)
    return wires[shape.root]


class _Diagram:
    def __init__(self, arity: int, budget: Budget) -> None:
        self.branches: list[Branch] = [(arity, FALSE, FALSE)]
        self._literals: dict[Branch, int] = {}
        self._conjunctions: dict[tuple[int, int], int] = {}
        self._budget = budget

    def branch(self, position: int, low: int, high: int) -> int:
        if low == high:
            return low
        key = position, low & ~1, high ^ (low & 1)
        if key not in self._literals:
            self._literals[key] = 2 * len(self.branches)
            self.branches.append(key)
        return self._literals[key] ^ (low & 1)

    def both(self, left: int, right: int) -> int:
        if (result := self._known(left, right)) is not None:
            return result
        pending, branches, before = [(left, right)], self.branches, len(self._conjunctions)
        while pending:
            one, other = pending[-1]
            position = min(branches[one >> 1][0], branches[other >> 1][0])
            (one_low, one_high), (other_low, other_high) = (
                self.halves(one, position),
                self.halves(other, position),
            )
            if (low := self._known(one_low, other_low)) is None:
                pending.append((one_low, other_low))
            elif (high := self._known(one_high, other_high)) is None:
                pending.append((one_high, other_high))
            else:
                self._conjunctions[pending.pop()] = self.branch(position, low, high)
                if not pending or len(self._conjunctions) - before >= _STEPS_BETWEEN_CLOCK_READINGS:
                    before = self._count_steps(before)
        return self._conjunctions[left, right]

    def _count_steps(self, before: int) -> int:
        if len(self._conjunctions) > MAX_STEPS:
            self._budget.give_up()
        self._budget.spend(_WORK_PER_STEP * (len(self._conjunctions) - before))
        return len(self._conjunctions)

    def _known(self, left: int, right: int) -> int | None:
        if FALSE in (left, right) or left == right ^ 1:
            return FALSE
        if left in (TRUE, right):
            return right
        return left if right == TRUE else self._conjunctions.get((left, right))

    def halves(self, literal: int, position: int) -> tuple[int, int]:
        tested, low, high = self.branches[literal >> 1]
        if tested == position:
            return (low ^ (literal & 1), high ^ (literal & 1))
        return literal, literal


def force_order(shape: Shape) -> list[int]:
    """Return the positions of the variables, in their new order."""
    first_gate = shape.arity + 1
    links = [(wire, left >> 1, right >> 1) for wire, (left, right) in enumerate(shape.gates, first_gate)]
    places = [0.0] * (first_gate + len(links))
    for place, wire in enumerate(_largest_parts_first(shape)):
        places[wire] = place
    for wire, left, right in links:
        places[wire] = (places[left] + places[right]) / 2
    for _ in range(_ROUNDS):
        pulls: list[list[float]] = [[] for _ in places]
        for link in links:
            centre = sum(places[wire] for wire in link) / len(link)
            for wire in link:
                pulls[wire].append(centre)
        means = [sum(centres) / max(len(centres), 1) for centres in pulls]
        for place, wire in enumerate(sorted(range(len(places)), key=means.__getitem__)):
            places[wire] = place
    return sorted(range(shape.arity), key=lambda position: places[position + 1])


def _largest_parts_first(shape: Shape) -> list[int]:
    """Return the variables' wires as a walk from the root meets them."""
    first_gate, sizes = shape.arity + 1, [1.0] * (shape.arity + 1)
    for left, right in shape.gates:
        sizes.append(sizes[left >> 1] + sizes[right >> 1])
    met: dict[int, None] = {}
    pending = [shape.root >> 1]
    while pending:
        wire = pending.pop()
        if wire not in met and wire >= first_gate:
            pending += sorted(
                (literal >> 1 for literal in shape.gates[wire - first_gate]), key=sizes.__getitem__
            )
        met[wire] = None
    return [wire for wire in met if wire < first_gate]
