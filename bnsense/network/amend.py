"""Apply what a spec or the flags say about a model: inputs, fixed names and existing sensors."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import TypedDict

from bnsense.errors import Error, error_at, one_of, unknown
from bnsense.logic.function import Function
from bnsense.logic.parser import ExpressionError, parse
from bnsense.logic.tokens import is_printable
from bnsense.network.network import (
    INPUT_MODES,
    Network,
    Question,
    Sensor,
    node_sensor,
    sensor_names,
    stated,
)

Names = str | Iterable[str]
Bits = Names | Mapping[str, int | str]
_BITS = {"0": 0, "1": 1, "false": 0, "true": 1, "off": 0, "on": 1}


class ModelOptions(TypedDict, total=False):
    observe: Names
    sensor: Names | Mapping[str, str]
    input: Names
    input_mode: str | None
    fix: Bits


def amend(
    network: Network,
    *,
    observe: Names = (),
    sensor: Names | Mapping[str, str] = (),
    input: Names = (),
    input_mode: str | None = None,
    fix: Bits = (),
) -> Network:
    """Return the network with these additions. Lists add to what it has, and `input_mode` overrides."""
    mode = network.input_mode if input_mode is None else one_of(input_mode, INPUT_MODES, "the input mode")
    if not (observe or sensor or input or fix) and mode == network.input_mode:
        return network
    rules, inputs = stated(network)
    known = {**rules, **dict.fromkeys(inputs)}
    values = bits_of(fix, known, "fix")
    declared = dict.fromkeys([*inputs, *names_in(input, known, "the inputs")])
    inputs = tuple(name for name in declared if name not in values)
    outputs = _with_sensors(network.outputs, names_in(observe, known, "the outputs"), sensor, known)
    if values or any(name in rules for name in declared):
        dropped = declared.keys() | values.keys()
        rules = {node: rule.fixed(values) for node, rule in rules.items() if node not in dropped}
        outputs = tuple(Sensor(output.name, output._function.fixed(values)) for output in outputs)
    hidden = inputs if mode == "hidden" else ()
    if hidden:
        rules, inputs = {**rules, **{name: Function.of(name) for name in hidden}}, ()
    if not rules:
        raise Error("no node is left: every one is fixed or an input")
    question = _within(network._question, rules)
    return replace(
        network,
        _rules=rules,
        inputs=inputs,
        outputs=outputs,
        input_mode=mode,
        _hidden=hidden,
        _question=question,
    )


def names_in(lists: Names, known: Collection[str], role: str, kind: str = "name") -> list[str]:
    """Return the distinct names in one or more comma-separated lists, all of which must be known."""
    names: dict[str, None] = {}
    for item in _each(lists):
        for name in [item] if item in known or "," not in item else filter(str.strip, item.split(",")):
            if name not in known and name.strip() not in known:
                raise unknown(name, known, role, kind)
            names[str(name) if name in known else name.strip()] = None
    return list(names)


def bits_of(given: Bits, known: Collection[str], role: str, kind: str = "name") -> dict[str, int]:
    """Read a mapping, or lists such as `A=0,B=1`."""
    pairs: list[tuple[str, object]] = []
    if isinstance(given, Mapping):
        pairs.extend(given.items())
    else:
        for part in (part for item in _each(given) for part in item.split(",") if part.strip()):
            name, equals, text = part.rpartition("=")
            if not equals:
                raise Error(f'"{part}" in {role} has no value', hint=f"write {part}=0 or {part}=1")
            pairs.append((name.strip(), text.strip()))
    bits: dict[str, int] = {}
    for name, value in pairs:
        if name not in known:
            raise unknown(name, known, role, kind)
        bit = _BITS.get(str(value).lower())
        if bit is None:
            raise error_at(value, f'"{name}" in {role} must be 0 or 1, not "{value}"')
        if bits.setdefault(str(name), bit) != bit:
            raise error_at(name, f'"{name}" in {role} is given as both 0 and 1')
    return bits


def _each(given: Names) -> Iterable[str]:
    return [given] if isinstance(given, str) else given


def _with_sensors(
    existing: Iterable[Sensor],
    observe: Iterable[str],
    given: Names | Mapping[str, str],
    known: Collection[str],
) -> tuple[Sensor, ...]:
    outputs = {output.name: output for output in existing}
    for node in observe:
        outputs.setdefault(node, node_sensor(node))
    pairs = (
        list(given.items()) if isinstance(given, Mapping) else [_name_and_text(item) for item in _each(given)]
    )
    fresh = sensor_names(known, outputs, dict(pairs))
    for name, text in pairs:
        function = _sensor_function(text, known)
        literal = function.literal()
        plain = literal[0] if literal and not literal[1] else None
        name = name or plain or next(fresh)
        check_sensor_name(name, function, known)
        sensor = Sensor(str(name), function)
        if outputs.setdefault(sensor.name, sensor) != sensor and name != plain:
            raise error_at(name, f'two different sensors are named "{name}"')
    return tuple(outputs.values())


def check_sensor_name(name: str, function: Function, known: Collection[str]) -> None:
    if not is_printable(name):
        raise error_at(name, f'the sensor name "{name}" holds a control character')
    if name in known and function.literal() != (name, False):
        raise error_at(name, f'the sensor "{name}" has the name of a node or input', "rename the sensor")


def _name_and_text(item: str) -> tuple[str, str]:
    match = re.fullmatch(r"([^=]*)=(?!>)(.*)", item, re.DOTALL)
    return (match[1].strip(), match[2]) if match else ("", item)


def _sensor_function(text: str, known: Collection[str]) -> Function:
    try:
        function = parse(text, known)
    except ExpressionError as fault:
        raise error_at(text, f'in the sensor "{text}": {fault.cause}', fault.hint) from None
    for name in function.names:
        if name not in known:
            error = unknown(name, known, f'the sensor "{text}"')
            raise error_at(text, error.cause)
    return function


def _within(question: Question, nodes: Collection[str]) -> Question:
    """Drop from a question the names that have left the state."""

    def kept(names: Iterable[str]) -> tuple[str, ...]:
        return tuple(name for name in names if name in nodes)

    return replace(
        question,
        exclude=kept(question.exclude),
        candidates=None if question.candidates is None else kept(question.candidates),
        costs={node: question.costs[node] for node in kept(question.costs)},
        paths=tuple(filter(None, map(kept, question.paths))),
        couplings={node: question.couplings[node] for node in kept(question.couplings)},
    )
