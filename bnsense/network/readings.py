"""Readings over time."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from bnsense.errors import Error
from bnsense.network.model import Model

MAX_STEPS = 5_000_000
MAX_VALUES = 100_000_000
Row = Sequence[int | None]


@dataclass(frozen=True)
class Readings:
    """For each step from 0: the inputs and the outputs' readings in the network's order, None if missing."""

    inputs: Sequence[Row]
    values: Sequence[Row]
    unlisted: tuple[str, ...] = ()
    """The inputs that have no column, and are left to the stimulus."""


def check_length(steps: int, model: Model) -> None:
    if steps > MAX_STEPS:
        raise Error(f"the run is longer than {MAX_STEPS:,} steps, which is the limit")
    if (steps + 1) * (len(model.nodes) + len(model.inputs)) > MAX_VALUES:
        raise Error(f"the run has more than {MAX_VALUES:,} values (steps times nodes), which is the limit")
