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
from typing import Literal, NoReturn, TypeVar

_Result = TypeVar("_Result")
# Windows does not deliver Ctrl-C during an endless wait, so the main thread wakes this often.
_POLL_SECONDS = 0.1
# On a slow machine, a unit takes somewhat more than a microsecond.
_WORK_IN_A_SECOND = 750_000
DEFAULT_TIMEOUT = 60
"""The seconds that an answer may take, unless the user says otherwise."""
Stopped = Literal["timeout", "interrupt"]
"""Why a search was cut short: its time ran out, or the user pressed Ctrl-C."""
OPTIONAL_WORK = 3_000_000
"""The work for something that an answer can do without: about three seconds, since the user is waiting."""


class OutOfTimeError(Exception):
    """The deadline has passed, or the user pressed Ctrl-C."""


class _OutOfWorkError(Exception):
    """An allowance is used up."""


class Budget:
    """The time and the work that a search may use.

    The deadline is final: once it has passed, every `spend` raises. A `share` ends only its block.
    `cuts` counts how often either has cut some work short.
    """

    def __init__(self, seconds: float = math.inf) -> None:
        self.spent = self.cuts = 0
        self.stopped: Stopped | None = None
        self._deadline = time.monotonic() + seconds
        self._end_of_share = self._allowed = math.inf

    def spend(self, work: int) -> None:
        """Count some work, and raise if time is up or the work of an attempt is used up."""
        self.spent += work
        self.check_time()
        if self.spent > self._allowed:
            raise _OutOfWorkError

    def check(self) -> None:
        """Raise if time is up, or if the work of an attempt is used up."""
        self.spend(0)

    def check_time(self) -> None:
        """Raise if time is up. Unlike `check`, this never ends an attempt."""
        now = time.monotonic()
        if now >= self._deadline or now >= self._end_of_share:
            self.stopped = self.stopped or "timeout"
            self.cuts += 1
            raise OutOfTimeError

    def stopped_since(self, cuts: int = 0) -> Stopped | None:
        """Say why some work was cut short, if that has happened since the budget had so many `cuts`."""
        return (self.stopped or "timeout") if self.cuts > cuts else None

    def attempt(self, work: float, task: Callable[[], _Result]) -> _Result | None:
        """Return the task's result, or abandon it and return None once it has done this much work.

        The deadline still raises, and so does the end of an attempt that encloses this one.
        """
        outer = self._allowed
        self._allowed = min(outer, self.spent + work)
        try:
            return task()
        except _OutOfWorkError:
            if self.spent > outer:
                raise
            return None
        finally:
            self._allowed = outer

    def attempt_optional(self, work: float, task: Callable[[], _Result]) -> _Result | None:
        """Attempt a task that the answer can do without: at the deadline too, return None."""
        try:
            return self.attempt(work, task)
        except OutOfTimeError:
            return None

    def give_up(self) -> NoReturn:
        """End the search as the deadline would, because going on would only use up the memory."""
        self._deadline, self.stopped = -math.inf, self.stopped or "timeout"
        self.cuts += 1
        raise OutOfTimeError

    @property
    def seconds_left(self) -> float:
        """The seconds until the deadline or the end of the share. Past that, they are negative."""
        return min(self._deadline, self._end_of_share) - time.monotonic()

    def work_left(self) -> float:
        """Estimate the work that the allowance and the time still leave room for."""
        return min(self._allowed - self.spent, self.seconds_left * _WORK_IN_A_SECOND)

    def has_time(self) -> bool:
        """Say whether there is time left, without raising."""
        return self.seconds_left > 0

    @contextmanager
    def share(self, fraction: float) -> Iterator[None]:
        """Give this block a fraction of the time that is left."""
        outer, now = self._end_of_share, time.monotonic()
        end = min(outer, self._deadline)
        if now < end:
            self._end_of_share, self.stopped = now + fraction * (end - now), None
        try:
            yield
        finally:
            self._end_of_share = outer

    @contextmanager
    def unmetered(self) -> Iterator[None]:
        """Suspend the allowance, for work that would be wasted if it were cut off."""
        outer, self._allowed = self._allowed, math.inf
        try:
            yield
        finally:
            self._allowed = outer

    @contextmanager
    def uncounted(self) -> Iterator[None]:
        """Forget the work of this block at its end, for work that depends on the time that is left."""
        spent = self.spent
        try:
            yield
        finally:
            self.spent = spent

    @contextmanager
    def uninterrupted(self) -> Iterator[None]:
        """Let only the final deadline cut this block, so that a search never goes on with it half done."""
        outer, self._end_of_share = self._end_of_share, math.inf
        try:
            with self.unmetered():
                yield
        finally:
            self._end_of_share = outer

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

        def wait() -> None:
            awaited.set()
            while not done.wait(_POLL_SECONDS):
                pass

        try:
            wait()
        except KeyboardInterrupt:
            self._deadline, self.stopped = -math.inf, "interrupt"
            wait()
        if errors:
            raise errors[0]
        return results[0]


class TimeLimit:
    """The time that one whole answer may take. Each search behind the answer gets its budget from it."""

    def __init__(self, seconds: float) -> None:
        self._deadline = time.monotonic() + seconds

    @property
    def seconds_left(self) -> float:
        """The seconds until the deadline, or 0 if it has passed."""
        return max(0.0, self._deadline - time.monotonic())

    def budget(self, share: float = 1) -> Budget:
        """Return a budget with this share of the time that is left."""
        return Budget(share * self.seconds_left)

    def budget_with_grace(self, share: float, grace: float) -> Budget:
        """Like `budget`, with some more seconds. Any time past the deadline comes off those."""
        seconds = self._deadline - time.monotonic()
        return Budget(min(seconds, share * seconds) + grace)

    def part(self, share: float) -> TimeLimit:
        """Return a limit with this share of the time that is left."""
        return TimeLimit(share * self.seconds_left)

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Stop the clock while a user's file is read, since half of a file gives no answer at all."""
        started = time.monotonic()
        try:
            yield
        finally:
            self._deadline += time.monotonic() - started
