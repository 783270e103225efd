"""GINsim's `.ginml`, which a `.zginml` holds too."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace

from bnsense.errors import Error, located, placed, whole_number
from bnsense.formats.models.model_file import ModelFile
from bnsense.formats.models.other_tools.ginsim_states import states_in
from bnsense.formats.models.refusals import entities_refused
from bnsense.formats.models.rules.target_levels import (
    Component,
    LevelTerm,
    Target,
    any_of,
    assemble_levels,
    can_overlap,
    check_limit,
)
from bnsense.logic.compact import compact
from bnsense.logic.function import Function
from bnsense.logic.parser import ExpressionError, parse
from bnsense.logic.tokens import is_node_name
from bnsense.network.model import MAX_LEVEL
from bnsense.network.problem import Problem

_TOKEN = re.compile(r"[^\s!&|()]+")


@dataclass
class _Node:
    attributes: dict[str, str]
    line: int
    parameters: list[tuple[int, dict[str, str]]] = field(default_factory=list)
    expressions: list[tuple[int, str, str]] = field(default_factory=list)
    """Each with its line and its level."""
    thresholds: dict[str, set[int]] = field(default_factory=dict)
    """Those of the edges from each regulator."""
    edges: dict[str, tuple[str, int]] = field(default_factory=dict)


def read(file: ModelFile) -> Problem:
    """Read a regulatory graph, with its levels, its parameters and its expressions."""
    reader = _Reader(file.path)
    reader.parse(file.text)
    if file.workbook is None:
        return reader.problem()
    from bnsense.formats.files.archives import mutants_in, named_states_in  # zipfile is slow to import.

    states = states_in(named_states_in(file.workbook, file.path), file.path)
    return replace(
        reader.problem(), listed_mutants=mutants_in(file.workbook, file.path), listed_states=states
    )


class _Reader:
    def __init__(self, path: str) -> None:
        self._path = path
        self._nodes: dict[str, _Node] = {}
        self._edges: list[tuple[int, dict[str, str]]] = []
        self._order: list[str] = []
        self._components: dict[str, Component] = {}
        self._warnings: list[str] = []
        self._level = ""

    def parse(self, text: str) -> None:
        """Collect the nodes and edges. Expat never loads a DTD unless it is asked to."""
        from xml.parsers import expat

        def refuse_entity(*_: object) -> None:
            raise entities_refused(self._path, parser.CurrentLineNumber)

        parser = expat.ParserCreate()
        parser.StartElementHandler = lambda tag, attributes: self._take_element(
            tag, attributes, parser.CurrentLineNumber
        )
        parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
        try:
            parser.Parse(text, True)
        except expat.ExpatError as fault:
            raise Error(f"not valid XML: {expat.ErrorString(fault.code)}", self._path, fault.lineno) from None

    def _take_element(self, tag: str, attributes: dict[str, str], line: int) -> None:
        node = next(reversed(self._nodes.values()), None)
        if tag == "graph":
            if attributes.get("class", "regulatory") != "regulatory":
                raise Error("this GINsim file holds a result, and not a regulatory graph", self._path, line)
            self._order = attributes.get("nodeorder", "").split()
        elif tag == "node":
            name = attributes.get("id", "")
            if name in self._nodes or not is_node_name(name) or '"' in name:
                raise Error(f'each node needs an id of its own, and "{name}" is none', self._path, line)
            self._nodes[name] = _Node(attributes, line)
        elif tag == "edge":
            self._edges.append((line, attributes))
        elif tag == "value":
            self._level = attributes.get("val", "")
        elif tag == "parameter" and node:
            node.parameters.append((line, attributes))
        elif tag == "exp" and node:
            node.expressions.append((line, self._level, attributes.get("str", "")))

    def problem(self) -> Problem:
        for name in dict.fromkeys([*filter(self._nodes.__contains__, self._order), *self._nodes]):
            node = self._nodes[name]
            highest = whole_number(
                placed(node.attributes.get("maxvalue", "1"), self._path, node.line), "maxvalue"
            )
            self._components[name] = Component(name, max(highest, 1), node.line)
        check_limit(self._components, self._path)
        for line, edge in self._edges:
            self._connect(edge, line)
        input_flags = {
            name: node.attributes.get("input", "").strip().lower() for name, node in self._nodes.items()
        }
        ruled = (name for name in self._components if input_flags[name] not in ("true", "1"))
        targets = [Target(name, self._nodes[name].line, self._terms(name)) for name in ruled]
        problem = assemble_levels(self._path, self._components, targets)
        # Parameters spell a rule out row by row, by the thousand.
        rules = {
            bit: Function(compact(rule.shape), rule.regulators()) for bit, rule in problem.model.rules.items()
        }
        return Problem(replace(problem.model, rules=rules), warnings=tuple(self._warnings))

    def _connect(self, edge: dict[str, str], line: int) -> None:
        source, target, key = edge.get("from", ""), edge.get("to", ""), edge.get("id", "")
        for name in (source, target):
            if name not in self._nodes:
                raise Error(f'an edge names "{name}", which is no node', self._path, line)
        effects = [effect.partition(":")[0] for effect in edge.get("effects", "").split()]
        node = self._nodes[target]
        for text in effects or [edge.get("minvalue", "1")]:
            threshold = self._level_of(source, text, line)
            node.thresholds.setdefault(source, set()).add(threshold)
            node.edges.setdefault(key, (source, threshold))
            if effects:
                node.edges[f"{key}:{threshold}"] = source, threshold

    def _terms(self, name: str) -> list[LevelTerm]:
        """Return a node's condition for each level.

        A parameter beats an expression. Where expressions for two levels overlap, GINsim exports 0.
        """
        node = self._nodes[name]
        levels = {}
        for line, each in reversed(node.parameters):
            condition = self._active(name, each.get("idActiveInteractions", ""), line)
            levels[condition] = self._level_of(name, each.get("val", ""), line)
        if base := self._level_of(name, node.attributes.get("basevalue", "0"), node.line):
            levels.setdefault(self._active(name, "", node.line), base)
        terms = [(level, condition) for condition, level in reversed(levels.items())]
        expressions = [
            (self._level_of(name, level, line), self._expression(name, text, line))
            for line, level, text in node.expressions
            if text.strip()
        ]
        if can_overlap(expressions, self._components):
            message = (
                f'expressions of "{name}" for two levels can hold at once; as in GINsim, it then tends to 0'
            )
            self._warnings.append(located(message, self._path, node.line))
            expressions = [
                (level, f"{text} & !{any_of(rival for other, rival in expressions if other != level)}")
                for level, text in expressions
            ]
        for level in sorted({level for level, _ in expressions}):
            beaten = any_of(condition for other, condition in terms if other != level and condition in levels)
            terms.append(
                (
                    level,
                    f"{any_of(text for its_level, text in expressions if its_level == level)} & !{beaten}",
                )
            )
        return terms

    def _active(self, name: str, keys: str, line: int) -> str:
        """Return the condition that just these edges are active."""
        node = self._nodes[name]
        edges = set()
        for key in keys.split():
            spellings = key, key.rpartition(":")[0], key.rpartition("#")[0]
            edge = next((node.edges[spelling] for spelling in spellings if spelling in node.edges), None)
            if edge is None:
                raise Error(f'"{key}" is no edge into "{name}"', self._path, line)
            edges.add(edge)
        silent = node.thresholds.keys() - {source for source, _ in edges}
        parts = [_in_range(node, *edge) for edge in sorted(edges)]
        parts += [f'!"{source}:{min(node.thresholds[source])}"' for source in sorted(silent)]
        return " & ".join(parts) or "1"

    def _expression(self, name: str, text: str, line: int) -> str:
        node = self._nodes[name]

        def condition(token: re.Match[str]) -> str:
            source, _, threshold = token[0].rpartition(":")
            if token[0] in node.thresholds:
                return f'"{token[0]}:{min(node.thresholds[token[0]])}"'
            if threshold in map(str, node.thresholds.get(source, ())):
                return _in_range(node, source, int(threshold))
            # In older files, A#k is the k-th edge from A.
            source, _, place = token[0].rpartition("#")
            for number, lowest in enumerate(sorted(node.thresholds.get(source, ())), 1):
                if place == str(number):
                    return _in_range(node, source, lowest)
            raise Error(f'in the rule of "{name}": "{token[0]}" is no edge into it', self._path, line)

        try:
            parse(_TOKEN.sub("x", text))
        except ExpressionError:
            raise Error(f'the rule of "{name}" is not a valid expression', self._path, line) from None
        return f"({_TOKEN.sub(condition, text)})"

    def _level_of(self, name: str, text: str, line: int) -> int:
        level = whole_number(placed(text, self._path, line), "a level")
        highest = self._components[name].highest
        if level > highest:
            raise Error(f'level {level} of "{name}" is above its maximum, {highest}', self._path, line)
        return level


def _in_range(node: _Node, source: str, threshold: int) -> str:
    """Return the condition that an edge is active: from its threshold to just below its source's next."""
    following = min((other for other in node.thresholds[source] if other > threshold), default=MAX_LEVEL + 1)
    return f'("{source}:{threshold}" & !"{source}:{following}")'
