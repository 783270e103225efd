"""Read the text of an expression into gates, or say in the user's terms why it cannot be read.

The parser goes by operator precedence, without recursion. Not binds tightest, then and, xor, or, `=>` and
`<=>`.
"""

from __future__ import annotations

import re
from collections.abc import Container, Sequence
from functools import lru_cache
from itertools import accumulate

from bnsense.logic import tokens
from bnsense.logic.earlier import earlier
from bnsense.logic.function import Function
from bnsense.logic.gates import Builder, Shape, variable
from bnsense.logic.tokens import AND, CLOSE, COMMA, END, IFF, IMPLIES, NOT, OPEN, OR, SYMBOLS, XOR

MAX_NESTING = 250_000
MAX_COUNTED = 500
# Longer rules rarely share a form.
_REMEMBERED_TOKENS = 128
# The models of an ensemble repeat one another's rules. A shorter rule is read as fast as it is looked up.
_LENGTHS_REMEMBERED, _RULES_REMEMBERED = range(60, 4000), 4096
_PLAIN, _SIGNS_TO_SPACES = re.compile(r"[\w &|!()]*", re.ASCII), str.maketrans("&|!()", "     ")
_BINDING = {AND: 6, XOR: 5, OR: 4, IMPLIES: 3, IFF: 2, COMMA: 1, CLOSE: 1, END: 1}
_AEON_BINDING = _BINDING | {XOR: 7}
_FIRST_CALL = -16
_KEYWORDS = frozenset([*tokens.WORDS, *tokens.CALLS])
_EARLIER_VALUE = re.compile(r"(.+)\[-([1-9][0-9]{0,2})\]")
_DELAY_REFUSAL = (
    "a delay cannot be read here, or in this form",
    "only the rule of a node can have one; write B[-2] for the value one step before the last",
)
ON_LEVELS = (
    "give a multi-valued model as SBML-qual or GINsim, or as rules for X_b1, X_b2, … with `levels` in a spec"
)


class ExpressionError(ValueError):
    """A rule that cannot be read. `offset` is the place in its text."""

    def __init__(self, cause: str, hint: str | None = None, offset: int = 0) -> None:
        super().__init__(cause)
        self.cause, self.hint, self.offset = cause, hint, offset


class _UnexpectedError(Exception):
    """The parser cannot go on at this token, in this state."""

    def __init__(self, index: int, wanted_operand: bool) -> None:
        self.index, self.wanted_operand = index, wanted_operand


def parse(
    text: str, declared: Container[str] = (), *, aeon: bool = False, has_delays: bool = False
) -> Function:
    """Read an expression in any dialect, in linear time.

    A word operator that is among the `declared` names, such as the gene `Not`, is a name.
    With `aeon`, xor binds tighter than and, as it does in that tool, and there are no functions. If it
    `has_delays`, a word such as `b[-3]` is an earlier value.

    >>> str(parse("a AND NOT (b || c)"))
    'a & !b & !c'
    """
    if len(text) in _LENGTHS_REMEMBERED and _PLAIN.fullmatch(text) and not _has_a_keyword(text):
        return _remembered_rule(text, aeon)
    return _parsed(text, declared, aeon, has_delays)


def _has_a_keyword(text: str) -> bool:
    return not _KEYWORDS.isdisjoint(text.lower().translate(_SIGNS_TO_SPACES).split())


@lru_cache(maxsize=_RULES_REMEMBERED)
def _remembered_rule(text: str, aeon: bool) -> Function:
    """Read a plain rule, whose meaning does not depend on the names that its file declares."""
    return _parsed(text, (), aeon, has_delays=False)


def _parsed(text: str, declared: Container[str], aeon: bool, has_delays: bool) -> Function:
    if len(text) > MAX_NESTING:
        _check_nesting(text)
    words = tokens.tokenize(text)
    meaning = dict.fromkeys(words, 0)
    names: dict[str, int] = {}
    may_call = False
    for word in meaning:
        if word in SYMBOLS:
            meaning[word] = SYMBOLS[word]
            continue
        name: str | None = word
        if word.lower() in _KEYWORDS:
            may_call = True
            if word.lower() in tokens.WORDS and word not in declared:
                meaning[word] = tokens.WORDS[word.lower()]
                continue
        elif not (word.isascii() and word.isidentifier()):
            if has_delays and word not in declared and (delayed := _EARLIER_VALUE.fullmatch(word)):
                name = _earlier_value(delayed[1], int(delayed[2]))
            elif tokens.DELAY.search(word) and word not in declared:
                name = None
            else:
                name = tokens.name_in(word)
        if name is None:
            raise ExpressionError(*_why_not_a_name(word), tokens.offset_of(text, words.index(word)))
        meaning[word] = names.setdefault(name, 2 * len(names) + 2)
    codes = tuple(map(meaning.__getitem__, words))
    places: Sequence[int] = range(len(words))
    if may_call and not aeon:
        codes, places, names = _with_calls(text, words, codes, list(names))
    try:
        build = _remembered_shape if len(codes) <= _REMEMBERED_TOKENS else _shape
        return Function(build(codes, len(names), aeon), tuple(names))
    except _UnexpectedError as fault:
        index = places[fault.index] if fault.index < len(places) else len(words)
        cause, hint = _why_unexpected(words, index, fault.wanted_operand, has_functions=not aeon)
        raise ExpressionError(cause, hint, tokens.offset_of(text, index)) from None


def _earlier_value(word: str, delay: int) -> str | None:
    name = tokens.name_in(word)
    if name is None or not tokens.is_node_name(name):
        return None
    return earlier(name, delay)


def _shape(codes: tuple[int, ...], arity: int, aeon: bool) -> Shape:
    builder = Builder(arity)
    both = builder.both
    binding = _AEON_BINDING if aeon else _BINDING
    # Each entry waits for its right side: (binding, operator, left side). A bracket has binding 0,
    # and holds in place of a left side whether it is negated.
    waiting = [(0, END, 0)]
    arguments: list[list[int]] = []
    value, negated = -1, 0
    for index, code in enumerate((*codes, END)):
        if value < 0:
            if code >= 0:
                value, negated = code ^ negated, 0
            elif code == NOT:
                negated ^= 1
            elif code == OPEN or code <= _FIRST_CALL:
                waiting.append((0, code, negated))
                negated = 0
                if code != OPEN:
                    arguments.append([])
            else:
                raise _UnexpectedError(index, True)
            continue
        if code not in binding:
            raise _UnexpectedError(index, False)
        strength = binding[code]
        while waiting[-1][0] >= strength and not code == IMPLIES == waiting[-1][1]:
            _, operator, left = waiting.pop()
            if operator == AND:
                value = both(left, value)
            elif operator == OR:
                value = both(left ^ 1, value ^ 1) ^ 1
            elif operator == IMPLIES:
                value = both(left, value ^ 1) ^ 1
            else:
                value = builder.parity(left, value) ^ (operator == IFF)
        if strength > 1:
            waiting.append((strength, code, value))
            value = -1
            continue
        _, bracket, flip = waiting[-1]
        if code == CLOSE and bracket != END:
            waiting.pop()
            if bracket != OPEN:
                value = _call(builder, bracket, [*arguments.pop(), value])
            value ^= flip
        elif code == COMMA and bracket <= _FIRST_CALL:
            arguments[-1].append(value)
            value = -1
        elif not code == bracket == END:
            raise _UnexpectedError(index, False)
    return builder.finish(value)


_remembered_shape = lru_cache(maxsize=8192)(_shape)


def _call(builder: Builder, code: int, arguments: list[int]) -> int:
    threshold, kind = divmod(_FIRST_CALL - code, len(tokens.CALLS))
    function = tokens.CALLS[kind]
    if function == "all":
        return builder.all(arguments)
    if function == "any":
        return builder.any(arguments)
    if len(arguments) > MAX_COUNTED:
        raise ExpressionError(f"{function}() has more than {MAX_COUNTED} arguments, which is the limit")
    if function == "maj":
        return builder.at_least(len(arguments) // 2 + 1, arguments)
    if function == "sumgt":
        return builder.at_least(threshold + 1, arguments)
    if function == "sumlt":
        return builder.at_least(threshold, arguments) ^ 1
    enough, too_many = (builder.at_least(count, arguments) for count in (threshold, threshold + 1))
    return builder.both(enough, too_many ^ 1)


def _with_calls(
    text: str, words: list[str], codes: tuple[int, ...], names: list[str]
) -> tuple[tuple[int, ...], list[int], dict[str, int]]:
    """Fold each function's name, bracket and threshold into one code, and renumber the true names."""
    kept = dict(enumerate(codes))
    opened: list[int] = []
    for index, code in enumerate(codes):
        if code == OPEN:
            opened.append(index)
        if code != CLOSE or not opened:
            continue
        start = opened.pop()
        function = words[start - 1].lower() if start else ""
        if function not in tokens.CALLS:
            continue
        threshold = 0
        if function.startswith("sum"):
            if codes[index - 2] != COMMA or not re.fullmatch("[0-9]{1,9}", words[index - 1]):
                cause = f"the last argument of {function}() must be a whole number"
                raise ExpressionError(cause, f"write {function}(a, b, c, 1)", tokens.offset_of(text, index))
            threshold = int(words[index - 1])
            del kept[index - 2], kept[index - 1]
        del kept[start - 1]
        kept[start] = _FIRST_CALL - tokens.CALLS.index(function) - threshold * len(tokens.CALLS)
    used: dict[str, int] = {}
    renumbered = tuple(
        used.setdefault(names[code // 2 - 1], variable(len(used))) if code > 1 else code
        for code in kept.values()
    )
    return renumbered, list(kept), used


def _check_nesting(text: str) -> None:
    if text.count("(") <= MAX_NESTING:
        return
    depth = 0
    for start in range(0, len(text), MAX_NESTING):
        brackets = re.findall("[()]", text[start : start + MAX_NESTING])
        depths = list(accumulate((1 if bracket == "(" else -1 for bracket in brackets), initial=depth))
        if max(depths) > MAX_NESTING:
            raise ExpressionError(f"the rule nests more than {MAX_NESTING:,} deep, which is the limit")
        depth = depths[-1]


def _why_not_a_name(word: str) -> tuple[str, str | None]:
    if tokens.DELAY.search(word):
        return _DELAY_REFUSAL
    if not tokens.is_printable(word):
        return f'"{word}" holds a control character', "delete it, or type the name again"
    if word in ("=", "<", ">", "≥", "≤"):
        return f'"{word}" compares levels, and this format has no multi-valued rules', ON_LEVELS
    if word[0] in "[]{}" or word[-1] in "[]{}":
        return f'"{word}" is not a name', "group with ( and )"
    return f'"{word}" is neither a name nor an operator', "write & for and, | for or, and ! for not"


def _why_unexpected(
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
        if before.lower() in tokens.CLOCKS:
            cause = f"{before}() reads a clock, and bnsense covers only rules that are the same at every step"
            return cause, "put an input in its place, and set that input with a stimulus"
        if re.fullmatch(r"t([-+−].*)?|[kn][-+−].*", "".join(words[index + 1 :][:1])):
            return _DELAY_REFUSAL
        hint = f"the functions are {', '.join(tokens.CALLS)}; or an operator is missing before the bracket"
        return f'unknown function "{before}"', hint
    return f'an operator is missing between "{before}" and "{word}"', "join them with & or |"
