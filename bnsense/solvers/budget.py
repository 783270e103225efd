"""Limits on a search: a deadline for the whole, and allowances of work for its parts.

Work is counted, not timed, so a search takes the same turns on every machine until the deadline cuts it.
One unit is about a microsecond.
"""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

_Result = TypeVar("_Result")


class OutOfTimeError(Exception):
    """The deadline has passed, or the user pressed Ctrl-C."""


class _OutOfWorkError(Exception):
    """An allowance is used up."""


class Budget:
    def __init__(self, seconds: float = math.inf) -> None:
        self.spent = 0
        self.stopped: str | None = None
        self._deadline = time.monotonic() + seconds
        self._allowed = math.inf

    def spend(self, work: int) -> None:
        self.spent += work
        if time.monotonic() >= self._deadline:
            self.stopped = self.stopped or "timeout"
            raise OutOfTimeError
        if self.spent > self._allowed:
            raise _OutOfWorkError

    @contextmanager
    def at_most(self, work: float) -> Iterator[None]:
        """Leave the block quietly once it has done this much work."""
        outer = self._allowed
        self._allowed = min(outer, self.spent + work)
        try:
            yield
        except _OutOfWorkError:
            if self.spent > outer:
                raise
        finally:
            self._allowed = outer

    def has_time(self) -> bool:
        return time.monotonic() < self._deadline

    @contextmanager
    def share(self, fraction: float) -> Iterator[None]:
        """Bring the deadline forward for this block, to a fraction of the time that is left."""
        deadline, now = self._deadline, time.monotonic()
        if self.has_time():
            self._deadline, self.stopped = now + fraction * (deadline - now), None
        try:
            yield
        finally:
            self._deadline = -math.inf if self.stopped == "interrupt" else deadline

    @contextmanager
    def in_full(self) -> Iterator[None]:
        """Suspend the allowance, for a step that would leave a mess if it were cut off halfway."""
        outer, self._allowed = self._allowed, math.inf
        try:
            yield
        finally:
            self._allowed = outer

    def run(self, search: Callable[[], _Result]) -> _Result:
        """Run a search so that Ctrl-C acts like the deadline.

        On the main thread PySAT answers Ctrl-C by jumping out of the solver, which corrupts it.
        On any other thread it leaves the signal to Python.
        """
        results: list[_Result] = []
        errors: list[BaseException] = []
        awaited, done = threading.Event(), threading.Event()

        def work() -> None:
            awaited.wait()
            try:
                results.append(search())
            except BaseException as error:
                errors.append(error)
            done.set()

        threading.Thread(target=work, daemon=True).start()
        try:
            awaited.set()
            done.wait()
        except KeyboardInterrupt:
            awaited.set()
            self.stopped, self._deadline = "interrupt", -math.inf
            done.wait()
        if errors:
            raise errors[0]
        return results[0]
