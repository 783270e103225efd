"""Fates, the outcomes of treatments, and keys, as frozen values in the model's own names."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, cast

from bnsense.logic.solvers.budget import Stopped
from bnsense.network.goals import GoalName
from bnsense.network.model import MAX_LEVEL, Level

DEFAULT_FATE_LIMIT = 100
FREE = "*"
FateValue = int | str | None
"""A level, `FREE` if the node oscillates, a text such as "1..2" if it does so between some levels, or
None if the readings leave it open.
"""
FateValues = tuple[FateValue, ...]
"""A fate: a value for each target or, if there are none, for each node."""
Setting = Mapping[str, FateValue]
"""A level, or a range such as "1..2", for some inputs or sensors. The others may be anything.

A row of a key may also have the name of a condition, under `CONDITION_COLUMN`.
"""


def fate_value(level: Level) -> FateValue:
    """Turn a node's level or range in a trap space into the value that a fate shows."""
    if isinstance(level, tuple):
        return "{}..{}".format(*level)
    return FREE if level is None else level


def range_in(value: FateValue, highest: int) -> tuple[int, int]:
    """Return the lowest and the highest level that a value stands for."""
    if value is None or value == FREE:
        return 0, highest
    lowest, _, top = str(value).partition("..")
    return int(lowest), int(top or lowest)


def are_disjoint(one: FateValue, other: FateValue) -> bool:
    """Say whether two values have no level in common."""
    (low, top), (other_low, other_top) = range_in(one, MAX_LEVEL), range_in(other, MAX_LEVEL)
    return top < other_low or other_top < low


def share_of(value: FateValue, highest: int) -> float:
    """Return the middle of a value's levels, as a share of the highest."""
    return sum(range_in(value, highest)) / 2 / highest


@dataclass(frozen=True)
class Fate:
    """One way in which a cell can settle.

    `values` has each target, or each node. It occurs under any one of the `inputs`.

    `inputs_complete` is false if those are only some of the settings. `readings` are the rows of a design's
    key that mean this fate. If the question has `variants`, these are those in which the fate occurs.
    The same goes for `conditions`. If it has both, `conditions_by_variant` has those of each such variant.

    With treatments, `outcomes` has what each can do to cells of this fate, and `outcomes_complete` says that
    none is missing. In the key of a best effort, some readings may leave several fates `possible`. One entry
    then stands for all of those, and its `values` are None where they differ.
    """

    name: str
    values: Mapping[str, FateValue]
    inputs: tuple[Setting, ...] = ()
    inputs_complete: bool = False
    readings: tuple[Setting, ...] | None = None
    variants: tuple[str, ...] | None = None
    conditions: tuple[str, ...] | None = None
    conditions_by_variant: Mapping[str, tuple[str, ...]] | None = None
    outcomes: Mapping[str, tuple[Outcome, ...]] | None = None
    outcomes_complete: bool = False
    possible: tuple[Fate, ...] = field(default=(), kw_only=True)

    @property
    def changed_by(self) -> tuple[str, ...]:
        """The treatments after which some cell of this fate is known to be able to end in another."""
        by_treatment = (self.outcomes or {}).items()
        return tuple(name for name, outcomes in by_treatment if not all(each.stays for each in outcomes))

    def to_dict(self) -> dict[str, Any]:
        """Return the name and the values, as JSON has them."""
        record: dict[str, Any] = {"name": self.name, "values": dict(self.values)}
        if self.possible:
            record["possible"] = [fate.to_dict() for fate in self.possible]
        return record


@dataclass(frozen=True)
class Outcome(Fate):
    """The `fates` in which a treated cell can end. Its `values` are those on which they agree, or else None.

    `stays` says that the cell ends in just the fate that it had. Among the cells of one fate, it occurs
    `only_if` some inputs have these levels, and only in its `variants` and `conditions`.
    """

    fates: tuple[Fate, ...] = ()
    stays: bool = False
    only_if: Setting = field(default_factory=dict)

    def to_dict(self) -> dict[str, Any]:
        """Return what happens, as JSON has it."""
        return super().to_dict() | {"fates": fates_as_dicts(self.fates), "stays": self.stays}


def fates_as_dicts(fates: Sequence[Fate]) -> list[dict[str, Any]]:
    """Return each fate as JSON has it."""
    return [fate.to_dict() for fate in fates]


def agreed_values(fates: Sequence[Fate]) -> dict[str, FateValue]:
    """Return the value of each target on which all these fates agree, and None for the others."""
    first, *others = (fate.values for fate in fates)
    return {
        name: value if all(each[name] == value for each in others) else None for name, value in first.items()
    }


@dataclass(frozen=True)
class Lookalikes:
    """Two `fates`, or two outcomes of a `treatment`, that a panel does not always tell apart.

    Some cells of the two differ on only so many markers: on none, or on too few for the spare ones. That is
    so under these `conditions`, and in these `variants`. Each node that they are `separated_by` differs in
    all such cells. Those three are None if they do not apply, or took too long to find.
    """

    fates: tuple[Fate, Fate]
    markers_apart: int = 0
    treatment: str | None = None
    conditions: tuple[str, ...] | None = None
    variants: tuple[str, ...] | None = None
    separated_by: tuple[str, ...] | None = None

    def to_dict(self) -> dict[str, Any]:
        """Return the parts that are known, as JSON has them."""
        lists = {"conditions": self.conditions, "variants": self.variants, "separated_by": self.separated_by}
        record: dict[str, Any] = {"fates": fates_as_dicts(self.fates), "markers_apart": self.markers_apart}
        if self.treatment is not None:
            record["treatment"] = self.treatment
        return record | {key: list(names) for key, names in lists.items() if names is not None}


@dataclass(frozen=True)
class Recognition:
    """What a panel tells about the fates, if it may not tell all.

    It is `complete` if it meets the whole goal, spare markers included. If it is not, the fates that are
    `recognised` never read like another, and `lookalikes` are the pairs that may. With treatments, outcomes
    take the place of fates. A part that took too long is None.
    """

    complete: bool | None = None
    recognised: tuple[Fate, ...] | None = None
    lookalikes: tuple[Lookalikes, ...] = ()
    lookalikes_complete: bool = False

    def to_dict(self) -> dict[str, Any]:
        """Return the fields as JSON has them. A complete panel needs no others."""
        if self.complete is not False:
            return {"complete": self.complete}
        return {
            "complete": False,
            "recognised": None if self.recognised is None else fates_as_dicts(self.recognised),
            "lookalikes": [each.to_dict() for each in self.lookalikes],
            "lookalikes_complete": self.lookalikes_complete,
        }


@dataclass(frozen=True)
class SharedKey:
    """A key that holds for these variants: fates with their readings, or None if it is too long.

    The key of a `treatment` has its outcomes in place of fates.
    """

    variants: tuple[str, ...]
    fates: tuple[Fate, ...] | None
    treatment: str | None = None

    @property
    def outcomes(self) -> tuple[Outcome, ...] | None:
        """The `fates` of a treatment's key, under their proper name."""
        return cast("tuple[Outcome, ...] | None", self.fates)


@dataclass(frozen=True)
class Fates:
    """The distinct fates of a model. `complete` says that it has no others.

    If sensors suffice for its variants, `keys` has one for each group of variants that share it. With
    treatments, there is one for each of those too.
    """

    goal: GoalName
    fates: tuple[Fate, ...] = field(repr=False)
    complete: bool
    stopped: Stopped | None = None
    keys: tuple[SharedKey, ...] | None = field(default=None, repr=False)


class DrawnFates(NamedTuple):
    """The fates that fit in a figure, and the nodes' values in each, with None where those vary."""

    fates: tuple[Fate, ...]
    patterns: Sequence[Mapping[str, FateValue]]


class Guide(NamedTuple):
    """The key or the list of fates that a table or a report shows beside a design for one snapshot.

    The `fates` have their `readings` if there is room for a key. If not all targets or nodes fit,
    `part` has those that are shown. `inputs` are those that must be known, as far as that was found out.
    """

    inputs: tuple[str, ...]
    fates: tuple[Fate, ...] = ()
    part: tuple[str, ...] | None = None
    has_all_sinks: bool = False
    """The part is all the sinks that vary."""
    is_too_long: bool = False
    is_unfinished: bool = False
    """These two say why there are no fates, if the model has any."""
    confuses_attractors: bool = False
    without_fixed_point: tuple[Setting, ...] = ()
    """Inputs that were found to leave the model without a steady state."""
    keys: tuple[SharedKey, ...] = ()
    """With treatments or variants: the keys that there is room for, which take the place of the `fates`."""

    @property
    def single_fates(self) -> tuple[Fate, ...]:
        """Each fate once, also if the key has it only among several that are possible."""
        by_name = {each.name: each for fate in self.fates for each in fate.possible or [fate]}
        return tuple(by_name.values())

    @property
    def has_key(self) -> bool:
        """Whether the fates come with the readings that mean them."""
        return any(fate.readings is not None for fate in self.fates)
