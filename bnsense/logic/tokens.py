"""The one tokenizer for every rule dialect, and how a name is spelled so that it reads back."""

from __future__ import annotations

import json
import re
import unicodedata

OPEN, CLOSE, NOT, AND, XOR, OR, IMPLIES, IFF, COMMA, END = range(-1, -11, -1)

SYMBOLS = {
    "(": OPEN,
    ")": CLOSE,
    ",": COMMA,
    "0": 0,
    "1": 1,
    **dict.fromkeys(["!", "~", "¬"], NOT),
    **dict.fromkeys(["&", "&&", "∧"], AND),
    **dict.fromkeys(["^", "⊕", "⊻"], XOR),
    **dict.fromkeys(["|", "||", "∨"], OR),
    **dict.fromkeys(["=>", "⇒"], IMPLIES),
    **dict.fromkeys(["<=>", "⇔"], IFF),
}
WORDS = {"not": NOT, "and": AND, "xor": XOR, "or": OR, "true": 1, "false": 0}
CONSTANTS = ("true", "false", "0", "1")
CALLS = ("all", "any", "maj", "sumgt", "sumlt", "sumis")
CLOCKS = ("timeis", "timelt", "timegt")
DELAY = re.compile(r"[\w\"]\[[^\]]*(?:\d|\bt\b)[^\]]*\]?$|^(?:all|any|maj|sum..)\[", re.IGNORECASE)
QUOTED = r'"(?:[^"\\]|\\.)*"'
"""The pattern of a name in quotes."""

_PLAIN = r'[^\s()!~¬&∧^⊕⊻|∨⇒⇔,;=*?#$"“”]'
# Plant genes have names such as CDKB1;1.
_IN_NAME = rf"(?:{_PLAIN}|(?<=\w);(?=\d))"
_TOKEN = re.compile(rf"&&|\|\||<=>|=>|{QUOTED}(?:\[-\d+\])?|(?:(?!<=>){_IN_NAME})+|\S")
_BARE = re.compile(rf"(?![-+−–]){_IN_NAME}+")
_HAS_WORD = re.compile(r"\w")
_UNUSUAL = re.compile(r"[^A-Za-z0-9_ ()!&|]")


def tokenize(text: str) -> list[str]:
    """Split an expression into its names, operators and brackets."""
    if _UNUSUAL.search(text) or "&&" in text or "||" in text:
        return _TOKEN.findall(text)
    # The same tokens, several times faster, for the form that nearly all files use.
    for symbol in "()!&|":
        text = text.replace(symbol, f" {symbol} ")
    return text.split()


def offset_of(text: str, index: int) -> int:
    """Return where the token with this index starts, or the length of the text if there is none."""
    starts = (match.start() for number, match in enumerate(_TOKEN.finditer(text)) if number == index)
    return next(starts, len(text))


def is_printable(name: str) -> bool:
    """Say whether a name is free of control characters. Spaces of any kind are allowed."""
    return name.isprintable() or all(c.isprintable() or unicodedata.category(c) == "Zs" for c in name)


def is_node_name(name: str) -> bool:
    """Say whether a text can name a node: it is printable, not blank, and no constant."""
    return bool(name.strip()) and is_printable(name) and name.lower() not in CONSTANTS


def is_bare(name: str) -> bool:
    """Say whether the text is one name token, unless it happens to be a keyword."""
    if name.isascii() and name.isidentifier():
        return True
    return bool(
        _BARE.fullmatch(name)
        and _HAS_WORD.search(name)
        and name.isprintable()
        and name not in SYMBOLS
        and name.count("[") == name.count("]")
        and name.count("{") == name.count("}")
    )


def name_in(token: str) -> str | None:
    """Return the name that a bare or double-quoted token stands for, if it stands for one."""
    if is_bare(token):
        return token
    if len(token) > 2 and token[0] == token[-1] == '"':
        try:
            name: str = json.loads(token)
        except ValueError:
            return None
        return name if is_node_name(name) else None
    return None


def spelled(name: str) -> str:
    """Write a name for an expression: as it is, or in double quotes if it would not read back."""
    if is_bare(name) and name.lower() not in WORDS and not ("[" in name and DELAY.search(name)):
        return name
    return json.dumps(name, ensure_ascii=False)


def made_bare(text: str) -> str:
    """Turn a free label into a name that needs no quotes, or into "" if nothing of it is left."""
    name = "_".join(re.findall(f"{_PLAIN}+", text)).lstrip("-+−–")
    return name if spelled(name) == name else ""
