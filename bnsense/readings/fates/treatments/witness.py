"""What a treatment does to the two attractors of a witness."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from bnsense.network.fates import Outcome, fate_value
from bnsense.network.model import Level
from bnsense.network.results import Witness
from bnsense.readings.fates.names import FateNames
from bnsense.readings.fates.treatments.names import outcome_of
from bnsense.readings.fates.witness import space_of
from bnsense.search.compiled import CompiledProblem


def with_outcomes(witness: Witness, compiled: CompiledProblem, names: FateNames) -> Witness:
    """Add the first treatment to which the two attractors respond differently, and the outcome of each."""
    for treated in compiled.by_treatment:
        sides = zip((witness.first, witness.second), witness.variants or (None, None))
        first, second = (
            _outcome({**levels, **witness.inputs[0]}, variant, treated, names) for levels, variant in sides
        )
        if first.fates != second.fates:
            return replace(witness, treatment=treated.question.treatments[0].name, outcomes=(first, second))
    raise AssertionError("a blind pair responds differently to some treatment")


def _outcome(
    levels: Mapping[str, Level], variant: str | None, treated: CompiledProblem, names: FateNames
) -> Outcome:
    """The levels must be those of the nodes, the named fates and the inputs."""
    if variants := treated.question.variants:
        treated = treated.asking(variants=variants.only([variants.names.index(str(variant))]))
    projection = treated.responses()
    space = space_of(levels, projection.spaces.circuit)
    fates = map(projection.numbers.fate, projection.responses[0].outcome_of(space))
    return outcome_of(fates, names, before=tuple(fate_value(levels[name]) for name in names.targets))
