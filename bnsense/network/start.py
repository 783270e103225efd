"""The state in which the cells are when a condition is applied.

Only the attractors that cells can reach from it count. Those are the ones inside its hull, which is the
smallest trap space around it. `proofs/trap_spaces/start_hull.py` works that out.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from bnsense.errors import error_at, unknown
from bnsense.network.model import Model
from bnsense.network.names import full_name
from bnsense.network.ranges import Ranges, bits_in_ranges, checked_range

ALL_OFF = "off"
"""The word for the start that names no node."""


class Start(NamedTuple):
    """The levels of the nodes that it names. All others start at 0. It has a `name` if a file gave it one."""

    levels: Ranges
    name: str | None = None

    def unnamed(self, model: Model) -> list[str]:
        """Return the nodes that start at 0 because it does not name them."""
        return [node for node in starting_nodes(model) if node not in self.levels]

    def restricted_to(self, model: Model) -> Start:
        """Drop the names that are inputs of this model, or are fixed in it."""
        nodes = set(starting_nodes(model))
        return self._replace(levels={name: levels for name, levels in self.levels.items() if name in nodes})

    def bits(self, model: Model) -> dict[str, int | None]:
        """Return the first value of each bit of the starting nodes, or None if it may have either."""
        ranges = {node: self.levels.get(node, (0, 0)) for node in starting_nodes(model)}
        values = bits_in_ranges(ranges, model)
        return {bit: values.get(bit) for bit in model.bits(ranges)}


def is_a_configuration(text: str) -> bool:
    """Say whether a start is given as the path of a MaBoSS configuration."""
    return text.lower().removesuffix(".gz").endswith(".cfg")


def starting_nodes(model: Model) -> list[str]:
    """Return the nodes that a start is about. Those are no hidden inputs, fixed targets or helpers."""
    others = {*model.hidden, *model.fixed, *model.helpers}
    return [node for node in model.nodes if node not in others]


def start_of(levels: Iterable[tuple[str, object]], model: Model, name: str | None = None) -> Start:
    """Read a start from the level of each name that it has. It may still name inputs, and fixed names."""
    ranges: dict[str, tuple[int, int]] = {}
    for subject, level in levels:
        known = str(full_name(subject, model.all_names))
        if known not in model.all_names:
            raise unknown(subject, model.all_names, "the start", "node")
        given = checked_range(subject, level, model.highest_before_fixing(known), "the start")
        if ranges.setdefault(known, given) != given:
            raise error_at(subject, f'the start gives "{subject}" two different levels')
    return Start(ranges, name)
