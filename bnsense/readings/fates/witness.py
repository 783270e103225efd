"""The fates of the two attractors of a witness, and the markers that tell them apart."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace

from bnsense.logic.solvers.budget import Budget
from bnsense.network.circuit import Circuit, Term
from bnsense.network.fates import fate_value, range_in
from bnsense.network.model import Level
from bnsense.network.ranges import bits_in_ranges
from bnsense.network.results import Witness
from bnsense.proofs.trap_spaces.minimal import term_of
from bnsense.proofs.trap_spaces.rule_values import value_on
from bnsense.proofs.trap_spaces.snapshot_rules import Space
from bnsense.readings.fates.names import FateNames


def with_fates(witness: Witness, names: FateNames) -> Witness:
    """Name the two fates. The witness must still have the nodes that stand for named fates."""
    first, second = (
        names.fate(tuple(fate_value(levels[name]) for name in names.targets))
        for levels in (witness.first, witness.second)
    )
    return replace(witness, fates=(first, second))


def with_telling_markers(witness: Witness, circuit: Circuit, measured: Collection[str]) -> Witness:
    """Add the circuit's own sensors, and those of these further nodes, on which the two are opposite."""
    one, other = (
        space_of({**levels, **witness.inputs[0]}, circuit) for levels in (witness.first, witness.second)
    )
    terms = {
        name: circuit.sensors[bits.start : bits.stop]
        for name, bits in zip(circuit.sensor_names, circuit.sensor_levels.spans)
    }
    terms |= {node: list(map(term_of, circuit.numbers([node]))) for node in measured}

    def tells(term: Term) -> bool:
        return {value_on(space, term, Budget()) for space in (one, other)} == {0, 1}

    return replace(witness, told_by=tuple(name for name, bits in terms.items() if any(map(tells, bits))))


def space_of(levels: Mapping[str, Level], circuit: Circuit) -> Space:
    """Turn the levels of a witness into the bits of a circuit. A bit that they do not give is free."""
    model = circuit.model
    ranges = {name: range_in(fate_value(level), model.highest(name)) for name, level in levels.items()}
    return tuple(map(bits_in_ranges(ranges, model).get, circuit.names))
