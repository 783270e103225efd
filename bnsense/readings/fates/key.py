"""The key of a design for one snapshot: which readings mean which fate.

A row names only the inputs and markers that it needs: every attractor that may read so has its fate. So the
key is found without listing the settings of the inputs.
"""

from __future__ import annotations

import math
import random
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.formula import signed
from bnsense.network.circuit import fixed_point
from bnsense.network.model import Levels
from bnsense.network.results import Setting, FateValues, fate_value, range_in
from bnsense.proofs.trap_spaces.minimal import TrapSpaces
from bnsense.proofs.trap_spaces.projection import ProjectedSpace, Projection, in_common
from bnsense.proofs.trap_spaces.snapshot_rules import Space
from bnsense.proofs.trap_spaces.space_pairs import SpacePairs
from bnsense.readings.fates.catalogue import having

Key = dict[FateValues, tuple[Setting, ...]]
# Rows that are found early may prove needless, but seldom more than this many for each that stays.
_ROWS_FOUND_FOR_ONE_KEPT = 2
# Up to this many settings all are tried, and of more a sample. Each is one quick call of the solver.
_MOST_SETTINGS = 1024
# A key that steers round more settings than this would not fit a page.
_MOST_FOUND = 8
Cube = Mapping[int, int]
"""The values of some bits, by their places. The other bits may be anything."""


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
    finder = _RowFinder(projection, avoided)
    if is_variant_hidden or projection.spaces.rules.snapshot.difference_matters:
        return _key(finder, finder.partial_row_for, most_rows)
    return _key(finder, finder.row_for, most_rows)


def _key(finder: _RowFinder, row_for: Callable[[Space], _Row | None], most_rows: int) -> Key | None:
    rows: dict[FateValues, list[Cube]] = defaultdict(list)
    for _ in range(_ROWS_FOUND_FOR_ONE_KEPT * most_rows + 1):
        if (values := finder.uncovered()) is None:
            key = {fate: finder.tidied(cubes) for fate, cubes in rows.items()}
            if sum(map(len, key.values())) > most_rows:
                return None
            return key
        if (row := row_for(values)) is None:
            return None
        rows[row.fate].append(row.cube)
    return None


def readings_of(
    projection: Projection, fates: Collection[FateValues], most_rows: int, avoided: Sequence[Setting]
) -> Key | None:
    """Return the key's rows for just these fates, leaving out any that has more than so many.

    Return None if the projection's columns do not tell these fates from the others.
    """
    finder, key = _RowFinder(projection, avoided), {}
    for fate in fates:
        cubes: list[Cube] = []
        while len(cubes) <= most_rows and (values := finder.uncovered(fate)) is not None:
            if (row := finder.row_for(values)) is None:
                return None
            cubes.append(row.cube)
        if len(cubes) <= most_rows:
            key[fate] = finder.tidied(cubes)
    return key


class _RowFinder:
    def __init__(self, projection: Projection, avoided: Sequence[Setting]) -> None:
        self._projection = projection
        self._avoided = [_cube_of(setting, projection.columns, projection.levels) for setting in avoided]
        self._space = ProjectedSpace(projection)
        formula = self._space.formula
        self._is_uncovered = formula.fresh()

    def uncovered(self, fate: FateValues | None = None) -> Space | None:
        """Return the values of an attractor that may read otherwise than every row so far."""
        assumptions = [self._is_uncovered]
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
            if any(_can_meet(wider, other, self._projection.levels) for other in self._avoided):
                return False
            may_read_so = [self._space.rails[place][value] for place, value in wider.items()]
            if enough is None or not enough.issubset(may_read_so):
                if self._space.variables.minimal([*departs, *may_read_so]) is not None:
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
        while other := self._space.find([*may_read_so, *self._space.departs_from(shared)]):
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
        return self._space.variables.minimal([*reads_so, *escapes]) is None

    def _otherwise(self, cube: Cube) -> list[int]:
        return [self._space.rails[place][1 - value] for place, value in cube.items()]


def inputs_that_matter(spaces: TrapSpaces, avoided: Sequence[Setting]) -> tuple[str, ...]:
    """Drop each input without which the sensors still tell the fates apart, unless it is to be `avoided`."""
    circuit = spaces.circuit
    needed = list(circuit.model.inputs)
    if needed:
        pairs = SpacePairs(spaces)
        for name in [name for name in needed if not any(name in setting for setting in avoided)]:
            if not pairs.find((), circuit.numbers(other for other in needed if other != name)):
                needed.remove(name)
    return tuple(needed)


def inputs_without_fixed_point(spaces: TrapSpaces) -> list[Setting]:
    """Find settings under which the model never rests, if it does under others. There may be more."""
    circuit, levels = spaces.circuit, spaces.circuit.input_levels
    if not (spaces.fixed_points and circuit.inputs):
        return []
    formula = Encoding(spaces.budget)
    bits = fixed_point(circuit, formula)[circuit.size :]

    def never_rests(cube: Cube) -> bool:
        return not formula.solve([signed(bits[place], value) for place, value in cube.items()])

    settings: Iterable[Sequence[int]] = product(*(range(most + 1) for most in levels.highest))
    if math.prod(most + 1 for most in levels.highest) > _MOST_SETTINGS:
        generator = random.Random(0)
        settings = (levels.drawn(generator) for _ in range(_MOST_SETTINGS))
    if never_rests({}):
        return []
    found: list[Cube] = []
    for setting in settings:
        cube = dict(enumerate(levels.bits(setting)))
        if not any(other.items() <= cube.items() for other in found) and never_rests(cube):
            found.append(widest(cube, never_rests))
        if len(found) == _MOST_FOUND:
            break
    return [setting_of(cube, circuit.model.inputs, levels) for cube in found]


def widest(cube: Cube, holds: Callable[[Cube], bool]) -> Cube:
    """Drop each bit, in order, without which the cube still holds."""
    for place in list(cube):
        wider = {other: value for other, value in cube.items() if other != place}
        if holds(wider):
            cube = wider
    return cube


def irredundant(cubes: Sequence[Cube], is_covered: Callable[[Cube, list[Cube]], bool]) -> list[Cube]:
    """Drop each cube that the others cover, the narrowest first, and return the widest first."""
    kept = sorted(cubes, key=lambda cube: (len(cube), list(cube), [-value for value in cube.values()]))
    for place in reversed(range(len(kept))):
        others = kept[:place] + kept[place + 1 :]
        if others and is_covered(kept[place], others):
            kept = others
    return kept


def setting_of(cube: Cube, names: Sequence[str], levels: Levels) -> Setting:
    """Put a cube in levels: a bit that is on is a floor for its component, and one that is off a ceiling."""
    setting = {}
    for name, bits in zip(names, levels.spans):
        lowest = max((level for level, bit in enumerate(bits, 1) if cube.get(bit) == 1), default=0)
        highest = min((level for level, bit in enumerate(bits) if cube.get(bit) == 0), default=len(bits))
        if (lowest, highest) != (0, len(bits)):
            setting[name] = fate_value(lowest if lowest == highest else (lowest, highest))
    return setting


def _cube_of(setting: Setting, names: Sequence[str], levels: Levels) -> Cube:
    """Turn a setting on levels into the values that it requires of bits."""
    cube: dict[int, int] = {}
    for name, bits in zip(names, levels.spans):
        lowest, highest = range_in(setting.get(name), len(bits))
        cube |= dict.fromkeys(bits[:lowest], 1) | dict.fromkeys(bits[highest:], 0)
    return cube


def _can_meet(one: Cube, other: Cube, levels: Levels) -> bool:
    """Say whether some levels meet both: no bit that is on may lie at or above one that is off."""
    both = [*one.items(), *other.items()]
    on, off = ({place for place, required in both if required == value} for value in (1, 0))
    return not any(
        low <= high
        for bits in levels.spans
        for low in off.intersection(bits)
        for high in on.intersection(bits)
    )
