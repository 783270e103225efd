"""The hull of a state or a space: the smallest trap space around it. Cells can reach just its attractors.

To find it, free each fixed node whose rule can give the other value inside the space, and repeat until none
is left. Whatever the timing of its updates, a cell never leaves the hull. Under most permissive updates it
can reach every attractor inside.

The hull depends on the first state, the inputs and the variant, whose settings are too many to list. So a
formula has a hull of its own, in which a node is free just if its rule can give the other value. That is not
yet enough, since the nodes of a loop may each be free only because the others are. So each solution is
compared with the true hull. If it lies outside, a lemma says that some node of that loop must be able to
leave its first value while all the others are still at theirs. That is a loop formula, as in answer set
programming.

B and C would keep each other on, but if both are off at first, they need the input U to turn on:

>>> from bnsense.logic.parser import parse
>>> from bnsense.network.model import Model
>>> model = Model("example", {"B": parse("C | U"), "C": parse("B")}, inputs=("U",))
>>> hulls = Hulls(Circuit(model, (), Budget()), nodes=[0, 1], followers=[], budget=Budget())
>>> hulls.around((0, 0, 1)), hulls.around((0, 0, 0))
((None, None, 1), (0, 0, 0))

References: Paulevé, Kolčák, Chatain and Haar, Nature Communications 11:4256, 2020, for the hull. Lin and
Zhao, Artificial Intelligence 157:115, 2004, for loop formulas.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import chain

from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.budget import Budget
from bnsense.logic.solvers.formula import NO, YES
from bnsense.logic.subspaces import may_be
from bnsense.network.circuit import Circuit
from bnsense.proofs.trap_spaces.rule_values import Reasons, RuleValues, rails_on, space_in_solution
from bnsense.proofs.trap_spaces.snapshot_rules import Rails, Space

# A search goes back to a few first states, and each hull is as large as the network.
_HULLS_KEPT = 256
# Further lemmas from one solution mostly repeat the first few.
_LEMMAS_FROM_A_SOLUTION = 8
# Fitted to timings on published models.
WORK_FOR_A_RULE = 4
RAILS_AT: Mapping[int | None, Rails] = {0: (YES, NO), 1: (NO, YES), None: (YES, YES)}
"""The rails of a node that is 0, 1 or free."""
Loop = Mapping[int, int]
"""Some nodes that may be free only because one another are, with the values that they have at first."""


class Hulls:
    """The hulls in one circuit, and the loops that have been found in it so far.

    The `nodes` are the bits that may leave their first values. The `followers` are helpers that stand for a
    part of a rule, and so have the value of that part from the first. All other bits are parameters, which
    never change: inputs, held nodes, and whatever tells the variant.
    """

    def __init__(
        self, circuit: Circuit, nodes: Iterable[int], followers: Iterable[int], budget: Budget
    ) -> None:
        self.circuit, self._budget = circuit, budget
        self.nodes, self.followers = dict.fromkeys(nodes), list(followers)
        self.loops: list[Loop] = []
        self._changing = dict.fromkeys([*self.nodes, *self.followers])
        self.values = RuleValues(circuit, budget)
        self._reasons = Reasons(circuit, budget)
        self._grown = lru_cache(_HULLS_KEPT)(self._grow)

    def around(self, first: Space) -> Space:
        """Return the hull of a space. The values that it gives the followers are ignored."""
        hull, _ = self._grown(first)
        return hull

    def freed_in_turn(self, first: Space) -> list[int]:
        """Return the bits that are fixed in a space and free in its hull, in the order in which they move."""
        _, freed = self._grown(first)
        return freed

    def outside(self, space: Space, hull: Space) -> Iterator[int]:
        """Yield the nodes on which a space reaches beyond a hull."""
        return (node for node in self.nodes if hull[node] is not None and hull[node] != space[node])

    def _grow(self, first: Space) -> tuple[Space, list[int]]:
        circuit, hull, freed = self.circuit, list(first), []
        for helper in self.followers:
            hull[helper] = self.values.of(helper, hull)
        queue = list(self._changing)
        for node in queue:
            if hull[node] is not None and self.values.of(node, hull) != hull[node]:
                hull[node] = None
                freed.append(node)
                queue += [reader for reader in circuit.regulated[node] if reader in self._changing]
        self._budget.spend(WORK_FOR_A_RULE * len(queue))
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
    """The hull in a formula, around the space that has the `first` rails. It holds the true hull.

    The nodes that are `staying` are known never to leave their first values.
    """

    def __init__(
        self, hulls: Hulls, formula: Encoding, first: Sequence[Rails], staying: Container[int] = ()
    ) -> None:
        self._hulls, self._formula, self._first = hulls, formula, first
        self._lemmas_taken = 0
        self.rails = rails = list(first)
        gained = {
            (node, value): formula.fresh()
            for node in hulls.nodes
            for value in (0, 1)
            if first[node][value] != YES and node not in staying
        }
        for node in hulls.nodes:
            rails[node] = gained.get((node, 0), first[node][0]), gained.get((node, 1), first[node][1])
        for helper in hulls.followers:
            rails[helper] = rails_on(rails, hulls.circuit.rules[helper], formula)
        for (node, value), may_have_it in gained.items():
            moves_there = self._may_leave(node, {node: 1 - value})
            formula.equate(may_have_it, -formula.both(-first[node][value], -moves_there))
        # A small hull is more often the true one.
        formula.prefer(-literal for literal in gained.values())

    def require_inside(self, space: Sequence[Rails]) -> None:
        """Say that a trap space lies in the hull."""
        followers = set(self._hulls.followers)
        for bit, (in_the_space, in_the_hull) in enumerate(zip(space, self.rails)):
            if bit not in followers and in_the_space != in_the_hull:
                for value in (0, 1):
                    self._formula.add([-in_the_space[value], in_the_hull[value]])

    def ruling_out(self, values: Mapping[int, int]) -> list[int]:
        """Return a clause which says that the hull does not allow all of these values."""
        return [-self.rails[bit][value] for bit, value in values.items()]

    def _may_leave(self, node: int, loop: Loop) -> int:
        """Return the literal which says that a node's rule may move it, while its loop has not moved."""
        shape, arguments = self._hulls.circuit.rules[node]
        read = [RAILS_AT[loop[name]] if name in loop else self.rails[name] for name in arguments]
        may_be_otherwise = may_be(shape, self._formula.budget)[1 - loop[node]]
        return self._formula.embed(may_be_otherwise, chain.from_iterable(read))

    def take_lemmas(self) -> None:
        """Add to the formula the lemmas that have been learnt since the last call."""
        formula, nodes = self._formula, self._hulls.nodes
        for loop in self._hulls.loops[self._lemmas_taken :]:
            is_elsewhere = [self._first[node][1 - value] for node, value in loop.items() if node in nodes]
            leaves_first = [self._may_leave(node, loop) for node in loop]
            is_broken = formula.some([*is_elsewhere, *leaves_first])
            for node, value in loop.items():
                formula.add([is_broken, -self.rails[node][1 - value]])
            self._lemmas_taken += 1

    def refute(self, space: Space) -> bool:
        """If a space of the last solution lies outside the true hull, learn why, and return True."""
        hull = self._hulls.around(space_in_solution(self._first, self._formula))
        outside = list(self._hulls.outside(space, hull))
        if outside:
            self._hulls.learn(outside, hull, space_in_solution(self.rails, self._formula))
        return bool(outside)
