"""Equations that were pasted from a paper's source, as plain text."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import suppress

from bnsense.errors import Error, located
from bnsense.formats.models.model_file import ModelFile
from bnsense.formats.models.rules.statements import TextLine, content_lines

# No plain sign is used that LaTeX gives a meaning of its own, as it does to ^ and =.
_SPELLINGS = {
    "∧": "wedge land bigwedge cdot &",
    "|": "vee lor bigvee",
    "!": "neg lnot sim",
    "⊕": "oplus bigoplus veebar nleftrightarrow",
    "⇒": "rightarrow Rightarrow longrightarrow Longrightarrow to implies",
    "⇔": "leftrightarrow Leftrightarrow longleftrightarrow Longleftrightarrow iff",
    "1": "top",
    "0": "bot",
    "⦃": "{ lbrace",
    "⦄": "} rbrace",
    "": "left right big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr quad qquad nonumber notag "
    ", ; : > ! [ ] ( )",
}
_MEANINGS = {command: f" {sign} " for sign, commands in _SPELLINGS.items() for command in commands.split()}
_MEANINGS |= {"_": "_", " ": " ", "prime": "'", "ast": "*"}
_COMMAND = re.compile(r"\\([A-Za-z]+|.?)")
_IS_LATEX = re.compile(r"\\(?:[A-Za-z]{2}|[\\\[{])|\$.*=")
_IN_BRACES = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_LAYOUT = re.compile(
    rf"\\begin\{{(?:array|align(?:ed)?at\*?|IEEEeqnarray\*?)\}}\s*{_IN_BRACES}"
    rf"|\\(?:begin|end|label|tag|[hv]space\*?){_IN_BRACES}|(?<!\\)%.*|\$|\\(?:left|right)\."
)
_FONT = re.compile(
    r"\\(?:math(?:rm|it|sf|bf|tt|cal)|text(?:rm|it|sf|bf|tt)?|mbox|operatorname|bm|boldsymbol)\s*\{([^{}]*)\}"
)
_FONT_SWITCH = re.compile(r"\\(?:bm|boldsymbol|bf|rm|it|mathbf|displaystyle)(?![A-Za-z])\s*")
_END_OF_A_ROW = re.compile(r"\\\\(?:\[[^\]]*\])?|\\cr\b")
# Papers on the semi-tensor product write xor as an or with a bar.
_BARRED_OR = re.compile(r"\\(?:bar|overline|underline)\s*(?:\\vee\b|\{\s*\\vee\s*\})")
_BAR = re.compile(r"\\(?:bar|overline)(?![A-Za-z])\s*")
# These group nothing, as in `\bar{x}_1` and MathType's `{{x}_{1}}`.
_BRACED_NAME = re.compile(r"(?<![_^\w])\{\s*(\w+)\s*\}")
_BRACES_AROUND_A_NAME = 3
_BEFORE_AN_EQUATION = re.compile(r"[,;](?=[^,;=()]*(?:\([^()]*\))?[^,;=()]*=)")
_GOES_ON = re.compile(r"[∧|⊕⇒⇔]")
_TIE_BEFORE_A_NAME = re.compile(r"(?:=|\\(?:wedge|land|vee|lor|oplus)|\()\s*~\s*[A-Za-z(]")
_ANY_NEGATION = re.compile(r"\\(?:neg|lnot|sim|bar|overline)")


def is_latex(file: ModelFile) -> bool:
    """Say whether the start of a file holds LaTeX outside its comments."""
    return any(_IS_LATEX.search(line) for _, line in content_lines(file.start, file.path))


def without_layout(text: str) -> str:
    """Drop environments, labels, comments and fonts."""
    return _FONT_SWITCH.sub("", _FONT.sub(r"\1", _LAYOUT.sub(" ", text)))


def plain_lines(lines: Iterable[TextLine], path: str) -> Iterator[TextLine]:
    """Yield each equation with the number of its first line.

    One line may hold several equations, and one equation may go on over several lines.
    """
    equations: list[TextLine] = []
    for number, line in lines:
        for row in _END_OF_A_ROW.split(without_layout(line)):
            for text in _BEFORE_AN_EQUATION.split(_as_plain_text(row, path, number)):
                text = re.sub(r"^[\s&]+|&\s*(?==)|(?<==)\s*&|[\s&,.;]+$", "", text)
                if equations and "=" not in text and _continues(equations[-1][1], text):
                    equations[-1] = equations[-1][0], f"{equations[-1][1]} {text}"
                elif text:
                    equations.append((number, text))
    for number, text in equations:
        if text := _with_round_brackets(text):
            yield number, text


def tilde_warnings(file: ModelFile) -> Iterator[str]:
    """Warn of a ~ that may be meant as not, since it stands where one could and the file has no other."""
    if not _ANY_NEGATION.search(file.text):
        for number, line in content_lines(file.text, file.path):
            if _TIE_BEFORE_A_NAME.search(line):
                yield located(
                    r'in LaTeX "~" is a space, and is read as one; for not, write \neg', file.path, number
                )
                return


def _as_plain_text(row: str, path: str, number: int) -> str:
    text = _BAR.sub(" ! ", _BARRED_OR.sub(" ⊕ ", row.replace("~", " ")))
    text = _without_commands(text, path, number)
    for _ in range(_BRACES_AROUND_A_NAME):
        text = re.sub(r"_\{\s*(\w+)\s*\}", r"_\1", _BRACED_NAME.sub(r"\1", text))
        text = re.sub(r"(?<![_^\w])\{\s*!\s*(\w+)\s*\}(?=_)", r" ! \1", text)
    # A subscript of digits ends a name, so x_1x_2 is a product.
    return re.sub(r"(_\d+)(?=[A-Za-z]_\d)", r"\1 ∧ ", text)


def _continues(before: str, text: str) -> bool:
    is_unfinished = (
        before.endswith("=") or _GOES_ON.match(before[-1]) or before.count("(") > before.count(")")
    )
    return bool(is_unfinished or _GOES_ON.match(text))


def _with_round_brackets(text: str) -> str:
    """Make visible braces round. Those that span a system of equations have no partner here, and go."""
    text = text.lstrip("⦃ &")
    if text.count("⦄") > text.count("⦃"):
        text = text.removesuffix("⦄").rstrip(" ,.;")
    return text.replace("⦃", "(").replace("⦄", ")")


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
