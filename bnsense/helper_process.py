"""A process of its own for native code that can crash, or that cannot be interrupted.

It runs the function `serve` of some module, which answers each line of JSON with one. It is kept for the next
request, since such libraries are slow to load.
"""

from __future__ import annotations

import atexit
import json
import os
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Any

from bnsense.logic.solvers.budget import Budget

# How often to look at the clock while waiting for an answer.
_POLL_SECONDS = 0.05


class HelperProcess:
    """Starts when it is first needed, and again after a crash, a deadline or Ctrl-C."""

    def __init__(self, module: str) -> None:
        # It looks for modules just where this program does, and not in whatever folder it is started in.
        self.program = f"import sys; sys.path[:] = sys.argv[1:]; from {module} import serve; serve()"
        self._lock = threading.Lock()
        # By our own process id, so that a forked copy of this program starts its own.
        self._idle: dict[int, subprocess.Popen[bytes]] = {}
        atexit.register(self.stop)

    def start(self) -> None:
        """Let the process get ready while this one does other work."""
        with self._lock:
            self._idle[os.getpid()] = self._idle_or_new()

    def answer(self, request: object, budget: Budget) -> dict[str, Any] | None:
        """Return the answer to a request, or None if the process crashes. The deadline kills it."""
        budget.check_time()
        with self._lock:
            process = self._idle_or_new()
            answers: list[dict[str, Any]] = []
            exchange = threading.Thread(target=_exchange, args=(process, request, answers), daemon=True)
            try:
                exchange.start()
                while exchange.is_alive():
                    budget.check_time()
                    exchange.join(_POLL_SECONDS)
            finally:
                if answers:
                    self._idle[os.getpid()] = process
                else:
                    _end(process)
            return answers[0] if answers else None

    def stop(self) -> None:
        """End the process, if one is running."""
        if process := self._idle.pop(os.getpid(), None):
            _end(process)

    def _idle_or_new(self) -> subprocess.Popen[bytes]:
        """Take the idle process if it is still fit for use, and else start one."""
        command = [sys.executable, "-c", self.program, *_module_path()]
        process = self._idle.pop(os.getpid(), None)
        if process and process.poll() is None and process.args == command:
            return process
        if process:
            _end(process)
        pipe = subprocess.PIPE
        return subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)


def _exchange(process: subprocess.Popen[bytes], request: object, answers: list[dict[str, Any]]) -> None:
    assert process.stdin and process.stdout
    with suppress(OSError, ValueError):
        process.stdin.write(json.dumps(request).encode() + b"\n")
        process.stdin.flush()
        answers.append(json.loads(process.stdout.readline()))


def _module_path() -> list[str]:
    """Return `sys.path` as it is now, and last the place of this package, in case it has left that."""
    package = os.path.dirname(os.path.dirname(__file__))
    return [*(entry for entry in sys.path if isinstance(entry, str) and entry), package]


def _end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    with suppress(OSError, ValueError), process:
        pass
