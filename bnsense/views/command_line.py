"""Whole commands that a user can paste: the one that was given, with some flags changed."""

from __future__ import annotations

import re
import shlex
import sys
from collections.abc import Container, Sequence
from dataclasses import dataclass

# These say how an answer is found or written, and not what is asked.
_ABOUT_THE_ANSWER = {
    *("--method", "--coupling", "--alternatives", "--explain", "--controlled", "--limit", "--around"),
    *("--notions", "--certificate", "--width", "--caption", "--no-caption", "--whole"),
    *("--format", "--output", "--output-dir", "--resume", "--jobs", "--scheduler", "--quiet"),
}


def pasteable(words: Sequence[str]) -> str:
    """Join words as this system's shell reads them. Those of Windows know only double quotes."""
    if sys.platform != "win32":
        return shlex.join(words)
    escaped = (re.sub(r'(\\*)("|$)', lambda end: 2 * end[1] + (end[2] and '\\"'), word) for word in words)
    return " ".join(
        word if re.fullmatch(r"[\w./\\:=+-]+", word) else f'"{quotable}"'
        for word, quotable in zip(words, escaped)
    )


@dataclass(frozen=True)
class CommandLine:
    """A command as it was typed. Each of the `flags` is a long name, with its value if it takes one."""

    model: str
    flags: Sequence[Sequence[str]]

    def has(self, flag: str) -> bool:
        """Say whether the flag of this long name was given."""
        return any(words[0] == flag for words in self.flags)

    def as_given(self, command: str) -> str:
        """Spell out all but where the result goes, and whether notes are printed."""
        kept = (word for words in self.flags if words[0] not in ("--output", "--quiet") for word in words)
        return pasteable(["bnsense", command, self.model, *kept])

    def asking(self, command: str, *more: str, without: Container[str] = ()) -> str:
        """Ask the same question with `more` words, which take the place of the same flags."""
        dropped = _ABOUT_THE_ANSWER.union(more).difference(["--fix"])
        flags = (words for words in self.flags if words[0] not in dropped and words[0] not in without)
        kept = (word for words in flags for word in words)
        return pasteable(["bnsense", command, "MODEL" if self.model == "-" else self.model, *kept, *more])
