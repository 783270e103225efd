"""Check a value that a user gave, and say what is wrong with it."""

from collections.abc import Collection

from bnsense.errors import Error, error_at
from bnsense.phrases import did_you_mean


def unknown(name: str, known: Collection[str], role: str, kind: str = "name") -> Error:
    suggestion = did_you_mean(name, known)
    return error_at(name, f'unknown {kind} "{name}" in {role}' + (f"; {suggestion}" if suggestion else ""))


def wrong_type(value: object, role: str, hint: str) -> Error:
    return Error(f"{role} cannot be of type {type(value).__name__}", hint=hint)


def one_of(value: object, choices: Collection[str], role: str) -> str:
    if not isinstance(value, str) or value.lower() not in choices:
        raise error_at(value, f'{role} must be one of {", ".join(choices)}, not "{value}"')
    return str(value).lower()


def whole_number(value: object, role: str) -> int:
    text = str(value)
    if not (text.isascii() and text.isdigit() and len(text) < 19):
        raise error_at(value, f'{role} must be a whole number, 0 or more, not "{value}"')
    return int(text)
