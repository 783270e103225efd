"""The `.bnet` files that we write: plain BoolNet rules, and comments for what that format cannot say.

Each added sensor is a reporter rule. Reading takes its function from that rule, never from a comment.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from bnsense.errors import Error, located
from bnsense.formats.models import boolnet
from bnsense.formats.models.identifiers import Identifiers
from bnsense.formats.models.model_file import ModelFile
from bnsense.formats.models.notes import read_notes, write_notes
from bnsense.formats.models.settings import apply_settings, mapping, sequence
from bnsense.formats.models.spec_values import settings_of
from bnsense.formats.models.statements import assemble
from bnsense.logic.function import Function
from bnsense.logic.tokens import is_node_name
from bnsense.network.model import Model
from bnsense.network.problem import Problem
from bnsense.network.sensors import Sensor, check_sensor_name

_ON_REPORTERS = (
    "# The last rules are reporters, one for each sensor. Simulated in BoolNet, PyBoolNet or AEON,\n"
    "# a reporter shows its sensor one step late: its value at step t + 1 is the reading at step t.\n"
)


def has_header(file: ModelFile) -> bool:
    return boolnet.find_header(file.text, file.path) is not None


def write(problem: Problem) -> str:
    rules, inputs = problem.model.stated()
    names = Identifiers([*rules, *inputs])
    added = problem.added or frozenset()
    reporters = {
        names.fresh(f"y_{sensor.name}" if sensor.name in problem.model.rules else sensor.name): sensor
        for sensor in problem.sensors
        if sensor.name in added
    }
    notes: dict[str, Any] = {"inputs": inputs} if inputs else {}
    if names.renamed:
        notes["names"] = {alias: name for name, alias in names.renamed.items()}
    if problem.is_design:
        notes["reporters"] = {reporter: sensor.name for reporter, sensor in reporters.items()}
    notes |= settings_of(replace(problem, sensors=tuple(s for s in problem.sensors if s.name not in added)))
    spell = names.of if names.renamed else str
    lines = [f"{spell(node)}, {rule.text(spell)}\n" for node, rule in rules.items()]
    lines += [f"{reporter}, {sensor.function.text(spell)}\n" for reporter, sensor in reporters.items()]
    return "".join(
        [write_notes(problem, notes), _ON_REPORTERS if reporters else "", "targets, factors\n", *lines]
    )


def read(file: ModelFile) -> Problem:
    notes = read_notes(file.text, file.path)
    names = mapping(notes.pop("names", None), "names")
    aliases = {name: alias for alias, name in names.items()}
    declared = [aliases.get(name, name) for name in sequence(notes.pop("inputs", None), "inputs")]
    problem = assemble(file.path, boolnet.statements(file.text, file.path), declared, dialect="loose")
    if names:
        true_names = {str(alias): str(name) for alias, name in names.items()}
        problem = replace(problem, model=_renamed(problem.model, true_names))
    if "reporters" in notes:
        problem = _without_reporters(problem, mapping(notes.pop("reporters"), "reporters"))
    problem = apply_settings(problem, notes)
    added = problem.added or ()
    return replace(problem, sensors=tuple(sorted(problem.sensors, key=lambda sensor: sensor.name in added)))


def _renamed(model: Model, names: dict[str, str]) -> Model:
    def true_names(aliases: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(names.get(alias, alias) for alias in aliases)

    everything = true_names(model.nodes + model.inputs)
    if len(set(everything)) < len(everything) or not all(map(is_node_name, everything)):
        cause = 'the bnsense comment "names" gives a name that is taken or unusable'
        raise Error(cause, model.path, hint="in the rules, write the stand-in that the comment lists")
    rules = (Function(rule.shape, true_names(rule.names)) for rule in model.rules.values())
    return replace(model, rules=dict(zip(everything, rules)), inputs=true_names(model.inputs))


def _without_reporters(problem: Problem, reporters: dict[str, str]) -> Problem:
    """Turn the reporter rules into sensors."""
    model = problem.model
    rules, warnings = dict(model.rules), list(problem.warnings)
    sensors = []
    for reporter, name in reporters.items():
        if reporter in rules:
            function = rules.pop(reporter)
            # A sensor keeps a node's name only while its rule still reads just that node.
            is_misnamed = (name in model.rules or name in model.inputs) and function.literal() != (
                name,
                False,
            )
            sensors.append(Sensor(str(reporter if is_misnamed else name), function))
        else:
            warnings.append(located(f'the sensor "{name}" has lost its rule "{reporter}"', model.path))
    known = {*rules, *model.inputs}
    for function in (*rules.values(), *(sensor.function for sensor in sensors)):
        if not known.issuperset(function.names):
            reporter = next(name for name in function.names if name not in known)
            raise Error(f'a rule reads "{reporter}", which is a sensor and not a node', model.path)
    added = frozenset(sensor.name for sensor in sensors)
    if not rules or len(added) < len(sensors):
        raise Error('the bnsense comment "reporters" does not fit the rules', model.path)
    for sensor in sensors:
        check_sensor_name(sensor.name, sensor.function, known)
    return Problem(replace(model, rules=rules), tuple(sensors), added=added, warnings=tuple(warnings))
