"""The answer to "how many sensors do I save by reading for longer?"."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from bnsense.results.design import Design


@dataclass(frozen=True)
class Tradeoff:
    """`designs[k]` is the best one found within k steps, and `unlimited` the best at any horizon."""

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
