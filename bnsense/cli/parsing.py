"""Declare a command for click, and look over the words of a command line before click does."""

from __future__ import annotations

import glob
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise, takewhile
from typing import Any

import click
from click.core import ParameterSource

from bnsense.cli.batch.many import run_many
from bnsense.cli.flags import BATCH_FLAGS, FIGURE_FLAGS, MODEL_FLAGS, Flag, Flags, output_flags
from bnsense.cli.help_pages import CommandWithTwoHelps
from bnsense.cli.jobs import RESULT_FORMATS, Command, Outcome, Run, job_for, run_job
from bnsense.cli.streams import Exit
from bnsense.errors import Error
from bnsense.formats.models.registry import MODEL_EXTENSIONS

Work = Callable[[Run], Outcome]
DECLARED: dict[str, Callable[[], click.Command]] = {}
"""For each command of the modules that have been imported, a function that builds it for click."""


def command(
    *taken: Flag[Any],
    formats: Mapping[str, str] = RESULT_FORMATS,
    check_usage: Callable[[Command, Flags], None] = lambda command, flags: None,
    is_grouped: bool = False,
    **traits: Any,
) -> Callable[[Work], Work]:
    """Declare a command, with the name and the help of its function, and with these flags.

    `traits` are further fields of `Command`. One with `columns` takes many models, and the flags of a batch.
    If it `is_grouped`, its help puts the flags under their headings.
    """

    def declare(work: Work) -> Work:
        declared = Command(work, formats, **traits)
        every_flag = [
            *taken,
            *MODEL_FLAGS,
            *output_flags(formats),
            *(FIGURE_FLAGS if "svg" in formats else ()),
            *(BATCH_FLAGS if declared.columns else ()),
        ]

        def start(**parsed: Any) -> Exit:
            flags = Flags(parsed, list(_typed(click.get_current_context())))
            check_usage(declared, flags)
            if declared.columns:
                return run_many(declared, flags, flags.models or ("-",))
            return run_job(job_for(declared, flags), flags.model)

        DECLARED[declared.name] = lambda: CommandWithTwoHelps(
            declared.name,
            is_grouped=is_grouped,
            callback=start,
            params=[flag.parameter() for flag in every_flag],
            help=work.__doc__,
        )
        return work

    return declare


def plain_command(
    parameters: Callable[[], list[click.Parameter]],
) -> Callable[[Callable[..., Exit]], Callable[..., Exit]]:
    """Declare a command that asks no question of a model, and so has only these parameters."""

    def declare(work: Callable[..., Exit]) -> Callable[..., Exit]:
        name = work.__name__
        DECLARED[name] = lambda: click.Command(name, callback=work, params=parameters(), help=work.__doc__)
        return work

    return declare


def _typed(context: click.Context) -> Iterator[list[str]]:
    """Yield each option on the command line as its long name, with its value if it takes one."""
    for option in context.command.params:
        name = option.name or ""
        is_typed = context.get_parameter_source(name) == ParameterSource.COMMANDLINE
        if is_typed and isinstance(option, click.Option):
            for value in context.params[name] if option.multiple else [context.params[name]]:
                if isinstance(value, bool):
                    yield [option.opts[-1] if value else option.secondary_opts[-1]]
                else:
                    yield [option.opts[-1], f"{value:g}" if isinstance(value, float) else str(value)]


def check_lists(words: Sequence[str]) -> None:
    """Refuse `--observe A B`, where B would be taken for one more model after the work on the first."""
    lists = {flag.spelling for flag in Flags.declared() if "," in flag.settings.get("metavar", "")}
    for place, (flag, value) in enumerate(pairwise(words)):
        if flag in lists and (strays := list(takewhile(_is_no_file, words[place + 2 :]))):
            hint = f"join names with commas: {flag} {','.join([value, *strays])}"
            raise Error(f'"{strays[0]}" follows {flag} {value}, but is not a file', hint=hint)


def _is_no_file(word: str) -> bool:
    extensions = (*MODEL_EXTENSIONS, ".csv", ".json", ".xlsx", ".h5ad")
    looks_like_one = word.lower().removesuffix(".gz").endswith(extensions)
    return not (word.startswith("-") or looks_like_one or os.path.exists(word))


def with_paths_expanded(words: Sequence[str]) -> list[str]:
    """Expand `~`, variables and wildcards in paths, which the shells of Windows leave to the program.

    Click would do so in every word, and make a home folder of the `~A` in `--sensor "~A & B"`.
    """
    texts = {flag.spelling for flag in Flags.declared() if flag.takes_text}
    expanded: list[str] = []
    for before, word in pairwise(["", *words]):
        if before in texts or word.startswith("-"):
            expanded.append(word)
        else:
            path = os.path.expandvars(os.path.expanduser(word))
            expanded += sorted(glob.glob(path, recursive=True)) or [path]
    return expanded
