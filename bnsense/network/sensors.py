"""What is measured."""

from __future__ import annotations

import re
from collections.abc import Collection, Container, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, count

from bnsense.errors import error_at
from bnsense.logic.function import Function
from bnsense.logic.tokens import is_printable
from bnsense.network.model import Model


@dataclass(frozen=True, slots=True)
class Sensor:
    """A function of the nodes and inputs at one step, under the name of its column of readings."""

    name: str
    function: Function

    @property
    def expression(self) -> str:
        """The sensor's function as text."""
        return self.function.text()

    def to_dict(self) -> dict[str, str]:
        """Return the sensor as JSON has it."""
        return {"name": self.name, "expression": self.function.text()}


Sensors = tuple[Sensor, ...]


def node_sensor(node: str) -> Sensor:
    """Return the sensor that reads one node, under that node's name."""
    return Sensor(node, Function.of(node))


def is_plain(sensor: Sensor) -> bool:
    """Say whether the sensor is one node under that node's own name."""
    return sensor.function.literal() == (sensor.name, False)


def sensor_names(*taken: Container[str]) -> Iterator[str]:
    """Yield y1, y2, … without those that are taken. Tables of readings rely on just these names."""
    names = (f"y{number}" for number in count(1))
    return (name for name in names if not any(name in used for used in taken))


def names_for_new_sensors(*taken: Iterable[str]) -> Iterator[str]:
    """Yield names that go on with the user's own: after y_1 comes y_2, and never a y1 beside it."""
    numbered = [found for name in chain(*taken) if (found := re.fullmatch(r"([yY]_?)([0-9]+)", name))]
    stem = numbered[-1][1] if numbered else "y"
    used = {found[2].lstrip("0") for found in numbered}
    yield from (f"{stem}{number}" for number in count(1) if str(number) not in used)


def sensor_bits(model: Model, sensor: Sensor) -> list[Function]:
    """Return what a sensor reads. On a multi-valued component, that is all of its bits."""
    if model.levels and sensor.function.names[:1] and sensor.function.names[0] in model.levels:
        return [Function.of(bit) for bit in model.bits(sensor.function.names)]
    return [sensor.function]


def highest_readings(model: Model, sensors: Sensors) -> dict[str, int]:
    """Return the highest value in each column that a table of readings can have."""
    components = {name: model.highest(name) for name in model.inputs + model.nodes}
    return components | {sensor.name: len(sensor_bits(model, sensor)) for sensor in sensors}


def observed_nodes(model: Model, sensors: Sensors) -> dict[str, tuple[str, bool]]:
    """Map each directly observable node, in the order of the sensors, to (its sensor, negated)."""
    observed: dict[str, tuple[str, bool]] = {}
    for sensor in sensors:
        literal = sensor.function.literal()
        if literal and (literal[0] in model.rules or literal[0] in model.node_set):
            observed.setdefault(literal[0], (sensor.name, literal[1]))
    return observed


def check_sensor_name(name: str, function: Function, known: Collection[str]) -> None:
    """Refuse a sensor's name if it is unprintable, or is that of a node which it does not simply read."""
    if not is_printable(name):
        raise error_at(name, f'the sensor name "{name}" holds a control character')
    if name in known and function.literal() != (name, False):
        raise error_at(name, f'the sensor "{name}" has the name of a node or input', "rename the sensor")
