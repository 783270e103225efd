"""How many rows have each fate."""

from __future__ import annotations

from collections import Counter

from bnsense.results.cells import STATUSES, WITH_A_FATE, Classification, Tally
from bnsense.snapshots.fates.names import FateNames


def tallies_of(result: Classification, names: FateNames) -> list[Tally]:
    """Count the rows of each status and fate, in order of status, and then with the commonest first."""
    counts = Counter((cell.status, id(cell.values)) for cell in result.rows)
    fates = {id(cell.values): cell.values for cell in result.rows}
    tallies = []
    for (status, key), size in counts.most_common():
        fate = tuple(fates[key].values())
        tallies.append(
            Tally(status, fate, names.of(fate) if status in (*WITH_A_FATE, "ambiguous") else "", size)
        )
    return sorted(tallies, key=lambda tally: STATUSES.index(tally.status))
