"""Whatever writes a file or a claim names the fields that it covers, and refuses a problem with any other.

So a new field of the model or the question cannot get lost in silence. It is refused until each writer has
been taught about it.
"""

from __future__ import annotations

from collections.abc import Container
from dataclasses import MISSING, Field, fields
from typing import Any

from bnsense.errors import Error
from bnsense.messages import Message, Part
from bnsense.network.problem import Problem

FIELDS_OF_FORMAT_4 = frozenset(
    [
        *("path", "rules", "inputs", "input_mode", "hidden", "levels", "fixed", "freed"),
        *("goal", "max_steps", "exclude", "candidates", "costs", "paths", "couplings"),
        *("targets", "fates", "stimulus", "variants"),
    ]
)
"""Every writer knows what to do with these. This set never grows: a writer adds a new field for itself."""
FIELDS_OF_FORMAT_5 = FIELDS_OF_FORMAT_4 | {"conditions", "start"}
"""A writer names this set once it covers the conditions and the start."""
FIELDS_OF_FORMAT_6 = FIELDS_OF_FORMAT_5 | {"treatments"}
"""And this set, once it covers treatments too."""
FIELDS_OF_FORMAT_7 = FIELDS_OF_FORMAT_6 | {"best_effort", "spare"}
"""And this one, once it covers a best effort and spare markers."""
FIELDS_OF_UNCERTAINTY = frozenset(["disturbances", "choices", "delays"])
FIELDS_OF_FORMAT_8 = FIELDS_OF_FORMAT_7 | FIELDS_OF_UNCERTAINTY
"""And this one, once it covers disturbances, nodes with several rules, and delays."""
_WORDS = {"choices": "nodes with several rules"}


def refuse_uncovered_fields(
    problem: Problem, covered: Container[str], writer: Part, hint: str | None = None
) -> None:
    """Refuse a problem in which a field that is not `covered` has other than its default value."""
    for part in (problem.model, problem.question):
        for field in fields(part):
            if field.name not in covered and getattr(part, field.name) != _default_of(field):
                words = _WORDS.get(field.name, field.name.replace("_", " "))
                raise Error(Message(writer, f" does not cover {words}"), hint=hint)


def _default_of(field: Field[Any]) -> object:
    if field.default_factory is MISSING:
        return field.default
    return field.default_factory()
