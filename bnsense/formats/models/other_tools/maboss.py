"""MaBoSS's `.bnd`, with the parameters of its `.cfg`. The rates make the rule, and `logic` only helps.

An expression is over real numbers. It is evaluated to each value that it can take, with the condition on the
nodes for that value.
"""

from __future__ import annotations

import math
import operator
import os
import re
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import islice, product
from typing import NamedTuple

from bnsense.errors import Error, listed, located
from bnsense.formats.files.source import NO_SUCH_FILE, decode
from bnsense.formats.models.model_file import ModelFile
from bnsense.logic.function import Function
from bnsense.logic.gates import FALSE, TRUE, Builder, variable
from bnsense.logic.support import is_always
from bnsense.messages import Message, Option
from bnsense.network.model import Model
from bnsense.network.problem import Problem

# Adding up many different rates doubles the values with each. Past this many, only being above 0 is kept.
_MOST_VALUES = 64
Texts = Sequence[tuple[str, str]]
"""The path and the text of some files."""


def companions(file: ModelFile) -> list[str]:
    """Return the configurations that were named, or else the places where one may lie beside the model."""
    if file.configs or file.path == "-":
        return list(file.configs)
    return configurations_beside(file.path)


def configurations_beside(path: str) -> list[str]:
    """Return the places where a model's configuration may lie. bioLQM and GINsim use the second."""
    model = path.removesuffix(".gz")
    return list(dict.fromkeys([os.path.splitext(model)[0] + ".cfg", model + ".cfg"]))


def read(file: ModelFile) -> Problem:
    """Read the rules: on stays on if `rate_down` is 0, and off turns on if `rate_up` is above 0."""
    texts, warnings = [(file.path, file.text)], []
    for path in companions(file):
        try:
            data = file.fetch(path)
        except Error as error:
            if file.configs or error.cause != NO_SUCH_FILE:
                raise
            continue
        if len(texts) > 1 and not file.configs:
            warnings.append(
                located(
                    Message(f"{texts[1][0]} is read, and not {path}; ", Option("cfg"), " chooses"), file.path
                )
            )
        else:
            texts.append((path, decode(data, path)[0] if data.strip() else ""))
    return _problem_in(texts).with_warnings(warnings)


def model_in(texts: Texts) -> Model:
    """Read a `.bnd` and the configurations that follow it."""
    return _problem_in(texts).model


class Configuration(NamedTuple):
    """The number of each `$parameter`, and the text of each node's start value."""

    numbers: dict[str, float]
    starts: dict[str, str]


def configuration_in(texts: Texts) -> Configuration:
    """Read configurations without their model. A later one overrules an earlier one."""
    parameters = _Parameters(texts)
    numbers = {name: float(next(iter(cases))) for name, cases in parameters.values.items()}
    return Configuration(numbers, parameters.starts)


def _problem_in(texts: Texts) -> Problem:
    (path, text), *configurations = texts
    parameters = _Parameters(configurations)
    nodes = _nodes(_tokens_of(text, path), path)
    rules = {
        node: rule for node, attributes in nodes.items() if (rule := _rule(node, attributes, parameters))
    }
    if not rules:
        raise Error("no rules found: no node has a rate above 0", path)
    lines = {
        token.text: token.line for each in nodes.values() for tokens in each.values() for token in tokens
    }
    unknown = {name: lines[name] for rule in rules.values() for name in rule.names if name not in nodes}
    inputs = (*(node for node in nodes if node not in rules), *unknown)
    warnings = [
        located(f'"{name}" is not declared as a node, so it is an input', path, line)
        for name, line in unknown.items()
    ]
    if parameters.assumed:
        message = Message(
            f"there is no .cfg, so these are assumed to be above 0: {listed(list(parameters.assumed))}; "
            "give it with ",
            Option("cfg"),
        )
        warnings.append(located(message, path))
    model = Model(path, rules, inputs)
    return Problem(model, warnings=tuple(warnings), is_asynchronous=True, maboss_texts=tuple(texts))


class _Parameters:
    def __init__(self, texts: Texts) -> None:
        self.assumed: dict[str, None] = {}
        self.values: dict[str, Cases] = {}
        self.starts: dict[str, str] = {}
        self.paths = [path for path, _ in texts]
        for path, text in texts:
            self._read(_tokens_of(text, path))

    def _read(self, tokens: list[_Token]) -> None:
        start = 0
        for end in (place for place, token in enumerate(tokens) if token.text == ";"):
            words = [token.text for token in tokens[start:end]]
            if tokens[start].text.startswith("$") and tokens[start + 1].text == "=":
                self.values[tokens[start].text] = _Evaluation(
                    tokens[start + 2 : end + 1], Builder(0), self.value
                ).cases()
            elif "istate" in words:
                nodes = filter(str.isidentifier, words[: words.index("istate")])
                self.starts |= dict.fromkeys(nodes, " ".join(words))
            start = end + 1
        if start < len(tokens):
            raise tokens[start].error('this statement does not end in ";"')

    def value(self, token: _Token) -> Cases:
        if token.text in self.values:
            return self.values[token.text]
        if self.paths:
            cause = f'"{token.text}" is not defined in {" or ".join(self.paths)}'
            raise token.error(cause, f"add `{token.text} = 1;` there")
        self.assumed[token.text] = None
        return {POSITIVE: TRUE}


def _nodes(tokens: list[_Token], path: str) -> dict[str, _Attributes]:
    end = _Token("the end of the file", path, tokens[-1].line if tokens else 1)
    waiting = deque(tokens)
    nodes: dict[str, _Attributes] = {}

    def take(wanted: str | None = None) -> _Token:
        token = waiting.popleft() if waiting else end
        if not (token.text == wanted if wanted else token.text.isidentifier()):
            raise token.error(f'expected {wanted or "a name"}, but found "{token.text}"')
        return token

    while waiting:
        name = take()
        is_block = name.text.lower() == "node" and bool(waiting) and waiting[0].text not in (":", ",")
        if [token.text.lower() for token in (name, *islice(waiting, 2))] == ["targets", ",", "factors"]:
            take(",")
            take()
            continue
        name = take() if is_block else name
        if name.text in nodes:
            raise name.error(f'the node "{name.text}" is declared twice')
        attributes = nodes[name.text] = {}
        take("{" if is_block else "," if waiting and waiting[0].text == "," else ":")
        if not is_block:
            attributes["logic"] = _expression(waiting, end)
        while is_block and not (waiting and waiting[0].text == "}"):
            key = take()
            take("=")
            attributes[key.text] = _expression(waiting, end)
        if is_block:
            take("}")
    return nodes


def _expression(waiting: deque[_Token], end: _Token) -> list[_Token]:
    """Take tokens up to a semicolon or, in the short form, up to the next node's name."""
    tokens: list[_Token] = []
    while waiting and waiting[0].text not in (";", "}"):
        if tokens and _is_operand(waiting[0]) and (_is_operand(tokens[-1]) or tokens[-1].text == ")"):
            break
        tokens.append(waiting.popleft())
    following = waiting[0] if waiting else end
    if following.text == ";":
        waiting.popleft()
    return [*tokens, following]


def _rule(node: str, attributes: _Attributes, parameters: _Parameters) -> Function | None:
    """Return None for an input: a node whose rates are both always 0."""
    words = (token.text for tokens in attributes.values() for token in tokens[:-1])
    names = tuple(dict.fromkeys([*filter(str.isidentifier, words), node]))
    builder = Builder(len(names))
    literals = {name: variable(place) for place, name in enumerate(names)}
    used = {node}

    @cache
    def attribute(key: str) -> Cases:
        return _Evaluation(attributes[key], builder, meaning).cases()

    def meaning(token: _Token) -> Cases:
        if token.text in literals:
            used.add(token.text)
            return {1.0: literals[token.text], 0.0: literals[token.text] ^ 1}
        if token.text.startswith("$"):
            return parameters.value(token)
        if token.text[1:] not in attributes:
            raise token.error(f'"{node}" has no attribute "{token.text}"')
        return attribute(token.text[1:])

    def logic() -> int | None:
        return attribute("logic").get(0.0, FALSE) ^ 1 if "logic" in attributes else None

    if "rate_up" in attributes:
        rises = builder.any(when for value, when in attribute("rate_up").items() if _is_positive(value))
    else:
        rises = logic() or FALSE
    stays = attribute("rate_down").get(0.0, FALSE) if "rate_down" in attributes else logic()
    stays = TRUE if stays is None else stays
    root, is_on = rises, literals[node]
    if rises != stays:
        root = builder.either(builder.both(is_on, stays), builder.both(is_on ^ 1, rises))
    rule = Function(builder.pruned(root), names)
    if is_always(builder.pruned(rises), FALSE) and is_always(builder.pruned(stays), TRUE):
        return None
    idle = [name for name in names if name not in used or (name == node and name not in rule.regulators())]
    return rule.fixed(dict.fromkeys(idle, 0))


class _Token(NamedTuple):
    text: str
    path: str
    line: int

    def error(self, cause: str, hint: str | None = None) -> Error:
        return Error(cause, self.path, self.line, hint)


_Attributes = dict[str, list[_Token]]
"""The tokens of each attribute, with the one that follows them."""
POSITIVE = "positive"
Value = float | str
"""A number, or `POSITIVE` for one that is only known to be above 0."""
Cases = dict[Value, int]

_HEXADECIMAL = r"0[xX](?:[\da-fA-F]+\.?[\da-fA-F]*|\.[\da-fA-F]+)(?:[pP][-+]?\d{1,4})?"
_DECIMAL = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_SKIPPED, _STRING = r"\s+|//.*|#.*|/\*(?s:.*?)\*/", r'"(?:[^"\\]|\\.)*"'
_TOKEN = re.compile(rf"{_SKIPPED}|({_STRING}|{_HEXADECIMAL}|{_DECIMAL}|[$@]?\w+|&&|\|\||[<>=!]=|\S)")
_SPELLINGS = {"and": "&", "&&": "&", "or": "|", "||": "|", "xor": "^", "not": "!", "true": "1", "false": "0"}
_LOOSEST_FIRST = ["^"], ["|"], ["&"], ["==", "!="], ["<", ">", "<=", ">="], ["+", "-"], ["*", "/"]
_BINDING = {sign: binding for binding, signs in enumerate(_LOOSEST_FIRST, 1) for sign in signs}
_UNARY = 8
_OPERATIONS: dict[str, Callable[..., float]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda left, right: left / right if right else left * math.inf,
    "log": math.log,
    "exp": lambda power, base=math.e: math.pow(base, power),
    "pow": math.pow,
    "min": min,
    "max": max,
    "abs": abs,
}


def _tokens_of(text: str, path: str) -> list[_Token]:
    tokens, line = [], 1
    for match in _TOKEN.finditer(text):
        if match[1]:
            tokens.append(_Token(_SPELLINGS.get(match[1].lower(), match[1]), path, line))
        line += match[0].count("\n")
    return tokens


def _is_operand(token: _Token) -> bool:
    return bool(re.match(r"[$@.]?\w", token.text))


class _Evaluation:
    """Precedence climbing over one expression.

    `meaning` gives the cases of a node, `$parameter` or `@attribute`.
    """

    def __init__(
        self, tokens: Sequence[_Token], builder: Builder, meaning: Callable[[_Token], Cases]
    ) -> None:
        """Take an expression's tokens, and last the one that follows it."""
        self._tokens, self._builder, self._meaning = tokens, builder, meaning
        self._place = 0

    def cases(self) -> Cases:
        try:
            result = self._conditional()
        except RecursionError:
            raise self._tokens[0].error("this expression nests too deep, or refers to itself") from None
        if self._place < len(self._tokens) - 1:
            raise self._unexpected()
        return result

    def _conditional(self) -> Cases:
        token, cases = self._tokens[self._place], self._binary(1)
        if not self._accepts("?"):
            return cases
        holds, if_so = self._truth(cases, token), self._conditional()
        self._expect(":")
        branches = (holds, if_so), (holds ^ 1, self._conditional())
        return self._gathered(
            (value, self._builder.both(when, case)) for when, each in branches for value, case in each.items()
        )

    def _binary(self, least: int) -> Cases:
        left = self._operand()
        while True:
            token = self._tokens[self._place]
            if _BINDING.get(token.text, 0) < least or not self._accepts(token.text):
                break
            right = self._binary(_BINDING[token.text] + 1)
            gates = {"&": self._builder.both, "|": self._builder.either, "^": self._builder.differ}
            if gate := gates.get(token.text):
                left = self._of_truth(gate(self._truth(left, token), self._truth(right, token)))
            else:
                left = self._applied(token, [left, right])
        return left

    def _operand(self) -> Cases:
        token = self._tokens[self._place]
        if self._accepts("("):
            cases = self._conditional()
            self._expect(")")
            return cases
        if self._accepts("!"):
            return self._of_truth(self._truth(self._binary(_UNARY), token) ^ 1)
        if self._accepts("+") or self._accepts("-"):
            return self._applied(token, [{0.0: TRUE}, self._binary(_UNARY)])
        if not (_is_operand(token) and self._accepts(token.text)):
            raise self._unexpected()
        if re.match(r"\.?[0-9]", token.text):
            return {_number(token): TRUE}
        return self._call(token) if self._accepts("(") else self._meaning(token)

    def _call(self, function: _Token) -> Cases:
        if function.text not in _OPERATIONS:
            raise function.error(f'unknown function "{function.text}"')
        arguments = [self._conditional()]
        while self._accepts(",") and len(arguments) < 2:
            arguments.append(self._conditional())
        self._expect(")")
        return self._applied(function, arguments)

    def _applied(self, token: _Token, arguments: Sequence[Cases]) -> Cases:
        results = []
        for case in product(*(each.items() for each in arguments)):
            if (condition := self._builder.all(holds for _, holds in case)) != FALSE:
                results.append((_result(token, [value for value, _ in case]), condition))
        cases = self._gathered(results)
        if len(cases) > _MOST_VALUES:
            cases = self._gathered(
                (POSITIVE if _is_positive(value) else value, holds) for value, holds in cases.items()
            )
        if len(cases) > _MOST_VALUES:
            raise token.error(
                f"this expression takes more than {_MOST_VALUES} values below 0, which is the limit"
            )
        return cases

    def _gathered(self, results: Iterable[tuple[Value, int]]) -> Cases:
        cases: Cases = {}
        for value, condition in results:
            if condition != FALSE:
                cases[value] = self._builder.either(cases.get(value, FALSE), condition)
        return cases

    def _truth(self, cases: Cases, token: _Token) -> int:
        if POSITIVE in cases:
            raise _needs_value(token)
        return cases.get(0.0, FALSE) ^ 1

    def _of_truth(self, holds: int) -> Cases:
        return self._gathered([(1.0, holds), (0.0, holds ^ 1)])

    def _accepts(self, text: str) -> bool:
        is_there = self._place < len(self._tokens) - 1 and self._tokens[self._place].text == text
        self._place += is_there
        return is_there

    def _expect(self, text: str) -> None:
        if not self._accepts(text):
            raise self._unexpected(f'; expected "{text}"')

    def _unexpected(self, more: str = "") -> Error:
        token = self._tokens[self._place]
        return token.error(f'unexpected "{token.text}" in an expression{more}')


def _is_positive(value: Value) -> bool:
    return isinstance(value, str) or value > 0


def _number(token: _Token) -> float:
    try:
        return float.fromhex(token.text) if "x" in token.text.lower() else float(token.text)
    except OverflowError:
        return math.inf


def _result(token: _Token, values: Sequence[Value]) -> Value:
    if POSITIVE not in values:
        try:
            result = float(_OPERATIONS[token.text](*values))
        except (ValueError, ArithmeticError, TypeError):
            raise token.error(f'"{token.text}" has no value for {", ".join(map(str, values))}') from None
        return math.nan if math.isnan(result) else result
    if token.text not in "+*/" or not all(value == 0 or _is_positive(value) for value in values):
        raise _needs_value(token)
    is_zero = (token.text == "*" and 0 in values) or (token.text == "/" and values[0] == 0)
    return 0.0 if is_zero else POSITIVE


def _needs_value(token: _Token) -> Error:
    cause = (
        f'the rule depends on the value of a $parameter or a long sum at "{token.text}", which is not known'
    )
    return token.error(cause, Message("put the .cfg beside the model, or name it with ", Option("cfg")))
