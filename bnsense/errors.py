"""The one exception that users see, the checks that raise it, and the phrases of errors and warnings."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import TypeVar

from bnsense.logic.printer import TooLongError
from bnsense.logic.solvers.budget import OutOfTimeError
from bnsense.messages import Message, Part, Wording, in_python

_Choice = TypeVar("_Choice", bound=str)
_LONGEST_CAUSE = 600
TOO_HARD = "the rules are too hard to analyse within the time limit"
Warn = Callable[[str], None]
"""Takes one warning."""


class Error(Exception):
    """Bad input or usage.

    Attributes
    ----------
    cause : str
        What is wrong.
    path, line, excerpt : str, int and str, or None
        The file, the line and its text, as far as they are known.
    hint : str or None
        What to do.

    Examples
    --------
    >>> import bnsense
    >>> print(bnsense.Error("the rule is empty", "model.bnet", 3))
    model.bnet:3: the rule is empty
    """

    def __init__(
        self,
        cause: str,
        path: str | None = None,
        line: int | None = None,
        hint: str | None = None,
        excerpt: str | None = None,
    ) -> None:
        super().__init__(cause)
        self.cause = cause
        if len(cause) > _LONGEST_CAUSE:
            self.cause = Message(Wording(_shortened(cause), _shortened(in_python(cause))))
        self.path, self.line, self.hint, self.excerpt = path, line, hint, excerpt

    def __str__(self) -> str:
        return str(located(self.cause, self.path, self.line))


def _shortened(text: str) -> str:
    half = _LONGEST_CAUSE // 2
    return f"{text[:half]}…{text[-half:]}"


class Placed(str):
    """Text from a file that remembers its line, so that a later complaint about it can point there."""

    __slots__ = ("line", "path")
    line: int | None
    path: str


def placed(text: str, path: str, line: int | None) -> Placed:
    """Return the text as a string that remembers this file and line."""
    result = Placed(text)
    result.path, result.line = path, line
    return result


def safe(text: str) -> str:
    """Show control characters as escapes, so that no name or path can drive a terminal."""
    if text.isprintable():
        return text
    return "".join(character if character.isprintable() else ascii(character)[1:-1] for character in text)


def located(message: str, path: str | None, line: int | None = None) -> str:
    """Put the file and the line before a message, as far as they are known."""
    if path is None:
        return message
    place = "<stdin>" if path == "-" else path
    if line:
        place = f"{place}:{line}"
    if isinstance(message, Message):
        return type(message)(f"{place}: ", message)
    return f"{place}: {message}"


def error_at(culprit: object, cause: str, hint: str | None = None) -> Error:
    """Return an error that points to the file and line of the culprit, if that remembers them."""
    return Error(cause, getattr(culprit, "path", None), getattr(culprit, "line", None), hint)


def warn_of_each(messages: Iterable[str], warn: Warn) -> None:
    """Pass each of these messages on as a warning."""
    for message in messages:
        warn(message)


@contextmanager
def errors_naming(path: str) -> Iterator[None]:
    """Name this file in any error that names none, and turn the limits of `logic` into errors."""
    try:
        yield
    except Error as error:
        error.path = error.path or path
        raise
    except TooLongError as error:
        raise Error(str(error), path, hint="split the rule into several nodes") from None
    except OutOfTimeError:
        raise Error(TOO_HARD, path) from None
    except MemoryError:
        raise Error("there is not enough memory for this model", path) from None


def unknown(name: str, known: Collection[str], role: Part, kind: str = "name") -> Error:
    """Return the error for a name that is not known, with a guess at the one that was meant."""
    cause = Message(f'unknown {kind} "{name}" in ', role)
    if suggestion := did_you_mean(name, known):
        cause = Message(cause, f"; {suggestion}")
    return error_at(name, cause)


def wrong_type(value: object, role: str, hint: str) -> Error:
    """Return the error for a Python value of the wrong type."""
    return Error(f"{role} cannot be of type {type(value).__name__}", hint=hint)


def one_of(value: object, choices: Collection[_Choice], role: str) -> _Choice:
    """Return the choice that a user's value names, in any letter case."""
    for choice in choices:
        if isinstance(value, str) and value.lower() == choice:
            return choice
    raise error_at(value, f'{role} must be one of {", ".join(choices)}, not "{value}"')


def whole_number(value: object, role: Part) -> int:
    """Return a user's value as a whole number, or refuse it if it is negative or no such number."""
    text = str(value)
    if not (text.isascii() and text.isdigit() and len(text) < 19):
        raise error_at(value, Message(role, f' must be a whole number, 0 or more, not "{value}"'))
    return int(text)


def listed(names: Sequence[str], most: int = 12) -> str:
    """Join the first names with commas, and count the rest."""
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def did_you_mean(name: str, known: Collection[str]) -> str | None:
    """Ask about the known name that is closest to this one. Return None if none is close."""
    from difflib import get_close_matches

    folded = {candidate.casefold(): candidate for candidate in islice(known, 20_000)}
    close = get_close_matches(name.casefold()[:100], folded, n=1)
    return f'did you mean "{folded[close[0]]}"?' if close else None
