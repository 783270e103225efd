"""All that a report says of a design."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from bnsense.results.design import Design
from bnsense.results.fates import FateValue, Guide
from bnsense.results.tradeoff import Tradeoff


@dataclass(frozen=True)
class Report:
    """A design, with what it is compared to.

    `goals` has an exact design for each goal that is compared. A snapshot has no `tradeoff`.

    `patterns` has the nodes' values for each fate of the guide, with None where its attractors differ.
    """

    design: Design
    goals: tuple[Design, ...] = ()
    tradeoff: Tradeoff | None = None
    guide: Guide | None = None
    patterns: Sequence[Mapping[str, FateValue]] = ()
