"""The mutants that a GINsim project lists.

As in GINsim, a range keeps a node's target level within its bounds, and a changed regulator has a fixed level
in the eyes of one rule. A change with a condition is from an older version. GINsim's PerturbationParser logs
that it supports no conditions, and applies the change at all times. The same is done here.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from bnsense.errors import Error, Warn, listed, located
from bnsense.formats.models.other_tools.ginsim_lists import distinct_name, tree_of
from bnsense.messages import Note
from bnsense.network.model import Model
from bnsense.network.names import level_in
from bnsense.network.problem import Problem
from bnsense.network.variants import WILD_TYPE, Variant, Variants, mutant, mutants

# All are named, since the design does not hold for them. No published list is longer.
_MOST_NAMED = 200


def listed_mutants(problem: Problem, warn: Warn) -> Variants:
    """Read the project's own list. A mutant that cannot be applied is left out, and named."""
    path = problem.model.path
    if problem.listed_mutants:
        elements = list(tree_of(problem.listed_mutants, path, "mutant", "mutants").iter("mutant"))
    else:
        elements = []
    if not elements:
        hint = "only a .zginml can list any; give a table of variant,node,level, or knockouts"
        raise Error("this file lists no mutants", path, hint=hint)
    found, taken, faults = [], {WILD_TYPE}, dict[str, list[str]]()
    conditional = []
    for element in elements:
        name = distinct_name(element, taken)
        try:
            found.append(_mutant(name, element, problem.model))
        except Error as error:
            faults.setdefault(error.cause.replace(f'the variant "{name}"', "it"), []).append(f'"{name}"')
            continue
        if any(change.get("condition", "").strip() for change in element.iter("change")):
            conditional.append(f'"{name}"')
    if conditional:
        message = (
            "as in GINsim, the changes of these mutants hold at all times, and their conditions are ignored"
        )
        warn(located(Note(f"{message}: {listed(conditional, _MOST_NAMED)}"), path))
    for cause, names in faults.items():
        message = f"these mutants cannot be applied, and are left out: {listed(names, _MOST_NAMED)}"
        warn(located(f"{message}. For each: {cause}", path))
    if not found:
        raise Error("this file lists no mutant that can be applied", path)
    return mutants(found)


def _mutant(name: str, element: Any, model: Model) -> Variant:
    return mutant(name, [*_ranges(element), *_regulators(element)], model)


def _ranges(element: Any) -> Iterator[tuple[str, str]]:
    """Yield each node's range. A later range of the same node bounds the earlier one."""
    ranges: dict[str, tuple[int, ...]] = {}
    for change in element.iter("change"):
        lowest, highest = level_in(change.get("min")), level_in(change.get("max"))
        if lowest is None or highest is None or lowest > highest:
            raise Error("one of its changes has no valid range")
        earlier = ranges.get(node := change.get("target", ""), (lowest, highest))
        ranges[node] = tuple(min(max(level, lowest), highest) for level in earlier)
    return ((node, "{}..{}".format(*levels)) for node, levels in ranges.items())


def _regulators(element: Any) -> Iterator[tuple[str, str]]:
    """Yield each regulation's level. Once it is fixed, a later change finds no regulator to change."""
    levels: dict[str, str] = {}
    for change in element.iter("regulatorChange"):
        levels.setdefault(f"{change.get('regulator')} -> {change.get('target')}", change.get("value", ""))
    return iter(levels.items())
