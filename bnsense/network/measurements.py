"""Readings of one run over time, and measurements of many cells at one time."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias, get_args

from bnsense.errors import Error
from bnsense.network.model import Model

if TYPE_CHECKING:
    from numpy.typing import NDArray

ValueKind = Literal["binary", "expression", "counts", "ct"]
"""What the numbers in a table of cells are."""
KINDS_OF_VALUES: tuple[ValueKind, ...] = get_args(ValueKind)
MAX_STEPS = 5_000_000
MAX_VALUES = 100_000_000
Row = Sequence[int | None]
Array: TypeAlias = "NDArray[Any]"


class Readings(NamedTuple):
    """For each step from 0: the inputs and the outputs' readings in the network's order, None if missing."""

    inputs: Sequence[Row]
    values: Sequence[Row]
    unlisted: tuple[str, ...] = ()
    """The inputs that have no column, and are left to the stimulus."""


def check_length(steps: int, model: Model) -> None:
    """Refuse a run that has too many steps, or too many values in all."""
    if steps > MAX_STEPS:
        raise Error(f"the run is longer than {MAX_STEPS:,} steps, which is the limit")
    if (steps + 1) * (len(model.nodes) + len(model.inputs)) > MAX_VALUES:
        raise Error(f"the run has more than {MAX_VALUES:,} values (steps times nodes), which is the limit")


@dataclass(frozen=True, eq=False)
class Rows:
    """What the rows of a table are called, and what else it says of them in words.

    `index` has a data frame's own labels, which need not be text.
    """

    ids: Sequence[str]
    labels: Mapping[str, Sequence[str]]
    index: Any = None


@dataclass(frozen=True, eq=False)
class Groups:
    """Clusters or samples. `members` has each cell's place among the `rows`, or -1 if it is in none."""

    column: str
    rows: Rows
    members: Array
    sizes: Sequence[int]


@dataclass(frozen=True, eq=False)
class Measurements:
    """What a table says of each cell.

    `amounts` has a column for each of the `names`, and `levels` one for each of the known `inputs`.

    A gap is NaN. A larger amount always means more, and in a `binary` table it is a level.
    """

    path: str
    rows: Rows
    kind: ValueKind
    names: tuple[str, ...]
    amounts: Array
    inputs: tuple[str, ...]
    levels: Array
    matched: Mapping[str, tuple[str, ...]]
    """The titles of the columns that were read for each name and input."""
    unmatched: tuple[str, ...]
    groups: Groups | None = None
    profiles: Array | None = None
    """The amounts of many genes, in which cells that are alike lie close together."""
    graph: Any = None
    """The file's own weights of each cell's neighbours, as a sparse matrix."""
    by_letter_case: tuple[str, ...] = ()
    """The names that match their column only if letter case is ignored."""
    labels: Groups | None = None
    """The user's own labels of the cells, with which their fates are compared."""
    has_conditions: bool = False
    """Some of the `levels` come from a column that names each cell's condition."""


def nothing_measured(ids: Sequence[str]) -> Measurements:
    """Return a table of these cells that has no columns."""
    import numpy  # Slow to import.

    empty = numpy.empty((len(ids), 0))
    return Measurements("<rows>", Rows(ids, {}), "binary", (), empty, (), empty, {}, ())
