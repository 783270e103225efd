"""Lists of names, and of names with values, as flags and keywords give them."""

from __future__ import annotations

import re
from collections.abc import Collection, Container, Iterable, Mapping

from bnsense.errors import Error, error_at, listed, unknown
from bnsense.logic.tokens import is_printable
from bnsense.network.model import MAX_LEVEL, Model

Names = str | Iterable[str]
Bits = Names | Mapping[str, int | str]
_LEVELS = {**{str(level): level for level in range(MAX_LEVEL + 1)}, "false": 0, "true": 1, "off": 0, "on": 1}


def full_name(name: str, known: Container[str]) -> str:
    """Put back the `v_` that Biodivine has before every name, if it was left out."""
    return f"v_{name}" if name not in known and f"v_{name}" in known else name


def names_in(lists: Names, known: Collection[str], role: str, kind: str = "name") -> list[str]:
    """Return the distinct names in one or more comma-separated lists, all of which must be known."""
    names: dict[str, None] = {}
    for item in each(lists):
        is_one_name = "," not in item or full_name(item, known) in known
        for given in [item] if is_one_name else filter(str.strip, item.split(",")):
            name = full_name(given if given in known else given.strip(), known)
            if name not in known:
                raise unknown(given, known, role, kind)
            names[str(name)] = None
    return list(names)


def levels_in(
    given: Bits, model: Model, known: Collection[str], role: str, kind: str = "name"
) -> dict[str, int]:
    """Read a mapping, or lists such as `A=0,B=1`."""
    bits: dict[str, int] = {}
    for name, value in given.items() if isinstance(given, Mapping) else assignments(given, role):
        name = full_name(name, known)
        if name not in known:
            raise unknown(name, known, role, kind)
        bit = level_in(value)
        if bit is None or bit > model.highest_before_fixing(name):
            allowed = level_range(model.highest(name))
            raise error_at(value, f'"{name}" in {role} must be {allowed}, not "{value}"')
        if bits.setdefault(str(name), bit) != bit:
            lower, higher = sorted([bit, bits[name]])
            raise error_at(name, f'"{name}" in {role} is given as both {lower} and {higher}')
    return bits


def check_given_name(name: str, noun: str) -> None:
    """Refuse a user's name for a variant, a condition or a treatment, unless it can be printed."""
    if not name.strip() or not is_printable(name):
        raise error_at(name, f'"{name}" cannot be the name of a {noun}', "use one line of visible characters")


def level_in(value: object) -> int | None:
    """Return the level that a digit or a word such as "on" stands for, or None if it is neither."""
    return _LEVELS.get(str(value).lower())


def level_range(highest: int) -> str:
    """Say in words which levels are allowed."""
    return "0 or 1" if highest == 1 else f"a level from 0 to {highest}"


def each(given: Names) -> Iterable[str]:
    """Return the items of a list, or a single text as the only item."""
    return [given] if isinstance(given, str) else given


def assignments(given: Names, role: str) -> list[tuple[str, str]]:
    """Split lists such as `A=0,B=1` into names and the texts of their values."""
    pairs = []
    for part in (part for item in each(given) for part in item.split(",") if part.strip()):
        name, equals, text = part.rpartition("=")
        if not equals:
            raise Error(f'"{part}" in {role} has no value', hint=f"write {part}=0 or {part}=1")
        pairs.append((name.strip(), text.strip()))
    return pairs


def state_in(given: Bits, model: Model) -> dict[str, int]:
    """Read values of nodes, which may also be a digit for each, in the model's order."""
    if not isinstance(given, Mapping):
        given = list(each(given))
        if len(given) == 1 and re.fullmatch(r"[0-9][0-9, ]*", given[0]):
            digits = re.findall("[0-9]", given[0])
            if len(digits) != len(model.nodes):
                cause = (
                    f"the initial state has {len(digits)} digits, and the model has {len(model.nodes)} nodes"
                )
                raise Error(cause, hint=f"give one for each of {listed(model.nodes)}, or write A=1,B=0")
            given = dict(zip(model.nodes, digits))
    return levels_in(given, model, model.node_set, "the initial state", "node")
