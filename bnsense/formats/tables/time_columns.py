"""Which column of a table counts the steps, and what to doubt about it."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator, Sequence
from itertools import pairwise

from bnsense.formats.tables.layout import number_in
from bnsense.formats.tables.left_out import Column
from bnsense.formats.tables.titles import Spellings

_UNIT = r"(?: ?[(\[].*)?"
_STEP = re.compile(rf"(?:t|(?:time[ _.-]?)?(?:step|point)s?|times?){_UNIT}", re.IGNORECASE)
# These count steps only if the model has no such name.
_OTHER_STEP = re.compile(
    r"(?:k|iter(?:ation)?s?|ticks?|updates?|(?:update|sim\w*)[ _.-]?steps?"
    rf"|steps?[ _.-]?(?:no|nr|number|index|#)\.?){_UNIT}",
    re.IGNORECASE,
)
_CLOCK = re.compile(
    r"(?:.*[\W_])?(?:time\w*|date\w*|clock|elapsed|hours?|hrs?|h|min(?:ute)?s?|sec(?:ond)?s?|days?|weeks?)"
    r"(?:[\W_].*)?",
    re.IGNORECASE,
)
_TIME_STAMP = re.compile(r"\d:\d\d|\d{4}-\d\d|\d{4}Q\d|\d([./])\d\d?\1\d\d|\d days?\b")
RENUMBER = "number the rows by update step: 0, 1, 2, …"
IN_ROW_ORDER = "the rows are taken as steps 0, 1, 2, …; to number them, add a column t"


def is_time(title: str) -> bool:
    """Say whether a title is one under which steps are counted."""
    return bool(_STEP.fullmatch(title) or _OTHER_STEP.fullmatch(title))


def is_time_like(title: str) -> bool:
    """Say whether a title speaks of steps, or of clock time."""
    return is_time(title) or bool(_CLOCK.fullmatch(title))


def step_column(titles: Sequence[str], wanted: Container[str], spellings: Spellings) -> int | None:
    """Find the column that counts steps. If a sensor is called `t` too, it is the first of the two."""
    columns = [
        column
        for column, title in enumerate(titles)
        if (_STEP.fullmatch(title) and (title not in wanted or title in titles[column + 1 :]))
        or (_OTHER_STEP.fullmatch(title) and not spellings.meanings(title))
    ]

    def rank(column: int) -> tuple[bool, ...]:
        title = titles[column]
        return title != "t", title in spellings.meanings(title), "step" not in title.lower(), _has_unit(title)

    return min(columns, key=rank, default=None)


def step_warnings(title: str, steps: Sequence[int]) -> Iterator[str]:
    """Warn of signs that a column of steps holds clock times, or does not start at 0."""
    if steps[0] > 0:
        yield f"the first row is step {steps[0]}, so the steps before it count as not measured"
    strides = {later - earlier for earlier, later in pairwise(steps)}
    if _has_unit(title) or (title.lower() in ("time", "times") and len(strides) > 1):
        yield f'the column "{title}" is taken to count update steps; if it holds clock times, {RENUMBER}'
    elif len(steps) > 2 and len(strides) == 1 and min(strides) > 1:
        yield f"the rows are {min(strides)} steps apart; if these are clock times, number them 0, 1, 2, …"


def against_row_order(column: Column) -> str | None:
    """Say what in a column that is left out speaks against taking the rows as consecutive steps."""
    if _CLOCK.fullmatch(column.title):
        sign = "looks like a time"
    elif len(set(column.cells)) > 1 and all(map(_TIME_STAMP.search, column.cells)):
        sign = "holds time stamps"
    elif (column.place == 0 or not column.title) and _skips(column.cells):
        sign = "does not count up by 1"
    else:
        return None
    return f"although {{it}} {sign}, and {IN_ROW_ORDER}"


def counts_other_steps(column: Column, steps: Sequence[int]) -> bool:
    """Say whether a second column of steps gives the rows other ones."""
    is_rival = is_time(column.title) and not _has_unit(column.title) and all(map(str.isdigit, column.cells))
    return is_rival and list(map(number_in, column.cells)) != list(steps)


def _has_unit(title: str) -> bool:
    return title.endswith((")", "]")) and not re.search(r"(?i)[(\[].*(?:step|iter|update)", title)


def _skips(cells: Sequence[str]) -> bool:
    """Say whether row names skip a number, as 0, 2, 3 and t1, t2, t4 do."""
    matches = [re.fullmatch(r"(\D{0,20})(\d{1,18})(?:[.,](\d{1,18}))?(\D{0,20})", cell) for cell in cells]
    numbers = [float(f"{match[2]}.{match[3] or 0}") for match in matches if match]
    is_index = len(set(numbers)) == len(cells)
    return is_index and any(later - earlier != 1 for earlier, later in pairwise(numbers))
