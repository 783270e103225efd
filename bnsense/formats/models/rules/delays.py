"""BoolNet's notation for earlier values: `b[-3]`, and operators over a range of steps.

A range is written out, with each of its arguments once for every step. As in BoolNet, arguments that then are
the same count once.

>>> written_out("all[d=-2..-1](b[d] & c[d - 1])", declared=())
'all(b[-2] & c[-3], b & c[-2])'
>>> written_out("sumgt[d=-3..-1](b[d], c, 2)", declared=())
'sumgt(b[-3], b[-2], b, c, 2)'

Reference: the page `loadNetwork` in the manual of BoolNet (Müssel, Hopfensitz and Kestler, 2010).
"""

from __future__ import annotations

import re
from collections.abc import Container

from bnsense.logic.earlier import MAX_DELAY
from bnsense.logic.parser import ExpressionError
from bnsense.logic.tokens import CALLS, QUOTED

# Each range multiplies the length of those inside it. These keep a short line from filling the memory.
MAX_NESTED_RANGES, MAX_WRITTEN_OUT = 4, 1_000_000
_RANGE = re.compile(
    rf"{QUOTED}|\b(?P<operator>{'|'.join(CALLS)})\s*"
    r"\[\s*(?P<counter>\w+)\s*=(?P<first>[^\].]*)\.\.(?P<last>[^\]]*)\]\s*\(",
    re.IGNORECASE,
)
_IN_A_NAME = r'[^\s()!~¬&∧|∨^⊕,"]'
_STEP = re.compile(
    rf"(?P<name>{QUOTED}|(?<!{_IN_A_NAME}){_IN_A_NAME}+?)\s*\[(?P<step>[-−+\s0-9]+)\](?!{_IN_A_NAME})|{QUOTED}"
)
_BRACKET_OR_COMMA = re.compile(rf"{QUOTED}|[(),]")
_SUM = re.compile(r"\s*(?:[-−+]\s*)*[0-9]{1,9}(?:\s*(?:[-−+]\s*)+[0-9]{1,9})*\s*")
_TERM = re.compile(r"([-−+\s]*)([0-9]+)")


def written_out(text: str, declared: Container[str]) -> str:
    """Return a rule in which every delay has the form `b[-3]`. A `declared` name keeps its own brackets."""
    return _with_steps_added_up(_without_ranges(text, declared, depth=1), declared)


def _without_ranges(text: str, declared: Container[str], depth: int) -> str:
    parts, done = [], 0
    for found in _RANGE.finditer(text):
        if not found["operator"] or found.start() < done:
            continue
        if depth > MAX_NESTED_RANGES:
            raise ExpressionError(
                f"ranges of steps nest more than {MAX_NESTED_RANGES} deep, which is the limit"
            )
        parts.append(text[done : found.start()])
        arguments, done = _arguments_from(found.end(), text)
        threshold = [arguments.pop().strip()] if found["operator"].lower().startswith("sum") else []
        at_each_step = _at_each_step(arguments, found, declared, depth)
        parts.append(f"{found['operator']}({', '.join([*at_each_step, *threshold])})")
    return "".join([*parts, text[done:]])


def _arguments_from(start: int, text: str) -> tuple[list[str], int]:
    """Return the arguments that start here, and the place after their closing bracket."""
    arguments, depth = [], 0
    for sign in _BRACKET_OR_COMMA.finditer(text, start):
        if depth == 0 and sign[0] in (",", ")"):
            arguments.append(text[start : sign.start()])
            start = sign.end()
            if sign[0] == ")":
                return arguments, start
        depth += (sign[0] == "(") - (sign[0] == ")")
    raise ExpressionError('a "(" is never closed', offset=len(text))


def _at_each_step(
    arguments: list[str], found: re.Match[str], declared: Container[str], depth: int
) -> list[str]:
    first, last = sorted(_value_of(found[end]) for end in ("first", "last"))
    if last - first >= MAX_DELAY:
        raise ExpressionError(f"a range has more than {MAX_DELAY} steps, which is the limit")
    distinct: dict[str, str] = {}
    length = 0
    for argument in arguments:
        for step in range(first, last + 1):
            inner = _without_ranges(_with_counter_at(step, found["counter"], argument), declared, depth + 1)
            length += len(inner)
            if length > MAX_WRITTEN_OUT:
                cause = (
                    f"a range, written out, has more than {MAX_WRITTEN_OUT:,} characters, which is the limit"
                )
                raise ExpressionError(cause, "split the rule into several nodes")
            inner = _with_steps_added_up(inner, declared).strip()
            if unknown := re.search(r"\[[^\]]*[-+][^\]]*\]", re.sub(rf"{QUOTED}|\[-\d+\]", "", inner)):
                raise ExpressionError(
                    f'"{unknown[0]}" is no sum of numbers and of the counters of its ranges'
                )
            distinct.setdefault("".join(inner.split()), inner)
    return list(distinct.values())


def _with_counter_at(step: int, counter: str, text: str) -> str:
    def in_square_brackets(brackets: re.Match[str]) -> str:
        if brackets[0].startswith('"'):
            return brackets[0]
        return re.sub(rf"\b{counter}\b", str(step), brackets[0])

    return re.sub(rf"{QUOTED}|\[[^\[\]]*\]", in_square_brackets, text)


def _with_steps_added_up(text: str, declared: Container[str]) -> str:
    def added_up(found: re.Match[str]) -> str:
        name = found["name"]
        if not name or found[0] in declared:
            return found[0]
        step = _value_of(found["step"])
        if step >= 0:
            hint = f"write {name}[-1] for its value at the last step, and {name}[-2] for the one before"
            raise ExpressionError(f'"{name}[{step}]" is no earlier value: a delay must be negative', hint)
        if -step > MAX_DELAY:
            raise ExpressionError(
                f'"{name}[{step}]" has a delay of more than {MAX_DELAY}, which is the limit'
            )
        return name if step == -1 else f"{name}[{step}]"

    return _STEP.sub(added_up, text)


def _value_of(text: str) -> int:
    """Add up whole numbers, each of which may have several signs."""
    if not _SUM.fullmatch(text):
        raise ExpressionError(
            f'"{text.strip()}" is no number of steps', "write b[-2], or all[d=-3..-1](b[d])"
        )
    terms = _TERM.findall(text.replace("−", "-"))
    return sum(-int(digits) if signs.count("-") % 2 else int(digits) for signs, digits in terms)
