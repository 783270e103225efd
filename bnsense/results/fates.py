"""Which readings mean which fate, and the fate of each cell."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

FREE = "*"
FateValue = int | str | None
"""A value, `FREE` if the node oscillates, or None if the readings leave it open."""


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
