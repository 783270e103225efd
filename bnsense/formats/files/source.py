"""Get a file's bytes, within the limit on size, and turn them into text however they were saved."""

from __future__ import annotations

import codecs
import gzip
import io
import os
import sys
import zlib
from collections.abc import Callable, Mapping
from typing import IO, NamedTuple

from bnsense.errors import Error, did_you_mean, located

MAX_BYTES = 256 * 2**20
MAX_LINES = 20_000_000
NO_SUCH_FILE = "no such file"
Fetch = Callable[[str], bytes]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_GZIP_MARK, _ZIP_MARKS = b"\x1f\x8b", (b"PK\x03\x04", b"PK\x05\x06")
_BINARY = (
    (b"\xd0\xcf\x11\xe0", "an Office document", "save it as .xlsx, CSV or text"),
    (b"%PDF", "a PDF", "copy the text into a plain file"),
    (b"{\\rtf", "a rich text document", "save it as plain text"),
)
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060\u00ad"


class Fetched(NamedTuple):
    """A file that was read once, so that every model and every worker has it."""

    path: str
    data: bytes


class Fetcher:
    """Fetches files, and notes their `paths`. Those that are `at_hand` are not read again."""

    def __init__(self, at_hand: Mapping[str, bytes | Error] | None = None) -> None:
        self.paths: list[str] = []
        self._at_hand = at_hand or {}

    def __call__(self, path: str) -> bytes:
        self.paths.append(path)
        if path not in self._at_hand:
            return fetch(path)
        data = self._at_hand[path]
        if isinstance(data, Error):
            raise data
        return data


def fetch(path: str) -> bytes:
    """Return the bytes of a file, or of standard input for `-`."""
    try:
        if path == "-":
            if sys.stdin is None:
                raise Error("standard input is closed", path)
            return within_limit(sys.stdin.buffer, path)
        with open(path, "rb") as stream:
            if os.fstat(stream.fileno()).st_size > MAX_BYTES:
                raise _too_large(path)
            return within_limit(stream, path)
    except FileNotFoundError:
        folder, name = os.path.split(path)
        neighbours = os.listdir(folder or ".") if os.access(folder or ".", os.R_OK) else []
        raise Error(NO_SUCH_FILE, path, hint=did_you_mean(name, neighbours)) from None
    except (OSError, ValueError) as error:
        raise Error(f"cannot be read: {getattr(error, 'strerror', None) or error}", path) from None


def zipped(data: bytes, path: str) -> bytes | None:
    """Return the zip archive that data which has been decoded stands for, if it is one, as a workbook is."""
    if not data.startswith(_GZIP_MARK):
        return data if is_zip(data) else None
    start = gzip.GzipFile(fileobj=io.BytesIO(data)).read(len(_ZIP_MARKS[0]))
    if is_zip(start):
        return within_limit(gzip.GzipFile(fileobj=io.BytesIO(data)), path)
    return None


def is_zip(data: bytes) -> bool:
    """Say whether data starts like a zip archive."""
    return data.startswith(_ZIP_MARKS)


def unpacked_size(data: bytes, path: str) -> int:
    """Return the size of a file after gzip or zip."""
    return len(_unpacked(data, path, "")[0])


def _unpacked(data: bytes, path: str, sheet: str) -> tuple[bytes, list[str]]:
    """Undo gzip and zip, and refuse by name the kinds of file that hold no plain text."""
    if data.startswith(_GZIP_MARK):
        try:
            data = within_limit(gzip.GzipFile(fileobj=io.BytesIO(data)), path)
        except (OSError, EOFError, zlib.error):
            raise Error("the gzip data is damaged or cut short", path) from None
    if is_zip(data):
        from bnsense.formats.files.archives import text_in_archive  # zipfile is slow to import.

        return text_in_archive(data, path, MAX_BYTES, sheet)
    for mark, kind, hint in _BINARY:
        if data.startswith(mark):
            raise Error(f"this is {kind}, not a text file", path, hint=hint)
    return data, []


def decode(data: bytes, path: str, sheet: str = "") -> tuple[str, list[str]]:
    """Return the text, with "\\n" for every line end, and any warnings. A workbook's `sheet` comes first."""
    data, warnings = _unpacked(data, path, sheet)
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as fault:
        if encoding != "utf-8":
            raise Error(f"the {encoding.upper()} text is damaged or cut short", path) from None
        text = data.decode("cp1252", "bnsense-latin-1")
        message = "not UTF-8, so read as Windows-1252; if a name looks wrong, save the file as UTF-8"
        warnings.append(located(message, path, data.count(b"\n", 0, fault.start) + 1))
    if "\0" in text:
        raise Error("this is a binary file, not text", path)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not text.isascii():
        for character in _INVISIBLE:
            text = text.replace(character, "")
        for character, plain in zip("\u00a0\u202f\u2028\u2029\u0085", "  \n\n\n"):
            text = text.replace(character, plain)
    if text.count("\n") > MAX_LINES:
        raise Error(f"the file has more than {MAX_LINES:,} lines, which is the limit", path)
    if not text or text.isspace():
        raise Error("the file is empty" if path != "-" else "the input is empty", path)
    return text.removesuffix("\x1a"), warnings


def _unmarked(data: bytes) -> str:
    """Tell UTF-16 without a byte-order mark by the zero byte beside each Latin letter."""
    start = data[:400]
    if start[1::2].count(0) > len(start) / 3:
        return "utf-16-le"
    return "utf-16-be" if start[::2].count(0) > len(start) / 3 else "utf-8"


def _as_latin_1(fault: UnicodeError) -> tuple[str, int]:
    """Keep apart the five bytes that Windows-1252 leaves undefined, so that no two names become one."""
    assert isinstance(fault, UnicodeDecodeError)
    return fault.object[fault.start : fault.end].decode("latin-1"), fault.end


codecs.register_error("bnsense-latin-1", _as_latin_1)


def within_limit(stream: IO[bytes] | gzip.GzipFile, path: str) -> bytes:
    """Read a stream to its end, or refuse it as soon as it passes the limit on size."""
    data = io.BytesIO()
    while chunk := stream.read(2**20):
        data.write(chunk)
        if data.tell() > MAX_BYTES:
            raise _too_large(path)
    return data.getvalue()


def _too_large(path: str) -> Error:
    return Error(f"the data is larger than {MAX_BYTES >> 20} MiB, which is the limit", path)


def is_stream(path: str) -> bool:
    """Say whether only this process can read a path, as with standard input and a shell's `<(…)`."""
    return path == "-" or (path.startswith(("/dev/", "/proc/")) and not path.startswith("/dev/shm/"))
