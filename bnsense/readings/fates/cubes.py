"""Cubes, which give some bits a value and leave the others open, and the settings that they stand for."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from bnsense.network.fates import Setting, fate_value, range_in
from bnsense.network.model import Levels

Cube = Mapping[int, int]
"""The values of some bits, by their places. The other bits may be anything."""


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


def cube_of(setting: Setting, names: Sequence[str], levels: Levels) -> Cube:
    """Turn a setting on levels into the values that it requires of bits."""
    cube: dict[int, int] = {}
    for name, bits in zip(names, levels.spans):
        lowest, highest = range_in(setting.get(name), len(bits))
        cube |= dict.fromkeys(bits[:lowest], 1) | dict.fromkeys(bits[highest:], 0)
    return cube


def can_meet(one: Cube, other: Cube, levels: Levels) -> bool:
    """Say whether some levels meet both: no bit that is on may lie at or above one that is off."""
    both = [*one.items(), *other.items()]
    on, off = ({place for place, required in both if required == value} for value in (1, 0))
    return not any(
        low <= high
        for bits in levels.spans
        for low in off.intersection(bits)
        for high in on.intersection(bits)
    )
