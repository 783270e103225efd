"""MaBoSS's `.bnd`, with the parameters of its `.cfg`. The rates make the rule, and `logic` only helps."""

from __future__ import annotations

import os
from collections import deque
from functools import cache
from itertools import islice
from typing import NamedTuple

from bnsense.errors import Error, listed, located
from bnsense.formats.files.source import NO_SUCH_FILE, decode
from bnsense.formats.models.model_file import ModelFile
from bnsense.formats.models.other_tools.maboss_expressions import (
    Cases,
    Evaluation,
    Parameters,
    Texts,
    Token,
    is_operand,
    is_positive,
    tokens_of,
)
from bnsense.logic.function import Function
from bnsense.logic.gates import FALSE, TRUE, Builder, variable
from bnsense.logic.support import is_always
from bnsense.messages import Message, Option
from bnsense.network.model import Model
from bnsense.network.problem import Problem

_Attributes = dict[str, list[Token]]
"""The tokens of each attribute, with the one that follows them."""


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
    parameters = Parameters(texts)
    numbers = {name: float(next(iter(cases))) for name, cases in parameters.values.items()}
    return Configuration(numbers, parameters.starts)


def _problem_in(texts: Texts) -> Problem:
    (path, text), *configurations = texts
    parameters = Parameters(configurations)
    nodes = _nodes(tokens_of(text, path), path)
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


def _nodes(tokens: list[Token], path: str) -> dict[str, _Attributes]:
    end = Token("the end of the file", path, tokens[-1].line if tokens else 1)
    waiting = deque(tokens)
    nodes: dict[str, _Attributes] = {}

    def take(wanted: str | None = None) -> Token:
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


def _expression(waiting: deque[Token], end: Token) -> list[Token]:
    """Take tokens up to a semicolon or, in the short form, up to the next node's name."""
    tokens: list[Token] = []
    while waiting and waiting[0].text not in (";", "}"):
        if tokens and is_operand(waiting[0]) and (is_operand(tokens[-1]) or tokens[-1].text == ")"):
            break
        tokens.append(waiting.popleft())
    following = waiting[0] if waiting else end
    if following.text == ";":
        waiting.popleft()
    return [*tokens, following]


def _rule(node: str, attributes: _Attributes, parameters: Parameters) -> Function | None:
    """Return None for an input: a node whose rates are both always 0."""
    words = (token.text for tokens in attributes.values() for token in tokens[:-1])
    names = tuple(dict.fromkeys([*filter(str.isidentifier, words), node]))
    builder = Builder(len(names))
    literals = {name: variable(place) for place, name in enumerate(names)}
    used = {node}

    @cache
    def attribute(key: str) -> Cases:
        return Evaluation(attributes[key], builder, meaning).cases()

    def meaning(token: Token) -> Cases:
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
        rises = builder.any(when for value, when in attribute("rate_up").items() if is_positive(value))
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
