"""The key of a treatment: which readings, taken before it, mean which outcome."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from bnsense.network.conditions import CONDITION_COLUMN
from bnsense.network.fates import FateValues, Guide, Outcome, Setting, SharedKey
from bnsense.proofs.trap_spaces.projection import Projection
from bnsense.proofs.trap_spaces.treatments.projection import ResponseProjection
from bnsense.readings.fates.cubes import cube_of
from bnsense.readings.fates.key import Key, inputs_in, key_that_fits
from bnsense.readings.fates.names import FateNames
from bnsense.readings.fates.needed_inputs import inputs_that_matter, inputs_without_fixed_point
from bnsense.readings.fates.treatments.names import one_of_the_outcomes, outcome_of
from bnsense.search.compiled import CompiledProblem

# The design is known by then, so each part of a key gets about two seconds.
_WORK = 2_000_000


def guide_to_treatments(
    compiled: CompiledProblem,
    groups: Sequence[Sequence[str]],
    most_rows: int,
    most_treatments: int | None = None,
) -> Guide:
    """Return a key for each of the first treatments, in each group of variants. The sensors must suffice.

    Without variants, there is one group without names. A key that is too long or takes too long has no fates.
    """
    budget, question, names = compiled.budget, compiled.question, FateNames(compiled)
    all_inputs = compiled.problem.inputs_to_record
    keys: list[SharedKey] = []
    needed: set[str] = set()
    for group, of_the_group in zip(groups, compiled.by_group(groups)):
        for treated in of_the_group.by_treatment[:most_treatments]:
            inputs = budget.attempt_optional(_WORK, partial(_inputs_to_know, treated))
            if inputs is None:
                inputs = all_inputs
            outcomes = budget.attempt_optional(_WORK, partial(_key, treated, inputs, names, most_rows))
            keys.append(SharedKey(tuple(group), outcomes, treated.question.treatments[0].name))
            needed.update(inputs_in(outcomes, inputs) if outcomes and question.best_effort else inputs)
    # A key that was not sought may need any input.
    has_every_treatment = most_treatments is None or most_treatments >= len(question.treatments)
    if not has_every_treatment or sum(map(len, groups)) < len(question.variants or ()):
        needed.update(all_inputs)
    return Guide(tuple(name for name in all_inputs if name in needed), keys=tuple(keys))


def with_ever_fewer_keys(guide: Guide) -> Iterator[Guide]:
    """Yield a guide to treatments, and then the same without its longest key, until none is left."""

    def rows_in(key: SharedKey) -> int:
        return sum(len(outcome.readings or ()) for outcome in key.fates or ())

    yield guide
    shortest_first = sorted(guide.keys, key=rows_in)
    for longest in reversed(shortest_first):
        guide = guide._replace(keys=tuple(key for key in guide.keys if key is not longest))
        yield guide


def _inputs_to_know(treated: CompiledProblem) -> tuple[str, ...]:
    treated.budget.check_time()
    projection = treated.responses()
    avoided = inputs_without_fixed_point(projection.spaces)
    return inputs_that_matter(projection.spaces, avoided, projection.responses[0])


def _key(
    treated: CompiledProblem, inputs: Sequence[str], names: FateNames, most_rows: int
) -> tuple[Outcome, ...] | None:
    treated.budget.check_time()
    projection = treated.responses().through(inputs, [sensor.name for sensor in treated.problem.sensors])
    key = key_that_fits(projection, most_rows)
    return None if key is None else _in_words(key, projection, names)


def _in_words(key: Key, projection: ResponseProjection, names: FateNames) -> tuple[Outcome, ...]:
    """Name each outcome. Rows under which the cells have its one fate already are set apart."""
    has_the_fate = _FateBefore(projection.before).is_certain
    # The spare markers are for the outcome. After a wrong reading, the fate before it may be another.
    may_say_stays = not projection.spaces.rules.snapshot.spare
    outcomes = []
    for possible, rows in key.items():
        fates, *others = (projection.predictions(numbers)[0].fates or () for numbers in possible)
        if others:
            several = sorted((outcome_of(each, names) for each in (fates, *others)), key=reading_order)
            outcomes.append(replace(one_of_the_outcomes(several), readings=rows))
            continue
        by_fate_before: dict[FateValues | None, list[Setting]] = defaultdict(list)
        for row in rows:
            stays = may_say_stays and len(fates) == 1 and has_the_fate(row, fates[0])
            by_fate_before[fates[0] if stays else None].append(row)
        for before, its_rows in by_fate_before.items():
            outcomes.append(replace(outcome_of(fates, names, before), readings=tuple(its_rows)))
    return tuple(sorted(outcomes, key=reading_order))


def reading_order(outcome: Outcome) -> tuple[int, bool, int, str]:
    """Put certain changes first, then those that depend on the timing, the cells that stay, and open rows."""
    return len(outcome.possible), outcome.stays, len(outcome.fates), outcome.name


class _FateBefore:
    """Finds out whether a row of a key settles the fate that a cell has before the treatment."""

    def __init__(self, before: Projection) -> None:
        self._before, self._space = before, before.in_a_formula()
        self._conditions = {each.name: each for each in before.spaces.rules.conditions.all}

    def is_certain(self, row: Setting, fate: FateValues) -> bool:
        before, space = self._before, self._space
        cube = cube_of(row, before.columns, before.levels)
        may_read_so = [space.rails[place][value] for place, value in cube.items()]
        if self._conditions and CONDITION_COLUMN in row:
            may_read_so += space.variables.under(self._conditions[str(row[CONDITION_COLUMN])])
        by_target = tuple(map(tuple, before.target_levels.split(before.bits_of(fate))))
        return space.find([*may_read_so, *space.departs_from(by_target)]) is None
