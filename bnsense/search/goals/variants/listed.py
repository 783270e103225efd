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
from typing import NamedTuple, cast

from bnsense.logic.solvers.bitsets import as_bits, in_more_than, members
from bnsense.logic.solvers.budget import Budget
from bnsense.network.circuit import Circuit, Term
from bnsense.network.problem import Question
from bnsense.network.results import WitnessKind
from bnsense.network.variants import Variants
from bnsense.proofs.blind_pair import PairSource
from bnsense.proofs.trap_spaces.attractor_pairs import ShrinkingSource
from bnsense.proofs.trap_spaces.ensembles import Listing
from bnsense.proofs.trap_spaces.panel_rules import PanelRules, panel_rules
from bnsense.proofs.trap_spaces.snapshot_rules import SnapshotRules, Space, SpaceIndex, SpaceSet, index_of
from bnsense.proofs.trap_spaces.space_pairs import TrapPair, pinned_by_sensors
from bnsense.proofs.trap_spaces.treatments.listed import ResponseRules, outcomes_of, with_responses_spelt
from bnsense.search.goals.variants.pairs import VariantPair, VariantPairs, VariantSet


class _Rivals(NamedTuple):
    """The places of two spaces, and the variants that have a pair which is opposite on the same nodes."""

    first: int
    second: int
    variants: VariantSet


class ListedPairs(VariantPairs):
    """Reads every answer off the lists. `_spaces` and `_parts` stand side by side."""

    def __init__(
        self, circuit: Circuit, question: Question, variants: Variants, listing: Listing, budget: Budget
    ) -> None:
        self._circuit, self._variants, self._budget = circuit, variants, budget
        self._rules = SnapshotRules(circuit.model, question)
        if question.treatments:
            listing, width = with_responses_spelt(listing, outcomes_of(listing, circuit, question, budget))
            self._rules = ResponseRules(circuit, question, width)
        sensor_readings = range(len(circuit.names), len(circuit.names) + len(circuit.sensors))
        self._sensor_readings, self._known = sensor_readings, {*circuit.inputs, *sensor_readings}
        self._panel = panel_rules(circuit, question)
        self._spaces: list[Space] = []
        self._parts: list[Space] = []
        places: dict[Space, range] = {}
        for space in dict.fromkeys(chain.from_iterable(listing)):
            self._parts += _parts_of(space[: len(circuit.names)], circuit, budget)
            places[space] = range(len(self._spaces), len(self._parts))
            self._spaces += [space] * len(places[space])
        self._of_variant = [[place for space in spaces for place in places[space]] for spaces in listing]
        self._variants_of: list[VariantSet] = [0] * len(self._spaces)
        for number, variant_places in enumerate(self._of_variant):
            for place in variant_places:
                self._variants_of[place] |= 1 << number
        self._clashing: dict[tuple[tuple[int, ...], Space], VariantSet] = {}

    def find(self, measured: Collection[int]) -> TrapPair | None:
        """Return a pair within one variant that is opposite on fewest nodes, or else one across variants."""
        for first, second, variants in self._blind_within(measured):
            return self._pair(first, second, variants, variants, measured)
        for first, others in self._blind_across(measured):
            second = next(members(others))
            return self._pair(first, second, self._variants_of[first], self._variants_of[second], measured)
        return None

    def source(self, candidates: Collection[int]) -> PairSource:
        """Find one pair at a time, and shrink it."""
        return ShrinkingSource(self.find, candidates, self._budget)

    def with_a_blind_pair(self, measured: Collection[int], *, alone: bool) -> VariantSet:
        """Go through all blind pairs."""
        found = 0
        for rivals in self._blind_within(measured):
            found |= rivals.variants
        if not alone:
            for first, _ in self._blind_across(measured):
                found |= self._variants_of[first]
        return found

    def clashes(
        self, measured: Collection[int], variant: int, groups: Iterable[VariantSet]
    ) -> Iterator[bool]:
        """Find all variants that clash with this one, once for all spaces that look the same."""
        read = tuple(sorted(self._known.union(measured)))
        clashing = 0
        for place in self._of_variant[variant]:
            key = read, self._readings_and_fate(place, read)
            if key not in self._clashing:
                rivals = self._rules.rivals(self._spaces[place], self._space_index)
                blind = self._reading_like(place, read) & rivals
                self._budget.spend(blind.bit_count())
                self._clashing[key] = reduce(or_, map(self._variants_of.__getitem__, members(blind)), 0)
            clashing |= self._clashing[key]
        return (bool(clashing & group) for group in groups)

    def without_attractor(self) -> VariantSet:
        """Return the variants whose lists are empty."""
        return as_bits(number for number, places in enumerate(self._of_variant) if not places)

    def _blind_within(self, measured: Collection[int]) -> Iterator[_Rivals]:
        read = as_bits(self._known.union(measured))
        self._budget.spend(len(self._rivals_within) // 8)
        if self._panel is None:
            return (rivals for opposite, rivals in self._rivals_within if not opposite & read)
        lacking = self._lacking(measured)
        worth_adding = -1 if lacking is None else as_bits(lacking)
        return (
            rivals
            for opposite, rivals in self._rivals_within
            if opposite & worth_adding and self._may_all_fail(opposite & read, self._panel)
        )

    def _lacking(self, measured: Collection[int]) -> list[int] | None:
        """For a best effort, return the bits of the candidates that are not measured."""
        if self._panel is None or self._panel.candidates is None:
            return None
        return sorted(self._panel.candidates.difference(measured))

    def _may_all_fail(self, bits: int, panel: PanelRules) -> bool:
        """Say whether these bits of nodes and of the sensors' readings belong to few enough markers."""
        nodes = (bit for bit in members(bits) if bit < self._circuit.size)
        sensed = [bool(bits >> bit & 1) for bit in self._sensor_readings]
        return panel.count(nodes) + panel.count_sensors(sensed) <= panel.spare

    @cached_property
    def _rivals_within(self) -> list[tuple[int, _Rivals]]:
        """For each set of opposite nodes: one pair, and all variants that have such a pair.

        The pair belongs to the first of those variants.
        """
        off = [_bits_with(0, part) for part in self._parts]
        on = [_bits_with(1, part) for part in self._parts]
        fates = list(map(self._rules.fate_of, self._spaces))
        first_pair: dict[int, tuple[int, int]] = {}
        variants: dict[int, VariantSet] = defaultdict(int)
        for number, places in enumerate(self._of_variant):
            self._budget.check_time()
            for first, second in self._under_the_same_inputs(places):
                if self._rules.are_rivals(fates[first], fates[second]):
                    opposite = (off[first] & on[second]) | (on[first] & off[second])
                    first_pair.setdefault(opposite, (first, second))
                    variants[opposite] |= 1 << number
        fewest_first = sorted(first_pair, key=int.bit_count)
        return [(opposite, _Rivals(*first_pair[opposite], variants[opposite])) for opposite in fewest_first]

    def _under_the_same_inputs(self, places: Iterable[int]) -> Iterator[tuple[int, int]]:
        by_setting = defaultdict(list)
        for place in places:
            by_setting[self._spaces[place][self._circuit.size : len(self._circuit.names)]].append(place)
        return chain.from_iterable(combinations(alike, 2) for alike in by_setting.values())

    def _blind_across(self, measured: Collection[int]) -> Iterator[tuple[int, SpaceSet]]:
        """If the variant is hidden, yield each space with those that read the same and must not."""
        if self._variants.mode != "hidden":
            return
        read = sorted(self._known.union(measured))
        lacking = self._lacking(measured)
        blind: dict[Space, SpaceSet] = {}
        for place, space in enumerate(self._spaces):
            key = self._readings_and_fate(place, [*read, *(lacking or ())])
            if key not in blind:
                self._budget.spend(len(key))
                rivals = self._rules.rivals_across_variants(space, self._space_index)
                if lacking is not None:
                    rivals &= self._opposite_to(place, lacking)
                blind[key] = self._reading_like(place, read) & rivals
            if blind[key]:
                yield place, blind[key]

    @cached_property
    def _space_index(self) -> SpaceIndex:
        return index_of(self._spaces)

    @cached_property
    def _part_index(self) -> SpaceIndex:
        return index_of(self._parts)

    def _readings_and_fate(self, place: int, read: Iterable[int]) -> Space:
        return (*map(self._parts[place].__getitem__, read), *self._rules.fate_of(self._spaces[place]))

    def _reading_like(self, place: int, read: Collection[int]) -> SpaceSet:
        """Return the parts under the same inputs that are opposite to this one on too few markers."""
        circuit, everything = self._circuit, self._part_index.everything
        if self._panel is None:
            return everything & ~self._opposite_to(place, read)
        nodes = [span for span in circuit.node_levels.spans if span.start in read]
        markers = [*nodes, *circuit.sensor_levels.split(self._sensor_readings)]
        too_far = in_more_than((self._opposite_to(place, bits) for bits in markers), self._panel.spare)[-1]
        return everything & ~too_far & ~self._opposite_to(place, circuit.inputs)

    def _opposite_to(self, place: int, bits: Iterable[int]) -> SpaceSet:
        """Return the parts that are opposite to this one on any of these bits."""
        part, index = self._parts[place], self._part_index
        opposite = 0
        for bit in bits:
            value = part[bit]
            if value is not None:
                opposite |= index.with_value[bit][1 - value]
        return opposite

    def _pair(
        self, first: int, second: int, of_first: VariantSet, of_second: VariantSet, measured: Collection[int]
    ) -> VariantPair:
        space, other = self._spaces[first], self._spaces[second]
        changes = {bit: value for bit, value in enumerate(other) if value != space[bit]}
        values = zip(self._circuit.nodes, self._parts[first], self._parts[second])
        opposite = frozenset(node for node, *both in values if set(both) == {0, 1})
        inputs = tuple(bit for bit in self._circuit.inputs if space[bit])
        sides = self._name_of_the_first(of_first), self._name_of_the_first(of_second)
        kind: WitnessKind = "loop" if self._rules.snapshot.at_rest else "traps"
        pair = VariantPair(kind, (), (), (inputs,), opposite, None, space, changes, sides)
        if self._panel is None:
            return pair
        sensed = [
            {self._parts[first][bit], self._parts[second][bit]} == {0, 1} for bit in self._sensor_readings
        ]
        return pair.against(measured, self._panel, self._panel.count_sensors(sensed))

    def _name_of_the_first(self, variants: VariantSet) -> str:
        return self._variants.members[next(members(variants))].name


def _bits_with(value: int, part: Space) -> int:
    return as_bits(bit for bit, found in enumerate(part) if found == value)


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
    shape, names = sensor
    values = [part[name] for name in names]
    if None in values:
        return None
    return shape.evaluate(cast(list[int], values))
