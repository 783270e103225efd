"""The answer to "what must I measure?"."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

from bnsense.errors import Error
from bnsense.network.network import SCHEMA, Network, Path, Sensor
from bnsense.network.verdict import Witness


@dataclass(frozen=True, slots=True)
class Matrices:
    """A pinned node's structure matrices, as the columns of δ2[…]. None is one too wide to show."""

    f_names: tuple[str, ...]
    f: tuple[int, ...] | None
    g_names: tuple[str, ...]
    g: tuple[int, ...] | None
    coupling: tuple[int, ...]

    def to_dict(self) -> dict[str, Any]:
        return {
            "f_names": list(self.f_names),
            "L_f": self.f and list(self.f),
            "g_names": list(self.g_names),
            "L_g": self.g and list(self.g),
            "M": list(self.coupling),
        }


@dataclass(frozen=True, slots=True)
class Pin:
    """A pinned node: `sensor`, coupled with the node's rule, gives its predecessor, negated or not."""

    node: str
    type: str
    predecessor: str
    coupling: str
    negated: bool
    sensor: str
    matrices: Matrices | None = None

    def to_dict(self) -> dict[str, Any]:
        result = {
            "node": self.node,
            "type": self.type,
            "predecessor": self.predecessor,
            "coupling": self.coupling,
            "negated": self.negated,
            "sensor": self.sensor,
        }
        return result | {"matrices": self.matrices.to_dict()} if self.matrices else result


@dataclass(frozen=True)
class Remedy:
    """What would make an impossible design possible: either will do, if it is there."""

    nodes: tuple[str, ...] = ()
    steps: int | None = None

    def to_dict(self) -> dict[str, Any]:
        return {"nodes": list(self.nodes), "steps": self.steps}


@dataclass(frozen=True)
class Design:
    """Sensors to add to a network. `sensors` is None if no design exists, or none was found in time.

    `essential` is None unless `alternatives` is known to list every other optimum.
    """

    network: Network = field(repr=False)
    goal: str
    method: str
    sensors: tuple[Sensor, ...] | None
    horizon: int | None = None
    cost: int | float | None = None
    optimal: bool = False
    lower_bound: int | float = 0
    paths: tuple[Path, ...] = ()
    pinned: tuple[Pin, ...] = ()
    alternatives: tuple[tuple[str, ...], ...] = ()
    essential: tuple[str, ...] | None = None
    witness: Witness | None = None
    remedy: Remedy | None = None
    stopped: str | None = None
    warnings: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        result = {
            "schema": SCHEMA,
            "model": self.network.model,
            "goal": self.goal,
            "method": self.method,
            "nodes": list(self.network.nodes),
            "inputs": list(self.network.inputs),
            "outputs": [output.to_dict() for output in self.network.outputs],
            "sensors": None if self.sensors is None else [sensor.to_dict() for sensor in self.sensors],
            "paths": [list(path) for path in self.paths],
            "pinned": [pin.to_dict() for pin in self.pinned],
            "horizon": self.horizon,
            "cost": self.cost,
            "optimal": self.optimal,
            "lower_bound": self.lower_bound,
            "alternatives": [list(names) for names in self.alternatives],
        }
        if self.essential is not None:
            result |= {"alternatives_complete": True, "essential": list(self.essential)}
        if self.witness:
            result |= {"witness": self.witness.to_dict(), "remedy": self.remedy and self.remedy.to_dict()}
        return result | ({"stopped": self.stopped} if self.stopped else {})

    def _repr_svg_(self) -> str:
        from bnsense.views.picture import svg_of

        return svg_of(self.network if self.sensors is None else equipped(self))


def equipped(subject: Network | Design) -> Network:
    """Return a design's network with the added sensors among its outputs. A network is returned as it is."""
    if isinstance(subject, Network):
        return subject
    if not isinstance(subject, Design):
        raise Error(f"expected a network or a design, not {type(subject).__name__}", hint="call load() first")
    network = subject.network
    if subject.sensors is None:
        raise Error("this design has no sensors, because none were found that meet the goal", network.model)
    added = (network._added or frozenset()).union(sensor.name for sensor in subject.sensors)
    couplings = {pin.node: pin.coupling for pin in subject.pinned if pin.node in network._question.couplings}
    question = replace(network._question, paths=subject.paths, couplings=couplings)
    return replace(network, outputs=network.outputs + subject.sensors, _added=added, _question=question)
