"""Equations that were pasted from a paper's source, as plain text."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import suppress

from bnsense.errors import Error
from bnsense.formats.models.rules.lines import TextLine

_SPELLINGS = {
    "&": "wedge land &",
    "|": "vee lor",
    "!": "neg lnot sim",
    "^": "oplus veebar",
    "=>": "rightarrow Rightarrow to implies",
    "<=>": "leftrightarrow Leftrightarrow iff",
    "1": "top",
    "0": "bot",
    "": "left right big Big bigl bigr Bigl Bigr quad qquad nonumber notag displaystyle , ; : ! [ ] ( ) { }",
}
_MEANINGS = {command: f" {sign} " for sign, commands in _SPELLINGS.items() for command in commands.split()}
_MEANINGS |= {"_": "_", " ": " ", "prime": "'", "ast": "*"}
_COMMAND = re.compile(r"\\([A-Za-z]+|.?)")
_IS_LATEX = re.compile(
    r"\\(?:wedge|land|vee|lor|neg|lnot|oplus|bar|overline|begin|math..|text|left|[\\\[])|\$.*="
)
_LAYOUT = re.compile(r"\\(?:begin|end|label|tag)\{[^{}]*\}(?:\{[lcr]+\})?|(?<!\\)%.*|\$|\\(?:left|right)\.")
_FONT = re.compile(r"\\(?:math(?:rm|it|sf|bf|tt)|text(?:rm|it|sf|bf|tt)?|mbox|operatorname)\s*\{([^{}]*)\}")
# Papers on the semi-tensor product write xor as an or with a bar.
_BARRED_OR = re.compile(r"\\(?:bar|overline|underline)\s*(?:\\vee\b|\{\s*\\vee\s*\})")
_BAR = re.compile(r"\\(?:bar|overline)(?![A-Za-z])\s*")
# In `\bar{x}_1(t)`, the bar is on the whole name.
_BARRED_LETTERS = re.compile(r"\{(\w+)\}(?=_)")


def is_latex(text: str) -> bool:
    return bool(_IS_LATEX.search(text))


def plain_lines(lines: Iterable[TextLine], path: str) -> Iterator[TextLine]:
    """Yield each equation with the number of its line. One line may hold several."""
    for number, line in lines:
        line = _FONT.sub(r"\1", _LAYOUT.sub(" ", line))
        for text in re.split(r"\\\\(?:\[[^\]]*\])?|,\s*\\q?quad\b", line):
            text = re.sub(r"^\s*&|&\s*(?==)|(?<==)\s*&", "", text)
            text = re.sub(r"_\{(\w+)\}", r"_\1", _without_bars(_BARRED_OR.sub(" ^ ", text)))
            text = _without_commands(text, path, number).strip().rstrip(",.;")
            if text.strip():
                yield number, text


def _without_bars(text: str) -> str:
    """Put a not for each bar. The curly brackets that follow it then group like round ones."""
    first, *barred = _BAR.split(text)
    names = (
        _BARRED_LETTERS.sub(r"\1", part, count=1) if _BARRED_LETTERS.match(part) else part for part in barred
    )
    return " ! ".join([first, *names])


def _without_commands(text: str, path: str, number: int) -> str:
    def meaning(command: re.Match[str]) -> str:
        word = command[1]
        if word in _MEANINGS:
            return _MEANINGS[word]
        with suppress(KeyError):
            case = "CAPITAL" if word[:1].isupper() else "SMALL"
            return unicodedata.lookup(f"GREEK {case} LETTER {word.upper().replace('LAMBDA', 'LAMDA')}")
        hint = r"write \wedge for and, \vee for or, \neg for not and \oplus for xor"
        raise Error(f'the LaTeX command "{command[0]}" is no Boolean operator', path, number, hint)

    return _COMMAND.sub(meaning, text)
