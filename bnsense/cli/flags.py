"""Every option of the command line, declared once with its type, in the order of the grouped help.

`Flags.timeout` is the declaration, and `flags.timeout` is the value, so mypy knows both.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from typing import Any, Generic, TypeVar, get_args, overload

import click

from bnsense.formats.cells.options import ReadingOptions
from bnsense.logic.solvers.budget import DEFAULT_TIMEOUT
from bnsense.network.model import INPUT_MODES, InputMode
from bnsense.network.options import Options
from bnsense.network.readings import KINDS_OF_VALUES
from bnsense.network.results import DEFAULT_FATE_LIMIT, MethodName, SensorKind
from bnsense.network.variants import VARIANT_MODES, VARIANT_WORDS, VariantMode
from bnsense.search.goals import GOALS, snapshot_goals

_Value = TypeVar("_Value")


class Flag(Generic[_Value]):
    """An option under a `heading` of the help. Its `settings` are those of `click.Option`.

    Its attribute gives its name. It may repeat if its default is `()`, and is a switch if that is a bool.
    """

    def __init__(self, default: _Value, heading: str = "", *aliases: str, **settings: Any) -> None:
        self.default, self.heading, self.settings, self._aliases = default, heading, settings, aliases

    def __set_name__(self, owner: type, name: str) -> None:
        self.name, self.spelling = name, "--" + name.replace("_", "-")

    @overload
    def __get__(self, flags: None, owner: type) -> Flag[_Value]: ...
    @overload
    def __get__(self, flags: Given, owner: type) -> _Value: ...
    def __get__(self, flags: Given | None, owner: type) -> Flag[_Value] | _Value:
        return self if flags is None else flags.value_of(self)

    @property
    def takes_text(self) -> bool:
        """Whether its value is free text, such as names or a rule, and no path."""
        return "type" not in self.settings and not isinstance(self.default, bool)

    def but(self, **settings: Any) -> Flag[_Value]:
        """Return the flag as one command takes it, with other choices or help."""
        changed = copy(self)
        changed.settings = self.settings | settings
        return changed

    def parameter(self) -> click.Parameter:
        """Build the option for click."""
        spelling = f"{self.spelling}/--no-{self.name}" if self.default is True else self.spelling
        kind: dict[str, Any] = {"is_flag": True} if isinstance(self.default, bool) else {}
        kind |= {"multiple": True} if self.default == () else {"default": self.default}
        return click.Option([*self._aliases, spelling], **kind, **self.settings)


class Argument(Flag[_Value]):
    """A value that is known by its place."""

    def parameter(self) -> click.Parameter:
        """Build the argument for click."""
        return click.Argument([self.name], **self.settings)


@dataclass(frozen=True)
class Given:
    """What click has parsed. `words` has each option that was typed: its long name, and any value."""

    parsed: Mapping[str, Any]
    words: Sequence[Sequence[str]]

    def value_of(self, flag: Flag[_Value]) -> _Value:
        """Return the flag's value, which is its default if the command does not take it."""
        value: _Value = self.parsed.get(flag.name, flag.default)
        return value

    def changed(self, flags: Iterable[Flag[Any]]) -> list[Flag[Any]]:
        """Return those that do not have their default value."""
        return [flag for flag in flags if self.value_of(flag) != flag.default]

    @classmethod
    def declared(cls) -> list[Flag[Any]]:
        """Return every flag of this class, in the order of their declarations."""
        return [flag for flag in vars(cls).values() if isinstance(flag, Flag)]


_KNOW, _MEASURE, _CELLS = "What you want to know", "What you can measure", "The table of cells"
_MATCHING, _MODEL, _SEARCH = "How cells are matched", "The model and its inputs", "The search"
_PINNING, _OUTPUT, _BATCH = "The paper's pinning method", "Output", "Many models"

_PATH = click.Path(allow_dash=True, readable=False)
_FROM_0, _FROM_1 = click.IntRange(0), click.IntRange(1)
_Text, _List, _Number = Flag[str | None], Flag[tuple[str, ...]], Flag[int | None]


def choice(names: Iterable[str]) -> click.Choice[str]:
    """Return a click type that takes these names in any letter case."""
    return click.Choice(list(names), case_sensitive=False)


def _seconds(context: click.Context, parameter: click.Parameter, value: float) -> float:
    if not value >= 0:
        raise click.BadParameter("must be a number of seconds, 0 or more")
    return value


class Flags(Given):
    """The flags of all commands. An instance holds the values of one command line."""

    model = Argument("", type=_PATH)
    models = Argument[tuple[str, ...]]((), type=_PATH, nargs=-1, required=True, metavar="MODEL...")
    readings = Argument("", type=_PATH)
    snapshots = Argument("", type=_PATH)

    goal = _Text(
        None,
        _KNOW,
        type=choice(GOALS),
        help="From a time series: the initial state (the default) or the current one. From one snapshot: "
        "the steady state, or the attractor, which is a cell's fate.",
    )
    target = _List((), _KNOW, metavar="A,B", help="Know only these nodes.")
    fate = _List(
        (),
        _KNOW,
        metavar="NAME=RULE",
        help="For a snapshot: know only these fates, as in 'Erythroid=GATA1 & EKLF'.",
    )

    variants = _Text(
        None,
        _KNOW,
        type=_PATH,
        metavar="SOURCE",
        help="For a snapshot: cover the model's mutants or an ensemble too. Give a CSV of "
        "variant,node,level, a folder or zip of models, knockouts, or listed for a GINsim file's mutants.",
    )
    variant_mode = Flag[VariantMode | None](
        None,
        _KNOW,
        type=choice(VARIANT_MODES),
        help="You know which variant each cell is (the default), or that is hidden.",
    )

    observe = _List((), _MEASURE, metavar="A,B", help="Nodes that are measured already.")
    sensor = _List((), _MEASURE, metavar="[NAME=]EXPR", help="A logic sensor that exists already.")
    exclude = _List((), _MEASURE, metavar="A,B", help="Nodes that cannot be measured.")
    candidates = _List((), _MEASURE, metavar="A,B", help="The only nodes that can be measured.")
    costs = _Text(None, _MEASURE, type=_PATH, metavar="FILE", help="A CSV of node,cost. Other nodes cost 1.")
    max_steps = _Number(
        None, _MEASURE, type=_FROM_0, metavar="K", help="The longest horizon: readings at steps 0 to K."
    )

    pilot = _Text(
        None,
        _CELLS,
        type=_PATH,
        metavar="CELLS",
        help="Choose markers that this table of cells measures well.",
    )
    values = _Text(
        None,
        _CELLS,
        type=choice(KINDS_OF_VALUES),
        help="What the table holds. By default levels are binary, and anything else is guessed.",
    )
    genes = _Text(
        None, _CELLS, type=_PATH, metavar="FILE", help="A CSV of node,gene, for columns of other names."
    )
    layer = _Text(None, _CELLS, metavar="NAME", help="The layer of an .h5ad to read, or raw.")
    by = _Text(None, _CELLS, metavar="COLUMN", help="One row for each cluster or sample in this column.")

    nearest = Flag(False, _MATCHING, help="Estimate the nearest fate for levels too, as for amounts.")
    margin = Flag(0.0, _MATCHING, type=click.FloatRange(0), metavar="M", help="A lead under M is ambiguous.")
    neighbours = Flag(
        True, _MATCHING, help="Cells borrow evidence from those most like them in all genes, by default."
    )
    max_errors = Flag(0, _MATCHING, type=_FROM_0, metavar="K", help="Allow K wrong readings.")

    input = _List((), _MODEL, metavar="A,B", help="Treat these nodes as inputs.")
    held_as_inputs = Flag(False, _MODEL, help="Treat every node with a rule such as `X, X` as an input.")
    input_mode = Flag[InputMode | None](
        None,
        _MODEL,
        type=choice(INPUT_MODES),
        help="Inputs are known and may vary (the default), known and constant, or constant and hidden. "
        "For a time series, they may also be chosen with the sensors, or vary and be unknown.",
    )
    stimulus = _Text(
        None, _MODEL, type=_PATH, metavar="FILE", help="A CSV of the inputs that you apply at each step."
    )
    fix = _List((), _MODEL, metavar="A=0,B=1", help="Knock-outs and over-expressions.")
    cfg = _List(
        (),
        _MODEL,
        type=click.Path(),
        metavar="FILE",
        help="A MaBoSS model's .cfg, if not beside it. It may repeat.",
    )

    method = _Text(
        None,
        _SEARCH,
        type=choice(get_args(MethodName)),
        help="The best path cover, the paper's Algorithm 1, or the proven fewest. "
        "The default is pinning, or exact for another goal or a constraint.",
    )
    alternatives = Flag(
        0, _SEARCH, type=_FROM_0, metavar="N", help="List up to N other designs of the same cost."
    )
    timeout = Flag(
        float(DEFAULT_TIMEOUT),
        _SEARCH,
        callback=_seconds,
        metavar="S",
        help=f"Seconds for each model's whole answer; {DEFAULT_TIMEOUT} by default.",
    )

    coupling = Flag(
        "direct",
        _PINNING,
        type=choice(get_args(SensorKind)),
        help="Sensors are plain nodes (the default), or the paper's logic gates.",
    )
    explain = Flag(False, _PINNING, help="Show each pinned node's structure matrices.")
    controlled = Flag(False, _PINNING, help="With --format bnet: write the controlled network.")

    format = _Text(None, _OUTPUT)
    output = _Text(
        None, _OUTPUT, "-o", type=_PATH, metavar="FILE", help="Write here; the extension picks the format."
    )
    certificate = _Text(
        None,
        _OUTPUT,
        type=click.Path(readable=False),
        metavar="FILE",
        help="Also write a proof that `bnsense verify` checks. It is JSON, and gzipped if the name ends in "
        ".gz. With --output-dir, each model gets MODEL.FILE there.",
    )
    around = _Text(None, _OUTPUT, metavar="NODE", help="Draw only the part around this node.")
    radius = Flag(2, _OUTPUT, type=_FROM_1, help="How many edges from that node; 2 by default.")
    as_is = Flag(False, _OUTPUT, help="Design no sensors: draw only those that the model has.")

    output_dir = _Text(
        None, _BATCH, type=click.Path(file_okay=False), help="Write one file for each model here."
    )
    resume = Flag(False, _BATCH, help="Skip the models whose finished answer is in --output-dir already.")
    jobs = Flag(1, _BATCH, "-j", type=_FROM_1, metavar="N", help="Work in N processes.")
    scheduler = _Text(None, _BATCH, metavar="ADDRESS", help="Work on the Dask cluster at this address.")

    notions = Flag(False, help="For up to 12 nodes: decide all six notions of observability.")
    limit = Flag(
        DEFAULT_FATE_LIMIT, type=_FROM_1, metavar="N", help=f"List up to N; {DEFAULT_FATE_LIMIT} by default."
    )
    steps = _Number(None, type=_FROM_0, metavar="K", help="Write rows for t = 0 to K.")
    cells = _Number(None, type=_FROM_1, metavar="N", help="For a snapshot: write N settled cells.")
    initial = _List((), metavar="A=1,B=0", help="Values at step 0, or a digit for each node, as in 0110.")
    inputs = _Text(None, type=_PATH, metavar="FILE", help="A CSV with the inputs at each step.")
    seed = Flag(0, help="What is not given is drawn from this; 0 by default.")
    states = Flag(False, help="Add a column for every node.")

    def options(self) -> Options:
        """Return the flags that change the model or the question."""
        options = Options(
            observe=self.observe,
            sensor=self.sensor,
            input=self.input,
            held_as_inputs=self.held_as_inputs,
            input_mode=self.input_mode,
            fix=self.fix,
            goal=self.goal,
            max_steps=self.max_steps,
            fate=self.fate,
            exclude=self.exclude,
            candidates=self.candidates or None,
        )
        # A file's targets are checked only by the commands that ask about them.
        return options | Options(target=self.target) if Flags.target.name in self.parsed else options

    def reading(self) -> ReadingOptions:
        """Return how a table of cells is to be read."""
        return ReadingOptions(self.values, self.genes, self.layer, self.by, self.neighbours)

    def tables(self) -> list[str]:
        """Return the files that are read beside the models."""
        tables = self.readings, self.snapshots, self.inputs, self.stimulus, self.costs, self.pilot, self.genes
        return [*filter(None, tables), *self.variant_files()]

    def variant_files(self) -> list[str]:
        """Return the file or the folder of --variants, if it names one."""
        return [] if not self.variants or self.variants.lower() in VARIANT_WORDS else [self.variants]


FlagGroup = tuple[Flag[Any], ...]

MODEL_FLAGS: FlagGroup = (
    Flags.observe,
    Flags.sensor,
    Flags.input,
    Flags.held_as_inputs,
    Flags.input_mode,
    Flags.cfg,
    Flags.fix,
    Flags.timeout,
)
GOAL_FLAGS: FlagGroup = Flags.goal, Flags.target
QUESTION_FLAGS: FlagGroup = *GOAL_FLAGS, Flags.fate, Flags.max_steps, Flags.stimulus
CONSTRAINT_FLAGS: FlagGroup = *QUESTION_FLAGS, Flags.exclude, Flags.candidates, Flags.costs
VARIANT_FLAGS: FlagGroup = Flags.variants, Flags.variant_mode
CELL_TABLE_FLAGS: FlagGroup = Flags.values, Flags.genes, Flags.layer
METHOD_FLAGS: FlagGroup = (
    Flags.method,
    Flags.coupling,
    Flags.alternatives,
    Flags.pilot,
    *CELL_TABLE_FLAGS,
    Flags.explain,
)
DESIGN_FLAGS: FlagGroup = (
    Flags.method,
    Flags.coupling,
    *CONSTRAINT_FLAGS,
    *VARIANT_FLAGS,
    Flags.pilot,
    *CELL_TABLE_FLAGS,
    Flags.alternatives,
    Flags.explain,
)
BATCH_FLAGS: FlagGroup = Flags.jobs, Flags.scheduler, Flags.output_dir, Flags.resume


def snapshot_flags() -> FlagGroup:
    """Return the flags for a snapshot's question. This imports every goal, which most commands need not."""
    sentence = "Cells rest in fixed points, or are in any attractor (the default, unless the file says)."
    goal = Flags.goal.but(type=choice(snapshot_goals()), help=sentence)
    return goal, Flags.target, Flags.fate, *VARIANT_FLAGS


def output_flags(formats: Mapping[str, str]) -> FlagGroup:
    """Return --format and -o. `formats` maps each name to its extension, and the first is the default."""
    return Flags.format.but(type=choice(formats), help=f"{next(iter(formats))} by default."), Flags.output
