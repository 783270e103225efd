"""Readings over time, and the runs that are simulated or reconstructed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from bnsense.errors import Error
from bnsense.network.network import SCHEMA, Network

MAX_STEPS = 5_000_000
MAX_VALUES = 100_000_000
Row = Sequence[int | None]


@dataclass(frozen=True)
class Readings:
    """For each step from 0: the inputs and the outputs' readings in the network's order, None if missing."""

    inputs: Sequence[Row]
    values: Sequence[Row]


def check_length(steps: int, network: Network) -> None:
    if steps > MAX_STEPS:
        raise Error(f"the run is longer than {MAX_STEPS:,} steps, which is the limit")
    if (steps + 1) * (len(network.nodes) + len(network.inputs)) > MAX_VALUES:
        raise Error(f"the run has more than {MAX_VALUES:,} values (steps times nodes), which is the limit")


@dataclass(frozen=True)
class Simulation:
    """`rows[t]` holds the value of each of the `columns`: inputs, outputs and, if asked for, nodes."""

    network: Network = field(repr=False)
    columns: tuple[str, ...]
    rows: tuple[tuple[int, ...], ...] = field(repr=False)
    initial: dict[str, int] = field(repr=False)
    current: dict[str, int] = field(repr=False)
    warnings: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        return {
            "schema": SCHEMA,
            "model": self.network.model,
            "columns": ["t", *self.columns],
            "rows": [[step, *row] for step, row in enumerate(self.rows)],
            "initial": dict(self.initial),
            "current": dict(self.current),
        }


@dataclass(frozen=True, slots=True)
class Correction:
    t: int
    sensor: str


@dataclass(frozen=True)
class Conflict:
    """No run explains the readings up to step `t`, and these sensors' readings suffice to show it."""

    t: int
    sensors: tuple[str, ...]


@dataclass(frozen=True)
class Outlook:
    """Whether more complete and correct rows would settle an ambiguous answer.

    `settles` is "yes" (within `steps`), "no", "not always" or "unknown".
    """

    settles: str
    steps: int | None = None


@dataclass(frozen=True)
class Reconstruction:
    """`run[t]` gives each node, in the network's order, 0, 1 or None if the readings leave it open.

    `status` is "unique", "ambiguous" or "inconsistent" for the goal, or "unknown" if time ran out.
    """

    network: Network = field(repr=False)
    goal: str
    method: str
    status: str
    run: tuple[tuple[int | None, ...], ...] = field(repr=False)
    _readings: Readings = field(repr=False)
    corrections: tuple[Correction, ...] = ()
    conflict: Conflict | None = None
    outlook: Outlook | None = None
    stopped: str | None = None

    @property
    def initial(self) -> dict[str, int | None]:
        return dict(zip(self.network.nodes, self.run[0]))

    @property
    def current(self) -> dict[str, int | None]:
        return dict(zip(self.network.nodes, self.run[-1]))

    def to_dict(self) -> dict[str, Any]:
        result: dict[str, Any] = {
            "schema": SCHEMA,
            "model": self.network.model,
            "goal": self.goal,
            "method": self.method,
            "status": self.status,
            "steps": len(self.run) - 1,
            "initial": self.initial,
            "current": self.current,
            "corrections": [
                {"t": correction.t, "sensor": correction.sensor} for correction in self.corrections
            ],
        }
        if self.conflict:
            result["conflict"] = {"t": self.conflict.t, "sensors": list(self.conflict.sensors)}
        if self.outlook:
            result["outlook"] = {"settles": self.outlook.settles, "steps": self.outlook.steps}
        return result | ({"stopped": self.stopped} if self.stopped else {})
