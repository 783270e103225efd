"""Messages that name options, which the command line spells as flags and Python as keywords.

>>> hint = Message("use ", Option("goal", "attractor"), ", or raise ", Option("max_steps"))
>>> print(hint)
use --goal attractor, or raise --max-steps
>>> print(in_python(hint))
use goal="attractor", or raise max_steps=

A message is text, and that text is the command line's. So one that is put into an f-string, or joined with
others, forgets its options. To make it part of a longer text, give it to another `Message`.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from typing_extensions import Self


class Option(NamedTuple):
    """An option under the name of its keyword, with the value that is meant, if any. A switch has True."""

    name: str
    value: str | int | None = None

    @property
    def on_the_command_line(self) -> str:
        """The flag, as in `--goal attractor`."""
        flag = "--" + self.name.replace("_", "-")
        if self.value is None or self.value is True:
            return flag
        return f"{flag} {self.value}"

    @property
    def in_python(self) -> str:
        """The keyword, as in `goal="attractor"`."""
        if self.value is None:
            return f"{self.name}="
        if isinstance(self.value, str):
            return f'{self.name}="{self.value}"'
        return f"{self.name}={self.value}"


class Wording(NamedTuple):
    """Any other words that differ between the command line and Python."""

    on_the_command_line: str
    in_python: str


Part = str | Option | Wording
"""A piece of a message, which may be a message itself."""


def command(name: str) -> Wording:
    """Name a command, or the function of the same name."""
    return Wording(f"`bnsense {name}`", f"{name}()")


def bare_name(option: str) -> Wording:
    """Name an option as a noun, without its dashes or its equals sign."""
    return Wording(option.replace("_", "-"), option)


class Message(str):
    """The text of an error, a hint or a warning, which remembers the parts that it is made of."""

    parts: tuple[Part, ...]

    def __new__(cls, *parts: Part) -> Self:
        """Join the parts as the command line prints them."""
        message = super().__new__(cls, "".join(map(_on_the_command_line, parts)))
        message.parts = parts
        return message


class Note(Message):
    """A message that travels with the warnings, but only informs."""


class Doubt(Message):
    """A warning that gives a reason not to believe the fates of cells."""


class Advice(Message):
    """The part of a message that says what to do. A caption leaves it out, since its reader runs nothing."""


def without_advice(part: Part) -> str:
    """Return a message with its findings alone."""
    if isinstance(part, Advice):
        return ""
    if isinstance(part, Message):
        return "".join(map(without_advice, part.parts))
    return _on_the_command_line(part)


def joined(separator: str, parts: Iterable[Part]) -> Message:
    """Like `str.join`, but the result keeps the options of its parts."""
    separated = [piece for part in parts for piece in (separator, part)]
    return Message(*separated[1:])


def with_text_replaced(part: Part, old: str, new: str) -> Part:
    """Like `str.replace`, but the result keeps its options, whose values stay as they are."""
    if isinstance(part, Message):
        return Message(*(with_text_replaced(each, old, new) for each in part.parts))
    if isinstance(part, str):
        return part.replace(old, new)
    return part


def in_python(part: Part) -> str:
    """Return a message as Python shows it, with keywords and functions in place of flags and commands."""
    if isinstance(part, Message):
        return "".join(map(in_python, part.parts))
    if isinstance(part, str):
        return part
    return part.in_python


def _on_the_command_line(part: Part) -> str:
    if isinstance(part, str):
        return part
    return part.on_the_command_line
