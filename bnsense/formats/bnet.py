"""The `.bnet` files that we write: plain BoolNet rules, and comments for what that format cannot say.

Each added sensor is a reporter rule. Reading takes its function from that rule, never from a comment.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from bnsense.errors import Error, located
from bnsense.formats import boolnet
from bnsense.formats.identifiers import Identifiers
from bnsense.formats.notes import read_notes, write_notes
from bnsense.formats.rulebook import assemble
from bnsense.formats.settings import apply_settings, mapping, sequence
from bnsense.logic.function import Function
from bnsense.logic.tokens import is_node_name
from bnsense.network.amend import check_sensor_name
from bnsense.network.network import Network, Sensor, stated
from bnsense.network.spec import settings_of


def write(network: Network) -> str:
    rules, inputs = stated(network)
    names = Identifiers([*rules, *inputs])
    added = network._added or frozenset()
    reporters = {
        names.fresh(f"y_{sensor.name}" if sensor.name in network._rules else sensor.name): sensor
        for sensor in network.outputs
        if sensor.name in added
    }
    notes: dict[str, Any] = {"inputs": inputs} if inputs else {}
    if names.renamed:
        notes["names"] = {alias: name for name, alias in names.renamed.items()}
    if network._added is not None:
        notes["reporters"] = {reporter: sensor.name for reporter, sensor in reporters.items()}
    notes |= settings_of(replace(network, outputs=tuple(s for s in network.outputs if s.name not in added)))
    spell = names.of if names.renamed else str
    lines = [f"{spell(node)}, {rule.text(spell)}\n" for node, rule in rules.items()]
    lines += [f"{reporter}, {sensor._function.text(spell)}\n" for reporter, sensor in reporters.items()]
    return "".join([write_notes(notes), "targets, factors\n", *lines])


def read(text: str, path: str) -> Network:
    notes = read_notes(text, path)
    names = mapping(notes.pop("names", None), "names")
    aliases = {name: alias for alias, name in names.items()}
    declared = [aliases.get(name, name) for name in sequence(notes.pop("inputs", None), "inputs")]
    network = assemble(path, boolnet.statements(text, path), declared)
    if names:
        network = _renamed(network, {str(alias): str(name) for alias, name in names.items()})
    if "reporters" in notes:
        network = _without_reporters(network, mapping(notes.pop("reporters"), "reporters"))
    network = apply_settings(network, notes)
    added = network._added or ()
    return replace(network, outputs=tuple(sorted(network.outputs, key=lambda sensor: sensor.name in added)))


def _renamed(network: Network, names: dict[str, str]) -> Network:
    def true_names(aliases: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(names.get(alias, alias) for alias in aliases)

    everything = true_names(network.nodes + network.inputs)
    if len(set(everything)) < len(everything) or not all(map(is_node_name, everything)):
        cause = 'the bnsense comment "names" gives a name that is taken or unusable'
        raise Error(cause, network.model, hint="in the rules, write the stand-in that the comment lists")
    rules = (Function(rule.shape, true_names(rule.names)) for rule in network._rules.values())
    return replace(network, _rules=dict(zip(everything, rules)), inputs=true_names(network.inputs))


def _without_reporters(network: Network, reporters: dict[str, str]) -> Network:
    """Turn the reporter rules into sensors."""
    rules, warnings = dict(network._rules), list(network.warnings)
    sensors = []
    for reporter, name in reporters.items():
        if reporter in rules:
            function = rules.pop(reporter)
            # A sensor keeps a node's name only while its rule still reads just that node.
            is_misnamed = name in network._rules and function.literal() != (name, False)
            sensors.append(Sensor(str(reporter if is_misnamed else name), function))
        else:
            warnings.append(located(f'the sensor "{name}" has lost its rule "{reporter}"', network.model))
    known = {*rules, *network.inputs}
    for function in (*rules.values(), *(sensor._function for sensor in sensors)):
        if not known.issuperset(function.names):
            reporter = next(name for name in function.names if name not in known)
            raise Error(f'a rule reads "{reporter}", which is a sensor and not a node', network.model)
    added = frozenset(sensor.name for sensor in sensors)
    if not rules or len(added) < len(sensors):
        raise Error('the bnsense comment "reporters" does not fit the rules', network.model)
    for sensor in sensors:
        check_sensor_name(sensor.name, sensor._function, known)
    return replace(network, _rules=rules, outputs=tuple(sensors), warnings=tuple(warnings), _added=added)
