"""Which readings mean which fate, and the fate of each cell."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from bnsense.network.levels import Level

FREE = "*"
FateValue = int | str | None
"""A level, `FREE` if the node oscillates, a text such as "1..2" if it does so between some levels, or
None if the readings leave it open.
"""


def fate_value(level: Level) -> FateValue:
    if isinstance(level, tuple):
        return "{}..{}".format(*level)
    return FREE if level is None else level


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


class Cell(NamedTuple):
    """`status` is "unique", "ambiguous", "inconsistent" or, if time ran out, "unknown"."""

    id: str
    status: str
    values: Mapping[str, FateValue]


@dataclass(frozen=True)
class Classification:
    """Cells of one fate share one mapping of `values`."""

    goal: str
    rows: tuple[Cell, ...] = field(repr=False)
    stopped: str | None = None


class Guide(NamedTuple):
    """What a table or a report shows beside a design."""

    key: Key | None = None
    confuses_attractors: bool = False
