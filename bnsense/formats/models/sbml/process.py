"""One process that reads SBML for all models.

libsbml is slow to import, and is native code that can crash.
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

# By path, since `-m` would import whatever a folder of models happens to hold.
_EXTRACTOR = [sys.executable, os.path.join(os.path.dirname(__file__), "extractor.py")]
_lock = threading.Lock()
# By our own process id, so that a forked copy of this program starts its own.
_idle: dict[int, subprocess.Popen[bytes]] = {}


def extract(xml: str) -> dict[str, Any]:
    """Return the extractor's record. After a crash or Ctrl-C, the next model gets a new process."""
    with _lock:
        process = _idle.pop(os.getpid(), None)
        if process is None or process.poll() is not None:
            pipe = subprocess.PIPE
            process = subprocess.Popen(_EXTRACTOR, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
        assert process.stdin and process.stdout
        try:
            process.stdin.write(json.dumps(xml).encode() + b"\n")
            process.stdin.flush()
            record: dict[str, Any] = json.loads(process.stdout.readline())
            _idle[os.getpid()] = process
        except (OSError, ValueError):
            record = {"fault": "it crashed"}
        finally:
            if os.getpid() not in _idle:
                _end(process)
        return record


@atexit.register
def stop() -> None:
    if process := _idle.pop(os.getpid(), None):
        _end(process)


def _end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    with suppress(OSError, ValueError), process:
        pass
