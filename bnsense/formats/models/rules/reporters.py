"""Rules that stand for sensors: a designed file's reporters, and the outputs of textbook equations."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Mapping
from dataclasses import replace

from bnsense.errors import Error, located
from bnsense.logic.earlier import is_earlier
from bnsense.logic.function import Function
from bnsense.network.model import bit_names
from bnsense.network.problem import Problem
from bnsense.network.sensors import Sensor, check_sensor_name, node_sensor


def without_reporters(problem: Problem, reporters: Mapping[str, str], levels: Mapping[str, int]) -> Problem:
    """Turn these rules into the sensors that they are mapped to. A level has one reporter for each bit."""
    model, rules, warnings = problem.model, dict(problem.model.rules), []
    rules_of_sensors: dict[str, dict[str, Function]] = defaultdict(dict)
    for reporter, name in reporters.items():
        if reporter in rules:
            if reporter in model.choices or any(map(is_earlier, rules[reporter].names)):
                cause = f'the sensor "{name}" has several rules or a delay, and only a node can have those'
                raise Error(cause, model.path, hint="make it a node, and measure that node")
            rules_of_sensors[str(name)][str(reporter)] = rules.pop(reporter)
        else:
            warnings.append(located(f'the sensor "{name}" has lost its rule "{reporter}"', model.path))
    known = {*rules, *model.inputs}
    for function in (
        *rules.values(),
        *(function for each in rules_of_sensors.values() for function in each.values()),
    ):
        if not known.issuperset(read := model.components_behind(function.names)):
            reporter = next(name for name in read if name not in known)
            raise Error(f'a rule reads "{reporter}", which is a sensor and not a node', model.path)
    sensors = [
        sensor
        for name, functions in rules_of_sensors.items()
        for sensor in _sensors(name, functions, known, levels)
    ]
    if len({sensor.name for sensor in sensors}) < len(sensors):
        raise Error('the bnsense comment "reporters" does not fit the rules', model.path)
    for sensor in sensors:
        check_sensor_name(sensor.name, sensor.function, known)
    return replace(problem, model=replace(model, rules=rules), sensors=tuple(sensors)).with_warnings(warnings)


def _sensors(
    name: str, functions: Mapping[str, Function], known: Container[str], levels: Mapping[str, int]
) -> list[Sensor]:
    """Make sensors of reporter rules. One keeps a node's name only while it reads just that node."""
    read = [function.literal() for function in functions.values()]
    if name in levels and read == [(bit, False) for bit in bit_names(name, levels[name])]:
        return [node_sensor(name)]
    keeps_name = len(read) == 1 and name not in levels and (name not in known or read == [(name, False)])
    return [Sensor(name if keeps_name else reporter, function) for reporter, function in functions.items()]
