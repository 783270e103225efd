"""The answer of `classify`: the fate or the responses of each row, and how far to believe them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, get_args

from bnsense.logic.solvers.budget import Stopped
from bnsense.network.fates import Fate, FateValue, FateValues
from bnsense.network.goals import GoalName
from bnsense.network.measurements import Measurements

CellStatus = Literal["unique", "nearest", "blank", "ambiguous", "inconsistent", "unknown"]
STATUSES: tuple[CellStatus, ...] = get_args(CellStatus)
WITH_A_CLEAR_FATE = ("unique", "nearest")
WITH_A_FATE = (*WITH_A_CLEAR_FATE, "blank")
NO_FATE, NO_LABEL = "without a fate", "without a label"
"""Among the counts of labelled cells, these stand for the cells that get no clear fate, or have no label."""


class Cell(NamedTuple):
    """A cell's fate. `status` is "unique", "ambiguous", "inconsistent" or, if time ran out, "unknown"."""

    id: str
    status: CellStatus
    values: Mapping[str, FateValue]


class ScoredCell(NamedTuple):
    """An estimate. `status` is "nearest", "blank", "ambiguous" or "unknown".

    `margin` is the lead over the best attractor of another fate, or None if there is none.
    """

    id: str
    status: CellStatus
    values: Mapping[str, FateValue]
    margin: float | None


class Response(NamedTuple):
    """What a row's readings say of one treatment. `fates` is None unless they settle its outcome."""

    status: CellStatus
    name: str
    fates: tuple[Fate, ...] | None
    values: Mapping[str, FateValue]


class TreatedCell(NamedTuple):
    """A cell's predicted `responses` by treatment. It is ambiguous if any of them is.

    With one treatment, `values` has the targets afterwards. With several, it has the name of each outcome.
    """

    id: str
    status: CellStatus
    values: Mapping[str, FateValue]
    responses: Mapping[str, Response]


class ScoredTreatedCell(NamedTuple):
    """An estimate of a cell's responses. `margin` is the lead over the best attractor that has others."""

    id: str
    status: CellStatus
    values: Mapping[str, FateValue]
    margin: float | None
    responses: Mapping[str, Response]


AnyCell = Cell | ScoredCell | TreatedCell | ScoredTreatedCell


def responses_of(cell: AnyCell) -> Mapping[str, Response]:
    """Return a cell's responses by treatment, which are none if it was asked for its fate."""
    return getattr(cell, "responses", {})


@dataclass(frozen=True)
class Classification:
    """The fate of each row.

    Cells of one fate share one mapping of `values`. `agreement` and `fit` are for scored cells only.
    `doubts` are the reasons not to believe the fates. `labels` has the counts of fates for each of the
    user's labels. The fields after it are filled only if several of those labels name fates.
    """

    goal: GoalName
    rows: tuple[AnyCell, ...] = field(repr=False)
    stopped: Stopped | None = None
    matched: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    unmatched: tuple[str, ...] = ()
    agreement: Mapping[str, float | None] | None = None
    fit: float | None = None
    doubts: list[str] = field(default_factory=list)
    labels: Mapping[str, Mapping[str, int]] | None = field(default=None, kw_only=True)
    labels_as_fates: tuple[str, ...] = field(default=(), kw_only=True)
    agreement_with_labels: Mapping[str, float | None] | None = field(default=None, kw_only=True)
    against_labels: tuple[str, ...] = field(default=(), kw_only=True)


def is_estimate(result: Classification) -> bool:
    """Say whether the cells were scored for their nearest fate, and not matched exactly."""
    return any(isinstance(cell, ScoredCell | ScoredTreatedCell) for cell in result.rows[:1])


def treatments_in(result: Classification) -> list[str]:
    """Name the treatments to which the responses of the cells were predicted, if there are any."""
    return [name for cell in result.rows[:1] for name in responses_of(cell)]


class Trust(NamedTuple):
    """Each node's agreement with the model, and the share of shuffled names that the true ones beat.

    None says that a figure cannot be had from these cells. `is_sampled` says that the model has too many
    attractors to take all.
    """

    agreement: Mapping[str, float | None]
    fit: float | None = None
    is_sampled: bool = False


class Pilot(NamedTuple):
    """The cells of a pilot experiment, and how well each of their nodes agrees with the model."""

    table: Measurements
    trust: Trust


class Tally(NamedTuple):
    """The rows with one verdict. `name` is their fate's, or says what is known of it.

    With treatments, each has tallies of its own, in which `name` is that of the outcome.
    """

    status: CellStatus
    values: FateValues
    name: str
    size: int
    treatment: str | None = None


class GroupMeans(NamedTuple):
    """Some cells, with their mean evidence for each node that is read, and the name of their fate."""

    name: str
    size: int
    evidence: tuple[float | None, ...]
    verdict: str = ""


class Overview(NamedTuple):
    """The heat maps of a page. `patterns` has each fate's mean value of each node that is read."""

    profiles: tuple[GroupMeans, ...]
    profiles_left_out: int
    patterns: Mapping[str, tuple[float | None, ...]]
    by_label: tuple[GroupMeans, ...] = ()


@dataclass(frozen=True)
class Findings:
    """A classification, with the table that it is of, and the counts and figures that its views show.

    The `result` is stopped only if some rows are left undone. This is `stopped` if any work was cut short.
    """

    result: Classification
    table: Measurements
    has_neighbours: bool = False
    trust: Trust | None = None
    has_named_fates: bool = False
    warnings: tuple[str, ...] = ()
    tallies: Sequence[Tally] = ()
    overview: Overview | None = None
    stopped: Stopped | None = None
    doubts_without_advice: Sequence[str] = ()
    """The result's doubts as a caption states them."""
