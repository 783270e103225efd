"""The log of the clauses that one CaDiCaL solver derives.

PySAT's `with_proof` starts the log before any option can be set, so this calls `pysolvers` itself. That opens
a C stream on the file, and never closes it. Windows allows a process only 512 such streams, and one
certificate may need thousands of logs. So the stream is closed here, through the C library.
"""

from __future__ import annotations

import ctypes
import os
import sys
import tempfile
import weakref
from contextlib import suppress
from functools import cache
from typing import IO, Any


class SolverLog:
    """Logs what one of PySAT's `Cadical195` derives. When the log is dropped, the solver is deleted too."""

    def __init__(self, solver: Any) -> None:
        import pysolvers

        self._file = _scratch_file()
        # Closing the stream closes its descriptor, so it gets one of its own.
        descriptor = os.dup(self._file.fileno())
        solver.prfile = open(descriptor, "wb", buffering=0, closefd=False)  # noqa: SIM115
        self._stream = pysolvers.cadical195_tracepr(solver.cadical, solver.prfile)
        self._flush = pysolvers.flushpr
        # At exit, a search that was abandoned may still be using its solver.
        weakref.finalize(self, _close, solver, self._stream, descriptor, self._file).atexit = False

    def new_text(self) -> bytes:
        """Return what has been logged since the last call."""
        self._flush(self._stream)
        self._file.seek(0)
        text = self._file.read()
        self._file.seek(0)
        self._file.truncate()
        return text


def _close(solver: Any, stream: object, descriptor: int, file: IO[bytes]) -> None:
    solver.delete()  # It may still write to the stream.
    # If a later PySAT closes the stream itself, the descriptor is gone by now, or is that of another file.
    with file, suppress(OSError):
        if os.path.sameopenfile(descriptor, file.fileno()):
            _c_library().fclose(ctypes.c_void_p(_address_in(stream)))


def _address_in(capsule: object) -> int:
    signature = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    return int(signature(("PyCapsule_GetPointer", ctypes.pythonapi))(capsule, None))


@cache
def _c_library() -> ctypes.CDLL:
    """Return the C library that Python and its extensions share."""
    return ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None)


def _scratch_file() -> IO[bytes]:
    """Open a file without a name. On Linux it is in memory, since a cluster may give no room on disk."""
    if hasattr(os, "memfd_create"):
        with suppress(OSError):
            return open(os.memfd_create("bnsense"), "w+b", buffering=0)
    return tempfile.TemporaryFile(buffering=0)
