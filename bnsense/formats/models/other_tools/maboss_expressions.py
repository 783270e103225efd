"""The expressions of MaBoSS, and the parameters that its `.cfg` gives them.

An expression is over real numbers. It is evaluated to each value that it can take, with the condition on the
nodes for that value.
"""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable, Iterable, Sequence
from itertools import product
from typing import NamedTuple

from bnsense.errors import Error
from bnsense.logic.gates import FALSE, TRUE, Builder
from bnsense.messages import Message, Option

# Adding up many different rates doubles the values with each. Past this many, only being above 0 is kept.
_MOST_VALUES = 64
Texts = Sequence[tuple[str, str]]
"""The path and the text of some files."""


class Token(NamedTuple):
    """A word or a sign, with its place."""

    text: str
    path: str
    line: int

    def error(self, cause: str, hint: str | None = None) -> Error:
        """Return an error that points to this token."""
        return Error(cause, self.path, self.line, hint)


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


def tokens_of(text: str, path: str) -> list[Token]:
    """Split a text into tokens, without its comments."""
    tokens, line = [], 1
    for match in _TOKEN.finditer(text):
        if match[1]:
            tokens.append(Token(_SPELLINGS.get(match[1].lower(), match[1]), path, line))
        line += match[0].count("\n")
    return tokens


def is_operand(token: Token) -> bool:
    """Say whether a token is a name or a number."""
    return bool(re.match(r"[$@.]?\w", token.text))


class Evaluation:
    """Precedence climbing over one expression.

    `meaning` gives the cases of a node, `$parameter` or `@attribute`.
    """

    def __init__(self, tokens: Sequence[Token], builder: Builder, meaning: Callable[[Token], Cases]) -> None:
        """Take an expression's tokens, and last the one that follows it."""
        self._tokens, self._builder, self._meaning = tokens, builder, meaning
        self._place = 0

    def cases(self) -> Cases:
        """Return each value that the expression can take, with the literal which says that it does."""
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
        if not (is_operand(token) and self._accepts(token.text)):
            raise self._unexpected()
        if re.match(r"\.?[0-9]", token.text):
            return {_number(token): TRUE}
        return self._call(token) if self._accepts("(") else self._meaning(token)

    def _call(self, function: Token) -> Cases:
        if function.text not in _OPERATIONS:
            raise function.error(f'unknown function "{function.text}"')
        arguments = [self._conditional()]
        while self._accepts(",") and len(arguments) < 2:
            arguments.append(self._conditional())
        self._expect(")")
        return self._applied(function, arguments)

    def _applied(self, token: Token, arguments: Sequence[Cases]) -> Cases:
        results = []
        for case in product(*(each.items() for each in arguments)):
            if (condition := self._builder.all(holds for _, holds in case)) != FALSE:
                results.append((_result(token, [value for value, _ in case]), condition))
        cases = self._gathered(results)
        if len(cases) > _MOST_VALUES:
            cases = self._gathered(
                (POSITIVE if is_positive(value) else value, holds) for value, holds in cases.items()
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

    def _truth(self, cases: Cases, token: Token) -> int:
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


def is_positive(value: Value) -> bool:
    """Say whether a value is above 0."""
    return isinstance(value, str) or value > 0


def _number(token: Token) -> float:
    try:
        return float.fromhex(token.text) if "x" in token.text.lower() else float(token.text)
    except OverflowError:
        return math.inf


def _result(token: Token, values: Sequence[Value]) -> Value:
    if POSITIVE not in values:
        try:
            result = float(_OPERATIONS[token.text](*values))
        except (ValueError, ArithmeticError, TypeError):
            raise token.error(f'"{token.text}" has no value for {", ".join(map(str, values))}') from None
        return math.nan if math.isnan(result) else result
    if token.text not in "+*/" or not all(value == 0 or is_positive(value) for value in values):
        raise _needs_value(token)
    is_zero = (token.text == "*" and 0 in values) or (token.text == "/" and values[0] == 0)
    return 0.0 if is_zero else POSITIVE


def _needs_value(token: Token) -> Error:
    cause = (
        f'the rule depends on the value of a $parameter or a long sum at "{token.text}", which is not known'
    )
    return token.error(cause, Message("put the .cfg beside the model, or name it with ", Option("cfg")))


class StartStatement(NamedTuple):
    """A statement that gives start values: its tokens before the word `istate`, and the rest with its `;`."""

    subject: list[Token]
    rest: list[Token]


def _place_of_istate(words: Sequence[str]) -> int | None:
    """Find the word `istate` in a statement that gives start values. MaBoSS takes it in any letter case."""
    return next((place for place, word in enumerate(words) if place and word.lower() == "istate"), None)


class Parameters:
    """What some configurations say. A later one overrules an earlier one."""

    def __init__(self, texts: Texts) -> None:
        self.assumed: dict[str, None] = {}
        self.values: dict[str, Cases] = {}
        self.starts: dict[str, str] = {}
        self.start_statements: list[StartStatement] = []
        self.paths = [path for path, _ in texts]
        for path, text in texts:
            self._read(tokens_of(text, path))

    def _read(self, tokens: list[Token]) -> None:
        start = 0
        for end in (place for place, token in enumerate(tokens) if token.text == ";"):
            words = [token.text for token in tokens[start:end]]
            if tokens[start].text.startswith("$") and tokens[start + 1].text == "=":
                self.values[tokens[start].text] = Evaluation(
                    tokens[start + 2 : end + 1], Builder(0), self.value
                ).cases()
            elif attribute := _place_of_istate(words):
                nodes = filter(str.isidentifier, words[:attribute])
                self.starts |= dict.fromkeys(nodes, " ".join(words))
                statement = tokens[start : end + 1]
                self.start_statements.append(
                    StartStatement(statement[:attribute], statement[attribute + 1 :])
                )
            start = end + 1
        if start < len(tokens):
            raise tokens[start].error('this statement does not end in ";"')

    def value(self, token: Token) -> Cases:
        """Return the value of a `$parameter`. Without any configuration, it is taken to be above 0."""
        if token.text in self.values:
            return self.values[token.text]
        if self.paths:
            cause = f'"{token.text}" is not defined in {" or ".join(self.paths)}'
            raise token.error(cause, f"add `{token.text} = 1;` there")
        self.assumed[token.text] = None
        return {POSITIVE: TRUE}
