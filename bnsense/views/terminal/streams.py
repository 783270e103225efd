"""Standard output and standard error, and the exit codes."""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Iterable
from enum import IntEnum
from typing import TextIO

from bnsense.errors import Error, Note
from bnsense.views.words import safe

DEBUG = "BNSENSE_DEBUG"


class Exit(IntEnum):
    DONE = 0
    NO = 1
    BAD_INPUT = 2
    UNKNOWN = 3
    INTERRUPTED = 130
    CLOSED_PIPE = 141


def worst(statuses: Iterable[Exit]) -> Exit:
    return max(statuses, key=(Exit.DONE, Exit.NO, Exit.UNKNOWN, Exit.BAD_INPUT).index, default=Exit.DONE)


def is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty() and os.environ.get("TERM") != "dumb"


def takes_colour(stream: TextIO | None) -> bool:
    return is_terminal(stream) and not os.environ.get("NO_COLOR")


def width() -> int:
    return max(40, shutil.get_terminal_size((80, 25)).columns)


def complain(error: Error, traceback: str | None = None) -> None:
    if traceback and os.environ.get(DEBUG, "0") not in ("", "0"):
        _write("\n".join(map(safe, traceback.splitlines())))
    _tell("error", 31, str(error))
    if error.excerpt and error.line:
        _write(f"  {error.line} | {safe(error.excerpt.expandtabs(4))}")
    if error.hint:
        _tell("hint", 36, error.hint)


def warn(message: str) -> None:
    if isinstance(message, Note):
        _tell("note", 36, message)
    else:
        _tell("warning", 33, message)


def _tell(label: str, colour: int, message: str) -> None:
    label = f"\x1b[1;{colour}m{label}:\x1b[0m" if takes_colour(sys.stderr) else f"{label}:"
    _write(f"{label} {safe(message)}")


def _write(line: str) -> None:
    if sys.stderr is not None:
        print(line, file=sys.stderr, flush=True)
