"""A level or a range of levels for each of some names, as conditions and a start have them."""

from __future__ import annotations

from collections.abc import Mapping

from bnsense.errors import error_at
from bnsense.network.model import Model
from bnsense.network.names import level_in, level_range

Ranges = Mapping[str, tuple[int, int]]
"""The lowest and the highest level of each name."""
ANY_LEVEL = "*"


def range_up_to(highest: int, value: object) -> tuple[int, int] | None:
    """Read a level or a range such as `1..2`. Return None if it is neither, or goes above `highest`."""
    first, dots, last = str(value).partition("..")
    lowest, top = level_in(first), level_in(last if dots else first)
    if lowest is None or top is None or not lowest <= top <= highest:
        return None
    return lowest, top


def checked_range(name: str, value: object, highest: int, role: str) -> tuple[int, int]:
    """Read a level, a range such as `1..2`, or `*` for every level up to the name's `highest`."""
    if value == ANY_LEVEL:
        return 0, highest
    bounds = range_up_to(highest, value)
    if bounds is None:
        allowed = f"{level_range(highest)}, or {ANY_LEVEL} for any"
        raise error_at(value, f'"{name}" in {role} must be {allowed}, not "{value}"')
    return bounds


def written_ranges(ranges: Ranges, model: Model) -> dict[str, int | str]:
    """Return each level as a number, and each range as `checked_range` reads it."""
    written: dict[str, int | str] = {}
    for name, (lowest, top) in ranges.items():
        if lowest == top:
            written[name] = lowest
        elif (lowest, top) == (0, model.highest(name)):
            written[name] = ANY_LEVEL
        else:
            written[name] = f"{lowest}..{top}"
    return written


def bits_in_ranges(ranges: Ranges, model: Model) -> dict[str, int]:
    """Return the value of each bit that is the same throughout the range of its component."""
    return {
        bit: int(level <= lowest)
        for name, (lowest, top) in ranges.items()
        for level, bit in enumerate(model.bits([name]), 1)
        if not lowest < level <= top
    }
