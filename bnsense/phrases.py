"""Parts of messages that name several things, or guess at one."""

from collections.abc import Collection, Sequence
from itertools import islice


def listed(names: Sequence[str], most: int = 12) -> str:
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def did_you_mean(name: str, known: Collection[str]) -> str | None:
    from difflib import get_close_matches

    folded = {candidate.casefold(): candidate for candidate in islice(known, 20_000)}
    close = get_close_matches(name.casefold()[:100], folded, n=1)
    return f'did you mean "{folded[close[0]]}"?' if close else None
