"""The states that a network never leaves, as a formula."""

from __future__ import annotations

from bnsense.logic.encoding import Encoding
from bnsense.network.circuit import Circuit


def fixed_point(circuit: Circuit, formula: Encoding) -> list[int]:
    """Return a literal for each node and input, so that the formula's solutions are the fixed points."""
    literals = [formula.fresh() for _ in circuit.names]
    circuit.require_to_exist(literals, formula)
    for literal, (shape, arguments) in zip(literals, circuit.rules):
        formula.equate(literal, formula.apply(shape, [literals[argument] for argument in arguments]))
    return literals
