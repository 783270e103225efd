"""From the lines of any text format to the rules of a network.

Files that people type, and those of Cell Collective, may have names with spaces, and curly brackets.
"""

from __future__ import annotations

import io
import re
from collections.abc import Container, Iterable, Iterator, Mapping
from functools import cached_property
from itertools import chain, filterfalse, groupby

from bnsense.errors import Error, located
from bnsense.formats.files.dates import date_in
from bnsense.formats.models.rules.delays import written_out
from bnsense.formats.models.rules.polynomials import has_one_minus, read_polynomial
from bnsense.formats.models.rules.probabilities import RuleByChance, StatedRule, choice_among
from bnsense.formats.models.rules.typing_slips import (
    check_inputs,
    date_warning,
    no_feedback_warning,
    refuse_levels,
    repeated_argument,
)
from bnsense.logic import tokens
from bnsense.logic.earlier import MAX_EARLIER_VALUES, split_delay
from bnsense.logic.function import Function
from bnsense.logic.parser import ExpressionError, parse
from bnsense.logic.tokens import CONSTANTS, QUOTED, is_node_name, is_printable, name_in
from bnsense.network.chance import Choice
from bnsense.network.model import Model
from bnsense.network.problem import Problem
from bnsense.network.rule_changes import delays_in

MAX_RULES = 5_000_000
# An error shows a short rule whole, and of a long one what fits on a line.
_SHOWN_WHOLE, _AROUND_A_FAULT = 100, 35
_ARITHMETIC = re.compile("[-−*+]")
Statement = tuple[int | None, str, str]
"""A line number, a node, and the text of its rule."""
TextLine = tuple[int, str]
_CONTENT = re.compile(r"^[ \t]*[^#\s]", re.MULTILINE)


def assemble(
    path: str,
    statements: Iterable[Statement],
    declared: Iterable[str] = (),
    *,
    dialect: str = "strict",
    numbered: Container[str] = (),
) -> Problem:
    """Parse the rules. Inputs are the `declared` names without a rule, then the others as they appear.

    The `dialect` is "strict", "aeon", or "loose" for files that people type. `numbered` are the names that
    are known to be no numbers, whatever they look like. A node may have several rules if those are given as
    `RuleByChance`.
    """
    stated: dict[str, Statement] = {}
    repeats: dict[str, list[Statement]] = {}
    for statement in statements:
        if stated.setdefault(statement[1], statement) is not statement:
            repeats.setdefault(statement[1], []).append(statement)
        elif isinstance(statement[2], RuleByChance):
            repeats[statement[1]] = []
    listed = [_input_name(name, path) for name in declared]
    if not stated and not listed:
        raise no_rules(path)
    if len(stated) > MAX_RULES:
        raise _too_many_rules(path)
    reader = _RuleReader(path, stated, dialect)
    rules = {str(node): reader.read(*statement) for node, statement in stated.items()}
    warnings = reader.warnings
    choices = _choices(rules, repeats, reader)
    rules |= {node: choice.as_one_function() for node, choice in choices.items()}
    # A rule that is never taken has no effect, but the names in it still belong to the model.
    wiring = _names_at_any_step(rules, choices) if choices or reader.has_met_brackets else rules
    mentioned = chain.from_iterable(rule.names for rule in wiring.values())
    inputs = tuple(dict.fromkeys(filterfalse(rules.__contains__, chain(listed, mentioned))))
    if dialect == "loose":
        odd = {node: stated[node][0] for node in filterfalse(str.isidentifier, rules)}
        refuse_levels(odd, {*rules, *inputs} if odd else (), path)
        warnings += [located(date_warning(node, inputs), path, odd[node]) for node in filter(date_in, odd)]
    if unlisted := set(inputs).difference(listed):
        lines = {
            name: stated[node][0]
            for node, rule in reversed(wiring.items())
            for name in rule.names
            if name in unlisted
        }
        lines = {name: lines[name] for name in inputs if name in lines}
        warnings += check_inputs(path, lines, rules, inputs, numbered)
        if dialect != "aeon" and not listed and (message := no_feedback_warning(wiring, inputs)):
            warnings.append(located(message, path))
    delays = _delays(rules, path) if reader.has_met_brackets else {}
    return Problem(Model(path, rules, inputs, choices=choices, delays=delays), warnings=tuple(warnings))


def _choices(
    rules: Mapping[str, Function], repeats: Mapping[str, list[Statement]], reader: _RuleReader
) -> dict[str, Choice]:
    """Return the nodes that have several rules, in the order of their first."""
    choices = {}
    for node in filter(repeats.__contains__, rules) if repeats else ():
        if choice := reader.choice(node, rules[node], repeats[node]):
            choices[node] = choice
    return choices


def _delays(rules: Mapping[str, Function], path: str) -> dict[str, int]:
    delays = delays_in(rules.values())
    if sum(longest - 1 for longest in delays.values()) > MAX_EARLIER_VALUES:
        cause = (
            f"the delays add more than {MAX_EARLIER_VALUES:,} earlier values to the state, which is the limit"
        )
        raise Error(cause, path)
    return delays


def _names_at_any_step(rules: Mapping[str, Function], choices: Mapping[str, Choice]) -> dict[str, Function]:
    """Give each node a stand-in for its rules, which reads each of their names without a delay."""
    wiring = {}
    for node, rule in rules.items():
        own_rules = [each.rule for each in choices[node].alternatives] if node in choices else [rule]
        sources = dict.fromkeys(split_delay(name)[0] for each in own_rules for name in each.names)
        wiring[node] = Function.of(node).of_conjunctions([list(sources)])
    return wiring


class _RuleReader:
    def __init__(self, path: str, nodes: Mapping[str, Statement], dialect: str) -> None:
        self._path, self._nodes = path, nodes
        self._is_aeon, self._is_loose = dialect == "aeon", dialect == "loose"
        self.warnings: list[str] = []
        self.has_met_brackets = False
        """Some rule has had a square bracket, and so may have a delay."""

    def choice(self, node: str, rule: Function, repeats: list[Statement]) -> Choice | None:
        """Read a node's further rules. Without probabilities, those may only repeat its first."""
        first_line, _, first_text = self._nodes[node]
        stated = [StatedRule(first_line, rule, getattr(first_text, "probability", ""))]
        for line, _, text in repeats:
            stated.append(StatedRule(line, self.read(line, node, text), getattr(text, "probability", "")))
        texts = [first_text, *(text for _, _, text in repeats)]
        is_by_chance = any(isinstance(text, RuleByChance) for text in texts)
        if is_by_chance and (choice := choice_among(stated, node, self._path)):
            return choice
        for line, other, _ in stated[1:]:
            if other != rule:
                hint = "join the two rules with |; or, if chance picks one, give each its probability"
                raise Error(f'"{node}" already has a rule, on line {first_line}', self._path, line, hint)
            message = f'the rule of "{node}" is repeated from line {first_line}'
            self.warnings.append(located(message, self._path, line))
        return None

    def read(self, line: int | None, node: str, text: str) -> Function:
        if not node.isidentifier() or node.lower() in CONSTANTS:
            check_node_name(node, self._path, line)
        if "{" in text and self._is_loose:
            text = _with_round_brackets(text, self._nodes)
        try:
            if "[" in text and not self._is_aeon:
                self.has_met_brackets = True
                text = written_out(text, self._nodes)
            if _ARITHMETIC.search(text) and self._has_polynomials:
                return read_polynomial(text, self._nodes)
            function = parse(text, self._nodes, aeon=self._is_aeon, has_delays=not self._is_aeon)
        except ExpressionError as fault:
            function = self._read_with_spaces(line, node, text, fault)
        if "," in text and (name := repeated_argument(text)):
            message = (
                f'"{name}" is counted each time that it occurs among the arguments; BoolNet counts it once'
            )
            self.warnings.append(located(message, self._path, line))
        return function

    def _read_with_spaces(self, line: int | None, node: str, text: str, fault: ExpressionError) -> Function:
        if self._is_loose and "operator is missing" in fault.cause:
            text, messages = _with_names_joined(text, self._nodes, self._has_spaced_names)
            for words in messages:
                message = f'"{words}" is read as the name of one input; or is an operator missing?'
                self.warnings.append(located(message, self._path, line))
            try:
                return parse(text, self._nodes, has_delays=True)
            except ExpressionError as next_fault:
                fault = next_fault
        around = text[max(0, fault.offset - _AROUND_A_FAULT) : fault.offset + _AROUND_A_FAULT]
        near = None if len(text) < _SHOWN_WHOLE else f"… {around} …"
        raise Error(f'in the rule of "{node}": {fault.cause}', self._path, line, fault.hint, near) from None

    @cached_property
    def _has_polynomials(self) -> bool:
        return not self._is_aeon and any(
            has_one_minus(text, self._nodes) for _, _, text in self._nodes.values()
        )

    @cached_property
    def _has_spaced_names(self) -> bool:
        return any(isinstance(node, SpacedName) for node in self._nodes)


def _input_name(name: str, path: str) -> str:
    if not is_node_name(name):
        raise Error(f'"{name}" cannot be the name of an input', path, getattr(name, "line", None))
    return str(name)


def no_rules(path: str) -> Error:
    """Return the error for a file without any rule."""
    return Error("no rules found", path, hint="write one rule on each line, such as `A, B & !C`")


def _too_many_rules(path: str) -> Error:
    return Error(f"the file has more than {MAX_RULES:,} rules, which is the limit", path)


def check_node_name(node: str, path: str, line: int | None) -> None:
    """Refuse a name that is empty, is a constant, or holds a control character."""
    if node.lower() in CONSTANTS:
        raise Error(f'"{node}" is a constant, and cannot have a rule', path, line, "rename the node")
    if not node.strip():
        raise Error("a rule has no node name", path, line)
    if not is_printable(node):
        raise Error(f'the name "{node}" holds a control character', path, line, "type the name again")


def content_lines(text: str, path: str) -> Iterator[TextLine]:
    """Yield each line's number and text, without comments, and skipping rows that hold nothing."""
    if text.count("\n") > MAX_RULES and sum(1 for _ in _CONTENT.finditer(text)) > MAX_RULES + 1:
        raise _too_many_rules(path)
    number = start = 0
    while start < len(text):
        # In slices, so that a large file is never held twice.
        end = text.find("\n", start + io.DEFAULT_BUFFER_SIZE * 8)
        end = len(text) if end < 0 else end
        for line in text[start:end].split("\n"):
            number += 1
            if "#" in line:
                line = line.partition("#")[0]
            if line.strip(' \t\f\v,;"') and not line.startswith("//"):
                yield number, line.rstrip()
        start = end + 1


def node_name(text: str, path: str, line: int) -> str:
    """Return the name on the left side of a rule, without quotes and with _ for its spaces."""
    name = text.strip()
    if name.isidentifier() or name in ("", "0", "1") or not is_printable(name):
        return name
    found = name_in(name) or _spaced_name(name)
    if found is None:
        hint = "a name holds no bracket or operator: write _ in their place"
        raise Error(f'"{name}" cannot be the name of a node', path, line, hint)
    return found


class SpacedName(str):
    """A node's name that was written with spaces, which have become underscores."""

    __slots__ = ()


def _spaced_name(text: str) -> SpacedName | None:
    words = text.split()
    is_name = (
        len(words) > 1 and _is_word(words[0]) and all(_is_word(word) or word.isdigit() for word in words)
    )
    return SpacedName("_".join(words)) if is_name else None


def _with_round_brackets(text: str, known: Container[str]) -> str:
    """Make curly brackets round, unless they stand inside a name, as in `x{1}`."""
    parts, open_in_name = [], []
    for part in re.split(rf"({QUOTED}|\s+|[()!&|])", text):
        if part in known or part.startswith('"'):
            parts.append(part)
            continue
        for place, character in enumerate(part):
            if character == "{":
                open_in_name.append(_is_word(part[:place].strip("{")))
                character = character if open_in_name[-1] else " ( "
            elif character == "}" and open_in_name and not open_in_name.pop():
                character = " ) "
            parts.append(character)
    return "".join(parts)


def _with_names_joined(text: str, nodes: Container[str], has_spaced_names: bool) -> tuple[str, list[str]]:
    """Join words that stand side by side into one name, where a missing operator is the less likely reading.

    That is so if a node has that name. Or else if some word is no node, and the file has other names with
    spaces, or the words fill a bracket as in Cell Collective. Also returns the new inputs that hold a node's
    name.
    """
    words, messages = tokens.tokenize(text), []
    joined: list[str] = []
    for is_name, group in groupby(words, lambda word: _is_word(word) or word.isdigit()):
        run = list(group)
        name = _spaced_name(" ".join(run)) if is_name else None
        if name and name not in nodes:
            is_bracketed = f"( {' '.join(run)} )" in text
            if all(word in nodes for word in run) or not (has_spaced_names or is_bracketed):
                name = None
            elif any(word in nodes for word in run):
                messages.append(" ".join(run))
        joined += [name] if name else run
    return " ".join(joined), messages


def _is_word(word: str) -> bool:
    return tokens.is_bare(word) and word.lower() not in tokens.WORDS
