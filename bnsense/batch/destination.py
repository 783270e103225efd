"""Where a command's result goes, and in which format."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any

from bnsense.batch.job import Job, Work
from bnsense.errors import Error
from bnsense.formats.files.output import replacing
from bnsense.views.terminal import streams

RESULT_FORMATS = {"table": ".txt", "json": ".json", "csv": ".csv"}
_OTHER_EXTENSIONS = {".jsonl": ".json", ".yml": ".yaml", ".xml": ".sbml", ".gv": ".dot", ".htm": ".html"}


@dataclass(frozen=True)
class Command:
    """`formats` maps each name to its extension, and the first is the default.

    `columns` are those of a batch's summary in CSV, and `brief` those that fit in a table.
    """

    work: Work
    formats: Mapping[str, str]
    columns: tuple[str, ...] = ()
    brief: tuple[str, ...] = ()


def job_for(command: Command, options: dict[str, Any]) -> Job:
    if options["output"] == "-":
        options["output"] = None
    to_screen = options["output"] is None and not options.get("output_dir")
    return Job(
        command.work,
        options,
        options["format"] or _format_of(options["output"], command.formats),
        width=streams.width() if to_screen else 80,
        colour=to_screen and streams.takes_colour(sys.stdout),
        shows_progress=streams.is_terminal(sys.stderr),
    )


def _format_of(output: str | None, formats: Mapping[str, str]) -> str:
    extension = os.path.splitext(output or "")[1].lower()
    if not extension:
        return next(iter(formats))
    for name, known in formats.items():
        if known == _OTHER_EXTENSIONS.get(extension, extension):
            return name
    hint = f"end the name in {', '.join(formats.values())}, or give --format"
    raise Error(f'this command writes no format with the extension "{extension}"', output, hint=hint)


@contextmanager
def writing(output: str | None) -> Iterator[Callable[[str], None]]:
    """Give a function that writes UTF-8 to the file, whole or not at all, or else to standard output."""
    with ExitStack() as stack:
        if output is None and sys.stdout is None:
            raise Error("standard output is closed")
        stream = sys.stdout.buffer if output is None else stack.enter_context(replacing(output))

        def write(text: str) -> None:
            data = memoryview(text.encode("utf-8", "backslashreplace"))
            try:
                while data:
                    data = data[stream.write(data) :]
                stream.flush()
            except BrokenPipeError:
                raise
            except OSError as error:
                raise Error(f"cannot be written: {error.strerror}", output or "standard output") from None

        yield write
