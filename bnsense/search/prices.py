"""A lab's costs and exclusions, as the whole-number weights that the search adds up."""

from __future__ import annotations

import math
from collections.abc import Mapping
from fractions import Fraction
from itertools import accumulate

from bnsense.errors import Error
from bnsense.network.circuit import Circuit
from bnsense.network.problem import Question, as_number

# Agreement is given to three decimals.
_STEPS_OF_AGREEMENT = 1000


class Prices:
    """The costs of the nodes, as whole-number weights for the solver.

    A free node weighs 1, and all free nodes together less than any other, so none is taken needlessly.
    """

    def __init__(self, circuit: Circuit, question: Question) -> None:
        observed = set(circuit.observed_names)
        for node in question.exclude:
            if node in observed:
                raise Error(f'"{node}" is both observed and excluded', hint="drop it from one of the two")
        allowed = set(question.measurable(circuit.model)) - observed
        self._unit = math.lcm(*(cost.denominator for cost in question.costs.values()))
        first_bits = accumulate(circuit.node_levels.highest, initial=0)
        nodes = {bit: name for bit, name in zip(first_bits, circuit.model.nodes) if name in allowed}
        units = {bit: int(question.costs.get(name, 1) * self._unit) for bit, name in nodes.items()}
        self._names = nodes
        self._scale = 1 + sum(not cost for cost in units.values())
        self.units = units
        """The costs alone, as whole numbers. A free node has 0."""
        self.weights = {node: cost * self._scale or 1 for node, cost in units.items()}

    def with_ties_broken(self, agreement: Mapping[str, float | None]) -> dict[int, int]:
        """Return weights that add each node's shortfall of agreement, all of which weigh less than any cost.

        An agreement that is not known counts as 0.
        """
        shortfalls = {
            node: 1 + round(_STEPS_OF_AGREEMENT * (1 - (agreement.get(name) or 0)))
            for node, name in self._names.items()
        }
        scale = 1 + sum(shortfalls.values())
        return {
            node: weight // self._scale * scale + shortfalls[node] for node, weight in self.weights.items()
        }

    def weight_of_units(self, units: int) -> int:
        """Return the least weight that costs so much."""
        return units * self._scale

    def cost(self, weight: int) -> int | float:
        """Turn a weight of the solver back into the lab's cost."""
        return as_number(self.exact_cost(weight))

    def exact_cost(self, weight: int) -> Fraction:
        """Like `cost`, without rounding."""
        return Fraction(weight // self._scale, self._unit)

    def dearer_than(self, weight: int) -> int:
        """Return the least weight that costs more."""
        return (weight // self._scale + 1) * self._scale
