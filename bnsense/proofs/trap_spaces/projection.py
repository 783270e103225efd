"""The part of a minimal trap space that a table of cells is about: its columns, and the targets."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain

from bnsense.logic.encoding import Encoding
from bnsense.network.fates import FateValue, FateValues, fate_value, range_in
from bnsense.network.goals import GoalName
from bnsense.network.model import Levels, range_of
from bnsense.proofs.trap_spaces.minimal import (
    SpaceVariables,
    TrapSpaces,
    distinct_spaces,
    other_than,
    term_of,
)
from bnsense.proofs.trap_spaces.snapshot_rules import Space

Shared = tuple[Space | None, ...]
"""For each target, its bits in all of some spaces, or None if those disagree."""


class Projection:
    """A view of trap spaces through a table's columns and the targets.

    `terms` has the bits of the known `inputs`, then of the `names` that are read, and of the `targets`.

    If the spaces are `listed`, they are those of all variants, and no solver must be asked about the circuit.
    """

    listed: Sequence[Space] | None = None

    def __init__(
        self,
        spaces: TrapSpaces,
        goal: GoalName,
        targets: Sequence[str],
        inputs: Sequence[str],
        names: Sequence[str],
    ) -> None:
        self.spaces, self.goal, self.targets, circuit = spaces, goal, targets, spaces.circuit
        self.inputs, self.names, self.columns = inputs, names, (*inputs, *names)
        sensors = {
            name: circuit.sensors[bits.start : bits.stop]
            for name, bits in zip(circuit.sensor_names, circuit.sensor_levels.spans)
        }
        groups = [
            sensors.get(name) or list(map(term_of, circuit.numbers([name])))
            for name in (*self.columns, *self.targets)
        ]
        self.terms, self.levels = list(chain.from_iterable(groups)), Levels(map(len, groups))
        highest = self.levels.highest
        self.input_levels = Levels(highest[: len(inputs)])
        self.name_levels = Levels(highest[len(inputs) : len(self.columns)])
        self.target_levels = Levels(highest[len(self.columns) :])
        first_read, first_target = sum(highest[: len(inputs)]), sum(highest[: len(self.columns)])
        self.input_bits, self.name_bits = slice(first_read), slice(first_read, first_target)
        self.target_bits = slice(first_target, None)

        readers: Counter[int] = Counter()
        for column in groups[: len(self.columns)]:
            readers.update(circuit.whole(bit for _, bits in column for bit in bits))
        self.shared_nodes = [bit for bit, count in readers.items() if count > 1 and bit < circuit.size]
        """Those that several columns read. Where one is free, the columns' values depend on one another."""

    def through(self, inputs: Sequence[str], names: Sequence[str], targets: Sequence[str] = ()) -> Projection:
        """Return a view of the same spaces through other columns, and perhaps through fewer targets."""
        return Projection(self.spaces, self.goal, targets or self.targets, inputs, names)

    def in_a_formula(self, formula: Encoding | None = None, *, jointly: bool = True) -> ProjectedSpace:
        """Encode one attractor. If the columns are read `jointly`, all are of one state in it."""
        assert self.listed is None
        variables = SpaceVariables(self.spaces, formula or Encoding(self.spaces.budget))
        return ProjectedSpace(self, variables, jointly=jointly)

    def distinct_values(self) -> Iterator[Space]:
        """Yield the terms' values in each attractor, and never the same twice."""
        if self.listed is None:
            yield from (values for values, _ in distinct_spaces(self.spaces, self.terms))
            return
        self.spaces.budget.check_time()
        seen: set[Space] = set()
        for values in map(self.of, self.listed):
            self.spaces.budget.check_time()
            if values not in seen:
                seen.add(values)
                yield values

    def of(self, space: Space, read_in: Space | None = None) -> Space:
        """Return the terms' values. The columns may be `read_in` a part of the space."""
        value_on, first_target = self.spaces.value_on, self.target_bits.start
        columns = [value_on(read_in or space, term) for term in self.terms[:first_target]]
        return (*columns, *(value_on(space, term) for term in self.terms[first_target:]))

    def fate_in(self, values: Space) -> Shared:
        """Return the bits of each target, out of the values of all terms."""
        return tuple(map(tuple, self.target_levels.split(values[self.target_bits])))

    def fate_of(self, values: Space) -> FateValues:
        """Return the value of each target as a fate shows it, out of the values of all terms."""
        return tuple(self.named(self.fate_in(values)).values())

    def bits_of(self, fate: FateValues) -> Space:
        """Return the bits of the targets in a fate, with None for each that is free."""
        bits: list[int | None] = []
        for value, highest in zip(fate, self.target_levels.highest):
            lowest, top = range_in(value, highest)
            bits += [1] * lowest + [None] * (top - lowest) + [0] * (highest - top)
        return tuple(bits)

    def named(self, shared: Shared) -> dict[str, FateValue]:
        """Map each target to its value as a fate shows it, or to None if it is left open."""
        values = (None if bits is None else fate_value(range_of(bits)) for bits in shared)
        return dict(zip(self.targets, values))


def in_common(one: Shared, other: Shared) -> Shared:
    """Keep the targets on which two fates agree, and put None for the others."""
    return tuple(bits if bits == others else None for bits, others in zip(one, other))


class ProjectedSpace:
    """One space in a formula, with the `rails` of each term of a projection."""

    def __init__(self, projection: Projection, variables: SpaceVariables, *, jointly: bool) -> None:
        self._projection, self.variables = projection, variables
        self.formula = formula = variables.formula
        self._part = self.variables.pinned(projection.shared_nodes if jointly else ())
        columns, targets = (
            projection.terms[: projection.target_bits.start],
            projection.terms[projection.target_bits],
        )
        self.rails = [self.variables.rails_of(term, self._part) for term in columns]
        rails = list(map(self.variables.rails_of, targets))
        self.rails += rails
        # For each bit of each target, and each value, a literal which says that the bit has another.
        self._leaves = [
            [{value: formula.some(other_than(rails[bit], value)) for value in (0, 1, None)} for bit in bits]
            for bits in projection.target_levels.spans
            if targets
        ]
        self._is_new = formula.some(literal for leaves in chain(*self._leaves) for literal in leaves.values())

    def find(self, assumptions: Sequence[int]) -> Space | None:
        """Return the terms' values in some attractor that meets the assumptions."""
        space = self.variables.minimal(assumptions)
        return space and self._projection.of(space, self.variables.space(self._part))

    def another_fate(self, fate: Space) -> list[int]:
        """Return a clause which says that the terms of the targets do not all have these values."""
        return list(chain.from_iterable(map(other_than, self.rails[self._projection.target_bits], fate)))

    def departs_from(self, shared: Shared) -> list[int]:
        """Return assumptions which say that the space has another value on one of these targets."""
        assumptions = [self._is_new]
        for target, bits in zip(self._leaves, shared):
            for place, leaves in enumerate(target):
                assumptions += [
                    -literal for value, literal in leaves.items() if not bits or value != bits[place]
                ]
        return assumptions
