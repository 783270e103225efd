"""Rules as people and Cell Collective write them: names with spaces, and curly brackets."""

from __future__ import annotations

import re
from collections.abc import Container
from itertools import groupby

from bnsense.logic import tokens


class SpacedName(str):
    """A node's name that was written with spaces, which have become underscores."""

    __slots__ = ()


def spaced_name(text: str) -> SpacedName | None:
    words = text.split()
    is_name = (
        len(words) > 1 and _is_word(words[0]) and all(_is_word(word) or word.isdigit() for word in words)
    )
    return SpacedName("_".join(words)) if is_name else None


def with_round_brackets(text: str, known: Container[str]) -> str:
    """Make curly brackets round, unless they stand inside a name, as in `x{1}`."""
    parts, open_in_name = [], []
    for part in re.split(r'("(?:[^"\\]|\\.)*"|\s+|[()!&|])', text):
        if part in known or part.startswith('"'):
            parts.append(part)
            continue
        for place, character in enumerate(part):
            if character == "{":
                open_in_name.append(_is_word(part[:place].strip("{")))
                character = character if open_in_name[-1] else " ( "
            elif character == "}" and open_in_name and not open_in_name.pop():
                character = " ) "
            parts.append(character)
    return "".join(parts)


def with_names_joined(text: str, nodes: Container[str], has_spaced_names: bool) -> tuple[str, list[str]]:
    """Join words that stand side by side into one name, where a missing operator is the less likely reading.

    That is so if a node has that name. Or else if some word is no node, and the file has other names with
    spaces, or the words fill a bracket as in Cell Collective. Also returns the new inputs that hold a node's
    name.
    """
    words, doubts = tokens.tokenize(text), []
    joined: list[str] = []
    for is_name, group in groupby(words, lambda word: _is_word(word) or word.isdigit()):
        run = list(group)
        name = spaced_name(" ".join(run)) if is_name else None
        if name and name not in nodes:
            is_bracketed = f"( {' '.join(run)} )" in text
            if all(word in nodes for word in run) or not (has_spaced_names or is_bracketed):
                name = None
            elif any(word in nodes for word in run):
                doubts.append(" ".join(run))
        joined += [name] if name else run
    return " ".join(joined), doubts


def _is_word(word: str) -> bool:
    return tokens.is_bare(word) and word.lower() not in tokens.WORDS
