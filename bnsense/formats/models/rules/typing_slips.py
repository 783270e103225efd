"""Any name without a rule is an input, so a typing slip would silently become one. This catches slips."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Container, Iterable, Mapping

from bnsense.errors import Error, did_you_mean, listed, located
from bnsense.formats.files.dates import date_for, date_in
from bnsense.logic.function import Function
from bnsense.logic.parser import ON_LEVELS
from bnsense.logic.tokens import tokenize

# A guess compares with every name, and only the first warnings are shown.
_GUESSES = 20
_NUMBER = re.compile(r"\d*\.\d+|[1-9]\d*\.?")
_LEVEL = re.compile(r"(.+?)(?::|[<>≤≥])\d")
# Signs that other notations use as operators, and that stand inside real names only rarely.
_OPERATOR_LIKE = re.compile(r"\+(?=\w)|[<>\[\]{}\\'′·×∗]")
_JOINER = re.compile(r"[-/.:−–]")
# A dash between digits tells names apart, as in IL1_2 and IL12, and so does one at the end, as in CD4-.
_SEPARATOR = re.compile(r"(?<!\d)-+(?=.)|-+(?=[^\d-])")
_DASH, _INNER_MARK, _LAST_MARKS = re.compile("[‐‑‒–—−_]"), re.compile(r"\W(?=.*\w)"), re.compile(r"[^\w+-]+$")
# Values in a table of readings. Na is sodium, and NO nitric oxide.
_VALUE_WORD = re.compile(r"(?i:on|off|n/a|none|null)|NA|NaN")
_GLUED_OPERATOR = re.compile("NOT|AND|OR|^[Nn]ot")


def check_inputs(
    path: str,
    lines: Mapping[str, int | None],
    nodes: Collection[str],
    inputs: Collection[str],
    numbered: Container[str] = (),
) -> list[str]:
    """Look at the undeclared inputs, given with their lines. Raise for a misread, and warn of a doubt."""
    known = {*nodes, *inputs}
    alike = {_folded(node): node for node in nodes}
    warnings: list[str] = []
    for name, line in lines.items():
        if name not in numbered:
            _refuse_misread(name, known, path, line)
        message = _warning_for(name, known)
        twin = alike.setdefault(_folded(name), name)
        if twin != name:
            difference = "letter case" if twin.casefold() == name.casefold() else "spelling"
            message = (
                f'"{name}" has no rule, so it is an input; it differs from "{twin}" only in {difference}'
            )
        if not message and len(lines) < len(inputs):
            others = (other for other in (*nodes, *inputs) if other not in lines)
            guess = did_you_mean(name, list(others)) if len(warnings) < _GUESSES else None
            message = f'"{name}" has no rule and is not among the listed inputs, but is taken as one'
            message += f"; {guess}" if guess else ""
        if message:
            warnings.append(located(message, path, line))
    return warnings


def date_warning(text: str, names: Iterable[str]) -> str:
    """Say which name a spreadsheet has probably made this date of."""
    month, day = date = date_in(text) or ("", 0)
    name = next((name for name in names if date_for(name) == date), f"{month.upper()}{day}")
    return (
        f'"{text}" is a date, which a spreadsheet may have made of "{name}"; if so, type that again as text'
    )


def no_feedback_warning(rules: Mapping[str, Function], inputs: Collection[str]) -> str | None:
    """Catch an unknown notation for next values, which makes new names of the left sides."""
    if not any(name in rules for rule in rules.values() for name in rule.names):
        return (
            f"no rule reads any node, so there is no feedback, and these are inputs: {listed(list(inputs))}. "
            "If the left sides are their next values, write x(t+1) = …"
        )
    if marked := [name for name in inputs if f"{name}+" in rules]:
        read = {name for rule in rules.values() for name in rule.names}
        for name in marked:
            if f"{name}+" not in read:
                hint = f"for a next value, write {name}(t+1) = …"
                return f'"{name}" is an input, and no rule reads "{name}+"; {hint}'
    return None


def refuse_levels(nodes: Mapping[str, int | None], known: Container[str], path: str) -> None:
    """Refuse a rule for `X:2` beside X or `X:1`."""
    for node, line in nodes.items():
        level = re.fullmatch(r"(.+):[2-9]", node)
        if level and (level[1] in known or f"{level[1]}:1" in known):
            raise Error(
                f'"{node}" is a level, and this format has no multi-valued rules', path, line, ON_LEVELS
            )


def repeated_argument(text: str) -> str | None:
    """Return a name that stands twice as a whole argument of one counting function."""
    words = tokenize(text)
    open_calls: list[set[str] | None] = []
    for before, word, after in zip(["", *words], words, [*words[1:], ""]):
        if word == "(":
            open_calls.append(set() if before.lower() == "maj" or before.lower().startswith("sum") else None)
        elif word == ")":
            del open_calls[-1:]
        elif before in ("(", ",") and after in (",", ")") and not word.isdigit():
            if not open_calls or open_calls[-1] is None:
                continue
            if word in open_calls[-1]:
                return word
            open_calls[-1].add(word)
    return None


def _refuse_misread(name: str, known: Container[str], path: str, line: int | None) -> None:
    if name.lower() == "random":
        hint = (
            "write each rule on a line of its own, with its probability, as in `A = B, 0.5` and `A = 1, 0.5`"
        )
        raise Error(f'"{name}" makes this a probabilistic rule, in a form that is not read', path, line, hint)
    if _NUMBER.fullmatch(name) or ((level := _LEVEL.fullmatch(name)) and level[1] in known):
        raise Error(f'"{name}" is a level, and this format has no multi-valued rules', path, line, ON_LEVELS)
    sign = _OPERATOR_LIKE.search(name)
    if sign and any(part in known for part in _OPERATOR_LIKE.split(name)):
        hint = "write & for and, | for or, and ! for not; if it is one name, declare it in a YAML spec"
        raise Error(f'"{sign[0]}" in "{name}" is not an operator', path, line, hint)


def _warning_for(name: str, known: Container[str]) -> str | None:
    reading = f'"{name}" is read as the name of one input'
    if _VALUE_WORD.fullmatch(name):
        return f"{reading}, and not as a value; for a constant, write 1 or 0"
    if date_in(name):
        return date_warning(name, ())
    if sign := _OPERATOR_LIKE.search(name):
        return f'{reading}: "{sign[0]}" is not an operator'
    if name.startswith(("1-", "1−")):
        return f"{reading}; for a negation, write !{name[2:]}"
    if len(parts := _JOINER.split(name)) > 1 and all(part in known for part in parts):
        return f"{reading}, although its parts are names too"
    for word in _GLUED_OPERATOR.finditer(name):
        left, right = name[: word.start()], name[word.end() :]
        if right in known and (left in known if word[0].upper() != "NOT" else not left):
            return f'{reading}; is a space missing between "{word[0]}" and "{right}"?'
    return None


def _folded(name: str) -> str:
    if name.isascii() and name.isalnum():
        return name.lower()
    plain = _DASH.sub("-", _LAST_MARKS.sub("", unicodedata.normalize("NFKC", name).casefold()))
    return _SEPARATOR.sub("", _INNER_MARK.sub("-", plain))
