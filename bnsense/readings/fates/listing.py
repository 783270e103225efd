"""A model's fates, with the inputs under which each occurs and the readings that mean it."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import islice

from bnsense.errors import Warn, located
from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.budget import OutOfTimeError
from bnsense.logic.solvers.formula import Formula, signed
from bnsense.network.results import Setting, Fates, FateValues
from bnsense.proofs.trap_spaces.minimal import SpaceVariables
from bnsense.proofs.trap_spaces.projection import Projection
from bnsense.proofs.trap_spaces.snapshot_rules import Space
from bnsense.readings.fates.across_variants import occurrences_in_variants
from bnsense.readings.fates.catalogue import distinct_fates, having
from bnsense.readings.fates.key import (
    Cube,
    setting_of,
    inputs_that_matter,
    inputs_without_fixed_point,
    irredundant,
    readings_of,
    widest,
)
from bnsense.readings.fates.names import FateNames
from bnsense.search.compiled import CompiledProblem

NO_READINGS = "the sensors do not tell these fates apart, so no readings are given"
_MOST_ROWS_FOR_A_FATE = 64
# Past this many cubes, the settings would not merge into a list that anyone reads.
_MOST_CUBES = 128


def listed_fates(compiled: CompiledProblem, limit: int, warn: Warn, *, with_inputs: bool = True) -> Fates:
    """List the fates. If time runs out, those that were found may lack their inputs or readings."""
    problem = compiled.problem
    names, projection = FateNames(compiled), compiled.projection()
    found: list[FateValues] = []
    is_complete = False
    with suppress(OutOfTimeError):
        if names.fates is None:
            # One more than the limit shows that there are more.
            for values in islice(distinct_fates(projection), limit + 1):
                found.append(values)
        else:
            found += names.fates
        is_complete = len(found) <= limit
    fates = {values: names.fate(values) for values in names.in_order(found)[:limit]}
    with suppress(OutOfTimeError):
        if with_inputs:
            occurrences = _Occurrences(projection)
            for values, fate in fates.items():
                inputs, are_all = occurrences.of(values)
                fates[values] = replace(fate, inputs=inputs, inputs_complete=are_all)
        if variants := problem.question.variants:
            occurs_in = occurrences_in_variants(compiled, variants)
            for values in fates:
                fates[values] = replace(fates[values], variants=occurs_in(values))
        elif problem.sensors or problem.is_design:
            without_fixed_point = inputs_without_fixed_point(projection.spaces)
            needed = inputs_that_matter(projection.spaces, without_fixed_point)
            read = projection.through(needed, [sensor.name for sensor in problem.sensors])
            key = readings_of(read, fates, _MOST_ROWS_FOR_A_FATE, without_fixed_point)
            if key is None:
                warn(located(NO_READINGS, problem.model.path))
            fates |= {values: replace(fates[values], readings=rows) for values, rows in (key or {}).items()}
    return Fates(projection.goal, tuple(fates.values()), is_complete, compiled.budget.stopped)


class _Occurrences:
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
        surely holds a fixed point only if the nodes that were reached form no cycle. If a rule says which
        attractors count, that one may not, so no input is freed.
        """
        circuit = self._circuit
        reached: set[int] = set()
        if self._spaces.rules.snapshot.counts is None:
            may_be_freed = circuit.model.inputs
        else:
            may_be_freed = ()
        for name in may_be_freed:
            wider, further = self._percolated(space, circuit.numbers([name]), reached)
            if not self._targets.isdisjoint(further):
                continue
            if not (self._spaces.fixed_points and self._has_cycle(further)):
                space, reached = wider, further
        return {place: value for place, value in enumerate(space[circuit.size :]) if value is not None}

    def _percolated(
        self, space: Space, inputs: Sequence[int], before: Iterable[int]
    ) -> tuple[Space, set[int]]:
        """Return the space with these inputs free, and all names that may then behave otherwise."""
        values, reached, queue = list(space), {*before, *inputs}, list(inputs)
        for bit in inputs:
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
