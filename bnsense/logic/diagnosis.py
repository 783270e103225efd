"""Why an expression cannot be read: a cause and a hint, in the user's terms."""

from __future__ import annotations

import re

from bnsense.logic import tokens
from bnsense.logic.tokens import SYMBOLS

_DELAY_REFUSAL = "time delays are not supported", "add one node for each step of delay, as in `B_old, B`"
ON_LEVELS = (
    "give a multi-valued model as SBML-qual or GINsim, or as rules for X_b1, X_b2, … with `levels` in a spec"
)


def why_not_a_name(word: str) -> tuple[str, str | None]:
    if tokens.DELAY.search(word):
        return _DELAY_REFUSAL
    if not tokens.is_printable(word):
        return f'"{word}" holds a control character', "delete it, or type the name again"
    if word in ("=", "<", ">", "≥", "≤"):
        return f'"{word}" compares levels, and this format has no multi-valued rules', ON_LEVELS
    if word[0] in "[]{}" or word[-1] in "[]{}":
        return f'"{word}" is not a name', "group with ( and )"
    return f'"{word}" is neither a name nor an operator', "write & for and, | for or, and ! for not"


def why_unexpected(
    words: list[str], index: int, wanted_operand: bool, has_functions: bool
) -> tuple[str, str | None]:
    if not words:
        return "the rule is empty", None
    if index == len(words):
        if wanted_operand:
            return f'the rule ends after "{words[-1]}"', "a rule must stand on one line"
        return 'a "(" is never closed', None
    word = words[index]
    if wanted_operand:
        return f'expected a name, but found "{word}"', None
    if word == ")":
        return 'this ")" has no "("', None
    if word == ",":
        return "unexpected comma", "write & for and, and | for or"
    before = words[index - 1]
    if word == "(" and before not in SYMBOLS:
        if not has_functions:
            return f'unknown function "{before}"', "to AEON this is a function left open: write its rule out"
        if before.lower() in tokens.CALLS:
            return 'a "(" is never closed', None
        if before.lower().startswith("time") or re.fullmatch(
            r"t([-+−].*)?|[kn][-+−].*", "".join(words[index + 1 :][:1])
        ):
            return _DELAY_REFUSAL
        hint = f"the functions are {', '.join(tokens.CALLS)}; or an operator is missing before the bracket"
        return f'unknown function "{before}"', hint
    return f'an operator is missing between "{before}" and "{word}"', "join them with & or |"
