"""The key of a design for one snapshot: which readings mean which fate.

A row names only the inputs and markers that it needs: every attractor that may read so has its fate. So the
key is found without listing the settings of the inputs.

If one knows which condition each cell had, every condition has rows of its own, which start with its name.
`panel_key.py` has the rows for a best effort and for spare markers.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from bnsense.network.conditions import CONDITION_COLUMN, Condition
from bnsense.network.fates import Fate, FateValues, Setting
from bnsense.proofs.trap_spaces.projection import ProjectedSpace, Projection, in_common
from bnsense.proofs.trap_spaces.snapshot_rules import Space
from bnsense.readings.fates.catalogue import having
from bnsense.readings.fates.cubes import Cube, can_meet, cube_of, irredundant, setting_of, widest
from bnsense.readings.fates.names import FateNames
from bnsense.readings.fates.needed_inputs import inputs_without_fixed_point
from bnsense.readings.fates.panel_key import Possible, panel_rows

Key = dict[Possible, tuple[Setting, ...]]
"""The rows for each set of fates. Only the key of a best effort has several fates in a set."""
# Rows that are found early may prove needless, but seldom more than this many for each that stays.
_ROWS_FOUND_FOR_ONE_KEPT = 2


class _Row(NamedTuple):
    fate: FateValues
    cube: Cube


def key_of(
    projection: Projection,
    most_rows: int,
    avoided: Sequence[Setting] = (),
    *,
    is_variant_hidden: bool = False,
) -> Key | None:
    """Return None if the key is longer, or if the projection's columns do not tell the fates apart.

    No row allows any of the `avoided` settings. Where the question lets different fates read the same, such
    readings get a row in which some targets are left open.
    """
    snapshot = projection.spaces.rules.snapshot
    may_be_partial = is_variant_hidden or snapshot.difference_matters
    whole: Key = {}
    # Conditions that have the same rows are shown together, and so those rows count once.
    distinct: set[frozenset[object]] = set()
    for finder in _row_finders(projection, avoided):
        key = None
        if not snapshot.spare and not (snapshot.best_effort and may_be_partial):
            key = _key(finder, finder.partial_row_for if may_be_partial else finder.row_for, most_rows)
        if key is None and snapshot.has_panel_rules:
            key = finder.panel_key()
        if key is None:
            return None
        distinct.add(frozenset((fate, *row.items()) for fate, rows in key.items() for row in rows))
        if sum(map(len, distinct)) > most_rows:
            return None
        for fate, rows in key.items():
            whole[fate] = (*whole.get(fate, ()), *finder.with_its_condition(rows))
    return whole


def key_that_fits(projection: Projection, most_rows: int, *, is_variant_hidden: bool = False) -> Key | None:
    """Return a key whose rows steer round inputs without a fixed point, or else one with plain rows."""
    avoided = inputs_without_fixed_point(projection.spaces)
    key = key_of(projection, most_rows, avoided, is_variant_hidden=is_variant_hidden)
    if key is None and avoided:
        return key_of(projection, most_rows, is_variant_hidden=is_variant_hidden)
    return key


def named_key(key: Key, names: FateNames) -> tuple[Fate, ...]:
    """Name the entries of a key. Those that leave several fates possible come last."""
    rank = {fate: place for place, fate in enumerate(names.in_order(frozenset().union(*key)))}
    in_order = sorted(key, key=lambda fates: (len(fates), sorted(map(rank.__getitem__, fates))))
    return tuple(replace(names.one_of(fates), readings=key[fates]) for fates in in_order)


def inputs_in(fates: Iterable[Fate], inputs: Iterable[str]) -> tuple[str, ...]:
    """Return the inputs that some row of a key has."""
    used = {name for fate in fates for row in fate.readings or () for name in row}
    return tuple(name for name in inputs if name in used)


def _row_finders(projection: Projection, avoided: Sequence[Setting]) -> list[_RowFinder]:
    """Return a finder for each condition if that is known, and else one for all attractors."""
    space, spaces = projection.in_a_formula(), projection.spaces
    if not spaces.rules.conditions.all or spaces.circuit.model.input_mode == "hidden":
        return [_RowFinder(projection, space, avoided, None)]
    return [_RowFinder(projection, space, avoided, condition) for condition in spaces.rules.conditions.all]


def _key(finder: _RowFinder, row_for: Callable[[Space], _Row | None], most_rows: int) -> Key | None:
    rows: dict[FateValues, list[Cube]] = defaultdict(list)
    for _ in range(_ROWS_FOUND_FOR_ONE_KEPT * most_rows + 1):
        if (values := finder.uncovered()) is None:
            return {frozenset([fate]): finder.tidied(cubes) for fate, cubes in rows.items()}
        if (row := row_for(values)) is None:
            return None
        rows[row.fate].append(row.cube)
    return None


def readings_of(
    projection: Projection, fates: Collection[FateValues], most_rows: int, avoided: Sequence[Setting]
) -> dict[FateValues, tuple[Setting, ...]] | None:
    """Return the key's rows for just these fates, leaving out any that has over so many in a condition.

    Return None if the projection's columns do not tell these fates from the others.
    """
    finders, key = _row_finders(projection, avoided), {}
    for fate in fates:
        rows: list[Setting] = []
        for finder in finders:
            cubes: list[Cube] = []
            while len(cubes) <= most_rows and (values := finder.uncovered(fate)) is not None:
                if (row := finder.row_for(values)) is None:
                    return None
                cubes.append(row.cube)
            if len(cubes) > most_rows:
                break
            rows += finder.with_its_condition(finder.tidied(cubes))
        else:
            key[fate] = tuple(rows)
    return key


class _RowFinder:
    """Finds the rows for the attractors of one condition, or else for all."""

    def __init__(
        self,
        projection: Projection,
        space: ProjectedSpace,
        avoided: Sequence[Setting],
        condition: Condition | None,
    ) -> None:
        self._projection, self._space, self._condition = projection, space, condition
        self._avoided = [cube_of(setting, projection.columns, projection.levels) for setting in avoided]
        self._in_the_condition = space.variables.under(condition) if condition else []
        self._is_uncovered = space.formula.fresh()

    def with_its_condition(self, rows: Sequence[Setting]) -> Sequence[Setting]:
        if self._condition is None:
            return rows
        return [{CONDITION_COLUMN: self._condition.name, **row} for row in rows]

    def panel_key(self) -> Key | None:
        projection = self._projection
        rows = panel_rows(projection, self._space, self._condition, self._avoided)
        if rows is None:
            return None
        as_a_setting = partial(setting_of, names=projection.columns, levels=projection.levels)
        return {fates: tuple(map(as_a_setting, cubes)) for fates, cubes in rows.items()}

    def uncovered(self, fate: FateValues | None = None) -> Space | None:
        """Return the values of an attractor that may read otherwise than every row so far."""
        assumptions = [self._is_uncovered, *self._in_the_condition]
        if fate is not None:
            assumptions += having(self._space.variables, self._projection, fate)
        return self._space.find(assumptions)

    def row_for(self, values: Space) -> _Row | None:
        """Keep few of an attractor's fixed readings. Inputs come first, and so are the first to go."""
        cube = self._fixed_readings(values)
        departs = self._space.departs_from(self._projection.fate_in(values))
        enough: set[int] | None = None

        def means_its_fate(wider: Cube) -> bool:
            """Say whether only this fate reads so. The solver is spared while its last core is all there."""
            nonlocal enough
            if any(can_meet(wider, other, self._projection.levels) for other in self._avoided):
                return False
            may_read_so = [self._space.rails[place][value] for place, value in wider.items()]
            if enough is None or not enough.issubset(may_read_so):
                if (
                    self._space.variables.minimal([*self._in_the_condition, *departs, *may_read_so])
                    is not None
                ):
                    return False
                enough = self._space.formula.core().intersection(may_read_so)
            return True

        if not means_its_fate(cube):
            return None
        cube = widest(cube, means_its_fate)
        self._space.formula.add([-self._is_uncovered, *self._otherwise(cube)])
        return _Row(self._projection.fate_of(values), cube)

    def partial_row_for(self, values: Space) -> _Row:
        """If other fates may read like this attractor, keep all its readings, and what those fates share."""
        if row := self.row_for(values):
            return row
        cube, shared = self._fixed_readings(values), self._projection.fate_in(values)
        may_read_so = [self._space.rails[place][value] for place, value in cube.items()]
        while other := self._space.find(
            [*self._in_the_condition, *may_read_so, *self._space.departs_from(shared)]
        ):
            shared = in_common(shared, self._projection.fate_in(other))
        self._space.formula.add([-self._is_uncovered, *self._otherwise(cube)])
        return _Row(tuple(self._projection.named(shared).values()), cube)

    def _fixed_readings(self, values: Space) -> Cube:
        read = values[: self._projection.target_bits.start]
        return {place: value for place, value in enumerate(read) if value is not None}

    def tidied(self, cubes: list[Cube]) -> tuple[Setting, ...]:
        projection = self._projection
        kept = irredundant(cubes, self._is_covered)
        return tuple(setting_of(cube, projection.columns, projection.levels) for cube in kept)

    def _is_covered(self, cube: Cube, others: list[Cube]) -> bool:
        reads_so = [-literal for literal in self._otherwise(cube)]
        escapes = [self._space.formula.some(self._otherwise(other)) for other in others]
        return self._space.variables.minimal([*self._in_the_condition, *reads_so, *escapes]) is None

    def _otherwise(self, cube: Cube) -> list[int]:
        return [self._space.rails[place][1 - value] for place, value in cube.items()]
