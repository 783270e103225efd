"""The key that a group of variants shares."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from bnsense.network.fates import SharedKey
from bnsense.readings.fates.key import key_that_fits, named_key
from bnsense.readings.fates.names import FateNames
from bnsense.search.compiled import CompiledProblem

# One key among many gets about a second.
_WORK_FOR_A_KEY = 1_000_000


def shared_keys(
    compiled: CompiledProblem, groups: Sequence[Sequence[str]], most_rows: int
) -> tuple[SharedKey, ...]:
    """Return the key of each group. One that is longer than this, or takes too long, has no fates.

    Without variants, there is one group without names.
    """
    problem, budget, variants = compiled.problem, compiled.budget, compiled.question.variants
    is_variant_hidden = variants is not None and variants.mode == "hidden"
    names = FateNames(compiled)
    sensors = [sensor.name for sensor in problem.sensors]

    def key_for(group: Sequence[str], of_the_group: CompiledProblem) -> SharedKey:
        budget.check_time()
        projection = of_the_group.projection(problem.inputs_to_record, sensors)
        key = key_that_fits(projection, most_rows, is_variant_hidden=is_variant_hidden)
        if key is None:
            return SharedKey(tuple(group), None)
        return SharedKey(tuple(group), named_key(key, names))

    return tuple(
        budget.attempt_optional(_WORK_FOR_A_KEY, partial(key_for, group, of_the_group))
        or SharedKey(tuple(group), None)
        for group, of_the_group in zip(groups, compiled.by_group(groups))
    )
