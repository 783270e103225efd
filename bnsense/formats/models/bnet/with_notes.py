"""The `.bnet` files that we write: plain BoolNet rules, and comments for what that format cannot say.

Each added sensor is a reporter rule. Reading takes its function from that rule, never from a comment.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from bnsense.errors import Error
from bnsense.formats.models.bnet import boolnet
from bnsense.formats.models.model_file import ModelFile
from bnsense.formats.models.rules.identifiers import Identifiers
from bnsense.formats.models.rules.reporters import without_reporters
from bnsense.formats.models.rules.statements import assemble
from bnsense.formats.models.settings.keys import apply_settings, declared_bits, levels_of, mapping
from bnsense.formats.models.settings.notes import read_notes, write_notes
from bnsense.formats.models.settings.values import settings_of
from bnsense.logic.function import Function
from bnsense.logic.tokens import is_node_name
from bnsense.network.model import Model, bit_names
from bnsense.network.problem import Problem
from bnsense.network.sensors import sensor_bits

_ON_REPORTERS = (
    "# The last rules are reporters, one for each sensor. Simulated in BoolNet, PyBoolNet or AEON,\n"
    "# a reporter shows its sensor one step late: its value at step t + 1 is the reading at step t.\n"
)


def has_header(file: ModelFile) -> bool:
    return boolnet.find_header(file.text, file.path) is not None


def write(problem: Problem) -> str:
    rules, inputs = problem.model.stated()
    model, added = problem.model, problem.added or frozenset()
    names = Identifiers([*rules, *model.bits(inputs)])
    reporters: dict[str, tuple[str, Function]] = {}
    for sensor in (sensor for sensor in problem.sensors if sensor.name in added):
        functions = sensor_bits(model, sensor)
        wish = f"y_{sensor.name}" if sensor.name in model.node_set else sensor.name
        for bit, function in zip(bit_names(wish, len(functions)), functions):
            reporters[names.fresh(bit)] = sensor.name, function
    notes: dict[str, Any] = {"inputs": inputs} if inputs else {}
    if names.renamed:
        notes["names"] = {alias: name for name, alias in names.renamed.items()}
    if problem.is_design:
        notes["reporters"] = {reporter: name for reporter, (name, _) in reporters.items()}
    notes |= settings_of(replace(problem, sensors=tuple(s for s in problem.sensors if s.name not in added)))
    spell = names.of if names.renamed else str
    lines = [f"{spell(node)}, {rule.text(spell)}\n" for node, rule in rules.items()]
    lines += [f"{reporter}, {function.text(spell)}\n" for reporter, (_, function) in reporters.items()]
    return "".join(
        [write_notes(problem, notes), _ON_REPORTERS if reporters else "", "targets, factors\n", *lines]
    )


def read(file: ModelFile) -> Problem:
    notes = read_notes(file.text, file.path)
    names = mapping(notes.pop("names", None), "names")
    aliases = {name: alias for alias, name in names.items()}
    declared = [aliases.get(name, name) for name in declared_bits(notes)]
    notes.pop("inputs", None)
    problem = assemble(file.path, boolnet.statements(file.text, file.path), declared, dialect="loose")
    if names:
        true_names = {str(alias): str(name) for alias, name in names.items()}
        problem = replace(problem, model=_renamed(problem.model, true_names))
    if "reporters" in notes:
        problem = without_reporters(problem, mapping(notes.pop("reporters"), "reporters"), levels_of(notes))
        problem = replace(problem, added=frozenset(sensor.name for sensor in problem.sensors))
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
