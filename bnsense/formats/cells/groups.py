"""The clusters or samples that `--by` names."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from bnsense.errors import Error, Warn, located
from bnsense.network.measurements import Groups, Rows


def groups_of(column: str, labels: Sequence[object], cells: Rows, path: str, warn: Warn) -> Groups:
    """Group the cells, in natural order. A text column stays if the cells of every group agree on it."""
    distinct = sorted(dict.fromkeys(label for label in labels if label is not None), key=_in_natural_order)
    if not distinct:
        raise Error(f'the column "{column}" of --by is empty', path)
    places: dict[object, int] = {label: place for place, label in enumerate(distinct)} | {None: -1}
    members = [places[label] for label in labels]
    if lost := members.count(-1):
        warn(located(f'{lost:,} of the rows have no "{column}", and are in no group', path))
    shared = {}
    for title, texts in cells.labels.items():
        pairs = {pair for pair in zip(members, texts) if pair[0] >= 0}
        if title != column and len(pairs) == len(distinct):
            shared[title] = [text for _, text in sorted(pairs)]
    index = None if cells.index is None else distinct
    sizes = np.bincount(np.add(members, 1))[1:].tolist()
    return Groups(column, Rows(list(map(str, distinct)), shared, index), np.array(members), sizes)


def _in_natural_order(label: object) -> list[int | str]:
    """Return a key that sorts cluster 10 after cluster 9."""
    parts = re.split(r"([0-9]{1,18})", str(label).casefold())
    return [int(part) if place % 2 else part for place, part in enumerate(parts)]
