"""Blind pairs among variants, from two copies of the one network into which they are merged."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import reduce

from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.bitsets import Nodes, as_bits, members
from bnsense.logic.solvers.budget import Budget
from bnsense.logic.solvers.formula import YES
from bnsense.network.circuit import Circuit, fixed_point
from bnsense.network.merging import code_of, merged, number_in, selectors
from bnsense.network.problem import Question
from bnsense.network.variants import Variants
from bnsense.proofs.blind_pair import BlindPair, PairSource
from bnsense.proofs.trap_spaces.minimal import Space, SpaceVariables, TrapSpaces
from bnsense.proofs.trap_spaces.space_pairs import SpacePairs, TrapPair
from bnsense.search.goals import GOALS
from bnsense.search.goals.attractor import Attractor
from bnsense.search.goals.variants.pairs import VariantPair, VariantPairs, VariantSet


class _Layout:
    """Where the model's `own` nodes and the selectors are in the merged `circuit`."""

    def __init__(self, own: Circuit, question: Question, variants: Variants, budget: Budget) -> None:
        self.own, self.variants = own, variants
        self.circuit = Circuit(merged(own.model, variants, budget), own.given_sensors, budget)
        self.selectors = self.circuit.numbers(selectors(variants))
        self.targets = question.targets or own.model.nodes
        self.at_rest = not GOALS[question.goal].may_oscillate

    def variant_of(self, space: Space) -> int:
        return number_in([space[bit] for bit in self.selectors], self.variants)

    def pair(self, blind: TrapPair, differing: Nodes) -> VariantPair:
        """Restate a pair in the model's own numbers."""
        inputs = tuple(own for own, bit in zip(self.own.inputs, self.circuit.inputs) if blind.space[bit])
        first, second = (self.variants.members[self.variant_of(space)].name for space in blind.spaces)
        nodes = frozenset(node for node in differing if node < self.own.size)
        kind = "loop" if self.at_rest else blind.kind
        return VariantPair(kind, (), (), (inputs,), nodes, None, blind.space, blind.changes, (first, second))


class _Pairs(SpacePairs):
    """Pairs of spaces of the merged network, whose selectors may be made to agree or to spell a variant."""

    def __init__(self, spaces: TrapSpaces, layout: _Layout) -> None:
        super().__init__(spaces, layout.circuit.numbers(layout.targets))
        self._layout, formula = layout, self.formula
        self._in_one = reduce(formula.both, (-self._opposite[bit] for bit in layout.selectors), YES)
        self._as_asked = self._in_one
        if layout.variants.mode == "hidden":
            self._as_asked = formula.some([self._in_one, *map(self._fixed_apart, layout.targets)])

    def find(self, measured: Collection[int], inputs: Collection[int] | None = None) -> TrapPair | None:
        return self.among(measured, None, alone=False)

    def among(
        self, measured: Collection[int], variants: VariantSet | None, *, alone: bool
    ) -> TrapPair | None:
        """Return a blind pair whose first side is in one of these variants."""
        required = [self._some_opposite, self._in_one if alone else self._as_asked]
        return self._restated(measured, required + ([] if variants is None else [self._is_in(variants, 0)]))

    def clash(self, measured: Collection[int], first: VariantSet, second: VariantSet) -> bool:
        return self._restated(measured, [self._is_in(first, 0), self._is_in(second, 1)]) is not None

    def can_spare(self, node: int, measured: Collection[int], required: Sequence[int] = ()) -> bool:
        return super().can_spare(node, measured, [self._as_asked])

    def _restated(self, measured: Collection[int], required: Sequence[int]) -> TrapPair | None:
        """Shrinking a space changes no fixed node, so a pair that is shrunk still meets what is required."""
        blind = self._search([*sorted(measured), *self._circuit.inputs], required)
        return blind and self._layout.pair(blind, blind.differing)

    def _fixed_apart(self, target: str) -> int:
        bits = self._circuit.numbers([target])
        apart = self.formula.some(self._opposite[bit] for bit in bits)
        for copy in self._copies:
            for may_be_0, may_be_1 in (copy.rails[bit] for bit in bits):
                self.formula.add([-apart, -may_be_0, -may_be_1])
        return apart

    def _is_in(self, variants: VariantSet, side: int) -> int:
        spelt = [self._spells(number, self._copies[side]) for number in members(variants)]
        return spelt[0] if len(spelt) == 1 else self.formula.some(spelt)

    def _spells(self, number: int, copy: SpaceVariables) -> int:
        code = zip(self._layout.selectors, code_of(number, self._layout.variants))
        return reduce(self.formula.both, (copy.rails[bit][value] for bit, value in code), YES)


class _OnMergedNetwork(Attractor):
    """The search for pairs of one model, on the merged network. It never flips a selector."""

    def __init__(self, layout: _Layout, question: Question, budget: Budget) -> None:
        super().__init__(layout.circuit, replace(question, targets=layout.targets), budget)
        self._layout, self._built = layout, dict[bool, _Pairs]()

    @property
    def pairs(self) -> _Pairs:
        return self._new_pairs(fixed_points=False)

    def _new_pairs(self, *, fixed_points: bool) -> _Pairs:
        fixed_points = fixed_points or self._layout.at_rest
        if fixed_points not in self._built:
            with self.budget.unmetered():
                spaces = TrapSpaces(self.circuit, self.budget, fixed_points=fixed_points)
                self._built[fixed_points] = _Pairs(spaces, self._layout)
        return self._built[fixed_points]

    def _neighbours(self, blind: TrapPair, measured: Collection[int]) -> list[BlindPair]:
        return [
            self._layout.pair(replace(blind, space=space, changes=changes), differing)
            for space in blind.spaces
            for differing, changes in self._flips.unseen(space, {*measured, *self._layout.selectors})
        ]


class MergedPairs(VariantPairs):
    """Answers every question with a solver, and so for any number of attractors."""

    def __init__(self, circuit: Circuit, question: Question, variants: Variants, budget: Budget) -> None:
        self._layout, self._budget = _Layout(circuit, question, variants, budget), budget
        self._goal = _OnMergedNetwork(self._layout, question, budget)

    def find(self, measured: Collection[int]) -> TrapPair | None:
        """Ask once for a pair, among all variants together."""
        return self._goal.pairs.find(measured)

    def source(self, candidates: Collection[int]) -> PairSource:
        """Find pairs as for one model: among fixed points first, and more by flipping their nodes."""
        return self._goal.pair_source((), candidates)

    def can_spare(self, node: int, design: Collection[int]) -> bool:
        """Say whether no two trap spaces are opposite on this sensor alone."""
        return self._goal.can_spare(node, design)

    def with_a_blind_pair(self, measured: Collection[int], *, alone: bool) -> VariantSet:
        """Ask again and again for a pair with a side in a variant that has had none."""
        left = everyone = (1 << len(self._layout.variants)) - 1
        while left and (blind := self._goal.pairs.among(measured, left, alone=alone)):
            for space in blind.spaces:
                left &= ~(1 << self._layout.variant_of(space))
        return everyone & ~left

    def clashes(
        self, measured: Collection[int], variant: int, groups: Iterable[VariantSet]
    ) -> Iterator[bool]:
        """Ask once for each group."""
        return (self._goal.pairs.clash(measured, 1 << variant, group) for group in groups)

    def without_attractor(self) -> VariantSet:
        """Ask once for a fixed point of each variant. Every variant has a minimal trap space."""
        layout = self._layout
        if not layout.at_rest:
            return 0
        formula = Encoding(self._budget)
        literals = fixed_point(layout.circuit, formula)

        def rests(number: int) -> bool:
            code = zip(layout.selectors, code_of(number, layout.variants))
            return formula.solve([literals[bit] if value else -literals[bit] for bit, value in code])

        return as_bits(number for number in range(len(layout.variants)) if not rests(number))
