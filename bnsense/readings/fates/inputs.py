"""The settings of the inputs under which each fate occurs."""

from __future__ import annotations

from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.formula import Formula, signed
from bnsense.network.fates import FateValues, Setting
from bnsense.proofs.trap_spaces.minimal import SpaceVariables
from bnsense.proofs.trap_spaces.projection import Projection
from bnsense.readings.fates.catalogue import having
from bnsense.readings.fates.cubes import Cube, irredundant, setting_of, widest
from bnsense.readings.fates.inputs_behind import InputsBehind

# Past this many cubes, the settings would not merge into a list that anyone reads.
_MOST_CUBES = 128


class InputsOfFates:
    """Finds the settings of the inputs under which a fate occurs, without listing them one by one."""

    def __init__(self, projection: Projection) -> None:
        self._projection, self._spaces = projection, projection.spaces
        self._circuit = projection.spaces.circuit
        self._causes = InputsBehind(self._spaces, self._circuit.numbers(projection.targets))
        self._variables = SpaceVariables(self._spaces, Encoding(self._spaces.budget))

    def of(self, fate: FateValues) -> tuple[tuple[Setting, ...], bool]:
        """Return settings under each of which the fate occurs, and whether it does under no others."""
        circuit, formula = self._circuit, self._variables.formula
        rails, is_new = self._variables.rails[circuit.size :], formula.fresh()
        assumptions = [is_new, *having(self._variables, self._projection, fate)]
        cubes: list[Cube] = []
        while (space := self._variables.minimal(assumptions)) is not None and len(cubes) < _MOST_CUBES:
            cubes.append(self._causes.of(space))
            formula.add([-is_new, *(rails[place][1 - value] for place, value in cubes[-1].items())])
        formula.add([-is_new])
        inputs, levels = circuit.model.inputs, circuit.input_levels
        return tuple(setting_of(cube, inputs, levels) for cube in self._merged(cubes)), space is None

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
