"""The answer to "how many sensors do I save by reading for longer?"."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from bnsense.network.design import Design
from bnsense.network.network import SCHEMA, Network


@dataclass(frozen=True)
class Tradeoff:
    """`designs[k]` is the best one found within k steps, and `unlimited` the best at any horizon."""

    network: Network = field(repr=False)
    designs: tuple[Design, ...]
    unlimited: Design

    def points(self) -> list[dict[str, Any]]:
        return [
            {
                "steps": steps,
                "cost": design.cost,
                "sensors": None if design.sensors is None else [sensor.name for sensor in design.sensors],
                "optimal": design.optimal,
                "lower_bound": design.lower_bound,
            }
            for steps, design in enumerate(self.designs)
        ]

    def to_dict(self) -> dict[str, Any]:
        result = {
            "schema": SCHEMA,
            "model": self.network.model,
            "goal": self.unlimited.goal,
            "points": self.points(),
        }
        return result | ({"witness": self.unlimited.witness.to_dict()} if self.unlimited.witness else {})
