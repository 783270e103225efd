"""BoolNet's table of `target, factors`, also as spreadsheets save it.

A file that we write has plain BoolNet rules, and comments for what that format cannot say. Each added sensor
is a reporter rule. Reading takes the sensor's function from that rule, and never from a comment.
"""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import chain, islice
from typing import Any

from bnsense.errors import Error, listed, located
from bnsense.formats.models.model_file import ModelFile
from bnsense.formats.models.native.settings import (
    apply_settings,
    declared_bits,
    levels_of,
    read_notes,
    settings_of,
    write_notes,
)
from bnsense.formats.models.native.trees import mapping
from bnsense.formats.models.rules.columns import (
    TITLE_OF_NODES,
    TITLE_OF_RULES,
    columns_left_out,
    is_title_of_probabilities,
)
from bnsense.formats.models.rules.identifiers import Identifiers
from bnsense.formats.models.rules.probabilities import by_chance, is_a_number
from bnsense.formats.models.rules.reporters import without_reporters
from bnsense.formats.models.rules.statements import (
    SpacedName,
    Statement,
    TextLine,
    assemble,
    content_lines,
    node_name,
)
from bnsense.logic.function import Function
from bnsense.logic.parser import ExpressionError, parse
from bnsense.logic.tokens import is_bare, is_node_name
from bnsense.network.model import Model, bit_names
from bnsense.network.problem import Problem
from bnsense.network.rule_changes import renamed
from bnsense.network.sensors import sensor_bits

_ON_REPORTERS = (
    "# The last rules are reporters, one for each sensor. Simulated in BoolNet, PyBoolNet or AEON,\n"
    "# a reporter shows its sensor one step late: its value at step t + 1 is the reading at step t.\n"
)
_ON_SWITCHING_TOGETHER = (
    "# At each step, all nodes with several rules take the rule of the same number. BoolNet cannot say\n"
    "# that, and would let each node draw its own.\n"
)
_LINES_BEFORE_HEADER = 20
Header = tuple[int, str, list[str]]
"""A header's place among the lines with content, its delimiter, and its cells."""


def has_header(file: ModelFile) -> bool:
    """Say whether a file has a header such as `targets, factors`."""
    return find_header(file.text, file.path) is not None


def write(problem: Problem) -> str:
    """Write a problem as rules, with its added sensors as reporters and its settings as comments."""
    rules, inputs = problem.model.stated()
    model, added = problem.model, problem.added or frozenset()
    names = Identifiers([*rules, *model.bits(inputs)])
    reporters: dict[str, tuple[str, Function]] = {}
    for sensor in problem.sensors:
        if sensor.name not in added:
            continue
        functions = sensor_bits(model, sensor)
        wanted = f"y_{sensor.name}" if sensor.name in model.node_set else sensor.name
        for bit, function in zip(bit_names(wanted, len(functions)), functions):
            reporters[names.fresh(bit)] = sensor.name, function
    notes: dict[str, Any] = {"inputs": inputs} if inputs else {}
    if names.renamed:
        notes["names"] = {alias: name for name, alias in names.renamed.items()}
    if problem.is_design:
        notes["reporters"] = {reporter: name for reporter, (name, _) in reporters.items()}
    notes |= settings_of(replace(problem, sensors=tuple(s for s in problem.sensors if s.name not in added)))
    spell = names.of if names.renamed else str
    lines = [write_notes(problem, notes)]
    if model.switches_together:
        lines.append(_ON_SWITCHING_TOGETHER)
    if reporters:
        lines.append(_ON_REPORTERS)
    lines.append("targets, factors, probabilities\n" if model.choices else "targets, factors\n")
    certain = ", 1\n" if model.choices else "\n"
    for node, rule in rules.items():
        if choice := model.choices.get(node):
            lines += [
                f"{spell(node)}, {each.rule.text(spell)}, {each.probability!r}\n"
                for each in choice.alternatives
            ]
        else:
            lines.append(f"{spell(node)}, {rule.text(spell)}{certain}")
    lines += [f"{reporter}, {function.text(spell)}{certain}" for reporter, (_, function) in reporters.items()]
    return "".join(lines)


def read(file: ModelFile) -> Problem:
    """Read the rules, and any sensors and settings that our own comments state."""
    notes = read_notes(file.text, file.path)
    names = mapping(notes.pop("names", None), "names")
    aliases = {name: alias for alias, name in names.items()}
    declared = [aliases.get(name, name) for name in declared_bits(notes)]
    notes.pop("inputs", None)
    header = find_header(file.text, file.path)
    problem = assemble(file.path, statements(file.text, file.path, header), declared, dialect="loose")
    if header:
        problem = problem.with_warnings(_title_warnings(file, header, problem.model))
        problem = problem.with_warnings(columns_left_out(header[2], _columns(header[2]) or (), file.path))
    if names:
        true_names = {str(alias): str(name) for alias, name in names.items()}
        written = problem.model.all_names
        stand_ins = {alias: name for alias, name in true_names.items() if alias in written and alias != name}
        problem = replace(problem, model=_renamed(problem.model, true_names), stand_ins=stand_ins)
    if "reporters" in notes:
        reporters = mapping(notes.pop("reporters"), "reporters")
        problem = replace(
            problem, reporters=tuple(str(name) for name in reporters if name in problem.model.rules)
        )
        problem = without_reporters(problem, reporters, levels_of(notes))
        problem = replace(problem, added=frozenset(sensor.name for sensor in problem.sensors))
    problem = apply_settings(problem, notes)
    added = problem.added or ()
    return replace(problem, sensors=tuple(sorted(problem.sensors, key=lambda sensor: sensor.name in added)))


def _renamed(model: Model, names: dict[str, str]) -> Model:
    everything = [names.get(alias, alias) for alias in model.nodes + model.inputs]
    if len(set(everything)) < len(everything) or not all(map(is_node_name, everything)):
        cause = 'the bnsense comment "names" gives a name that is taken or unusable'
        raise Error(cause, model.path, hint="in the rules, write the stand-in that the comment lists")
    return renamed(model, names)


def find_header(text: str, path: str) -> Header | None:
    """Return the header, if the file has one."""
    for place, (_, line) in enumerate(islice(content_lines(text, path), _LINES_BEFORE_HEADER)):
        for delimiter in ",;\t" if len(line) < 500 else "":
            cells = [cell.strip(' \t";') for cell in line.split(delimiter)]
            if columns := _columns(cells):
                words = [cells[column] for column in columns]
                # `Gene, Factor` is a rule if the rest of the file goes on to use those names.
                uses = (len(re.findall(rf"(?<!\w){re.escape(word)}(?!\w)", text)) for word in words)
                if words[0].lower() == "targets" or all(count == 1 for count in uses):
                    return place, delimiter, cells
    return None


def statements(text: str, path: str, header: Header | None) -> Iterator[Statement]:
    """Yield the line, the node and the text of each rule in the table."""
    lines = content_lines(text, path)
    if header:
        place, delimiter, titles = header
        _check_titles(list(islice(lines, place + 1))[:-1], path)
    else:
        first = list(islice(lines, 1))
        lines, titles = chain(first, lines), []
        delimiter = _delimiter(first[0][1] if first else "")
    target, factors = _columns(titles) or (0, 1)
    is_usual = (target, factors) == (0, 1)
    has_probabilities = any(map(is_title_of_probabilities, titles))
    for number, line in lines:
        node, _, rule = line.partition(delimiter)
        probability = ""
        if not (is_usual and rule) or delimiter in rule or '"' in line or rule[-1] == ";":
            cells = _cells(line, delimiter, path, number)
            if len(cells) < 2 or len(cells) < max(target, factors):
                raise Error("this line is not a rule", path, number, f"write `node{delimiter} expression`")
            cells.append("")
            node, rule = cells[target], cells[factors].rstrip("; ")
            others = {
                place: cell.strip() for place, cell in enumerate(cells) if place not in (target, factors)
            }
            probability = _probability_among(others, titles, path, number)
        node = node_name(node, path, number)
        if node.lower() == "targets" and TITLE_OF_RULES.fullmatch(rule.strip()):
            raise Error("a header in the middle of the file", path, number, "a file holds one model")
        if isinstance(node, SpacedName) and not header and number == first[0][0]:
            _check_not_a_title(node, rule, text, path, number)
        yield number, node, by_chance(rule, probability) if probability or has_probabilities else rule


def _check_not_a_title(node: str, rule: str, text: str, path: str, number: int) -> None:
    """Refuse a first line such as `Insulin model, v2`, which would read as a rule tied to no other."""
    phrases = [node.replace("_", " "), rule.strip()]
    if not re.search("[&|!]", rule) and all(text.count(phrase) == 1 for phrase in phrases):
        hint = "start a title with #; or, if this is a rule, put the line `targets, factors` above it"
        raise Error(f'"{phrases[0]}" cannot be the name of a node here: is this a title?', path, number, hint)


def _columns(cells: list[str]) -> tuple[int, int] | None:
    targets = [column for column, cell in enumerate(cells) if TITLE_OF_NODES.fullmatch(cell)]
    factors = [column for column, cell in enumerate(cells) if TITLE_OF_RULES.fullmatch(cell)]
    # Beside a column of targets, one of names only labels the rules.
    targets.sort(key=lambda column: not cells[column].lower().startswith("target"))
    return (targets[0], factors[0]) if targets and factors else None


def _delimiter(line: str) -> str:
    match = re.match(r'\s*(?:"[^",;]*"|[^,;\t]*(?:(?<=\w);\d+(?=\s*,))?)\s*([,;])', line)
    if match:
        return match[1]
    if "\t" in line.strip():
        return "\t"
    return ","


def _check_titles(titles: list[TextLine], path: str) -> None:
    """Refuse a rule above the header, where it would be skipped."""
    for number, line in titles:
        if re.fullmatch(r"\s*\S+\s*[,;]\s*(?:!\w+|[\s(!]*\w+\)*\s*[&|].*)", line[:500]):
            raise _rule_above_the_header(path, number)


def _title_warnings(file: ModelFile, header: Header, model: Model) -> Iterator[str]:
    """Warn of each line above the header that is skipped as a title, although it would read as a rule.

    If it has only names of the model, it is hardly a title, and is refused.
    """
    place, delimiter, _ = header
    for number, line in islice(content_lines(file.text, file.path), place):
        cells = _cells(line, delimiter if delimiter in line else _delimiter(line), file.path, number)
        node, rule = (*(cell.strip(' \t";') for cell in cells), "")[:2]
        if not is_bare(node):
            continue
        try:
            names = (node, *parse(rule).names)
        except ExpressionError:
            continue
        if all(name in model.all_names for name in names):
            raise _rule_above_the_header(file.path, number)
        message = f'"{line.strip()}" is skipped as a title; if it is a rule, move it below the header'
        yield located(message, file.path, number)


def _rule_above_the_header(path: str, number: int) -> Error:
    return Error("this rule stands above the header", path, number, "move it below, or start it with #")


def _cells(line: str, delimiter: str, path: str, number: int) -> list[str]:
    if '"' in line:
        csv.field_size_limit(max(csv.field_size_limit(), len(line)))
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        if any(cell.strip() for cell in cells[1:]) or "," not in cells[0]:
            return _rejoined(cells, delimiter)
        # A whole `A, B` that was pasted into one cell.
        line, delimiter = cells[0], ","
    cells = line.split(delimiter)
    return _rejoined(
        [cell for cell in cells if cell.strip()] if delimiter == "\t" and "\t\t" in line else cells, delimiter
    )


def _rejoined(cells: list[str], delimiter: str) -> list[str]:
    """Undo the splits that fell inside brackets, as in `maj(a, b, c)`."""
    groups: list[list[str]] = []
    depth = 0
    for cell in cells:
        if depth <= 0:
            groups.append([])
            depth = 0
        groups[-1].append(cell)
        depth += cell.count("(") - cell.count(")")
    return [delimiter.join(group) for group in groups]


def _probability_among(cells: Mapping[int, str], titles: list[str], path: str, number: int) -> str:
    """Return the cell under a title such as `probabilities`, or under none. Without one, return ""."""
    found: list[str] = []
    for place, cell in cells.items():
        title = "".join(titles[place : place + 1])
        if not cell or (title and not is_title_of_probabilities(title)):
            continue
        if not is_a_number(cell):
            hint = "write & for and, and | for or; start a comment with #"
            raise Error(f'unexpected "{cell}" after the rule', path, number, hint)
        found.append(cell)
    if len(set(found)) > 1:
        hint = "give one probability, with a decimal point, as in 0.6"
        raise Error(f"there are several numbers after the rule: {listed(found)}", path, number, hint)
    return found[0] if found else ""
