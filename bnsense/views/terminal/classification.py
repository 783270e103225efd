"""Classified cells, counted by fate."""

from __future__ import annotations

from collections import Counter

from bnsense.network.problem import Problem
from bnsense.results.fates import Classification
from bnsense.views.fates import fate_columns
from bnsense.views.terminal.screen import Screen
from bnsense.views.words import classification_sentence, counted, number

_FATES_SHOWN = 40


def show_classification(problem: Problem, result: Classification, screen: Screen) -> None:
    statuses = Counter(cell.status for cell in result.rows)
    is_clear = statuses.keys() == {"unique"}
    screen.answer(classification_sentence(result), "green" if is_clear else "yellow")
    fates = {id(cell.values): cell for cell in result.rows if cell.status in ("unique", "ambiguous")}
    counts = Counter(id(cell.values) for cell in result.rows if id(cell.values) in fates).most_common(
        _FATES_SHOWN
    )
    if counts:
        values = [list(fates[key].values.values()) for key, _ in counts]
        titles, cells = fate_columns(list(result.rows[0].values), values)
        rows = [[number(count), fates[key].status, *row] for (key, count), row in zip(counts, cells)]
        screen.table(["Rows", "Status", *titles], rows, right=[0])
    screen.gap()
    if len(fates) > _FATES_SHOWN:
        screen.say(f"… and {counted(len(fates) - _FATES_SHOWN, 'rarer fate')}. --target narrows them.")
    if statuses["inconsistent"]:
        screen.say(
            "Inconsistent rows fit no attractor: the cell has not settled, a reading is wrong, "
            "or the model is. --max-errors allows wrong readings."
        )
    screen.say("* oscillates    ? left open    --format csv gives each row's fate")
