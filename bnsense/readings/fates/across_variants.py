"""The variants in which each fate occurs, and the key that a group of variants shares."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

from bnsense.logic.encoding import Encoding
from bnsense.network.merging import number_in, selectors
from bnsense.network.results import FateValues, SharedKey
from bnsense.network.variants import Variants
from bnsense.proofs.trap_spaces.minimal import SpaceVariables
from bnsense.readings.fates.catalogue import having
from bnsense.readings.fates.key import inputs_without_fixed_point, key_of
from bnsense.readings.fates.names import FateNames
from bnsense.search.compiled import CompiledProblem

# One key among many gets about a second.
_WORK_FOR_A_KEY = 1_000_000


def occurrences_in_variants(
    compiled: CompiledProblem, variants: Variants
) -> Callable[[FateValues], tuple[str, ...]]:
    """Return a function that names the variants in which a fate occurs."""
    projection = compiled.listed_projection(selectors(variants))
    if projection.listed is not None:
        numbers: dict[FateValues, set[int]] = defaultdict(set)
        for values in projection.distinct_values():
            numbers[projection.fate_of(values)].add(number_in(values[projection.input_bits], variants))
        return lambda fate: variants.only(sorted(numbers[fate])).names
    variables = SpaceVariables(projection.spaces, Encoding(compiled.budget))
    rails = [variables.rails[bit] for bit in projection.spaces.circuit.numbers(selectors(variants))]

    def by_solver(fate: FateValues) -> tuple[str, ...]:
        is_new, found = variables.formula.fresh(), set()
        while (space := variables.minimal([is_new, *having(variables, projection, fate)])) is not None:
            code = projection.of(space)[projection.input_bits]
            found.add(number_in(code, variants))
            another_variant = [selector[1 - (value or 0)] for selector, value in zip(rails, code)]
            variables.formula.add([-is_new, *another_variant])
        variables.formula.add([-is_new])
        return variants.only(sorted(found)).names

    return by_solver


def shared_keys(
    compiled: CompiledProblem, groups: Iterable[Sequence[str]], most_rows: int
) -> tuple[SharedKey, ...]:
    """Return the key of each group. One that is longer than this, or takes too long, has no fates."""
    problem, budget, variants = compiled.problem, compiled.budget, compiled.question.variants
    assert variants
    names = FateNames(compiled)
    places = {name: place for place, name in enumerate(variants.names)}
    sensors = [sensor.name for sensor in problem.sensors]

    def key_for(group: Sequence[str]) -> SharedKey:
        budget.check_time()
        of_the_group = compiled.asking(variants=variants.only(places[name] for name in group))
        projection = of_the_group.projection(problem.model.inputs, sensors)
        find = partial(key_of, projection, most_rows, is_variant_hidden=variants.mode == "hidden")
        avoided = inputs_without_fixed_point(projection.spaces)
        key = find(avoided)
        if key is None and avoided:
            key = find()
        if key is None:
            return SharedKey(tuple(group), None)
        fates = (replace(names.fate(values), readings=key[values]) for values in names.in_order(key))
        return SharedKey(tuple(group), tuple(fates))

    return tuple(
        budget.attempt_optional(_WORK_FOR_A_KEY, partial(key_for, group)) or SharedKey(tuple(group), None)
        for group in groups
    )
