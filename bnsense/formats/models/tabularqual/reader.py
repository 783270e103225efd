"""Read TabularQual. A row says when its Target tends to its Level, and the highest that holds wins."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence

from bnsense.errors import Error, located
from bnsense.formats.models.model_file import ModelFile
from bnsense.formats.models.rules.statements import assemble
from bnsense.formats.models.rules.target_levels import Component, Target, assemble_levels
from bnsense.formats.models.rules.typing_slips import check_inputs
from bnsense.formats.models.tabularqual.conditions import ATOM, Conditions, Row
from bnsense.formats.models.tabularqual.sheets import species_in, transitions_in
from bnsense.network.problem import Problem


def read(file: ModelFile) -> Problem:
    rows = list(transitions_in(file))
    nodes = dict.fromkeys(row.target for row in rows)
    species = species_in(file, nodes)
    compares = any(atom[2] and atom[0] not in nodes for row in rows for atom in ATOM.finditer(row.rule))
    if compares or any(row.level != 1 for row in rows) or any(each.highest > 1 for each in species.values()):
        return _with_levels(rows, species, file.path)
    by_node: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        by_node[row.target].append(row)
    rules = (
        (own[0].line, node, " | ".join(f"({row.rule})" for row in own) if own[1:] else own[0].rule)
        for node, own in by_node.items()
    )
    return assemble(file.path, rules, species, dialect="loose")


def _with_levels(rows: Sequence[Row], species: Mapping[str, Component], path: str) -> Problem:
    nodes = {row.target: row.line for row in reversed(rows)}
    known = {*nodes, *species}
    conditions = Conditions(path, known)
    terms: dict[str, list[tuple[int, str]]] = defaultdict(list)
    for row in rows:
        if row.target in species and 0 < (most := species[row.target].highest) < row.level:
            raise Error(f'level {row.level} of "{row.target}" is above its MaxLevel, {most}', path, row.line)
        terms[row.target].append((row.level, conditions.of(row)))
    components = {}
    for name in dict.fromkeys([*terms, *species, *conditions.tested]):
        implied = max(level for level, _ in terms[name]) if name in nodes else conditions.tested.get(name, 1)
        stated = species[name].highest if name in species else 0
        components[conditions.key(name)] = Component(name, max(stated or implied, 1), nodes.get(name))
    targets = [Target(conditions.key(node), nodes[node], own) for node, own in terms.items()]
    problem = assemble_levels(path, components, targets)
    unlisted = {name: line for name, line in conditions.lines.items() if name not in known}
    warnings = check_inputs(path, unlisted, nodes, problem.model.inputs)
    for row in (row for row in rows if row.level == 0 and row.rule.lower() not in ("0", "false")):
        warnings.append(
            located("a row for level 0 has no effect: that is where no other holds", path, row.line)
        )
    for name, level in conditions.needed.items():
        if level > (most := problem.model.highest(name)):
            doubt = f'a rule asks for level {level} of "{name}", which reaches only {most}'
            warnings.append(located(doubt, path, conditions.lines[name]))
    return problem.with_warnings(warnings)
