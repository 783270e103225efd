"""Any name without a rule is an input, so a typing slip would silently become one. This catches slips."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Mapping

from bnsense.errors import Error, located
from bnsense.logic.diagnosis import BOOLEANISE

_NUMBER = re.compile(r"\d*\.\d+|[1-9]\d*\.?")
_LEVEL = re.compile(r"(.+?)(?::|[<>≤≥])\d")
# Signs that other notations use as operators, and that stand inside real names only rarely.
_OPERATOR_LIKE = re.compile(r"\+(?=\w)|[<>\[\]{}\\'′·×∗]")
_JOINER = re.compile(r"[-/.:−–]")
_DASHES = str.maketrans("‐‑‒–—−_", "-------")


def check_inputs(
    path: str, lines: Mapping[str, int | None], nodes: Collection[str], inputs: Collection[str]
) -> list[str]:
    """Look at the undeclared inputs, given with their lines. Raise for a misread, and warn of a doubt."""
    known = {*nodes, *inputs}
    alike = {_folded(node): node for node in nodes}
    warnings = []
    for name, line in lines.items():
        doubt = None
        if name.lower() == "random":
            raise Error(f'"{name}" makes this a probabilistic rule, which is not supported', path, line)
        if _NUMBER.fullmatch(name) or ((level := _LEVEL.fullmatch(name)) and level[1] in known):
            raise Error(
                f'"{name}" is a level, and multi-valued models are not supported', path, line, BOOLEANISE
            )
        if sign := _OPERATOR_LIKE.search(name):
            if any(part in known for part in _OPERATOR_LIKE.split(name)):
                hint = (
                    "write & for and, | for or, and ! for not; if it is one name, declare it in a YAML spec"
                )
                raise Error(f'"{sign[0]}" in "{name}" is not an operator', path, line, hint)
            doubt = f'"{name}" is read as the name of one input: "{sign[0]}" is not an operator'
        elif len(parts := _JOINER.split(name)) > 1 and all(part in known for part in parts):
            doubt = f'"{name}" is read as the name of one input, although its parts are names too'
        twin = alike.setdefault(_folded(name), name)
        if twin != name:
            difference = "letter case" if twin.casefold() == name.casefold() else "spelling"
            doubt = f'"{name}" has no rule, so it is an input; it differs from "{twin}" only in {difference}'
        if doubt:
            warnings.append(located(doubt, path, line))
    return warnings


def _folded(name: str) -> str:
    if name.isascii() and name.isalnum():
        return name.lower()
    return unicodedata.normalize("NFKC", name).casefold().translate(_DASHES)
