"""The conditions of an experiment: named settings of the inputs, such as culture media.

Only the attractors whose inputs fit some condition count. An input that a condition leaves open may have any
value. As without conditions, two attractors are compared only if their known inputs are the same.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from bnsense.errors import Error, error_at, unknown
from bnsense.messages import Message, Option
from bnsense.network.model import Model
from bnsense.network.names import check_given_name, full_name
from bnsense.network.ranges import Ranges, bits_in_ranges, checked_range

CONDITION_COLUMN = "condition"
"""The title of the column that names the condition, in a table of cells and in a key."""
LISTED = "listed"
"""The word for the conditions that a GINsim project names."""
# Each condition has a key and a list of fates of its own, and each of those takes some calls of a solver.
MAX_CONDITIONS = 1000


class Condition(NamedTuple):
    """A named setting of some inputs."""

    name: str
    levels: Ranges

    def sets(self, name: str) -> bool:
        """Say whether it gives this input one level."""
        lowest, top = self.levels.get(name, (0, 1))
        return lowest == top

    def restricted_to(self, model: Model) -> Condition:
        """Drop the names that are no inputs of this model, since they have been fixed."""
        inputs = set(model.stated_inputs)
        return self._replace(levels={name: levels for name, levels in self.levels.items() if name in inputs})

    def bits(self, model: Model) -> dict[str, int]:
        """Return what it requires of bits. A hidden input that a variant holds is as the variant says."""
        required = bits_in_ranges(self.levels, model)
        return {bit: value for bit, value in required.items() if not model.is_always_held(bit)}


Conditions = tuple[Condition, ...]


def check_number_of_conditions(number: int, path: str | None = None) -> None:
    """Refuse more conditions than the limit."""
    if number > MAX_CONDITIONS:
        cause = f"there are more than {MAX_CONDITIONS:,} conditions, which is the limit"
        raise Error(cause, path, hint="leave an input open, and one condition stands for all its values")


def condition(name: str, levels: Iterable[tuple[str, object]], model: Model) -> Condition:
    """Read a condition from the level of each input that it sets.

    It may also name a held node, which is how many tools write an input, and a name that is fixed.
    """
    check_given_name(name, "condition")
    role = f'the condition "{name}"'
    ranges: dict[str, tuple[int, int]] = {}
    for subject, level in levels:
        known = _settable(subject, model, role)
        highest = model.highest_before_fixing(known)
        given = checked_range(subject, level, highest, role)
        if given != (0, highest) and ranges.setdefault(known, given) != given:
            raise error_at(subject, f'{role} gives "{subject}" two different levels')
    return Condition(str(name), ranges)


def _settable(subject: str, model: Model, role: str) -> str:
    name = str(full_name(subject, model.all_names))
    if name not in model.all_names:
        raise unknown(subject, [*model.stated_inputs, *model.held], role, "input")
    if name in model.node_set and name not in model.held and name not in model.fixed:
        hint = Message(
            "to make it an input, add ",
            Option("input", name),
            "; for a drug or a mutation that holds it, use ",
            Option("variants"),
        )
        raise error_at(subject, f'{role} sets "{subject}", which has a rule and so is no input', hint)
    return name


def open_inputs(conditions: Sequence[Condition], inputs: Iterable[str]) -> tuple[str, ...]:
    """Return the inputs that some condition leaves open. Without conditions, all are open."""
    return tuple(name for name in inputs if not conditions or not all(each.sets(name) for each in conditions))
