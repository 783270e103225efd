"""The process itself: its standard streams, its exit codes, its progress bar and its garbage collector."""

from __future__ import annotations

import gc
import os
import shutil
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from enum import IntEnum
from functools import partial
from typing import TYPE_CHECKING, TextIO

from bnsense.errors import Error, safe
from bnsense.messages import Note

if TYPE_CHECKING:
    from rich.progress import Progress

DEBUG = "BNSENSE_DEBUG"
_DELAY = 0.3


class Exit(IntEnum):
    """The exit codes. `NO` is a proven no, and `UNKNOWN` means that nothing was proven either way."""

    DONE = 0
    NO = 1
    BAD_INPUT = 2
    UNKNOWN = 3
    INTERRUPTED = 130
    CLOSED_PIPE = 141


def worst(statuses: Iterable[Exit]) -> Exit:
    """Return the exit code of a batch: bad input before unknown, and unknown before a proven no."""
    return max(statuses, key=(Exit.DONE, Exit.NO, Exit.UNKNOWN, Exit.BAD_INPUT).index, default=Exit.DONE)


def is_terminal(stream: TextIO | None) -> bool:
    """Say whether a stream is a terminal that can move its cursor."""
    return stream is not None and stream.isatty() and os.environ.get("TERM") != "dumb"


def takes_colour(stream: TextIO | None) -> bool:
    """Say whether a stream is a terminal, and the user has not turned colour off."""
    return is_terminal(stream) and not os.environ.get("NO_COLOR")


def width() -> int:
    """Return the columns of the terminal, but no fewer than a table needs."""
    return max(40, shutil.get_terminal_size((80, 25)).columns)


def print_error(error: Error, traceback: str | None = None) -> None:
    """Print an error with its line and its hint. The traceback is printed only when debugging."""
    if traceback and os.environ.get(DEBUG, "0") not in ("", "0"):
        _write("\n".join(map(safe, traceback.splitlines())))
    _print_labelled("error", 31, str(error))
    if error.excerpt and error.line:
        _write(f"  {error.line} | {safe(error.excerpt.expandtabs(4))}")
    if error.hint:
        _print_labelled("hint", 36, error.hint)


def warn(message: str) -> None:
    """Print a warning or a note on standard error."""
    if isinstance(message, Note):
        _print_labelled("note", 36, message)
    else:
        _print_labelled("warning", 33, message)


def _print_labelled(label: str, colour: int, message: str) -> None:
    label = f"\x1b[1;{colour}m{label}:\x1b[0m" if takes_colour(sys.stderr) else f"{label}:"
    _write(f"{label} {safe(message)}")


def _write(line: str) -> None:
    if sys.stderr is not None:
        print(line, file=sys.stderr, flush=True)


def _bar() -> Progress:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(20), TimeElapsedColumn()
    return Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)


@contextmanager
def _delayed_bar(
    shown: bool, describe: Callable[[float, float], str]
) -> Iterator[Callable[[float, float], None] | None]:
    """Give a function to call with what is done and the total, or None if nothing is shown."""
    if not shown:
        yield None
        return
    bar = _bar()
    task = bar.add_task("Searching", total=None)
    timer = threading.Timer(_DELAY, bar.start)
    timer.start()
    try:
        yield lambda done, total: bar.update(
            task, description=describe(done, total), completed=done, total=total or None
        )
    finally:
        timer.cancel()
        timer.join()
        bar.stop()


closing_bounds = partial(
    _delayed_bar, describe="The best so far is {1:,}, and {0:,} are needed. Ctrl-C keeps the best.".format
)
rows_done = partial(_delayed_bar, describe="{:,} of {:,} rows".format)


@contextmanager
def models_done(total: int, shown: bool) -> Iterator[Callable[[], AbstractContextManager[None]]]:
    """Give a context in which to print one model's result. The bar steps aside for it, and then moves on."""
    if not shown:
        yield nullcontext
        return
    bar = _bar()
    task = bar.add_task(f"0 of {total:,} models", total=total)

    @contextmanager
    def one_done() -> Iterator[None]:
        bar.stop()
        yield
        done = int(bar.tasks[0].completed) + 1
        bar.update(task, description=f"{done:,} of {total:,} models", completed=done)
        bar.start()

    with bar:
        yield one_done


def tune_collector() -> None:
    """Collect garbage rarely: a model is millions of small objects without cycles."""
    gc.set_threshold(200_000, 100, 100)
