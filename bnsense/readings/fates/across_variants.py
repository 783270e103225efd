"""The key that a group of variants shares."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

from bnsense.network.results import SharedKey
from bnsense.readings.fates.key import key_of
from bnsense.readings.fates.names import FateNames
from bnsense.readings.fates.needed_inputs import inputs_without_fixed_point
from bnsense.search.compiled import CompiledProblem

# One key among many gets about a second.
_WORK_FOR_A_KEY = 1_000_000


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
        projection = of_the_group.projection(problem.inputs_to_record, sensors)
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
