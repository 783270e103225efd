"""How the fates of cells compare with the user's labels, for the terminal, a page and a figure alike."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from bnsense.errors import listed
from bnsense.network.classified import NO_FATE, Classification, treatments_in

# So many fit on a page, and JSON has all.
_MOST_FATES, _MOST_LABELS = 8, 60
_OTHER_FATES = "other fates"


class LabelTable(NamedTuple):
    """For each label, its number of cells with each of the `fates`."""

    fates: list[str]
    rows: list[tuple[str, list[int]]]
    labels_left_out: int


def label_table(result: Classification) -> LabelTable:
    """Lay the counts out with the commonest fates first, and the rarest ones together."""
    labels = result.labels or {}
    totals: Counter[str] = Counter()
    for counts in labels.values():
        totals.update(counts)
    del totals[NO_FATE]
    fates = [fate for fate, _ in totals.most_common(_MOST_FATES)]
    others = [_OTHER_FATES] if len(totals) > len(fates) else []
    rows = []
    for label, counts in list(labels.items())[:_MOST_LABELS]:
        shown = [counts.get(fate, 0) for fate in fates]
        rest = [sum(counts.values()) - sum(shown) - counts[NO_FATE]] if others else []
        rows.append((label, [*shown, *rest, counts[NO_FATE]]))
    return LabelTable([*fates, *others, NO_FATE], rows, len(labels) - len(rows))


def counts_text(counts: Mapping[str, int], most: int = _MOST_FATES) -> str:
    """Write one label's counts, as in "12 Apoptosis; 3 without a fate". A fate's name may hold commas."""
    fates = [(fate, size) for fate, size in counts.items() if fate != NO_FATE]
    rest = sum(size for _, size in fates[most:])
    parts = [*fates[:most], (f"of {_OTHER_FATES}", rest), (NO_FATE, counts[NO_FATE])]
    return "; ".join(f"{size:,} {fate}" for fate, size in parts if size)


def comparison_sentence(result: Classification) -> str:
    """Name the nodes that go against the labels, or say why none can be named."""
    agreement = result.agreement_with_labels
    if treatments_in(result):
        return "The nodes are not compared with the labels, since they were measured before the treatment."
    if agreement is None:
        return (
            "The nodes are not compared with the labels, since those do not name two of the model's fates or "
            "targets, or the fates are too many to list."
        )
    lead = f"These labels name fates: {listed(result.labels_as_fates)}."
    if not result.against_labels:
        return f"{lead} No node goes clearly against what the model expects for them."
    figures = listed([f"{name} ({agreement[name]:.2f})" for name in result.against_labels])
    return (
        f"{lead} These nodes go against what the model expects for them, by their correlation: {figures}. "
        "If some fates are wrong, check those genes and their rules first."
    )
