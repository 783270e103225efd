"""Blind pairs among variants whose attractors have all been listed. No solver is needed for them.

Within one variant, all pairs are written down once, each by the nodes on which its spaces are opposite.
Across variants there would be too many. So the distinct spaces are the bits of integers, and one space is
compared with all others at once.

Logic sensors are judged together. So a space stands once for each way to pin the free nodes that they read,
and each sensor's reading is one more bit of that part.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property, reduce
from itertools import chain, combinations, product
from operator import or_

from bnsense.logic.solvers.bitsets import as_bits, members
from bnsense.logic.solvers.budget import Budget
from bnsense.network.circuit import Circuit, Term
from bnsense.network.problem import Question
from bnsense.network.results import WitnessKind
from bnsense.network.variants import Variants
from bnsense.proofs.blind_pair import PairSource
from bnsense.proofs.trap_spaces.ensembles import Listing
from bnsense.proofs.trap_spaces.minimal import Space
from bnsense.proofs.trap_spaces.space_pairs import TrapPair, pinned_by_sensors
from bnsense.search.goals import GOALS
from bnsense.search.goals.attractor import ShrinkingSource
from bnsense.search.goals.variants.pairs import VariantPair, VariantPairs, VariantSet

_Spaces = int
"""Some of the distinct spaces, as the bits of an integer."""


class ListedPairs(VariantPairs):
    """Reads every answer off the lists. `_spaces` and `_parts` stand side by side."""

    def __init__(
        self, circuit: Circuit, question: Question, variants: Variants, listing: Listing, budget: Budget
    ) -> None:
        self._circuit, self._variants, self._budget = circuit, variants, budget
        self._at_rest = not GOALS[question.goal].may_oscillate
        self._targets = [circuit.numbers([name]) for name in question.targets or circuit.model.nodes]
        self._target_bits = [bit for bits in self._targets for bit in bits]
        self._known = {*circuit.inputs, *range(len(circuit.names), len(circuit.names) + len(circuit.sensors))}
        self._spaces: list[Space] = []
        self._parts: list[Space] = []
        places: dict[Space, range] = {}
        for space in dict.fromkeys(chain.from_iterable(listing)):
            self._parts += _parts_of(space, circuit, budget)
            places[space] = range(len(self._spaces), len(self._parts))
            self._spaces += [space] * len(places[space])
        self._of_variant = [[place for space in own for place in places[space]] for own in listing]
        self._variants_of: list[VariantSet] = [0] * len(self._spaces)
        for number, own in enumerate(self._of_variant):
            for place in own:
                self._variants_of[place] |= 1 << number
        self._rivals: dict[tuple[tuple[int, ...], Space], VariantSet] = {}

    def find(self, measured: Collection[int]) -> TrapPair | None:
        """Return a pair within one variant that is opposite on fewest nodes, or else one across variants."""
        for first, second, variants in self._within(measured):
            return self._pair(first, second, variants, variants)
        for first, others in self._across(measured):
            second = next(members(others))
            return self._pair(first, second, self._variants_of[first], self._variants_of[second])
        return None

    def source(self, candidates: Collection[int]) -> PairSource:
        """Find one pair at a time, and shrink it."""
        return ShrinkingSource(self.find, candidates, self._budget)

    def with_a_blind_pair(self, measured: Collection[int], *, alone: bool) -> VariantSet:
        """Go through all blind pairs."""
        found = reduce(or_, (variants for _, _, variants in self._within(measured)), 0)
        return reduce(
            or_, (self._variants_of[first] for first, _ in (() if alone else self._across(measured))), found
        )

    def clashes(
        self, measured: Collection[int], variant: int, groups: Iterable[VariantSet]
    ) -> Iterator[bool]:
        """Find all variants that clash with this one, once for all spaces that look the same."""
        read, rivals = tuple(sorted(self._known.union(measured))), 0
        for place in self._of_variant[variant]:
            key = read, self._looks(place, read)
            if key not in self._rivals:
                others = self._reading_like(place, read) & ~self._having(
                    self._spaces[place], self._target_bits
                )
                self._budget.spend(others.bit_count())
                self._rivals[key] = reduce(or_, map(self._variants_of.__getitem__, members(others)), 0)
            rivals |= self._rivals[key]
        return (bool(rivals & group) for group in groups)

    def without_attractor(self) -> VariantSet:
        """Return the variants whose lists are empty."""
        return as_bits(number for number, own in enumerate(self._of_variant) if not own)

    def _within(self, measured: Collection[int]) -> Iterator[tuple[int, int, VariantSet]]:
        read = as_bits(self._known.union(measured))
        self._budget.spend(len(self._own_pairs) // 8)
        return (pair for opposite, pair in self._own_pairs if not opposite & read)

    @cached_property
    def _own_pairs(self) -> list[tuple[int, tuple[int, int, VariantSet]]]:
        """For each set of opposite nodes: one pair, and all variants that have such a pair.

        The pair belongs to the first of those variants.
        """
        fixed = [
            [as_bits(bit for bit, own in enumerate(part) if own == value) for value in (0, 1)]
            for part in self._parts
        ]
        fates = [tuple(map(space.__getitem__, self._target_bits)) for space in self._spaces]
        pairs: dict[int, tuple[int, int, VariantSet]] = {}
        for number, own in enumerate(self._of_variant):
            self._budget.check_time()
            by_setting = defaultdict(list)
            for place in own:
                by_setting[self._spaces[place][self._circuit.size :]].append(place)
            for first, second in (pair for alike in by_setting.values() for pair in combinations(alike, 2)):
                if fates[first] != fates[second]:
                    opposite = (fixed[first][0] & fixed[second][1]) | (fixed[first][1] & fixed[second][0])
                    one, other, variants = pairs.get(opposite, (first, second, 0))
                    pairs[opposite] = one, other, variants | (1 << number)
        return sorted(pairs.items(), key=lambda item: item[0].bit_count())

    def _across(self, measured: Collection[int]) -> Iterator[tuple[int, _Spaces]]:
        """If the variant is hidden, yield each space with those that read the same and must not."""
        if self._variants.mode != "hidden":
            return
        read = sorted(self._known.union(measured))
        known: dict[Space, _Spaces] = {}
        for place, space in enumerate(self._spaces):
            if (key := self._looks(place, read)) not in known:
                self._budget.spend(len(key))
                known[key] = self._reading_like(place, read) & self._fixed_apart_from(space)
            if known[key]:
                yield place, known[key]

    @cached_property
    def _with_value(self) -> list[dict[int | None, _Spaces]]:
        return _by_value(self._spaces)

    @cached_property
    def _read_as(self) -> list[dict[int | None, _Spaces]]:
        return _by_value(self._parts)

    def _looks(self, place: int, read: Iterable[int]) -> Space:
        part, space = self._parts[place], self._spaces[place]
        return (*map(part.__getitem__, read), *map(space.__getitem__, self._target_bits))

    def _reading_like(self, place: int, read: Iterable[int]) -> _Spaces:
        part = self._parts[place]
        opposite = (self._read_as[bit][1 - value] for bit in read if (value := part[bit]) is not None)
        return ((1 << len(self._parts)) - 1) & ~reduce(or_, opposite, 0)

    def _having(self, space: Space, bits: Iterable[int]) -> _Spaces:
        return reduce(int.__and__, (self._with_value[bit][space[bit]] for bit in bits), -1)

    def _fixed_apart_from(self, space: Space) -> _Spaces:
        apart = 0
        for bits in self._targets:
            if all(space[bit] is not None for bit in bits):
                oscillating = reduce(or_, (self._with_value[bit][None] for bit in bits))
                apart |= ~(self._having(space, bits) | oscillating)
        return apart

    def _pair(self, first: int, second: int, of_first: VariantSet, of_second: VariantSet) -> VariantPair:
        space, other = self._spaces[first], self._spaces[second]
        changes = {bit: value for bit, value in enumerate(other) if value != space[bit]}
        values = zip(self._circuit.nodes, self._parts[first], self._parts[second])
        opposite = frozenset(node for node, own, theirs in values if {own, theirs} == {0, 1})
        inputs = tuple(bit for bit in self._circuit.inputs if space[bit])
        one, another = (self._variants.members[next(members(own))].name for own in (of_first, of_second))
        kind: WitnessKind = "loop" if self._at_rest else "traps"
        return VariantPair(kind, (), (), (inputs,), opposite, None, space, changes, (one, another))


def _parts_of(space: Space, circuit: Circuit, budget: Budget) -> Iterator[Space]:
    """Pin the free nodes that logic sensors read in every way, and add what each sensor then reads."""
    free = [bit for bit in pinned_by_sensors(circuit) if space[bit] is None]
    for values in product((0, 1), repeat=len(free)):
        budget.check_time()
        part = list(space)
        for bit, value in zip(free, values):
            part[bit] = value
        if not any(part[bit] == 1 and part[bit - 1] == 0 for bit in circuit.upper_bits):
            yield (*part, *(_reading(sensor, part) for sensor in circuit.sensors))


def _reading(sensor: Term, part: Sequence[int | None]) -> int | None:
    values = [value for name in sensor[1] if (value := part[name]) is not None]
    return sensor[0].evaluate(values) if len(values) == len(sensor[1]) else None


def _by_value(spaces: Sequence[Space]) -> list[dict[int | None, _Spaces]]:
    """For each bit, the spaces in which it is 0, 1 and free."""
    return [
        {value: int("".join("01"[own == value] for own in column), 2) for value in (0, 1, None)}
        for column in zip(*reversed(spaces))
    ]
