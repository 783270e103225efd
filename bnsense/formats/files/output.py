"""Write a file whole or not at all, and never over an input."""

from __future__ import annotations

import os
import shutil
import stat
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import BinaryIO

from bnsense.errors import Error
from bnsense.messages import Message, Wording

_OTHER_EXTENSIONS = {".jsonl": ".json", ".yml": ".yaml", ".xml": ".sbml", ".gv": ".dot", ".htm": ".html"}


def format_named_by(output: str | None, formats: Mapping[str, str]) -> str:
    """Return the format that a file's extension stands for.

    `formats` maps each name to its extension, and the first is the default.
    """
    extension = os.path.splitext(output or "")[1].lower()
    if not extension:
        return next(iter(formats))
    for name, known in formats.items():
        if known == _OTHER_EXTENSIONS.get(extension, extension):
            return name
    hint = Message(f"end the name in {', '.join(formats.values())}", Wording(", or give --format", ""))
    raise Error(f'this command writes no format with the extension "{extension}"', output, hint=hint)


def encoded(content: str | bytes) -> bytes:
    """Return text as UTF-8, and bytes as they are."""
    if isinstance(content, bytes):
        return content
    return content.encode("utf-8", "backslashreplace")


def check_not_input(outputs: Iterable[str], inputs: Iterable[str]) -> None:
    """Refuse to write to any of the outputs that is the same file as one of the inputs."""
    existing = {_identity(path): path for path in outputs if os.path.isfile(path)}
    if not existing:
        return
    for source in inputs:
        if (identity := _identity(source)) and identity in existing:
            cause = "this file is an input, and is never overwritten"
            raise Error(cause, existing[identity], hint="choose another name")


def check_writable(path: str) -> None:
    """Refuse now what `replacing` would refuse after a long search."""
    if os.path.isdir(path):
        raise Error("cannot be written: it is a folder", path, hint="name a file in it")
    if os.path.exists(path) and not os.path.isfile(path):
        return
    folder = os.path.dirname(os.path.realpath(path))
    if not os.path.isdir(folder):
        raise Error("cannot be written: its folder does not exist", path, hint="create the folder first")
    if not os.access(folder, os.W_OK | os.X_OK):
        raise Error("cannot be written: its folder is read-only", path)


def make_folder(path: str) -> None:
    """Create a folder if it is missing, and refuse one that cannot be written to."""
    try:
        os.makedirs(path, exist_ok=True)
    except OSError as error:
        raise Error(f"cannot be created: {error.strerror}", path) from None
    if not os.access(path, os.W_OK | os.X_OK):
        raise Error("cannot be written: the folder is read-only", path)


def _identity(path: str) -> tuple[int, int] | None:
    with suppress(OSError, ValueError):
        status = os.stat(0 if path == "-" else path)
        return status.st_dev, status.st_ino
    return None


@contextmanager
def replacing(path: str) -> Iterator[BinaryIO]:
    """Give a stream whose bytes take the file's place only if the block ends without an exception."""
    try:
        if os.path.exists(path) and not stat.S_ISREG(os.stat(path).st_mode):
            with open(path, "wb") as device:
                yield device
        else:
            with _staged(os.path.realpath(path)) as stream:
                yield stream
    except BrokenPipeError:
        raise
    except OSError as error:
        raise Error(f"cannot be written: {error.strerror}", path) from None


@contextmanager
def _staged(path: str) -> Iterator[BinaryIO]:
    folder = os.path.dirname(path)
    staging = os.path.join(folder, f".bnsense-{os.urandom(8).hex()}.tmp")
    nameless = _nameless_file(folder)
    try:
        with open(staging, "xb") if nameless is None else open(nameless, "wb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
            if nameless is not None:
                if not os.path.exists(path):
                    _link(nameless, path)
                    return
                _link(nameless, staging)
        with suppress(FileNotFoundError):
            shutil.copymode(path, staging)
        os.replace(staging, path)
    finally:
        with suppress(FileNotFoundError):
            os.unlink(staging)


def _nameless_file(folder: str) -> int | None:
    """Open a file that has no name yet, if this is Linux. Even `kill -9` then leaves nothing behind."""
    if hasattr(os, "O_TMPFILE") and os.path.isdir("/proc/self/fd"):
        with suppress(OSError):
            return os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666)
    return None


def _link(descriptor: int, path: str) -> None:
    descriptors = os.open("/proc/self/fd", os.O_RDONLY)
    try:
        os.link(str(descriptor), path, src_dir_fd=descriptors)
    finally:
        os.close(descriptors)
