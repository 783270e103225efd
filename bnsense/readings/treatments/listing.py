"""What each treatment does to the cells of each fate, and to the two attractors of a witness."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice

from bnsense.logic.encoding import Encoding
from bnsense.network.conditions import open_inputs
from bnsense.network.merging import selectors
from bnsense.network.model import Level
from bnsense.network.ranges import bits_in_ranges
from bnsense.network.results import Fate, Outcome, Witness, fate_value, range_in
from bnsense.proofs.treatments.variables import TreatedVariables, distinct_outcomes
from bnsense.readings.fates.catalogue import having, shared_values
from bnsense.readings.fates.names import FateNames
from bnsense.readings.fates.occurrences import variants_with
from bnsense.readings.treatments.keys import reading_order
from bnsense.readings.treatments.names import outcome_of
from bnsense.search.compiled import CompiledProblem


class OutcomesOfFates:
    """Lists the outcomes of one treatment, fate by fate."""

    def __init__(self, treated: CompiledProblem, names: FateNames, limit: int) -> None:
        self._question, self._names, self._limit = treated.question, names, limit
        variants = treated.question.variants
        self._projection = projection = treated.responses(selectors(variants) if variants else ())
        self._variables = TreatedVariables(projection.spaces, Encoding(treated.budget), projection.responses)
        model = treated.problem.model
        self._settings = [*open_inputs(treated.question.conditions, model.stated_inputs), *model.held_by_rule]

    def added_to(self, fate: Fate) -> Fate:
        """Return the fate with the outcomes of this treatment too, up to the limit."""
        before, (treated,) = tuple(fate.values.values()), self._variables.outcomes
        has_the_fate = having(self._variables, self._projection.before, before)
        found = list(islice(distinct_outcomes(self._variables, has_the_fate), self._limit + 1))
        are_all = len(found) <= self._limit
        outcomes = []
        for bits in found[: self._limit]:
            outcome = outcome_of(map(self._projection.numbers.fate, bits), self._names, before)
            if len(found) == 1:
                outcome = replace(outcome, variants=fate.variants, conditions=fate.conditions)
            elif are_all:
                has_no_other = [treated.other_than(other) for other in found if other != bits]
                outcome = self._with_its_circumstances(outcome, [*has_the_fate, *has_no_other])
            outcomes.append(outcome)
        in_order = tuple(sorted(_without_common_settings(outcomes), key=reading_order))
        by_treatment = {**(fate.outcomes or {}), treated.responses.treatment.name: in_order}
        was_complete = fate.outcomes is None or fate.outcomes_complete
        return replace(fate, outcomes=by_treatment, outcomes_complete=are_all and was_complete)

    def _with_its_circumstances(self, outcome: Outcome, has_it: Sequence[int]) -> Outcome:
        variables, question, circuit = self._variables, self._question, self._projection.spaces.circuit
        shared = shared_values(variables, circuit, self._settings, has_it)
        outcome = replace(
            outcome, only_if={name: value for name, value in shared.items() if value is not None}
        )
        if question.conditions:
            under = (
                each for each in question.conditions if variables.minimal([*has_it, *variables.under(each)])
            )
            outcome = replace(outcome, conditions=tuple(each.name for each in under))
        if question.variants:
            numbers = variants_with(variables, circuit, question.variants, has_it)
            outcome = replace(outcome, variants=question.variants.only(sorted(numbers)).names)
        return outcome


def _without_common_settings(outcomes: Sequence[Outcome]) -> Iterator[Outcome]:
    """Leave out an input that is the same in all cells of the fate, since it explains no difference."""
    common = set.intersection(*(set(each.only_if.items()) for each in outcomes))
    for outcome in outcomes:
        telling = {name: level for name, level in outcome.only_if.items() if (name, level) not in common}
        yield replace(outcome, only_if=telling)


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
    model = projection.spaces.circuit.model
    ranges = {name: range_in(fate_value(level), model.highest(name)) for name, level in levels.items()}
    bits = bits_in_ranges(ranges, model)
    space = tuple(map(bits.get, projection.spaces.circuit.names))
    fates = map(projection.numbers.fate, projection.responses[0].outcome_of(space))
    return outcome_of(fates, names, before=tuple(fate_value(levels[name]) for name in names.targets))
