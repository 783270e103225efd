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
from bnsense.network.conditions import LISTED
from bnsense.network.fates import DEFAULT_FATE_LIMIT
from bnsense.network.goals import GOALS, snapshot_goals
from bnsense.network.measurements import KINDS_OF_VALUES
from bnsense.network.model import INPUT_MODES, InputMode
from bnsense.network.options import Options
from bnsense.network.problem import MAX_SPARE
from bnsense.network.results import MethodName, SensorKind
from bnsense.network.start import is_a_configuration
from bnsense.network.treatments import names_a_table
from bnsense.network.variants import VARIANT_MODES, VARIANT_WORDS, VariantMode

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

    def with_settings(self, **settings: Any) -> Flag[_Value]:
        """Return the flag as one command takes it, with other choices or help."""
        changed = copy(self)
        changed.settings = self.settings | settings
        return changed

    def parameter(self) -> click.Parameter:
        """Build the option for click."""
        if self.default is True:
            spelling = f"{self.spelling}/--no-{self.name}"
        else:
            spelling = self.spelling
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
_PINNING, _OUTPUT, _FIGURES, _BATCH = "The paper's pinning method", "Output", "Figures", "Many models"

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
        help="What you want to know. From a time series, that is the initial state (the default) or the "
        "current one. From one snapshot, it is the steady state or the attractor, which is a cell's "
        "fate. An option that only a snapshot takes makes attractor the default.",
    )
    target = _List(
        (),
        _KNOW,
        metavar="A,B",
        help="Know only these nodes. A target is not measured itself, unless --observe or --candidates "
        "names it.",
    )
    fate = _List(
        (),
        _KNOW,
        metavar="NAME=RULE",
        help="For a snapshot, know only whether a cell has this fate, as in 'Erythroid=GATA1 & EKLF'. "
        "Repeat the option for more fates.",
    )

    conditions = _Text(
        None,
        _KNOW,
        type=_PATH,
        metavar="SOURCE",
        help="For a snapshot, cover only these named settings of the inputs, such as culture media. SOURCE "
        "is a table with a row for each condition and a column for each input, or the word listed for those "
        "of a GINsim file.",
    )
    start = _List(
        (),
        _KNOW,
        metavar="STATE",
        help="For a snapshot, count only the fates that cells can reach from this state. STATE is "
        "A=1,B=*, the word off, the name of a state in a GINsim file, or a MaBoSS .cfg. A node that it does "
        "not name starts at 0.",
    )
    treat = _List(
        (),
        _KNOW,
        type=_PATH,
        metavar="A=0,B=1",
        help="For a snapshot, predict where a settled cell will end once these nodes or inputs are held, "
        "from readings before that. For several treatments, repeat the option, or give a table such as "
        "treatment,node,level.",
    )
    variants = _Text(
        None,
        _KNOW,
        type=_PATH,
        metavar="SOURCE",
        help="For a snapshot, let the answer hold for the model's mutants or for an ensemble too. SOURCE is "
        "a table of changes such as variant,node,level, a MaBoSS .cfg, a folder or zip of models, the word "
        "knockouts, or the word listed for the mutants of a GINsim file.",
    )
    variant_mode = Flag[VariantMode | None](
        None,
        _KNOW,
        type=choice(VARIANT_MODES),
        help="Say whether you know which variant each cell is (known, the default) or not (hidden).",
    )

    observe = _List((), _MEASURE, metavar="A,B", help="These nodes are measured already.")
    sensor = _List(
        (),
        _MEASURE,
        metavar="[NAME=]EXPR",
        help="This logic sensor exists already. It reads an expression over nodes, as in 'y1=A & !B'.",
    )
    exclude = _List((), _MEASURE, metavar="A,B", help="These nodes cannot be measured.")
    candidates = _List((), _MEASURE, metavar="A,B", help="Only these nodes can be measured.")
    costs = _Text(
        None,
        _MEASURE,
        type=_PATH,
        metavar="FILE",
        help="Read the cost of measuring each node from a CSV of node,cost. Any other node costs 1.",
    )
    best_effort = Flag(
        False,
        _MEASURE,
        help="For a snapshot: if the candidates cannot tell all fates apart, give the cheapest panel that "
        "tells as much as all of them together.",
    )
    spare = _Number(
        None,
        _MEASURE,
        type=click.IntRange(0, MAX_SPARE),
        metavar="N",
        help="For a snapshot, the fates must still be told apart if any N of the markers fail.",
    )
    max_steps = _Number(
        None,
        _MEASURE,
        type=_FROM_0,
        metavar="K",
        help="Limit the experiment to K steps, with readings at steps 0 to K.",
    )

    pilot = _Text(
        None,
        _CELLS,
        type=_PATH,
        metavar="CELLS",
        help="For a snapshot, choose markers that are measured well in this table of cells.",
    )
    values = _Text(
        None,
        _CELLS,
        type=choice(KINDS_OF_VALUES),
        help="Say what the table holds: on and off or levels (binary), logarithms (expression), counts, or "
        "Ct values. Without this option the kind is guessed, and amounts get a warning.",
    )
    genes = _Text(
        None,
        _CELLS,
        type=_PATH,
        metavar="FILE",
        help="Read a CSV of node,gene, for the nodes whose columns have other names. A node with several "
        "genes takes the largest amount. A design names each marker's genes.",
    )
    layer = _Text(
        None,
        _CELLS,
        metavar="NAME",
        help="Read this layer of an .h5ad in place of its main matrix. The name raw means its raw matrix.",
    )
    by = _Text(
        None,
        _CELLS,
        metavar="COLUMN",
        help="Give one fate to each cluster or sample in this column, and not to each cell.",
    )
    labels = _Text(
        None,
        _CELLS,
        metavar="COLUMN",
        help="Compare the fates with your own labels or samples in this column.",
    )

    nearest = Flag(
        False,
        _MATCHING,
        help="Estimate the nearest fate for a table of levels too, as is always done for amounts.",
    )
    margin = Flag(
        0.0,
        _MATCHING,
        type=click.FloatRange(0),
        metavar="M",
        help="Call a cell ambiguous if its best fate leads the next by less than M. For readings of 0 and "
        "1, the lead counts contradicted readings.",
    )
    neighbours = Flag(
        True,
        _MATCHING,
        help="By default, a cell borrows evidence from the cells that are most like it in the other genes. "
        "With --no-neighbours, each is scored alone.",
    )
    max_errors = Flag(
        0,
        _MATCHING,
        type=_FROM_0,
        metavar="K",
        help="Allow up to K wrong readings: in the whole run for reconstruct, and in each row for classify.",
    )

    input = _List((), _MODEL, metavar="A,B", help="Treat these nodes as inputs, and drop their rules.")
    held_as_inputs = Flag(
        False,
        _MODEL,
        help="Treat every node with a rule such as `X, X` as an input. That is how many tools write one.",
    )
    input_mode = Flag[InputMode | None](
        None,
        _MODEL,
        type=choice(INPUT_MODES),
        help="Say what you know of the inputs. They are recorded and may change (varying, the default), "
        "recorded and unchanging (constant), or unrecorded and unchanging (hidden). In a time series "
        "they may also be set by you (chosen), or be unrecorded and change (unknown).",
    )
    disturbances = _List(
        (),
        _MODEL,
        metavar="A,B",
        help="In a time series, these inputs change freely and are not recorded. "
        "The other inputs follow --input-mode.",
    )
    stimulus = _Text(
        None,
        _MODEL,
        type=_PATH,
        metavar="FILE",
        help="Read the inputs that you apply at each step from this CSV. That implies --input-mode chosen.",
    )
    fix = _List(
        (),
        _MODEL,
        metavar="A=0,B=1",
        help="Hold these nodes or inputs at these values, as a knock-out or an over-expression does.",
    )
    cfg = _List(
        (),
        _MODEL,
        type=click.Path(),
        metavar="FILE",
        help="Read the configuration of a MaBoSS model from this file, if it is not beside the model. "
        "Several are read in turn.",
    )

    method = _Text(
        None,
        _SEARCH,
        type=choice(get_args(MethodName)),
        help="Choose the sensors by the best cover with paths (pinning), by the paper's Algorithm 1 "
        "(greedy), or by a search for the proven fewest (exact). The default is pinning if that can "
        "answer the question, and otherwise exact.",
    )
    alternatives = Flag(
        0,
        _SEARCH,
        type=_FROM_0,
        metavar="N",
        help="List up to N other designs of the same cost, none of which has a needless sensor.",
    )
    timeout = Flag(
        float(DEFAULT_TIMEOUT),
        _SEARCH,
        callback=_seconds,
        metavar="S",
        help=f"Spend at most S seconds on the whole answer for each model. The default is {DEFAULT_TIMEOUT}.",
    )

    coupling = Flag(
        "direct",
        _PINNING,
        type=choice(get_args(SensorKind)),
        help="Let the sensors be plain nodes (direct, the default), or the paper's logic gates (xor).",
    )
    explain = Flag(
        False, _PINNING, help="Show the structure matrices of each pinned node, for rules of up to 8 names."
    )
    controlled = Flag(
        False,
        _PINNING,
        help="With --format bnet or yaml, write the paper's controlled network in place of the design.",
    )

    format = _Text(None, _OUTPUT)
    output = _Text(
        None,
        _OUTPUT,
        "-o",
        type=_PATH,
        metavar="FILE",
        help="Write the result to this file, and not to standard output.",
    )
    quiet = Flag(
        False, _OUTPUT, "-q", help="Print no notes and no progress. Warnings and errors are still printed."
    )
    certificate = _Text(
        None,
        _OUTPUT,
        type=click.Path(readable=False),
        metavar="FILE",
        help="Also write a proof of the answer, which `bnsense verify` checks. The file is JSON, and is "
        "gzipped if its name ends in .gz. With --output-dir, each model gets its own MODEL.FILE there.",
    )

    width = Flag[float | None](
        None,
        _FIGURES,
        type=float,
        metavar="MM",
        help="Make the figure MM millimetres wide, such as 85 for one column of a journal. Its letters keep "
        "6 points or more, or else a warning says what to leave out.",
    )
    caption = Flag(
        True, _FIGURES, help="With --no-caption, the caption is left off, and is printed as a note."
    )
    whole = Flag(
        False,
        _FIGURES,
        help="Draw the whole wiring. By default, a large network is drawn in part: for a snapshot, as its "
        "markers, its targets and the feedback loops that decide between the fates.",
    )
    around = _Text(None, _FIGURES, metavar="NODE", help="Draw only the part of the network around this node.")
    radius = _Number(
        None,
        _FIGURES,
        type=_FROM_1,
        metavar="N",
        help="Draw the nodes that are up to N edges from the middle of that part. The default is 2.",
    )
    as_is = Flag(False, _FIGURES, help="Design no sensors, and draw only those that the model has.")

    output_dir = _Text(
        None,
        _BATCH,
        type=click.Path(file_okay=False),
        metavar="FOLDER",
        help="Write one file for each model into this folder.",
    )
    resume = Flag(
        False,
        _BATCH,
        help="Skip the models whose finished answer to this question is in --output-dir already.",
    )
    jobs = Flag(
        1,
        _BATCH,
        "-j",
        type=_FROM_1,
        metavar="N",
        help="Work on N models at a time, each in a process of its own.",
    )
    scheduler = _Text(
        None, _BATCH, metavar="ADDRESS", help="Work on the Dask cluster whose scheduler has this address."
    )

    notions = Flag(
        False, help="Also decide all six notions of observability. The network may have up to 12 nodes."
    )
    limit = Flag(
        DEFAULT_FATE_LIMIT,
        type=_FROM_1,
        metavar="N",
        help=f"List up to N fates. The default is {DEFAULT_FATE_LIMIT}.",
    )
    steps = _Number(
        None, type=_FROM_0, metavar="K", help="Write one run, with a row for each of the steps 0 to K."
    )
    cells = _Number(
        None,
        type=_FROM_1,
        metavar="N",
        help="Write N cells that have settled, in place of a run. The goal is then attractor or steady.",
    )
    initial = _List(
        (),
        metavar="A=1,B=0",
        help="Start from these values. You may also give one digit for each node, as in 0110.",
    )
    inputs = _Text(None, type=_PATH, metavar="FILE", help="Read the inputs at each step from this CSV.")
    seed = Flag(
        0, metavar="N", help="Draw whatever is not given at random, from this seed. The default is 0."
    )
    states = Flag(False, help="Add a column with the true value of each node.")

    def options(self) -> Options:
        """Return the flags that change the model or the question."""
        options = Options(
            observe=self.observe,
            sensor=self.sensor,
            input=self.input,
            held_as_inputs=self.held_as_inputs,
            input_mode=self.input_mode,
            disturbances=self.disturbances,
            fix=self.fix,
            goal=self.goal,
            max_steps=self.max_steps,
            exclude=self.exclude,
            candidates=self.candidates or None,
            best_effort=self.best_effort,
            spare=self.spare,
        )
        # A file's targets and named fates count only for the commands that ask about them.
        if Flags.target.name in self.parsed:
            options["target"] = self.target
        if Flags.fate.name in self.parsed:
            options["fate"] = self.fate
        return options

    def reading(self) -> ReadingOptions:
        """Return how a table of cells is to be read."""
        return ReadingOptions(self.values, self.genes, self.layer, self.by, self.neighbours, self.labels)

    def tables(self) -> list[str]:
        """Return the files that are read beside the models."""
        tables = self.readings, self.snapshots, self.inputs, self.stimulus, self.costs, self.pilot, self.genes
        return [*filter(None, tables), *self.variant_files(), *self.experiment_files()]

    def variant_files(self) -> list[str]:
        """Return the file or the folder of --variants, if it names one."""
        if not self.variants or self.variants.lower() in VARIANT_WORDS:
            return []
        return [self.variants]

    def experiment_files(self) -> list[str]:
        """Return the files that --conditions, --start and --treat name."""
        files = [*filter(is_a_configuration, self.start), *filter(names_a_table, self.treat)]
        if self.conditions and self.conditions.lower() != LISTED:
            files.append(self.conditions)
        return files


FlagGroup = tuple[Flag[Any], ...]

MODEL_FLAGS: FlagGroup = (
    Flags.observe,
    Flags.sensor,
    Flags.input,
    Flags.held_as_inputs,
    Flags.input_mode,
    Flags.disturbances,
    Flags.cfg,
    Flags.fix,
    Flags.timeout,
)
GOAL_FLAGS: FlagGroup = Flags.goal, Flags.target
QUESTION_FLAGS: FlagGroup = *GOAL_FLAGS, Flags.fate, Flags.max_steps, Flags.stimulus
CONSTRAINT_FLAGS: FlagGroup = *QUESTION_FLAGS, Flags.exclude, Flags.candidates, Flags.costs
EXPERIMENT_FLAGS: FlagGroup = Flags.conditions, Flags.start, Flags.treat, Flags.variants, Flags.variant_mode
CELL_TABLE_FLAGS: FlagGroup = Flags.values, Flags.genes, Flags.layer
PILOT_TABLE_FLAGS: FlagGroup = Flags.values, Flags.layer
"""Those that a design has no use for without a pilot."""
PANEL_FLAGS: FlagGroup = Flags.best_effort, Flags.spare
METHOD_FLAGS: FlagGroup = (
    Flags.method,
    Flags.coupling,
    Flags.alternatives,
    Flags.pilot,
    *PILOT_TABLE_FLAGS,
    Flags.explain,
)
DESIGN_FLAGS: FlagGroup = (
    Flags.method,
    Flags.coupling,
    *CONSTRAINT_FLAGS,
    *PANEL_FLAGS,
    *EXPERIMENT_FLAGS,
    Flags.pilot,
    *CELL_TABLE_FLAGS,
    Flags.alternatives,
    Flags.explain,
)
FIGURE_FLAGS: FlagGroup = Flags.width, Flags.caption
BATCH_FLAGS: FlagGroup = Flags.jobs, Flags.scheduler, Flags.output_dir, Flags.resume


def snapshot_flags() -> FlagGroup:
    """Return the flags for a snapshot's question. This imports every goal, which most commands need not."""
    sentence = (
        "Say whether the cells rest in fixed points (steady), or may be in any attractor. The default is "
        "attractor, unless the model's file says steady."
    )
    goal = Flags.goal.with_settings(type=choice(snapshot_goals()), help=sentence)
    return goal, Flags.target, Flags.fate, *EXPERIMENT_FLAGS


def output_flags(formats: Mapping[str, str]) -> FlagGroup:
    """Return --format, -o and -q. `formats` maps each name to its extension, and the first is the default."""
    sentence = (
        f"Write this format. By default the extension of -o decides, or else it is {next(iter(formats))}."
    )
    return Flags.format.with_settings(type=choice(formats), help=sentence), Flags.output, Flags.quiet
