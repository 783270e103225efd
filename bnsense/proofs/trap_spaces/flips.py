"""Flips: go from one minimal trap space to its neighbours without a solver.

A flip turns one fixed node over, holds it there, and follows the effect through the rules until it dies out.
It counts if everything comes to rest, and the node's own rule then agrees with its new value.

What has come to rest is a trap space, and so holds a minimal one. That can be opposite to the first space
only on nodes that were fixed and have changed. If no sensor reads any of those, the two spaces are a blind
pair, and every design must measure one of those nodes. All flips are followed at once, each in one bit of an
integer, which is called its lane.

From the space with all nodes off, flipping A turns B on as well. A sensor on C (number 2) misses that:

>>> from bnsense.logic.parser import parse
>>> from bnsense.network.model import Model
>>> model = Model("example", {"A": parse("A"), "B": parse("A"), "C": parse("C")})
>>> circuit = Circuit(model, (), Budget())
>>> [changes for _, changes in Flips(circuit, None, Budget()).unseen((0, 0, 0), measured=[2])]
[{0: 1, 1: 1}]
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from functools import reduce
from operator import and_, or_

from bnsense.logic.solvers.bitsets import Nodes, members
from bnsense.logic.solvers.budget import Budget
from bnsense.logic.subspaces import may_be
from bnsense.network.circuit import Circuit
from bnsense.network.feedback_vertex_set import feedback_vertex_set
from bnsense.proofs.trap_spaces.snapshot_rules import Space

Changes = dict[int, int | None]
"""The new value of each node that has one."""
# An effect that lasts longer touches too many nodes to say much about the sensors.
_ROUNDS = 12
# Each node that is reached holds a bit for every flip. More flips at once would fill the memory.
_MOST_FLIPS = 2048


class Flips:
    """Flips the Boolean nodes of a feedback vertex set. Flipping one bit of a level may give no state."""

    def __init__(self, circuit: Circuit, targets: Collection[int] | None, budget: Budget) -> None:
        self._circuit, self._targets, self._budget = circuit, targets, budget
        boolean = {span.start: 1 for span in circuit.node_levels.spans if len(span) == 1}
        self._nodes = feedback_vertex_set(circuit, boolean)

    def unseen(self, space: Space, measured: Collection[int]) -> Iterator[tuple[Nodes, Changes]]:
        """Yield each flip that lasts and turns a target, but can change no reading.

        With it come the nodes on which a sensor might see it.
        """
        circuit, targets = self._circuit, self._targets
        flippable = [node for node in self._nodes if space[node] is not None and node not in measured]
        flipped = flippable[:_MOST_FLIPS]
        rails, lasting = _followed(circuit, space, flipped, self._budget)
        at_first = _rails_of_values(len(flipped))
        moved = {node: _lanes_that_differ(now, at_first[space[node]]) for node, now in rails.items()}
        for node, lanes in moved.items():
            if space[node] is not None and (node in measured or circuit.sensed_by[node]):
                lasting &= ~lanes
        flips: dict[int, Changes] = {lane: {} for lane in members(lasting)}
        for node, (may_be_0, may_be_1) in rails.items():
            self._budget.check_time()
            for lane in members(moved[node] & lasting):
                may_be_on = (may_be_1 >> lane) & 1
                if may_be_on and (may_be_0 >> lane) & 1:
                    flips[lane][node] = None
                else:
                    flips[lane][node] = may_be_on
        for changes in flips.values():
            self._budget.check_time()
            if targets is None or any(changes[node] is not None for node in changes if node in targets):
                yield frozenset(node for node in changes if space[node] is not None), changes


def _rails_of_values(lanes: int) -> dict[int | None, list[int]]:
    """For a node that is 0, 1 or free in all lanes: the lanes in which it may be 0, and may be 1."""
    ones = (1 << lanes) - 1
    return {0: [ones, 0], 1: [0, ones], None: [ones, ones]}


def _lanes_that_differ(one: Sequence[int], other: Sequence[int]) -> int:
    return (one[0] ^ other[0]) | (one[1] ^ other[1])


def _followed(
    circuit: Circuit, space: Space, flipped: Sequence[int], budget: Budget
) -> tuple[dict[int, list[int]], int]:
    """Return the rails of the nodes that were reached, and the lanes that rest with their node flipped."""
    ones = (1 << len(flipped)) - 1
    at_first = _rails_of_values(len(flipped))
    rails = {
        node: [rail ^ (1 << lane) for rail in at_first[space[node]]] for lane, node in enumerate(flipped)
    }
    lane_of_its_flip = {node: 1 << lane for lane, node in enumerate(flipped)}
    undone: dict[int, int] = {}
    due = {*flipped, *(reader for node in flipped for reader in circuit.regulated[node])}
    moving = 0
    for _ in range(_ROUNDS):
        moving, nodes, due = 0, sorted(due), set()
        for node in nodes:
            shape, arguments = circuit.rules[node]
            read = [rail for name in arguments for rail in rails.get(name) or at_first[space[name]]]
            before = rails.get(node) or at_first[space[node]]
            if any(map(and_, read[::2], read[1::2])):
                now = [side.evaluate(read, ones) for side in may_be(shape, budget)]
            else:
                value = shape.evaluate(read[1::2], ones)
                now = [value ^ ones, value]
            changed = _lanes_that_differ(now, before)
            # A flipped node is held, and the flip counts only if its rule comes to agree.
            undone[node] = held = changed & lane_of_its_flip.get(node, 0)
            if changed != held:
                rails[node] = [(new & ~held) | (old & held) for new, old in zip(now, before)]
                moving |= changed & ~held
                due.update(circuit.regulated[node])
            budget.spend(len(read) + len(shape.gates))
    return rails, ones & ~moving & ~reduce(or_, undone.values(), 0)
