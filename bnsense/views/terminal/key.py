"""A key at the terminal: a row for each setting of the inputs and the markers, with what it means."""

from __future__ import annotations

from collections.abc import Sequence

from rich.cells import cell_len

from bnsense.network.fates import Fate
from bnsense.network.problem import Problem
from bnsense.views import fate_words
from bnsense.views.terminal.conditions import show_fates_by_condition, show_key_by_condition
from bnsense.views.terminal.screen import GUTTER, Screen

# More columns than this leave no room for the names of the fates.
_MOST_COLUMNS = 20
# A list of possible fates is wrapped, if it has this many characters to a line.
_ROOM_FOR_SEVERAL_FATES = 30
_SAME = "  the same"


def show_key(problem: Problem, columns: Sequence[str], fates: Sequence[Fate], screen: Screen) -> list[str]:
    """Print as much as these fates have of a key. Return what needs explaining."""
    if problem.knows_the_condition and fates[0].readings is not None:
        is_a_table = show_key_by_condition(problem, columns, fates, screen)
    elif fates[0].readings is None and fates[0].conditions is not None:
        show_fates_by_condition(problem, fates, screen)
        return []
    else:
        is_a_table = _show_rows(columns, fates, screen)
    if is_a_table and fate_words.has_any_value(columns, fates):
        return [f"{fate_words.ANY} is any value."]
    return []


def _show_rows(columns: Sequence[str], fates: Sequence[Fate], screen: Screen) -> bool:
    """Give a row for each setting, with its fate beside it. Say whether they are in a table."""
    if not columns or len(columns) > _MOST_COLUMNS:
        for fate in fates:
            screen.flow(fate_words.words_in(fate.name), " ", "  ", "      ", style="cyan")
            for place, row in enumerate(fate.readings or () if columns else ()):
                screen.flow(fate_words.terms(row), lead="    or " if place else "    if ")
        return False
    rows = [
        [*(str(row.get(name, fate_words.ANY)) for name in columns), _SAME if place else fate.name]
        for fate in fates
        for place, row in enumerate(fate.readings or ())
    ]
    titles = [*columns, fate_words.noun_for(fates).capitalize()]
    widths = [max(map(cell_len, column)) for column in zip(titles, *rows)]
    if any(fate.possible for fate in fates):
        widths[-1] = min(widths[-1], _ROOM_FOR_SEVERAL_FATES)
    if sum(widths) + len(GUTTER) * len(columns) <= screen.width:
        screen.listing(titles, rows)
    else:
        _show_under_stairs(columns, rows, screen)
    return True


def _show_under_stairs(columns: Sequence[str], rows: Sequence[Sequence[str]], screen: Screen) -> None:
    """Give each title a line of its own, so that a column is only as wide as its values."""
    widths = [max(map(len, column)) + 1 for column in zip(*(row[:-1] for row in rows))]
    screen.gap()
    for place, title in enumerate(columns):
        screen.flow([title], lead="".join("│".ljust(width) for width in widths[:place]))
    for *values, name in rows:
        lead = "".join(map(str.ljust, values, widths)) + "  "
        screen.flow(fate_words.words_in(name), " ", lead, " " * (len(lead) + 2))
