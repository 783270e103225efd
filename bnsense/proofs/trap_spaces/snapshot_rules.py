"""Apply the definition of a snapshot to one model: to spaces at hand, to many at once, and in a formula.

Two attractors are rivals if the readings must tell them apart, should they have the same known inputs. Within
one variant, they are rivals if their fates differ and that difference matters. If the variant is hidden, two
of different variants are rivals only if, besides, some target is fixed in both at different levels. A target
that oscillates in one variant need not be told from one that is fixed in another.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, reduce
from itertools import chain
from operator import and_, or_
from typing import NamedTuple

from bnsense.logic.encoding import Encoding
from bnsense.logic.gates import Builder, Shape, variable
from bnsense.network.model import Model
from bnsense.network.problem import Question
from bnsense.network.snapshot import AttractorBits, BitInSpace, BitsInSpace
from bnsense.proofs.trap_spaces.condition_bits import ConditionBits

Space = tuple[int | None, ...]
"""A value for each node and input. None is free."""
Rails = tuple[int, int]
"""The literals "may be 0" and "may be 1"."""
SpaceSet = int
"""Some spaces of a list, as the bits of an integer."""


class SpaceIndex(NamedTuple):
    """A list of spaces, turned so that one space can be compared with all of them at once."""

    everything: SpaceSet
    with_value: Sequence[Mapping[int | None, SpaceSet]]
    """For each bit, the spaces in which it is 0, 1 and free."""

    def agreeing(self, space: Space, bits: Iterable[int]) -> SpaceSet:
        """Return the spaces that have the same values on these bits."""
        return reduce(and_, (self.with_value[bit][space[bit]] for bit in bits), self.everything)


def index_of(spaces: Sequence[Space]) -> SpaceIndex:
    """Turn a list of spaces, so that bit k of each integer stands for space k."""

    def those_with(value: int | None, column: Space) -> SpaceSet:
        return int("".join("01"[found == value] for found in column), 2)

    columns = zip(*reversed(spaces))
    with_value = [{value: those_with(value, column) for value in (0, 1, None)} for column in columns]
    return SpaceIndex((1 << len(spaces)) - 1, with_value)


class SnapshotRules:
    """Says which spaces of a model count, and which are rivals. Bits have the numbers of its circuit."""

    def __init__(self, model: Model, question: Question) -> None:
        self._model = model
        self.snapshot = question.snapshot
        self.noun = question.definition.words.noun
        helpers = set(model.helpers)
        self._nodes = [node for node in model.nodes if node not in helpers]
        self._names = (*model.rules, *model.bits(model.inputs))
        number = {name: place for place, name in enumerate(self._names)}
        self.conditions = ConditionBits(model, question.conditions, number)
        self.targets = question.targets or tuple(self._nodes)
        self._bits_of_targets = [[number[bit] for bit in model.bits([name])] for name in self.targets]
        self.fate_bits = list(chain.from_iterable(self._bits_of_targets))

    # Spaces at hand.

    def counts(self, space: Space) -> bool:
        """Say whether the goal's own rule lets an attractor count, which is at rest already if it must be."""
        return self._counts is None or bool(self._counts.evaluate(_rail_values(space)))

    def fate_of(self, space: Space) -> Space:
        """Return all of a space that decides which others are its rivals."""
        return tuple(map(space.__getitem__, self.fate_bits))

    def are_rivals(self, fate: Space, other: Space) -> bool:
        """Say whether two attractors of one variant, with these fates, must be told apart."""
        if fate == other:
            return False
        return self._matters is None or bool(self._matters.evaluate(_rail_values([*fate, *other])))

    # Many spaces at once.

    def rivals(self, space: Space, index: SpaceIndex) -> SpaceSet:
        """Return the spaces that would be rivals of this one within one variant."""
        differing = index.everything & ~index.agreeing(space, self.fate_bits)
        if self._matters is None:
            return differing
        rails = [index.everything * value for value in _rail_values(self.fate_of(space))]
        for bit in self.fate_bits:
            having = index.with_value[bit]
            rails += [having[0] | having[None], having[1] | having[None]]
        return differing & self._matters.evaluate(rails, index.everything)

    def rivals_across_variants(self, space: Space, index: SpaceIndex) -> SpaceSet:
        """Return the spaces that would be rivals of this one in another variant, which is hidden."""
        fixed_apart = 0
        for bits in self._bits_of_targets:
            if all(space[bit] is not None for bit in bits):
                oscillating = reduce(or_, (index.with_value[bit][None] for bit in bits))
                fixed_apart |= ~(index.agreeing(space, bits) | oscillating)
        return fixed_apart & self.rivals(space, index)

    # Spaces in a formula.

    def require_to_count(self, formula: Encoding, rails: Sequence[Rails]) -> None:
        """Say that a space fits some condition, and that the goal's own rule lets it count."""
        if self.conditions.all:
            formula.add([self.conditions.shared_by(formula, [rails])])
        if self._counts is not None:
            formula.add([formula.embed(self._counts, chain.from_iterable(rails))])

    def require_rivals(
        self, formula: Encoding, first: Sequence[Rails], second: Sequence[Rails], order: Iterable[int] | None
    ) -> None:
        """Say that two spaces would be rivals within one variant.

        The bits of the fate may be encoded in another `order`. That only decides which pair is found first.
        """
        rail_pairs = (pair for bit in order or self.fate_bits for pair in zip(first[bit], second[bit]))
        formula.add([formula.differ(*pair) for pair in rail_pairs])
        if self._matters is not None:
            rails = (rail for space in (first, second) for bit in self.fate_bits for rail in space[bit])
            formula.add([formula.embed(self._matters, rails)])

    def ways_to_be_rivals_across_variants(
        self, formula: Encoding, first: Sequence[Rails], second: Sequence[Rails], opposite: Sequence[int]
    ) -> list[int]:
        """Return assumptions, any of which makes rivals stay so if they are of two variants.

        `opposite` has a literal for each bit, which says that it is 0 in one space and 1 in the other.
        """
        ways = []
        for bits in self._bits_of_targets:
            is_fixed_apart = formula.some(opposite[bit] for bit in bits)
            for space in (first, second):
                for may_be_0, may_be_1 in (space[bit] for bit in bits):
                    formula.add([-is_fixed_apart, -may_be_0, -may_be_1])
            ways.append(is_fixed_apart)
        return ways

    # The definition's rules, as gates.

    @cached_property
    def _counts(self) -> Shape | None:
        """It reads both rails of each bit of a space."""
        if self.snapshot.counts is None:
            return None
        model, gates = self._model, Builder(2 * len(self._names))
        bits = _as_variables(self._names)
        parts = (self._nodes, model.inputs, self.targets)
        nodes, inputs, fate = ({bit: bits[bit] for bit in model.bits(names)} for names in parts)
        return gates.pruned(self.snapshot.counts(gates, AttractorBits(nodes, inputs, fate)))

    @cached_property
    def _matters(self) -> Shape | None:
        """It reads both rails of each bit of one fate, and then of the other. Either may come first."""
        rule = self.snapshot.difference_matters
        if rule is None:
            return None
        names = self._model.bits(self.targets)
        gates = Builder(4 * len(names))
        first, second = _as_variables(names), _as_variables(names, start=2 * len(names))
        return gates.pruned(gates.either(rule(gates, first, second), rule(gates, second, first)))


def _as_variables(names: Sequence[str], start: int = 0) -> BitsInSpace:
    """Give each of these bits two variables, for its two rails."""
    places = range(start, start + 2 * len(names), 2)
    return {name: BitInSpace(variable(place), variable(place + 1)) for name, place in zip(names, places)}


def _rail_values(values: Iterable[int | None]) -> list[int]:
    """Say of each of these whether it may be 0, and then whether it may be 1."""
    return [int(value != ruled_out) for value in values for ruled_out in (1, 0)]
