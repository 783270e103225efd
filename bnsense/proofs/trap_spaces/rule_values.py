"""What a rule gives on a subspace, at hand or in a formula, and which fixed regulators make that so."""

from __future__ import annotations

from collections.abc import Container, Mapping, Sequence
from itertools import chain
from operator import itemgetter

from bnsense.logic.encoding import Encoding
from bnsense.logic.gates import Shape, variable
from bnsense.logic.solvers.budget import Budget
from bnsense.logic.subspaces import may_be
from bnsense.network.circuit import Circuit, Term
from bnsense.proofs.trap_spaces.snapshot_rules import Rails, Space

_GATES_PER_WORK = 8
# So many take a few megabytes. Most rules have few regulators, and so meet few different subspaces.
_VALUES_KEPT = 20_000
_VALUES = {(True, False): 0, (False, True): 1, (True, True): None}


def value_on(space: Sequence[int | None], term: Term, budget: Budget) -> int | None:
    """Return a rule's or sensor's value, if it is constant on the space."""
    shape, arguments = term
    if len(arguments) == 1 and shape.root == variable(0):
        return space[arguments[0]]
    rails = [space[name] != value for name in arguments for value in (1, 0)]
    if None not in map(space.__getitem__, arguments):
        return shape.evaluate(map(int, rails[1::2]))
    may_be_0, may_be_1 = (side.evaluate(map(int, rails)) for side in may_be(shape, budget))
    return None if may_be_0 and may_be_1 else may_be_1


class RuleValues:
    """Finds out, and remembers, what the rules of a circuit give on subspaces."""

    def __init__(self, circuit: Circuit, budget: Budget) -> None:
        self._rules, self._budget = circuit.rules, budget
        self._known: dict[tuple[int, object], int | None] = {}
        # A constant rule reads no name, and then the node's own value will do as a key.
        self._readers = [
            itemgetter(*arguments or [node]) for node, (_, arguments) in enumerate(circuit.rules)
        ]

    def of(self, node: int, space: Sequence[int | None]) -> int | None:
        """Return the value of a node's rule, if it is constant on the space."""
        key = node, self._readers[node](space)
        if key not in self._known:
            if len(self._known) == _VALUES_KEPT:
                self._known.clear()
            self._known[key] = value_on(space, self._rules[node], self._budget)
        return self._known[key]


def rails_on(space: Sequence[Rails], term: Term, formula: Encoding) -> Rails:
    """Return the literals which say that a rule or sensor may be 0, and may be 1, on a space in a formula."""
    shape, arguments = term
    if all(space[name][0] == -space[name][1] for name in arguments):
        value = formula.apply(shape, [space[name][1] for name in arguments])
        return -value, value
    rails = [rail for name in arguments for rail in space[name]]
    may_be_0, may_be_1 = (formula.embed(side, rails) for side in may_be(shape, formula.budget))
    return may_be_0, may_be_1


def space_in_solution(space: Sequence[Rails], formula: Encoding) -> Space:
    """Read a space from the solver's last solution."""
    values = formula.values(chain.from_iterable(space))
    return tuple(map(_VALUES.__getitem__, zip(values[::2], values[1::2])))


class Reasons:
    """Finds out, and remembers, which regulators keep a node fixed in a trap space."""

    def __init__(self, circuit: Circuit, budget: Budget) -> None:
        self._circuit, self._budget = circuit, budget
        self._known: dict[tuple[int, Space, tuple[bool, ...]], list[int]] = {}

    def of(self, node: int, space: Space, taken: Container[int]) -> list[int]:
        """Return further regulators that fix the node's rule, together with those that are taken."""
        shape, arguments = self._circuit.rules[node]
        key = node, tuple(space[name] for name in arguments), tuple(name in taken for name in arguments)
        if key not in self._known:
            may_flip = may_be(shape, self._budget)[1 - (space[node] or 0)]
            values = [space[name] for name in arguments]
            loose = [
                place for place, name in enumerate(arguments) if space[name] is not None and name not in taken
            ]
            self._known[key] = [arguments[place] for place in _needed(may_flip, values, loose, self._budget)]
        return self._known[key]


def _needed(may_flip: Shape, values: list[int | None], loose: list[int], budget: Budget) -> list[int]:
    """Free the `loose` values in turn, and return the places of those without which the rule may flip."""

    def flips(lanes_of: Mapping[int, int], count: int) -> int:
        """Free each place in its lanes, and return the lanes in which the rule may flip."""
        ones = (1 << count) - 1
        budget.spend(len(may_flip.gates) // _GATES_PER_WORK)
        rails = (
            ones if value != other else ones & lanes_of.get(place, 0)
            for place, value in enumerate(values)
            for other in (1, 0)
        )
        return may_flip.evaluate(rails, ones)

    alone = flips({place: 1 << lane for lane, place in enumerate(loose)}, len(loose))
    needed = [place for lane, place in enumerate(loose) if (alone >> lane) & 1]
    rest = [place for lane, place in enumerate(loose) if not (alone >> lane) & 1]
    # Lane k frees the first k + 1 of the rest, so the lowest lane that flips ends in one that is needed.
    while rest and (together := flips({place: -1 << lane for lane, place in enumerate(rest)}, len(rest))):
        first = (together & -together).bit_length() - 1
        for place in rest[:first]:
            values[place] = None
        needed.append(rest[first])
        rest = rest[first + 1 :]
    return sorted(needed)
