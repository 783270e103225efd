"""Gene names that a spreadsheet takes for dates."""

from __future__ import annotations

import re

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = "|".join(_MONTHS)


def date_for(name: str) -> tuple[str, int] | None:
    """Return the month and day that a spreadsheet takes a name such as OCT4 or SEPT2 for."""
    match = re.fullmatch(rf"({_MONTH})(?:t|ch|il)?-?0?(\d\d?)", name.casefold())
    return match and (match[1], int(match[2]))


def date_in(text: str) -> tuple[str, int] | None:
    """Return the month and day of a date, as a workbook holds it or a spreadsheet shows it."""
    if match := re.fullmatch(rf"x?(\d\d?)[-. ]+({_MONTH})", text.casefold()):
        return match[2], int(match[1])
    match = re.fullmatch(r"\d{4}-(0[1-9]|1[012])-(\d\d)(?:[ _]00:00:00)?", text)
    return match and (_MONTHS[int(match[1]) - 1], int(match[2]))
