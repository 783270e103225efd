"""The hull of an experiment's start, for each setting of the inputs and each variant.

An attractor counts only if it lies in the hull for its own inputs and variant. From all nodes off, B and C
can rest on only if the input U is on:

>>> from bnsense.logic.parser import parse
>>> from bnsense.network.model import Model
>>> model = Model("example", {"B": parse("C | U"), "C": parse("B")}, inputs=("U",))
>>> hulls = StartHulls(Circuit(model, (), Budget()), Start({}), Budget())
>>> hulls.contain((1, 1, 1)), hulls.contain((1, 1, 0))
(True, False)
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, reduce
from operator import or_

from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.budget import Budget
from bnsense.network.circuit import Circuit
from bnsense.network.start import Start
from bnsense.proofs.trap_spaces.hull import RAILS_AT, Hulls, HullVariables
from bnsense.proofs.trap_spaces.snapshot_rules import Rails, Space


class StartHulls(Hulls):
    """The hulls of one start. The bits of `first_values` start there, unless a variant holds them."""

    def __init__(self, circuit: Circuit, start: Start, budget: Budget) -> None:
        model, number = circuit.model, circuit.number
        self.first_values = {
            number[bit]: value for bit, value in start.bits(model).items() if not model.is_always_held(bit)
        }
        self._held_when = {
            number[bit]: number[helper]
            for bit, helper in model.held_when.items()
            if helper and number[bit] in self.first_values
        }
        # An earlier value follows too, since the cells are taken to have been at the start for some time.
        followers: dict[int, None] = {}
        for helper in circuit.numbers(model.helpers):
            if any(name in self.first_values or name in followers for name in circuit.rules[helper][1]):
                followers[helper] = None
        super().__init__(circuit, self.first_values, followers, budget)

    def contain(self, space: Space) -> bool:
        """Say whether a space lies in the hull for its own inputs and variant."""
        return not any(True for _ in self.outside(space, self.around(self._first_state(space))))

    @cached_property
    def widest(self) -> Space:
        """A space that holds every hull. A node that is fixed in it never leaves its start."""
        return self.around(self._first_state((None,) * len(self.circuit.names)))

    def around_a_space(self, formula: Encoding, space: Sequence[Rails]) -> HullVariables:
        """Encode the hull for the inputs and the variant of a space, which must lie inside it."""
        # A hidden input is a node, but it is fixed in every attractor.
        for bit in self.circuit.numbers(self.circuit.model.hidden):
            formula.add([-rail for rail in space[bit]])
        first = [(-may_be_1, may_be_1) for _, may_be_1 in space]
        for node, value in self.first_values.items():
            first[node] = RAILS_AT[value]
        for node, helper in self._held_when.items():
            first[node] = _unless_held(first[node], space[helper][1], space[node][1], formula)
        staying = {node for node in self.nodes if self.widest[node] is not None}
        hull = HullVariables(self, formula, first, staying)
        hull.require_inside(space)
        return hull

    def inputs_behind(self, space: Space) -> dict[int, int]:
        """Map each node that has left its start in this space to the inputs on which its way there relied.

        Those are the bits of an integer. The node is free in the hull whatever the other inputs are.
        """
        first_state, circuit = self._first_state(space), self.circuit

        def inputs_read_by(node: int) -> int:
            """A helper stands for a part of the rule, so its inputs count too."""
            names = circuit.upstream(circuit.rules[node][1], among=self._helpers_and_inputs)
            return sum(1 << name for name in names if name >= circuit.size)

        behind: dict[int, int] = {}
        for node in self.freed_in_turn(first_state):
            freed_before = (behind.get(name, 0) for name in circuit.rules[node][1])
            behind[node] = reduce(or_, freed_before, inputs_read_by(node))
        return {
            node: inputs
            for node, inputs in behind.items()
            if node in self.first_values and space[node] not in (None, first_state[node])
        }

    @cached_property
    def _helpers_and_inputs(self) -> set[int]:
        return set(range(len(self.circuit.names))).difference(self.first_values)

    def _first_state(self, space: Space) -> Space:
        """Return the start, with the parameters and the held nodes of this space. Followers are left free."""
        state = list(space)
        for node, value in self.first_values.items():
            if node not in self._held_when or space[self._held_when[node]] == 0:
                state[node] = value
        for helper in self.followers:
            state[helper] = None
        return tuple(state)


def _unless_held(at_the_start: Rails, is_held: int, is_on: int, formula: Encoding) -> Rails:
    """Return the first rails of a node that a variant may hold, and that is then as in the space."""
    both = formula.both
    may_be_0, may_be_1 = (
        -both(-both(is_held, held), -both(-is_held, otherwise))
        for held, otherwise in zip((-is_on, is_on), at_the_start)
    )
    return may_be_0, may_be_1
