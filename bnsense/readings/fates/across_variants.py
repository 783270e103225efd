"""The variants in which each fate occurs, and the key that a group of variants shares."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.budget import Budget
from bnsense.network.merging import number_in, selectors
from bnsense.network.problem import Problem
from bnsense.network.results import FateValues, SharedKey
from bnsense.network.variants import Variants
from bnsense.proofs.trap_spaces.minimal import SpaceVariables
from bnsense.readings.fates.catalogue import having
from bnsense.readings.fates.key import inputs_without_fixed_point, key_of, partial_key_of
from bnsense.readings.fates.names import FateNames
from bnsense.readings.projection import listed_projection_of, projection_of

# One key among many gets about a second.
_WORK_FOR_A_KEY = 1_000_000


def occurrences_in_variants(
    problem: Problem, variants: Variants, budget: Budget
) -> Callable[[FateValues], tuple[str, ...]]:
    """Return a function that names the variants in which a fate occurs."""
    projection = listed_projection_of(problem, budget, selectors(variants), ())
    if projection.listed is not None:
        numbers: dict[FateValues, set[int]] = defaultdict(set)
        for values in projection.distinct_values():
            numbers[projection.fate_of(values)].add(number_in(values[projection.input_bits], variants))
        return lambda fate: variants.only(sorted(numbers[fate])).names
    variables = SpaceVariables(projection.spaces, Encoding(budget))
    rails = [variables.rails[bit] for bit in projection.spaces.circuit.numbers(selectors(variants))]

    def by_solver(fate: FateValues) -> tuple[str, ...]:
        is_new, found = variables.formula.fresh(), set()
        while (space := variables.minimal([is_new, *having(variables, projection, fate)])) is not None:
            code = projection.of(space)[projection.input_bits]
            found.add(number_in(code, variants))
            variables.formula.add([-is_new, *(own[1 - (value or 0)] for own, value in zip(rails, code))])
        variables.formula.add([-is_new])
        return variants.only(sorted(found)).names

    return by_solver


def shared_keys(
    problem: Problem, groups: Iterable[Sequence[str]], names: FateNames, most_rows: int, budget: Budget
) -> tuple[SharedKey, ...]:
    """Return the key of each group. One that is longer than this, or takes too long, has no fates."""
    variants = problem.question.variants
    assert variants
    places = {name: place for place, name in enumerate(variants.names)}
    sensors = [sensor.name for sensor in problem.sensors]

    def key_for(group: Sequence[str]) -> SharedKey:
        budget.check_time()
        own = replace(problem.question, variants=variants.only(places[name] for name in group))
        projection = projection_of(replace(problem, question=own), budget, problem.model.inputs, sensors)
        find = key_of if variants.mode == "known" else partial_key_of
        avoided = inputs_without_fixed_point(projection.spaces)
        key = find(projection, most_rows, avoided)
        key = find(projection, most_rows) if key is None and avoided else key
        if key is None:
            return SharedKey(tuple(group), None)
        fates = (replace(names.fate(values), readings=key[values]) for values in names.in_order(key))
        return SharedKey(tuple(group), tuple(fates))

    return tuple(
        budget.attempt_optional(_WORK_FOR_A_KEY, partial(key_for, group)) or SharedKey(tuple(group), None)
        for group in groups
    )
