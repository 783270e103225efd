"""Progress on standard error, shown only on a terminal."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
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
def closing_bounds(shown: bool) -> Iterator[Callable[[float, float], None] | None]:
    """Give a function to call with the lower bound and the best cost, or None if nothing is shown."""
    if not shown:
        yield None
        return
    bar = _bar()
    task = bar.add_task("Searching", total=None)
    timer = threading.Timer(_DELAY, bar.start)
    timer.start()

    def update(lower: float, best: float) -> None:
        text = f"At least {lower:,}, best so far {best:,} (Ctrl-C takes it)"
        bar.update(task, description=text, completed=lower, total=best or None)

    try:
        yield update
    finally:
        timer.cancel()
        timer.join()
        bar.stop()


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
