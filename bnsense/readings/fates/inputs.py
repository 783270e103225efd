"""The settings of the inputs under which each fate occurs."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from graphlib import CycleError, TopologicalSorter

from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.bitsets import as_bits
from bnsense.logic.solvers.formula import Formula, signed
from bnsense.network.fates import FateValues, Setting
from bnsense.proofs.trap_spaces.minimal import SpaceVariables
from bnsense.proofs.trap_spaces.projection import Projection
from bnsense.proofs.trap_spaces.snapshot_rules import Space
from bnsense.readings.fates.catalogue import having
from bnsense.readings.fates.cubes import Cube, irredundant, setting_of, widest

# Past this many cubes, the settings would not merge into a list that anyone reads.
_MOST_CUBES = 128


class InputsOfFates:
    """Finds the settings of the inputs under which a fate occurs, without listing them one by one."""

    def __init__(self, projection: Projection) -> None:
        self._projection, self._spaces = projection, projection.spaces
        self._circuit = projection.spaces.circuit
        self._targets = frozenset(self._circuit.numbers(projection.targets))
        self._variables = SpaceVariables(self._spaces, Encoding(self._spaces.budget))

    def of(self, fate: FateValues) -> tuple[tuple[Setting, ...], bool]:
        """Return settings under each of which the fate occurs, and whether it does under no others."""
        circuit, formula = self._circuit, self._variables.formula
        rails, is_new = self._variables.rails[circuit.size :], formula.fresh()
        assumptions = [is_new, *having(self._variables, self._projection, fate)]
        cubes: list[Cube] = []
        while (space := self._variables.minimal(assumptions)) is not None and len(cubes) < _MOST_CUBES:
            cubes.append(self._inputs_it_needs(space))
            formula.add([-is_new, *(rails[place][1 - value] for place, value in cubes[-1].items())])
        formula.add([-is_new])
        inputs, levels = circuit.model.inputs, circuit.input_levels
        return tuple(setting_of(cube, inputs, levels) for cube in self._merged(cubes)), space is None

    def _inputs_it_needs(self, space: Space) -> Cube:
        """Free each input whose effect dies out before it reaches a target.

        What is left is a trap space with the same targets, and under any setting it holds a minimal one. It
        surely holds a fixed point only if the nodes that were reached form no cycle. If there is a start,
        each node that needed a freed input to leave it is freed too, so that cells can still get to that
        space.
        """
        circuit, hulls = self._circuit, self._spaces.hulls
        inputs_behind = hulls.inputs_behind(space) if hulls else {}
        reached: set[int] = set()
        for name in self._inputs_that_may_be_freed(space):
            bits = circuit.numbers([name])
            set_off = [node for node, inputs in inputs_behind.items() if inputs & as_bits(bits)]
            wider, further = self._percolated(space, [*bits, *set_off], reached)
            if not self._targets.isdisjoint(further):
                continue
            if not (self._spaces.fixed_points and self._has_cycle(further)):
                space, reached = wider, further
        return {place: value for place, value in enumerate(space[circuit.size :]) if value is not None}

    def _inputs_that_may_be_freed(self, space: Space) -> Sequence[str]:
        """The space must still fit its condition. If the goal has a rule, no other attractor need count."""
        inputs, rules = self._circuit.model.inputs, self._spaces.rules
        if rules.snapshot.counts is not None:
            return ()
        for condition in rules.conditions.all:
            if rules.conditions.fits(condition, space):
                return [name for name in inputs if name not in condition.levels]
        return inputs

    def _percolated(
        self, space: Space, freed: Sequence[int], before: Iterable[int]
    ) -> tuple[Space, set[int]]:
        """Return the space with these bits free, and all names that may then behave otherwise."""
        values, reached, queue = list(space), {*before, *freed}, list(freed)
        for bit in freed:
            values[bit] = None
        for name in queue:
            if name in self._targets:
                break
            for node in self._circuit.regulated[name]:
                if node in reached:
                    continue
                rule = self._circuit.rules[node]
                if values[node] is None or self._spaces.value_on(values, rule) != values[node]:
                    values[node] = None
                    reached.add(node)
                    queue.append(node)
        self._spaces.budget.spend(len(queue))
        return tuple(values), reached

    def _has_cycle(self, names: Collection[int]) -> bool:
        successors = {
            name: [node for node in self._circuit.regulated[name] if node in names] for name in names
        }
        try:
            TopologicalSorter(successors).prepare()
        except CycleError:
            return True
        return False

    def _merged(self, cubes: list[Cube]) -> list[Cube]:
        """Return few and wide cubes for the same settings."""
        if len(cubes) < 2 and self._circuit.input_levels.are_boolean:
            return cubes
        formula = Formula(self._spaces.budget)
        bits = [formula.fresh() for _ in self._circuit.inputs]
        self._circuit.require_to_exist(bits, formula, first=self._circuit.size)

        def literals(cube: Cube) -> list[int]:
            return [signed(bits[place], value) for place, value in cube.items()]

        def outside(others: list[Cube]) -> int:
            switch = formula.fresh()
            for other in others:
                formula.add([-switch, *(-literal for literal in literals(other))])
            return switch

        def is_covered(cube: Cube, others: list[Cube]) -> bool:
            return not formula.solve([outside(others), *literals(cube)])

        does_not_occur = outside(cubes)
        wide: list[Cube] = []
        for cube in cubes:
            if not any(other.items() <= cube.items() for other in wide):
                wide.append(widest(cube, lambda each: not formula.solve([does_not_occur, *literals(each)])))
        return irredundant(wide, is_covered)
