"""Find minimal trap spaces by counterexample-guided refinement.

A subspace fixes some nodes, and leaves the others free. It is a trap space if no rule can change a fixed node
from any state inside it, and it is minimal if it holds no smaller trap space. Minimal trap spaces stand for
attractors, whatever the timing of the updates.

Each node has two literals, its rails, which say "may be 0" and "may be 1". A formula says that each node may
have a value just if its rule may. Every minimal trap space meets that, and some larger ones do. Each larger
one that turns up is shrunk, and gives a lemma: a few fixed nodes that keep one another fixed. A minimal trap
space is either opposite to those on some node, or lies inside them. So a lemma rules out no minimal space,
and a space is returned only once a solver has failed to shrink it.

A switch rests in either of two ways, and C oscillates while A is on. None is a free node:

>>> from bnsense.logic.parser import parse
>>> from bnsense.network.model import Model
>>> model = Model("example", {"A": parse("!B"), "B": parse("!A"), "C": parse("A & !C")})
>>> circuit = Circuit(model, (), Budget())
>>> spaces = TrapSpaces(circuit, Question("attractor"), Budget())
>>> found = distinct_spaces(spaces, [term_of(node) for node in circuit.nodes])
>>> sorted(space for _, space in found)
[(0, 1, 0), (1, 0, None)]
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Container, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from bnsense.logic.encoding import Encoding
from bnsense.logic.function import Function
from bnsense.logic.gates import Shape, variable
from bnsense.logic.solvers.budget import Budget
from bnsense.logic.subspaces import may_be
from bnsense.network.circuit import Circuit, Term
from bnsense.network.problem import Question
from bnsense.proofs.trap_spaces.snapshot_rules import Rails, SnapshotRules, Space

_VALUES = {(True, False): 0, (False, True): 1, (True, True): None}
# Further lemmas from one space mostly repeat the first few.
_LEMMAS_FROM_A_SPACE = 8
_GATES_PER_WORK = 8


class _Lemma(NamedTuple):
    """What a trap space `fixed` says of a minimal one: it opposes it, or lies inside and fixes `node`."""

    node: int
    fixed: Mapping[int, int]


class TrapSpaces:
    """The minimal trap spaces of a circuit that count for a question, and the lemmas about them so far.

    `fixed_points` narrows them to those, even if the question does not. All formulas that are made from it
    share its lemmas.
    """

    def __init__(
        self, circuit: Circuit, question: Question, budget: Budget, *, fixed_points: bool = False
    ) -> None:
        self.circuit, self.budget = circuit, budget
        self.rules = SnapshotRules(circuit.model, question)
        self.fixed_points = fixed_points or question.snapshot.at_rest
        self.lemmas: list[_Lemma] = []
        self._reasons: dict[tuple[int, Space, tuple[bool, ...]], list[int]] = {}

    @cached_property
    def _shrinker(self) -> SpaceVariables:
        # A space is not minimal if it holds any other, whether or not that one counts.
        with self.budget.unmetered():
            return SpaceVariables(self, Encoding(self.budget), must_count=False)

    def minimal_within(self, space: Space) -> Space:
        """Shrink a trap space to a minimal one, and learn lemmas from the difference."""
        smallest = space
        while None in smallest:
            variables = self._shrinker
            formula, rails = variables.formula, variables.rails
            kept = [-rails[name][1 - value] for name, value in enumerate(smallest) if value is not None]
            more = formula.some(
                -rail for name, value in enumerate(smallest) if value is None for rail in rails[name]
            )
            variables.take_lemmas()
            is_smaller = formula.solve([*kept, more])
            formula.add([-more])
            if not is_smaller:
                break
            smallest = variables.space()
        self._learn(space, smallest)
        return smallest

    def value_on(self, space: Sequence[int | None], term: Term) -> int | None:
        """Return a rule's or sensor's value, if it is constant on the space."""
        shape, arguments = term
        if len(arguments) == 1 and shape.root == variable(0):
            return space[arguments[0]]
        rails = [space[name] != value for name in arguments for value in (1, 0)]
        if None not in map(space.__getitem__, arguments):
            return shape.evaluate(map(int, rails[1::2]))
        may_be_0, may_be_1 = (side.evaluate(map(int, rails)) for side in may_be(shape, self.budget))
        return None if may_be_0 and may_be_1 else may_be_1

    def _learn(self, large: Space, small: Space) -> None:
        newly_fixed = [node for node in self.circuit.nodes if large[node] is None and small[node] is not None]
        for _ in range(_LEMMAS_FROM_A_SPACE):
            if not newly_fixed:
                break
            motif = self._motif(newly_fixed[0], small)
            # The last node of the walk lies deepest, so its own motif is often smaller.
            node = next(node for node in reversed(motif) if large[node] is None)
            self.lemmas.append(_Lemma(node, self._motif(node, small)))
            newly_fixed = [other for other in newly_fixed if other not in motif]

    def _motif(self, node: int, space: Space) -> dict[int, int]:
        """Return a few fixed names that keep this node and one another fixed."""
        motif, queue = {node: space[node] or 0}, [node]
        for name in queue:
            if name >= self.circuit.size:
                continue  # An input keeps itself.
            for regulator in self._reason(name, space, motif):
                motif[regulator] = space[regulator] or 0
                queue.append(regulator)
        return motif

    def _reason(self, node: int, space: Space, taken: Container[int]) -> list[int]:
        """Return further regulators that fix the node's rule, together with those that are taken."""
        shape, arguments = self.circuit.rules[node]
        key = node, tuple(space[name] for name in arguments), tuple(name in taken for name in arguments)
        if key not in self._reasons:
            may_flip = may_be(shape, self.budget)[1 - (space[node] or 0)]
            values = [space[name] for name in arguments]
            loose = [
                place for place, name in enumerate(arguments) if space[name] is not None and name not in taken
            ]
            self._reasons[key] = [arguments[place] for place in _needed(may_flip, values, loose, self.budget)]
        return self._reasons[key]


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


class SpaceVariables:
    """One space in a formula. It includes every minimal trap space that counts."""

    def __init__(self, spaces: TrapSpaces, formula: Encoding, *, must_count: bool = True) -> None:
        self.formula, self._spaces = formula, spaces
        self._lemmas_taken = 0
        circuit = spaces.circuit
        self.rails: list[Rails] = []
        for name in range(len(circuit.names)):
            may_be_1 = formula.fresh()
            is_fixed = spaces.fixed_points or name >= circuit.size or _keeps_its_value(circuit, name)
            if is_fixed:
                may_be_0 = -may_be_1
            else:
                may_be_0 = formula.fresh()
                formula.add([may_be_0, may_be_1])
            self.rails.append((may_be_0, may_be_1))
        circuit.require_to_exist([may_be_1 for _, may_be_1 in self.rails], formula)
        circuit.require_to_exist([-may_be_0 for may_be_0, _ in self.rails], formula)
        for node_rails, rule in zip(self.rails, circuit.rules):
            for rail, result in zip(node_rails, self.rails_of(rule)):
                formula.equate(rail, result)
        if must_count:
            spaces.rules.require_to_count(formula, self.rails)
        # Small spaces are more often minimal.
        formula.prefer(-rail for rails in self.rails if rails[0] != -rails[1] for rail in rails)

    def pinned(self, names: Collection[int]) -> list[Rails]:
        """Return the rails of a part of the space, in which these whole components have one level each."""
        rails = list(self.rails)
        for name in sorted(names):
            may_be_0, may_be_1 = rails[name]
            if may_be_0 != -may_be_1:
                value = self.formula.fresh()
                self.formula.add([value, may_be_0])
                self.formula.add([-value, may_be_1])
                rails[name] = -value, value
        if names:
            self._spaces.circuit.require_to_exist([may_be_1 for _, may_be_1 in rails], self.formula)
        return rails

    def rails_of(self, term: Term, within: Sequence[Rails] = ()) -> Rails:
        """Return what a rule or sensor may be on the space, or `within` a part of it."""
        shape, arguments = term
        space = within or self.rails
        if all(space[name][0] == -space[name][1] for name in arguments):
            value = self.formula.apply(shape, [space[name][1] for name in arguments])
            return -value, value
        rails = [rail for name in arguments for rail in space[name]]
        may_be_0, may_be_1 = (self.formula.embed(side, rails) for side in may_be(shape, self.formula.budget))
        return may_be_0, may_be_1

    def take_lemmas(self) -> None:
        """Add to the formula the lemmas that have been learnt since the last call."""
        for node, fixed in self._spaces.lemmas[self._lemmas_taken :]:
            opposed = (-self.rails[name][value] for name, value in fixed.items())
            self.formula.add([*opposed, -self.rails[node][1 - fixed[node]]])
        self._lemmas_taken = len(self._spaces.lemmas)

    def space(self, within: Sequence[Rails] = ()) -> Space:
        """Read the space, or a part of it, from the solver's last solution."""
        values = self.formula.values(chain.from_iterable(within or self.rails))
        return tuple(map(_VALUES.__getitem__, zip(values[::2], values[1::2])))

    def being(self, space: Space) -> list[int]:
        """Return assumptions which say that this is just that space."""
        return [-literal for rails, value in zip(self.rails, space) for literal in other_than(rails, value)]

    def minimal(
        self, assumptions: Sequence[int] = (), will_do: Callable[[Space], bool] = lambda space: False
    ) -> Space | None:
        """Return an attractor that counts and meets the formula, or one on the way that `will_do`."""
        while True:
            self.take_lemmas()
            if not self.formula.solve(assumptions):
                return None
            space = self.space()
            smallest = self._spaces.minimal_within(space)
            if smallest == space or (will_do(smallest) and self._spaces.rules.counts(smallest)):
                return smallest


def other_than(rails: Rails, value: int | None) -> list[int]:
    """Return a clause which says that a name or sensor does not have this value."""
    return [-rails[0], -rails[1]] if value is None else [rails[1 - value]]


def _keeps_its_value(circuit: Circuit, node: int) -> bool:
    shape, arguments = circuit.rules[node]
    return arguments == (node,) and shape.evaluate([1]) == 1


def term_of(name: int) -> Term:
    """Return the term that copies one node or input."""
    return Function.of("").shape, (name,)


def distinct_spaces(spaces: TrapSpaces, terms: Sequence[Term]) -> Iterator[tuple[Space, Space]]:
    """Yield the terms' values, and a minimal trap space that has them."""
    variables = SpaceVariables(spaces, Encoding(spaces.budget))
    rails = list(map(variables.rails_of, terms))
    seen: set[Space] = set()

    def looks(space: Space) -> Space:
        return tuple(spaces.value_on(space, term) for term in terms)

    while (space := variables.minimal(will_do=lambda space: looks(space) not in seen)) is not None:
        values = looks(space)
        seen.add(values)
        variables.formula.add([literal for each in zip(rails, values) for literal in other_than(*each)])
        yield values, space
