"""Progress on standard error, shown only on a terminal."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress

_DELAY = 0.3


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


closing_bounds = partial(_delayed_bar, describe="At least {:,}, best so far {:,} (Ctrl-C takes it)".format)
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
