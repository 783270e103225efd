"""Blind pairs among variants, from two copies of the one network into which they are merged."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial, reduce

from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.bitsets import as_bits, members
from bnsense.logic.solvers.budget import Budget
from bnsense.logic.solvers.formula import YES
from bnsense.network.circuit import Circuit
from bnsense.network.merging import code_of, number_in, selectors
from bnsense.network.problem import Question
from bnsense.network.variants import Variants
from bnsense.proofs.blind_pair import PairSource
from bnsense.proofs.trap_spaces.attractor_pairs import AttractorPairs
from bnsense.proofs.trap_spaces.minimal import SpaceVariables, TrapSpaces
from bnsense.proofs.trap_spaces.panel_rules import PanelRules, panel_rules
from bnsense.proofs.trap_spaces.snapshot_rules import Rails, Space
from bnsense.proofs.trap_spaces.space_pairs import SpacePairs, TrapPair
from bnsense.proofs.trap_spaces.treatments.outcomes import Responses, only_responses
from bnsense.search.goals.variants.pairs import VariantPair, VariantPairs, VariantSet


class _Layout:
    """Where the nodes of the `plain` circuit, and the selectors, are in the `merged` one."""

    def __init__(self, plain: Circuit, merged: Circuit, variants: Variants) -> None:
        self.merged, self.variants = merged, variants
        self.selectors = merged.numbers(selectors(variants))
        self._plain = plain

    def variant_of(self, space: Space) -> int:
        return number_in([space[bit] for bit in self.selectors], self.variants)

    def selecting(self, number: int, rails: Sequence[Rails]) -> list[int]:
        """Return literals which say that a space is of this variant."""
        code = code_of(number, self.variants)
        return [rails[bit][value] for bit, value in zip(self.selectors, code)]

    def restated(self, blind: TrapPair) -> VariantPair:
        """Restate a pair in the numbers of the plain circuit."""
        plain = self._plain
        inputs = tuple(bit for bit, moved in zip(plain.inputs, self.merged.inputs) if blind.space[moved])
        first, second = (self.variants.members[self.variant_of(space)].name for space in blind.spaces)
        nodes = frozenset(node for node in blind.differing if node < plain.size)
        return VariantPair(
            blind.kind,
            (),
            (),
            (inputs,),
            nodes,
            None,
            blind.space,
            blind.changes,
            (first, second),
            told_by=blind.told_by,
            owed=blind.owed,
        )


class _Pairs(SpacePairs):
    """Pairs of spaces of the merged network, whose selectors may be made to agree or to spell a variant."""

    def __init__(
        self, spaces: TrapSpaces, layout: _Layout, responses: Responses | None, panel: PanelRules | None
    ) -> None:
        super().__init__(spaces, responses=responses, panel=panel)
        self._layout, formula = layout, self.formula
        self._in_one = reduce(formula.both, (-self._opposite[bit] for bit in layout.selectors), YES)
        self._as_asked = self._in_one
        # Of two attractors that respond differently, the formula may take only one as its first.
        self._sides = [(0, 1), (1, 0)] if responses else [(0, 1)]
        if layout.variants.mode == "hidden" and responses:
            self._as_asked = YES
        elif layout.variants.mode == "hidden":
            first, second = (copy.rails for copy in self._copies)
            ways = spaces.rules.ways_to_be_rivals_across_variants(formula, first, second, self._opposite)
            self._as_asked = formula.some([self._in_one, *ways])

    def find(self, measured: Collection[int], inputs: Collection[int] | None = None) -> TrapPair | None:
        return self.among(measured, None, alone=False)

    def among(
        self, measured: Collection[int], variants: VariantSet | None, *, alone: bool
    ) -> TrapPair | None:
        """Return a blind pair that has a side in one of these variants."""
        required = [self._some_opposite, *self._is_owed_more, self._in_one if alone else self._as_asked]
        if variants is not None:
            required.append(self.formula.some([self._is_in(variants, side) for side, _ in self._sides]))
        return self._restated(measured, required)

    def clash(self, measured: Collection[int], first: VariantSet, second: VariantSet) -> bool:
        ways = ([self._is_in(first, side), self._is_in(second, other)] for side, other in self._sides)
        return any(self._restated(measured, required) is not None for required in ways)

    def can_spare(self, node: int, measured: Collection[int], required: Sequence[int] = ()) -> bool:
        return super().can_spare(node, measured, [self._as_asked])

    def _restated(self, measured: Collection[int], required: Sequence[int]) -> TrapPair | None:
        """Shrinking a space changes no fixed node, so a pair that is shrunk still meets what is required."""
        blind = self._search(measured, self._circuit.inputs, required)
        return blind and self._layout.restated(blind)

    def _is_in(self, variants: VariantSet, side: int) -> int:
        rails, both = self._copies[side].rails, self.formula.both
        selected = [reduce(both, self._layout.selecting(number, rails), YES) for number in members(variants)]
        if len(selected) == 1:
            return selected[0]
        return self.formula.some(selected)


class MergedPairs(VariantPairs):
    """Answers every question with a solver, and so for any number of attractors."""

    def __init__(
        self, plain: Circuit, merged: Circuit, question: Question, variants: Variants, budget: Budget
    ) -> None:
        # Without targets the fate is that of the model's own nodes, and not of the helpers too.
        self._question = replace(
            question,
            targets=question.targets or plain.model.nodes,
            candidates=question.measurable(plain.model),
        )
        self._budget = budget
        self._layout = layout = _Layout(plain, merged, variants)
        responses = only_responses(merged, plain.model, self._question, budget)
        encode = partial(
            _Pairs, layout=layout, responses=responses, panel=panel_rules(merged, self._question)
        )
        self._pairs = AttractorPairs(
            merged, self._question, budget, encode, layout.selectors, layout.restated, responses
        )

    def find(self, measured: Collection[int]) -> TrapPair | None:
        """Ask once for a pair, among all variants together."""
        return self._pairs.all.find(measured)

    def source(self, candidates: Collection[int]) -> PairSource:
        """Find pairs as for one model: among fixed points first, and more by flipping their nodes."""
        return self._pairs.source(candidates)

    def can_spare(self, node: int, design: Collection[int]) -> bool:
        """Say whether no two trap spaces are opposite on this sensor alone."""
        return self._pairs.all.can_spare(node, design)

    def with_a_blind_pair(self, measured: Collection[int], *, alone: bool) -> VariantSet:
        """Ask again and again for a pair with a side in a variant that has had none."""
        left = everyone = (1 << len(self._layout.variants)) - 1
        while left and (blind := self._pairs.all.among(measured, left, alone=alone)):
            for space in blind.spaces:
                left &= ~(1 << self._layout.variant_of(space))
        return everyone & ~left

    def clashes(
        self, measured: Collection[int], variant: int, groups: Iterable[VariantSet]
    ) -> Iterator[bool]:
        """Ask once for each group."""
        return (self._pairs.all.clash(measured, 1 << variant, group) for group in groups)

    def without_attractor(self) -> VariantSet:
        """Ask once for an attractor of each variant."""
        layout, budget = self._layout, self._budget
        variables = SpaceVariables(TrapSpaces(layout.merged, self._question, budget), Encoding(budget))

        def has_none(number: int) -> bool:
            return variables.minimal(layout.selecting(number, variables.rails)) is None

        return as_bits(filter(has_none, range(len(layout.variants))))
