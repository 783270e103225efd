"""The hull of a start: the smallest trap space around it. Its attractors are those that cells can reach.

To find it, free each fixed node whose rule can give the other value inside the space, and repeat until none
is left. Whatever the timing of its updates, a cell never leaves the hull. Under most permissive updates it
can reach every attractor inside.

The hull depends on the inputs and on the variant, whose settings are too many to list. So a formula has a
hull of its own, in which a node is free just if its rule can give the other value. That is not yet enough,
since the nodes of a loop may each be free only because the others are. So each solution is compared with the
true hull of its inputs. If it lies outside, a lemma says that some node of that loop must be able to leave
its start first, while all the others are still there. That is a loop formula, as in answer set programming.

B and C would keep each other on, but from a start with all nodes off, they need the input U to turn on:

>>> from bnsense.logic.parser import parse
>>> from bnsense.network.model import Model
>>> model = Model("example", {"B": parse("C | U"), "C": parse("B")}, inputs=("U",))
>>> hulls = Hulls(Circuit(model, (), Budget()), Start({}), Budget())
>>> hulls.contain((1, 1, 1)), hulls.contain((1, 1, 0))
(True, False)

References: Paulevé, Kolčák, Chatain and Haar, Nature Communications 11:4256, 2020, for the hull. Lin and
Zhao, Artificial Intelligence 157:115, 2004, for loop formulas.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, lru_cache, reduce
from itertools import chain
from operator import or_

from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.budget import Budget
from bnsense.logic.solvers.formula import NO, YES
from bnsense.logic.subspaces import may_be
from bnsense.network.circuit import Circuit
from bnsense.network.start import Start
from bnsense.proofs.trap_spaces.rule_values import Reasons, rails_on, space_in_solution, value_on
from bnsense.proofs.trap_spaces.snapshot_rules import Rails, Space

# A search goes back to a few settings of the inputs, and each hull is as large as the network.
_HULLS_KEPT = 256
# Further lemmas from one solution mostly repeat the first few.
_LEMMAS_FROM_A_SOLUTION = 8
# Fitted to timings on published models.
_WORK_FOR_A_RULE = 4
_AT = (YES, NO), (NO, YES)
"""The rails of a node that is 0, and of one that is 1."""
Loop = Mapping[int, int]
"""Some nodes that may be free only because one another are, with the values that they start at."""


class Hulls:
    """The hulls of one start, for all settings of the inputs and all variants of a circuit.

    The bits of `first_values` start there, unless a variant holds them. The `followers` are helpers that
    stand for a part of a rule, and so have the value of that part from the start. All other bits are
    parameters, which never change: inputs, fixed targets, and whatever tells the variant.
    """

    def __init__(self, circuit: Circuit, start: Start, budget: Budget) -> None:
        self.circuit, self._budget = circuit, budget
        model, number = circuit.model, circuit.number
        self.first_values = {
            number[bit]: value for bit, value in start.bits(model).items() if not model.is_always_held(bit)
        }
        self.held_when = {
            number[bit]: number[helper]
            for bit, helper in model.held_when.items()
            if helper and number[bit] in self.first_values
        }
        self.followers = [
            helper
            for helper in circuit.numbers(model.helpers)
            if any(name in self.first_values for name in circuit.rules[helper][1])
        ]
        self.loops: list[Loop] = []
        self._changing = dict.fromkeys([*self.first_values, *self.followers])
        self._reasons = Reasons(circuit, budget)
        self._grown = lru_cache(_HULLS_KEPT)(self._grow)

    def around(self, space: Space) -> Space:
        """Return the hull for the inputs and the variant of this space."""
        return self._grown(self._first_state(space))[0]

    def contain(self, space: Space) -> bool:
        """Say whether a space lies in the hull for its own inputs and variant."""
        return not any(True for _ in self.outside(space, self.around(space)))

    def outside(self, space: Space, hull: Space) -> Iterator[int]:
        """Yield the nodes on which a space reaches beyond a hull."""
        return (node for node in self.first_values if hull[node] is not None and hull[node] != space[node])

    @cached_property
    def widest(self) -> Space:
        """A space that holds every hull. A node that is fixed in it never leaves its start."""
        return self.around((None,) * len(self.circuit.names))

    def inputs_behind(self, space: Space) -> dict[int, int]:
        """Map each node that has left its start in this space to the inputs on which its way there relied.

        Those are the bits of an integer. The node is free in the hull whatever the other inputs are.
        """
        first_state, circuit = self._first_state(space), self.circuit

        def inputs_read_by(node: int) -> int:
            """A helper stands for a part of the rule, so its inputs count too."""
            names = set(circuit.rules[node][1])
            helpers = (name for name in names if name < circuit.size and name not in self.first_values)
            names.update([name for helper in helpers for name in circuit.rules[helper][1]])
            return sum(1 << name for name in names if name >= circuit.size)

        behind: dict[int, int] = {}
        for node in self._grown(first_state)[1]:
            freed_before = (behind.get(name, 0) for name in circuit.rules[node][1])
            behind[node] = reduce(or_, freed_before, inputs_read_by(node))
        return {
            node: inputs
            for node, inputs in behind.items()
            if node in self.first_values and space[node] not in (None, first_state[node])
        }

    def _first_state(self, space: Space) -> Space:
        """Return the start, with the parameters and the held nodes of this space. Followers are left free."""
        state = list(space)
        for node, value in self.first_values.items():
            if node not in self.held_when or space[self.held_when[node]] == 0:
                state[node] = value
        for helper in self.followers:
            state[helper] = None
        return tuple(state)

    def _grow(self, first_state: Space) -> tuple[Space, list[int]]:
        """Return the hull, and the nodes that were freed, in order."""
        circuit, hull, freed = self.circuit, list(first_state), []
        for helper in self.followers:
            hull[helper] = value_on(hull, circuit.rules[helper], self._budget)
        queue = list(self._changing)
        for node in queue:
            if hull[node] is not None and value_on(hull, circuit.rules[node], self._budget) != hull[node]:
                hull[node] = None
                freed.append(node)
                queue += [reader for reader in circuit.regulated[node] if reader in self._changing]
        self._budget.spend(_WORK_FOR_A_RULE * len(queue))
        return tuple(hull), freed

    def learn(self, nodes: Sequence[int], hull: Space, supposed: Space) -> None:
        """Find the loops that have freed these nodes in the `supposed` hull, and not in the true one."""
        for _ in range(_LEMMAS_FROM_A_SOLUTION):
            if not nodes:
                break
            loop = self._wrongly_free(nodes[0], hull, supposed)
            nodes = [node for node in nodes if node not in loop]
            # The last node of a walk lies deepest. Its own walk leaves out what only follows from the loop.
            while len(deeper := self._wrongly_free(loop[-1], hull, supposed)) < len(loop):
                loop = deeper
            self.loops.append({node: hull[node] or 0 for node in loop})

    def _wrongly_free(self, node: int, hull: Space, supposed: Space) -> list[int]:
        """Walk back through the regulators that keep a node fixed, as far as they are supposedly free."""
        walk = [node]
        taken = {node, *(name for name, value in enumerate(supposed) if value is not None)}
        for name in walk:
            regulators = self._reasons.of(name, hull, taken)
            taken.update(regulators)
            walk += regulators
        return walk


class HullVariables:
    """The hull in a formula, for the inputs and the variant of one `space`, which must lie inside it."""

    def __init__(self, hulls: Hulls, formula: Encoding, space: Sequence[Rails]) -> None:
        self._hulls, self._formula, self._lemmas_taken = hulls, formula, 0
        circuit = hulls.circuit
        # A hidden input is a node, but it is fixed in every attractor.
        for bit in circuit.numbers(circuit.model.hidden):
            formula.add([-rail for rail in space[bit]])
        self._rails = rails = [(-may_be_1, may_be_1) for _, may_be_1 in space]
        at_first = {node: value for node, value in hulls.first_values.items() if value is not None}
        leaves = {node: formula.fresh() for node in at_first if hulls.widest[node] is None}
        for node, value in hulls.first_values.items():
            rails[node] = self._rails_of_a_node(node, value, leaves.get(node, NO), space)
        for helper in hulls.followers:
            rails[helper] = rails_on(rails, circuit.rules[helper], formula)
        for node, leaves_its_start in leaves.items():
            formula.equate(leaves_its_start, self._may_leave(node, {node: at_first[node]}))
        for node in hulls.first_values:
            for in_the_space, in_the_hull in zip(space[node], rails[node]):
                formula.add([-in_the_space, in_the_hull])
        # A small hull is more often the true one.
        formula.prefer(-literal for literal in leaves.values())

    def _rails_of_a_node(self, node: int, value: int | None, leaves: int, space: Sequence[Rails]) -> Rails:
        """A node may have its first value, and the other if it leaves. A held one is as in the space."""
        may_be_0, may_be_1 = {None: (YES, YES), 0: (YES, leaves), 1: (leaves, YES)}[value]
        if node not in self._hulls.held_when:
            return may_be_0, may_be_1
        both = self._formula.both
        _, is_held = space[self._hulls.held_when[node]]
        _, is_on = space[node]

        def if_held(held: int, otherwise: int) -> int:
            return -both(-both(is_held, held), -both(-is_held, otherwise))

        return if_held(-is_on, may_be_0), if_held(is_on, may_be_1)

    def _may_leave(self, node: int, loop: Loop) -> int:
        """Return the literal which says that a node's rule may move it, while its loop is at the start."""
        shape, arguments = self._hulls.circuit.rules[node]
        read = [_AT[loop[name]] if name in loop else self._rails[name] for name in arguments]
        may_be_otherwise = may_be(shape, self._formula.budget)[1 - loop[node]]
        return self._formula.embed(may_be_otherwise, chain.from_iterable(read))

    def take_lemmas(self) -> None:
        """Add to the formula the lemmas that have been learnt since the last call."""
        formula, rails, held_when = self._formula, self._rails, self._hulls.held_when
        for loop in self._hulls.loops[self._lemmas_taken :]:
            # A node that a variant holds may have had another value from the start.
            is_held = [rails[held_when[node]][1] for node in loop if node in held_when]
            one_leaves_first = formula.some([*is_held, *(self._may_leave(node, loop) for node in loop)])
            for node, value in loop.items():
                formula.add([one_leaves_first, -rails[node][1 - value]])
            self._lemmas_taken += 1

    def refute(self, space: Space) -> bool:
        """If the space of the last solution lies outside its true hull, learn why, and return True."""
        hull = self._hulls.around(space)
        outside = list(self._hulls.outside(space, hull))
        if outside:
            self._hulls.learn(outside, hull, space_in_solution(self._rails, self._formula))
        return bool(outside)
