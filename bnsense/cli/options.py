"""The options that commands share."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import pairwise, takewhile
from typing import Any

import click
from click.core import ParameterSource

from bnsense.errors import Error
from bnsense.formats.cells.options import KINDS_OF_VALUES
from bnsense.formats.models.registry import MODEL_EXTENSIONS
from bnsense.goals import GOALS, snapshot_goals
from bnsense.network.model import INPUT_MODES

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

_LISTS = ("--observe", "--input", "--fix", "--target", "--exclude", "--candidates", "--initial")
PATH = click.Path(allow_dash=True, readable=False)


def together(*decorators: Decorator) -> Decorator:
    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def choice(names: Iterable[str]) -> click.Choice[str]:
    return click.Choice(list(names), case_sensitive=False)


def check_lists(words: Sequence[str]) -> None:
    """In `--observe A B`, B would be taken for one more model, after the work on the first was done."""
    for place, (flag, value) in enumerate(pairwise(words)):
        if flag in _LISTS and (strays := list(takewhile(_is_no_file, words[place + 2 :]))):
            hint = f"join names with commas: {flag} {','.join([value, *strays])}"
            raise Error(f'"{strays[0]}" follows {flag} {value}, but is no file', hint=hint)


def _is_no_file(word: str) -> bool:
    looks_like_one = (
        word.lower().removesuffix(".gz").endswith((*MODEL_EXTENSIONS, ".csv", ".json", ".xlsx", ".h5ad"))
    )
    return not (word.startswith("-") or looks_like_one or os.path.exists(word))


def flags_given() -> list[list[str]]:
    """Return the options on the command line, each as its long name and its value, if it takes one."""
    context, flags = click.get_current_context(), []
    for option in context.command.params:
        name = option.name or ""
        if (
            isinstance(option, click.Option)
            and context.get_parameter_source(name) == ParameterSource.COMMANDLINE
        ):
            given = context.params[name]
            for value in given if isinstance(given, tuple) else [given]:
                text = f"{value:g}" if isinstance(value, float) else str(value)
                flags.append([option.opts[-1]] if value is True else [option.opts[-1], text])
    return flags


def _seconds(context: click.Context, parameter: click.Parameter, value: float) -> float:
    if not value >= 0:
        raise click.BadParameter("must be a number of seconds, 0 or more")
    return value


model = together(
    click.option("--observe", multiple=True, metavar="A,B", help="Nodes that are measured already."),
    click.option(
        "--sensor", multiple=True, metavar="[NAME=]EXPR", help="A logic sensor that exists already."
    ),
    click.option("--input", multiple=True, metavar="A,B", help="Treat these nodes as inputs."),
    click.option(
        "--input-mode",
        type=choice(INPUT_MODES),
        help="Inputs are known and may vary (the default), known and constant, or constant and unknown.",
    ),
    click.option("--cfg", type=click.Path(), metavar="FILE", help="A MaBoSS model's .cfg, if not beside it."),
    click.option("--fix", multiple=True, metavar="A=0,B=1", help="Knock-outs and over-expressions."),
    click.option(
        "--timeout",
        type=float,
        default=60,
        callback=_seconds,
        metavar="S",
        help="Seconds for each model's exact search; 60 by default.",
    ),
)
target = click.option("--target", multiple=True, metavar="A,B", help="Know only these nodes.")
fate = click.option(
    "--fate",
    multiple=True,
    metavar="NAME=RULE",
    help="For a snapshot: know only these fates, as in 'Erythroid=GATA1 & EKLF'.",
)
goal = together(
    click.option(
        "--goal",
        type=choice(GOALS),
        help="From a time series: the initial state (the default) or the current one. From one snapshot: "
        "the steady state, or the attractor, which is a cell's fate.",
    ),
    target,
)
reading = together(
    click.option(
        "--values",
        type=choice(KINDS_OF_VALUES),
        help="What the table holds. By default levels are binary, and anything else is guessed.",
    ),
    click.option(
        "--genes", type=PATH, metavar="FILE", help="A CSV of node,gene, for columns of other names."
    ),
    click.option("--layer", metavar="NAME", help="The layer of an .h5ad to read, or raw."),
)
max_errors = click.option(
    "--max-errors", type=click.IntRange(0), default=0, metavar="K", help="Allow K wrong readings."
)
max_steps = click.option(
    "--max-steps", type=click.IntRange(0), metavar="K", help="The longest horizon: readings at steps 0 to K."
)
constraints = together(
    goal,
    fate,
    max_steps,
    click.option("--exclude", multiple=True, metavar="A,B", help="Nodes that cannot be measured."),
    click.option("--candidates", multiple=True, metavar="A,B", help="The only nodes that can be measured."),
    click.option("--costs", type=PATH, metavar="FILE", help="A CSV of node,cost. Other nodes cost 1."),
)
METHOD_OPTIONS = ("method", "coupling", "alternatives")
READING_OPTIONS = ("values", "genes", "layer")
PILOT_OPTIONS = ("pilot", *READING_OPTIONS)
DESIGNING = (
    *METHOD_OPTIONS,
    *PILOT_OPTIONS,
    *("explain", "goal", "target", "fate", "max_steps", "exclude", "candidates", "costs"),
)
designing = together(
    click.option(
        "--method",
        type=choice(["pinning", "greedy", "exact"]),
        help="The best path cover, the paper's Algorithm 1, or the proven fewest. "
        "The default is pinning, or exact for another goal or a constraint.",
    ),
    click.option(
        "--coupling",
        type=choice(["direct", "xor"]),
        default="direct",
        help="Sensors are plain nodes (the default), or the paper's logic gates.",
    ),
    constraints,
    click.option(
        "--pilot", type=PATH, metavar="CELLS", help="Choose markers that this table of cells measures well."
    ),
    reading,
    click.option(
        "--alternatives",
        type=click.IntRange(0),
        default=0,
        metavar="N",
        help="List up to N other designs of the same cost.",
    ),
    click.option("--explain", is_flag=True, help="Show each pinned node's structure matrices."),
)


def snapshot_goal(command: Callable[..., Any]) -> Callable[..., Any]:
    """A function, since it imports every goal, and most commands need only one."""
    goal = click.option(
        "--goal",
        type=choice(snapshot_goals()),
        help="Cells rest in fixed points, or are in any attractor (the default, unless the file says).",
    )
    return together(goal, target, fate)(command)


around = click.option("--around", metavar="NODE", help="Draw only the part around this node.")
batch = together(
    click.option("-j", "--jobs", type=click.IntRange(1), default=1, metavar="N", help="Work in N processes."),
    click.option("--scheduler", metavar="ADDRESS", help="Work on the Dask cluster at this address."),
    click.option(
        "--output-dir", type=click.Path(file_okay=False), help="Write one file for each model here."
    ),
    click.option("--resume", is_flag=True, help="Skip the models whose file is in --output-dir already."),
)


def output(formats: Mapping[str, str]) -> Decorator:
    """`formats` maps each name to its extension, and the first is the default."""
    return together(
        click.option("--format", type=choice(formats), help=f"{next(iter(formats))} by default."),
        click.option(
            "-o", "--output", type=PATH, metavar="FILE", help="Write here; the extension picks the format."
        ),
    )
