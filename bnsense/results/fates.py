"""Fates, and which readings mean which."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from bnsense.network.levels import Level

FREE = "*"
FateValue = int | str | None
"""A level, `FREE` if the node oscillates, a text such as "1..2" if it does so between some levels, or
None if the readings leave it open.
"""
FateValues = tuple[FateValue, ...]
"""A fate: a value for each target or, if there are none, for each node."""


def fate_value(level: Level) -> FateValue:
    if isinstance(level, tuple):
        return "{}..{}".format(*level)
    return FREE if level is None else level


def range_in(value: FateValue, highest: int) -> tuple[int, int]:
    """Return the lowest and the highest level that a value stands for."""
    if value is None or value == FREE:
        return 0, highest
    lowest, _, top = str(value).partition("..")
    return int(lowest), int(top or lowest)


def share_of(value: FateValue, highest: int) -> float:
    """Return the middle of a value's levels, as a share of the highest."""
    return sum(range_in(value, highest)) / 2 / highest


@dataclass(frozen=True)
class Key:
    """A row has the values of the inputs that matter, the markers and the targets.

    `rows` is empty if there are too many or, with `is_unfinished`, if they took too long to find.
    """

    inputs: tuple[str, ...] = ()
    markers: tuple[str, ...] = ()
    targets: tuple[str, ...] = ()
    rows: tuple[tuple[FateValue, ...], ...] = ()
    is_too_long: bool = False
    is_unfinished: bool = False


class Guide(NamedTuple):
    """What a table or a report shows beside a design."""

    key: Key | None = None
    confuses_attractors: bool = False
