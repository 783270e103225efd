"""Fates as the cells of a table, for the terminal and the report alike."""

from __future__ import annotations

from collections.abc import Sequence

from bnsense.errors import listed
from bnsense.results.fates import FREE, FateValue, Key

# More targets than this do not fit a terminal as columns, and are listed by value.
_TARGET_COLUMNS, _NAMES_IN_A_CELL = 6, 12
KEY_LEGEND = "* oscillates: a marker may read either way there."


def key_table(key: Key) -> tuple[list[str], list[list[str]]]:
    read = len(key.inputs) + len(key.markers)
    titles, fates = fate_columns(key.targets, [row[read:] for row in key.rows])
    rows = [[*map(str, row[:read]), "→", *fate] for row, fate in zip(key.rows, fates)]
    return [*key.inputs, *key.markers, "", *titles], rows


def why_no_key(key: Key) -> str | None:
    if key.is_too_long:
        return "There are too many fates to list. Narrow them with --target, or with --fix for the inputs."
    return (
        "The fates took too long to list. `bnsense classify` still finds each cell's."
        if key.is_unfinished
        else None
    )


def fate_columns(
    targets: Sequence[str], fates: Sequence[Sequence[FateValue]]
) -> tuple[list[str], list[list[str]]]:
    if len(targets) <= _TARGET_COLUMNS:
        return list(targets), [["?" if value is None else str(value) for value in fate] for fate in fates]
    telling = [
        place for place in range(len(targets)) if len(fates) == 1 or len({fate[place] for fate in fates}) > 1
    ]
    title = "Fate (the rest is 0)" if len(fates) == 1 else "Fate (the rest is 0, or the same in all)"
    return [title], [[_in_words([(targets[place], fate[place]) for place in telling])] for fate in fates]


def _in_words(values: Sequence[tuple[str, FateValue]]) -> str:
    on = [name if value == 1 else f"{name}={value}" for name, value in values if value not in (0, FREE, None)]
    parts = {
        "on": on,
        "oscillating": [name for name, value in values if value == FREE],
        "open": [name for name, value in values if value is None],
    }
    return (
        "; ".join(f"{kind}: {listed(names, _NAMES_IN_A_CELL)}" for kind, names in parts.items() if names)
        or "none on"
    )
