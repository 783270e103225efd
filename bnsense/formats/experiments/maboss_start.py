"""The start values of a MaBoSS configuration.

MaBoSS draws a start at random, from `A.istate = 1;` or from `[A, B].istate = 0.3 [0, 1], 0.7 [1, 1];`. Here a
node may have each value that it has with a probability above 0.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from bnsense.errors import Warn, listed, located, placed
from bnsense.formats.models.other_tools.maboss_expressions import (
    Evaluation,
    Parameters,
    StartStatement,
    Texts,
    Token,
)
from bnsense.logic.gates import Builder
from bnsense.messages import Note
from bnsense.network.ranges import ANY_LEVEL

_FORMS = "write A.istate = 1; or [A].istate = 0.5 [0], 0.5 [1];"
# A probability such as 1 - 0.7 - 0.3 is meant to be 0, and is not quite.
_ROUNDING = 1e-12


def start_values(texts: Texts, warn: Warn) -> dict[str, str]:
    """Return 0, 1 or `*` for each node that these configurations start. A later statement overrules."""
    parameters = Parameters(texts)
    values: dict[str, str] = {}
    for statement in parameters.start_statements:
        nodes, states = _possible_states(statement, parameters)
        columns = [set(column) for column in zip(*states)]
        for node, column in zip(nodes, columns):
            values.pop(node.text, None)  # The name is to remember its latest line.
            values[placed(node.text, node.path, node.line)] = ANY_LEVEL if column == {0, 1} else str(*column)
        if len(states) < math.prod(map(len, columns)):
            names = listed([node.text for node in nodes])
            message = f"each of {names} may have any of its start values, and not only in these combinations"
            warn(located(Note(message), nodes[0].path, nodes[0].line))
    return values


def _possible_states(
    statement: StartStatement, parameters: Parameters
) -> tuple[list[Token], set[tuple[int, ...]]]:
    """Return the nodes of one statement, and the values that they can have together."""
    first, (sign, *given) = statement.subject[0], statement.rest
    nodes = [token for token in statement.subject if token.text.isidentifier()]
    is_a_list = first.text == "["
    if not nodes or sign.text != "=" or (len(nodes) > 1 and not is_a_list):
        raise first.error("this is not a start value", _FORMS)
    if not is_a_list:
        value = _number(given, parameters)
        return nodes, {(0,), (1,)} if value < 0 else {(int(value != 0),)}
    states = set()
    for probability, values in _alternatives(given):
        if len(values) != len(nodes):
            raise probability[-1].error(f"this start has {len(values)} values for {len(nodes)} nodes", _FORMS)
        if _number(probability, parameters) > _ROUNDING:
            states.add(tuple(int(_number(value, parameters) != 0) for value in values))
    if not states:
        raise first.error("none of these start values has a probability above 0")
    return nodes, states


def _alternatives(tokens: Sequence[Token]) -> Iterator[tuple[list[Token], list[list[Token]]]]:
    """Yield each probability with its values. Every expression ends in the token that follows it."""
    expressions: list[list[Token]] = [[]]
    depth = 0
    for token in tokens:
        depth += (token.text == "(") - (token.text == ")")
        is_between_alternatives = expressions == [[]] and token.text in ",;"
        if is_between_alternatives:
            continue
        expressions[-1].append(token)
        if token.text == "]":
            yield expressions[0], expressions[1:]
            expressions = [[]]
        elif token.text == "[" or (token.text == "," and not depth):
            expressions.append([])
    if expressions != [[]]:
        raise tokens[-1].error("each probability must be followed by its values in brackets", _FORMS)


def _number(tokens: Sequence[Token], parameters: Parameters) -> float:
    (value,) = Evaluation(tokens, Builder(0), parameters.value).cases()
    return float(value)
