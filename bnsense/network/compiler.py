"""Build each circuit, and merge each set of variants, once for all parts of an answer."""

from __future__ import annotations

from collections import deque
from typing import NamedTuple

from bnsense.logic.solvers.budget import Budget
from bnsense.network.circuit import Circuit
from bnsense.network.merging import merged
from bnsense.network.model import Model
from bnsense.network.sensors import Sensors
from bnsense.network.variants import Variant, Variants

# An answer goes back to a handful of networks. Each of thousands of keys may have another, which is used
# once.
_MOST_KEPT = 8


class _Merger(NamedTuple):
    model: Model
    members: tuple[Variant, ...]
    result: Model


class Compiler:
    """Remembers what it has built last. None of that is bound to a budget, so any later search can use it."""

    def __init__(self) -> None:
        self._circuits: deque[Circuit] = deque(maxlen=_MOST_KEPT)
        self._mergers: deque[_Merger] = deque(maxlen=_MOST_KEPT)

    def circuit(self, model: Model, sensors: Sensors, budget: Budget, *, reorders: bool = True) -> Circuit:
        """Return the circuit of a model. Rules that have been compiled are not compiled again."""
        alike = [
            each for each in self._circuits if each.reorders == reorders and each.has_the_rules_of(model)
        ]
        for circuit in alike:
            if (circuit.model, circuit.given_sensors) == (model, sensors):
                return circuit
        if alike:
            circuit = alike[0].reused_for(model, sensors, budget)
        else:
            circuit = Circuit(model, sensors, budget, reorders=reorders)
        # One that was built past a deadline is slow to use, and a later budget may have time for a better
        # one.
        if budget.has_time():
            self._circuits.append(circuit)
        return circuit

    def merged(self, model: Model, variants: Variants, budget: Budget) -> Model:
        """Return the one network for all of these variants."""
        for merger in self._mergers:
            if (merger.members, merger.model.nodes, merger.model) == (variants.members, model.nodes, model):
                return merger.result
        self._mergers.append(_Merger(model, variants.members, merged(model, variants, budget)))
        return self._mergers[-1].result
