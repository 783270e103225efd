"""TabularQual, which CaSQ writes too: the sheets Transitions and Species, in a workbook or as two CSV files.

A row says when its Target tends to its Level, and the highest level whose rule holds wins. A rule may compare
a species with a level.
"""

from __future__ import annotations

import json
import operator
import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from typing import NamedTuple

from bnsense.errors import Error, located, placed, whole_number
from bnsense.formats.files import source
from bnsense.formats.models.model_file import ModelFile
from bnsense.formats.models.rules.columns import columns_left_out
from bnsense.formats.models.rules.statements import assemble, check_node_name, node_name
from bnsense.formats.models.rules.target_levels import Component, Target, assemble_levels
from bnsense.formats.models.rules.typing_slips import check_inputs
from bnsense.formats.tables.sheets import Line, TextRows
from bnsense.logic.parser import ExpressionError, parse
from bnsense.logic.tokens import is_node_name
from bnsense.network.model import MAX_LEVEL
from bnsense.network.problem import Problem

_LINES_BEFORE_HEADER = 20
_OWN_TITLES = re.compile(r"level|transitions?_id|name|comments|(?:relation|identifier|notes)\d+")
_SIGNS = {">=": operator.ge, "<=": operator.le, "!=": operator.ne, "==": operator.eq, "=": operator.eq}
_SIGNS |= {">": operator.gt, "<": operator.lt, ":": operator.ge}
# A name, and any comparison with a level that follows it.
ATOM = re.compile(rf'("[^"]*"|[^\s()!&|^<>=:,"]+)(?:\s*({"|".join(_SIGNS)})\s*([0-9]{{1,9}})(?![\w:]))?')


def read(file: ModelFile) -> Problem:
    """Read the transitions as rules, with the levels and the inputs that the species give."""
    titles, _ = _table(file.text, file.path, {"target", "rule"})
    used = [titles.index("target"), titles.index("rule")]
    used += [place for place, title in enumerate(titles) if _OWN_TITLES.fullmatch(title)]
    return _problem_in(file).with_warnings(columns_left_out(titles, used, file.path))


def _problem_in(file: ModelFile) -> Problem:
    rows = list(_transitions_in(file))
    nodes = dict.fromkeys(row.target for row in rows)
    species = _species_in(file, nodes)
    compares = any(atom[2] and atom[0] not in nodes for row in rows for atom in ATOM.finditer(row.rule))
    if compares or any(row.level != 1 for row in rows) or any(each.highest > 1 for each in species.values()):
        return _with_levels(rows, species, file.path)
    by_node: dict[str, list[_Row]] = defaultdict(list)
    for row in rows:
        by_node[row.target].append(row)
    rules = ((its_rows[0].line, node, _any_rule_of(its_rows)) for node, its_rows in by_node.items())
    return assemble(file.path, rules, species, dialect="loose")


def _any_rule_of(rows: Sequence[_Row]) -> str:
    if len(rows) == 1:
        return rows[0].rule
    return " | ".join(f"({row.rule})" for row in rows)


def _with_levels(rows: Sequence[_Row], species: Mapping[str, Component], path: str) -> Problem:
    nodes = {row.target: row.line for row in reversed(rows)}
    known = {*nodes, *species}
    conditions = _Conditions(path, known)
    terms: dict[str, list[tuple[int, str]]] = defaultdict(list)
    for row in rows:
        if row.target in species and 0 < (most := species[row.target].highest) < row.level:
            raise Error(f'level {row.level} of "{row.target}" is above its MaxLevel, {most}', path, row.line)
        terms[row.target].append((row.level, conditions.of(row)))
    components = {}
    for name in dict.fromkeys([*terms, *species, *conditions.tested]):
        if name in nodes:
            implied = max(level for level, _ in terms[name])
        else:
            implied = conditions.tested.get(name, 1)
        stated = species[name].highest if name in species else 0
        components[conditions.key(name)] = Component(name, max(stated or implied, 1), nodes.get(name))
    targets = [Target(conditions.key(node), nodes[node], its_terms) for node, its_terms in terms.items()]
    problem = assemble_levels(path, components, targets)
    unlisted = {name: line for name, line in conditions.lines.items() if name not in known}
    warnings = check_inputs(path, unlisted, nodes, problem.model.inputs)
    for row in rows:
        if row.level == 0 and row.rule.lower() not in ("0", "false"):
            warnings.append(
                located("a row for level 0 has no effect: that is where no other holds", path, row.line)
            )
    for name, level in conditions.needed.items():
        if level > (most := problem.model.highest(name)):
            message = f'a rule asks for level {level} of "{name}", which reaches only {most}'
            warnings.append(located(message, path, conditions.lines[name]))
    return problem.with_warnings(warnings)


def recognises(file: ModelFile) -> bool:
    """Say whether this is more than a plain table of Target and Rule, which is BoolNet's."""
    if not any(re.search(r"(?i)\btarget\b", line) and "rule" in line.lower() for line in file.first_lines):
        return False
    titles, rows = _table(file.text, file.path, {"target", "rule"})
    if not titles or any(title.startswith("prob") for title in titles):
        return False
    if any(map(_OWN_TITLES.fullmatch, titles)) or (file.workbook and _species_sheet(file)):
        return True
    rules = (_rule_in(cells, titles.index("rule")) for _, cells in rows)
    return any(sign for rule in rules for _, sign, _ in ATOM.findall(rule))


def companions(file: ModelFile) -> list[str]:
    """Return the file of the species, which lies beside that of the transitions."""
    species, count = re.subn(r"Transitions(?=\.[^/\\]*$)", "Species", file.path)
    return [species] if count and not file.workbook else []


def _table(text: str, path: str, wanted: set[str]) -> tuple[list[str], Iterator[Line]]:
    """Return the first header that has these titles, in lower case, and the rows below it."""
    rows = (row for row in TextRows(text, path) if any(row[1]) and not row[1][0].startswith(("#", "//")))
    for _, (_, cells) in zip(range(_LINES_BEFORE_HEADER), rows):
        if wanted.issubset(titles := [cell.lower() for cell in cells]):
            return titles, ((line, [*row, *[""] * (len(titles) - len(row))]) for line, row in rows)
    return [], rows


def _rule_in(cells: Sequence[str], column: int) -> str:
    """Return a rule without its comment, and whole if commas inside its brackets had no quotes."""
    rule = cells[column]
    if re.search(r"\w\(", rule):
        for cell in cells[column + 1 :]:
            rule += f", {cell}" if rule.count("(") > rule.count(")") else ""
    return re.sub(r'("[^"]*")|#.*', lambda part: part[1] or "", rule).rstrip("; ")


def _transitions_in(file: ModelFile) -> Iterator[_Row]:
    titles, rows = _table(file.text, file.path, {"target", "rule"})
    for line, cells in rows:
        target, rule = cells[titles.index("target")], " ".join(_rule_in(cells, titles.index("rule")).split())
        if target or rule:
            level = _level_in(cells, titles, "level", file.path, line)
            row = _Row(line, node_name(target, file.path, line), 1 if level is None else level, rule)
            check_node_name(row.target, file.path, line)
            # A number alone is the level that the target always tends to.
            is_level = re.fullmatch("[2-9]|[1-9][0-9]{1,8}", rule)
            yield row._replace(level=int(rule), rule="1") if is_level else row


def _level_in(cells: Sequence[str], titles: Sequence[str], title: str, path: str, line: int) -> int | None:
    cell = cells[titles.index(title)].removesuffix(".0") if title in titles else ""
    return whole_number(placed(cell, path, line), "a level") if cell else None


def _species_sheet(file: ModelFile) -> tuple[str, str] | None:
    """Return the text and the path of the species, if they are there."""
    if file.workbook:
        from bnsense.formats.files.workbooks import sheet_named  # openpyxl is slow to import.

        text = sheet_named("Species", file.workbook, file.path, source.MAX_BYTES)
        return (text, f"{file.path}, sheet Species") if text else None
    for path in companions(file):
        try:
            return source.decode(file.fetch(path), path)[0], path
        except Error as error:
            if error.cause != source.NO_SUCH_FILE:
                raise
    return None


def _species_in(file: ModelFile, nodes: Container[str]) -> dict[str, Component]:
    """List the species by id or by name, whichever the rules use. A `highest` of 0 was not given."""
    sheet = _species_sheet(file)
    if sheet:
        choices = [_species_by(title, *sheet, nodes) for title in ("species_id", "name")]
    else:
        choices = [{}]
    return max(choices, key=lambda species: sum(name in nodes for name in species))


def _species_by(title: str, text: str, path: str, nodes: Container[str]) -> dict[str, Component]:
    """As in TabularQual, the first species of a name keeps it, and the next are NAME_1, NAME_2 and so on."""
    species: dict[str, Component] = {}
    repeats: Counter[str] = Counter()
    titles, rows = _table(text, path, {title})
    if not titles:
        return species
    for line, cells in rows:
        label = " ".join(cells[titles.index(title)].strip('"').split())
        if not is_node_name(label):
            continue
        name = f"{label}_{repeats[label]}" if repeats[label] and title == "name" else label
        repeats[label] += 1
        # A target without quotes has _ for its spaces.
        if name not in nodes and name.replace(" ", "_") in nodes:
            name = name.replace(" ", "_")
        component = Component(name, _level_in(cells, titles, "maxlevel", path, line) or 0, None)
        if species.setdefault(name, component) != component:
            raise Error(f'"{name}" is listed twice, with two values of MaxLevel', path, line, "rename one")
    return species


class _Row(NamedTuple):
    line: int
    target: str
    level: int
    rule: str


class _Conditions:
    """Rewrites rules as `assemble_levels` takes them, and notes the levels that they speak of."""

    def __init__(self, path: str, known: Container[str]) -> None:
        self._path, self._known = path, known
        self._keys: dict[str, str] = {}
        self.lines: dict[str, int] = {}
        self.tested: dict[str, int] = {}
        """The highest level of each name that a rule tells from the one below."""
        self.needed: dict[str, int] = {}
        """The highest level of each name that a comparison needs in order to hold."""

    def key(self, name: str) -> str:
        return self._keys.setdefault(name, str(len(self._keys)))

    def of(self, row: _Row) -> str:
        # Each comparison stands in as one name, so that the parser checks the rest.
        atoms: dict[str, tuple[str, str, int]] = {}

        def stand_in(atom: re.Match[str]) -> str:
            if not atom[2] or atom[0] in self._known:
                return atom[0]
            name = atom[1].strip('"')
            atoms[f"{name} {atom[2]} {atom[3]}"] = name, atom[2], int(atom[3])
            return json.dumps(f"{name} {atom[2]} {atom[3]}")

        try:
            function = parse(ATOM.sub(stand_in, row.rule), self._known)
        except ExpressionError as fault:
            raise Error(f'in the rule of "{row.target}": {fault.cause}', self._path, row.line) from None
        return f"({function.text(lambda name: self._comparison(*atoms.get(name, (name, ':', 1)), row.line))})"

    def _comparison(self, name: str, sign: str, number: int, line: int) -> str:
        levels, key = range(MAX_LEVEL + 1), self.key(name)
        holds = [_SIGNS[sign](level, number) for level in levels]
        turns = [level for level in levels[1:] if holds[level] != holds[level - 1]]
        self.lines.setdefault(name, line)
        self.tested[name] = max(self.tested.get(name, 1), number + (sign in (">", "<=")))
        self.needed[name] = max(self.needed.get(name, 0), holds.index(True) if any(holds) else number)
        negation = "!" if holds[0] else ""
        if len(turns) == 2:
            return f'({negation}("{key}:{turns[0]}" & !"{key}:{turns[1]}"))'
        return f'({negation}"{key}:{turns[0]}")' if turns else str(int(holds[0]))
