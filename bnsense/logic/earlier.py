"""The names under which a rule reads earlier values.

As in BoolNet, the delay 1 is the value at the last step, which a rule reads anyway. So `b[-1]` is `b`, and
`b[-3]` is the value two steps before that.

>>> split_delay(earlier("b", 3)), split_delay(earlier("b", 1))
(('b', 3), ('b', 1))
"""

from __future__ import annotations

# Each step of a delay adds a node to every search, and its rules may have to be followed for as long.
MAX_DELAY = 100
# With more earlier values than these in all, compiling the network alone would outlast a short time limit.
MAX_EARLIER_VALUES = 100_000
# No name of a user's holds a control character.
_MARK = "\1"


def earlier(name: str, delay: int) -> str:
    """Return the name of what BoolNet writes as `name[-delay]`."""
    return name if delay == 1 else f"{name}{_MARK}{delay}"


def earlier_names(name: str, longest: int) -> list[str]:
    """Return the names of the values that come before the last step's, as far back as this delay."""
    return [earlier(name, delay) for delay in range(2, longest + 1)]


def is_earlier(name: str) -> bool:
    """Say whether this is the name of an earlier value."""
    return _MARK in name


def split_delay(name: str) -> tuple[str, int]:
    """Return the node or input whose value this name stands for, and the delay."""
    source, _, delay = name.partition(_MARK)
    return source, int(delay or 1)
