"""Rules as polynomials over 0 and 1, with 1 - x for not, as BoolForge and some textbooks write them."""

from __future__ import annotations

import re
from collections.abc import Container

from bnsense.logic.function import Function, ever_exceeds
from bnsense.logic.parser import ExpressionError, parse

_MINUS = r"1\s*[-−]\s*"
_FACTOR = r"([^\s()*+&|!−]+|\([^()]*\))"
_ONE_MINUS = re.compile(rf"(?:(?<=\()|^)\s*{_MINUS}{_FACTOR}\s*(?=\)|$)")
_DELAY = re.compile(r"\[-[0-9]+\]")
_HINT = "write & for and, | for or, ! for not and ^ for xor"


def has_one_minus(text: str, nodes: Container[str]) -> bool:
    """Say whether a rule holds 1 - x. Without spaces that may be a name, unless x is a node."""
    return any(
        match[0].strip() not in nodes and (match[1] in nodes or " " in match[0].strip())
        for match in _ONE_MINUS.finditer(text)
    ) or bool(re.search(r"(?<!\w)1 [-−] ", text))


def read_polynomial(text: str, nodes: Container[str]) -> Function:
    """Read * as and. A sum is read only if its two meanings, or and xor, give the same function."""
    text = _ONE_MINUS.sub(r"!\1", text).replace("*", " & ")
    if re.search(r"(?<!\w)[-−]|[-−](?!\w)|(?<!\w)1[-−]", _DELAY.sub("", text)):
        raise ExpressionError('of a polynomial, "-" is read only in a factor (1 - x)', _HINT)
    as_or, modulo_2 = (parse(text.replace("+", sign), nodes, has_delays=True) for sign in (" | ", " ^ "))
    if ever_exceeds(as_or, modulo_2):
        raise ExpressionError(
            'two terms of this polynomial can be 1 at once, so "+" may be or, or xor', _HINT
        )
    return as_or
