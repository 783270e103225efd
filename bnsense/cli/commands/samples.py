"""The command that copies the sample files out of the installed package."""

from __future__ import annotations

import os
from pathlib import Path

import click

import bnsense
from bnsense.cli.flags import Flags
from bnsense.cli.jobs import Outcome, print_messages, writing
from bnsense.cli.parsing import plain_command
from bnsense.cli.streams import Exit
from bnsense.errors import Error, listed, located, safe
from bnsense.formats.files.output import make_folder, replacing
from bnsense.messages import Note
from bnsense.views.command_line import pasteable
from bnsense.views.words import counted

_FIRST_STEPS = (
    ("To see the fates of a made-up cell", "fates", "cell-fate.bnet"),
    ("To find markers that tell those fates apart", "design", "cell-fate.bnet", "--goal", "attractor"),
    ("To find sensors for a time series of a T-cell", "design", "tcell.bnet", "--goal", "current"),
)


def _parameters() -> list[click.Parameter]:
    folder = click.Argument(["folder"], type=click.Path(file_okay=False), default="samples")
    return [folder, Flags.quiet.parameter()]


@plain_command(_parameters)
def samples(folder: str, quiet: bool) -> Exit:
    """Copy the sample models, tables and notebook into a folder.

    FOLDER is `samples` by default, and is created if it is missing. No file is ever overwritten.

    \b
    Examples:
      bnsense samples
      bnsense samples ~/first-try
    """
    if folder in ("", "-"):
        raise Error("the samples are several files, so they need a folder", hint="name one, or leave it out")
    files = sorted(path for path in _shipped().iterdir() if path.is_file() and not path.name.startswith("."))
    make_folder(folder)
    new = [path for path in files if not os.path.lexists(os.path.join(folder, path.name))]
    for path in new:
        with replacing(os.path.join(folder, path.name)) as stream:
            stream.write(path.read_bytes())
    kept = [path for path in files if path not in new]
    others = [path.name for path in kept if not _is_a_copy(Path(folder, path.name), path)]
    messages = []
    if others:
        messages.append(f"these files were kept, although they differ from the samples: {listed(others)}")
    if len(kept) > len(others):
        messages.append(Note(f"the folder had {counted(len(kept) - len(others), 'sample')} already"))
    print_messages(Outcome(warnings=tuple(located(message, folder) for message in messages)), quiet)
    with writing(None) as write:
        write(_what_to_try(folder, len(new)))
    return Exit.DONE


def _shipped() -> Path:
    """A wheel has the samples inside the package, and a checkout has them beside it."""
    package = Path(bnsense.__file__).parent
    if (package / "samples").is_dir():
        return package / "samples"
    return package.parent / "samples"


def _is_a_copy(path: Path, sample: Path) -> bool:
    try:
        is_as_large = path.is_file() and path.stat().st_size == sample.stat().st_size
        return is_as_large and path.read_bytes() == sample.read_bytes()
    except OSError:
        return False


def _what_to_try(folder: str, copied: int) -> str:
    lines = [f"Copied {counted(copied, 'sample file')} into {folder}."]
    # A path that starts with a dash would be taken for an option.
    start = os.path.join(os.curdir, folder) if folder.startswith("-") else folder
    for purpose, command, name, *flags in _FIRST_STEPS:
        lines += [
            "",
            f"{purpose}:",
            f"  {pasteable(['bnsense', command, os.path.join(start, name), *flags])}",
        ]
    lines += [
        "",
        "To do the same in Python, open this notebook:",
        f"  {os.path.join(start, 'cell-fate.ipynb')}",
    ]
    return "".join(f"{safe(line)}\n" for line in lines)
