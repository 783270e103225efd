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

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from bnsense.logic.encoding import Encoding
from bnsense.logic.function import Function
from bnsense.logic.solvers.budget import Budget
from bnsense.network.circuit import Circuit, Term
from bnsense.network.conditions import Condition
from bnsense.network.problem import Question
from bnsense.proofs.trap_spaces.hull import HullVariables
from bnsense.proofs.trap_spaces.rule_values import Reasons, rails_on, space_in_solution, value_on
from bnsense.proofs.trap_spaces.snapshot_rules import Rails, SnapshotRules, Space
from bnsense.proofs.trap_spaces.start_hull import StartHulls

# Further lemmas from one space mostly repeat the first few.
_LEMMAS_FROM_A_SPACE = 8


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
        self._reasons = Reasons(circuit, budget)

    @cached_property
    def hulls(self) -> StartHulls | None:
        """Where cells can go from the question's start, if it has one."""
        start = self.rules.snapshot.start
        return start and StartHulls(self.circuit, start, self.budget)

    def is_in_the_experiment(self, space: Space) -> bool:
        """Say whether a trap space fits some condition, and lies in the hull of the start."""
        return self.rules.conditions.some_fits(space) and (self.hulls is None or self.hulls.contain(space))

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
        return value_on(space, term, self.budget)

    def _learn(self, large: Space, small: Space) -> None:
        newly_fixed = [node for node in self.circuit.nodes if large[node] is None and small[node] is not None]
        for _ in range(_LEMMAS_FROM_A_SPACE):
            if not newly_fixed:
                break
            motif = self.motif(newly_fixed[:1], small)
            # The last node of the walk lies deepest, so its own motif is often smaller.
            node = next(node for node in reversed(motif) if large[node] is None)
            self.lemmas.append(_Lemma(node, self.motif([node], small)))
            newly_fixed = [other for other in newly_fixed if other not in motif]

    def motif(self, nodes: Iterable[int], space: Space) -> dict[int, int]:
        """Return a few fixed names of a trap space that keep these nodes and one another fixed."""
        motif = {node: space[node] or 0 for node in nodes}
        queue = list(motif)
        for name in queue:
            if name >= self.circuit.size:
                continue  # An input keeps itself.
            for regulator in self._reasons.of(name, space, motif):
                motif[regulator] = space[regulator] or 0
                queue.append(regulator)
        return motif


class SpaceVariables:
    """One space in a formula. It includes every minimal trap space that counts."""

    def __init__(self, spaces: TrapSpaces, formula: Encoding, *, must_count: bool = True) -> None:
        self.formula, self._spaces = formula, spaces
        self._lemmas_taken = 0
        circuit = spaces.circuit
        self.rails: list[Rails] = []
        for name in range(len(circuit.names)):
            may_be_1 = formula.fresh()
            is_fixed = spaces.fixed_points or name >= circuit.size or keeps_its_value(circuit, name)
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
        self._hull: HullVariables | None = None
        if must_count:
            spaces.rules.require_to_count(formula, self.rails)
        if must_count and spaces.hulls:
            self._hull = spaces.hulls.around_a_space(formula, self.rails)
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
        return rails_on(within or self.rails, term, self.formula)

    def under(self, condition: Condition) -> list[int]:
        """Return assumptions which say that the space fits this condition."""
        return self._spaces.rules.conditions.literals(condition, self.formula, self.rails)

    @property
    def standing_assumptions(self) -> list[int]:
        """What every call of the solver must assume, if the formula is to speak of this space rightly."""
        return []

    def take_lemmas(self) -> None:
        """Add to the formula the lemmas that have been learnt since the last call."""
        for node, fixed in self._spaces.lemmas[self._lemmas_taken :]:
            opposed = (-self.rails[name][value] for name, value in fixed.items())
            self.formula.add([*opposed, -self.rails[node][1 - fixed[node]]])
        self._lemmas_taken = len(self._spaces.lemmas)
        if self._hull:
            self._hull.take_lemmas()

    def is_out_of_reach(self) -> bool:
        """Say whether the last solution lies outside the hull of the start. If so, learn why."""
        return self._hull is not None and self._hull.refute(self.space())

    def space(self, within: Sequence[Rails] = ()) -> Space:
        """Read the space, or a part of it, from the solver's last solution."""
        return space_in_solution(within or self.rails, self.formula)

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
            if self.is_out_of_reach():
                continue
            space = self.space()
            smallest = self._spaces.minimal_within(space)
            if smallest == space or (will_do(smallest) and self._spaces.rules.counts(smallest)):
                return smallest


def other_than(rails: Rails, value: int | None) -> list[int]:
    """Return a clause which says that a name or sensor does not have this value."""
    return [-rails[0], -rails[1]] if value is None else [rails[1 - value]]


def keeps_its_value(circuit: Circuit, node: int) -> bool:
    """Say whether a node's rule only copies the node itself."""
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
