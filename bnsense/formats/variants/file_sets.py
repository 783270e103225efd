"""The files of a folder or of a zip archive, listed in the same way."""

from __future__ import annotations

import os
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from itertools import count
from typing import NamedTuple

from bnsense.errors import Error, Warn, listed, located, safe
from bnsense.formats.files import source
from bnsense.formats.files.archives import is_hidden, parts_of_name
from bnsense.formats.files.zip_reader import ZipReader
from bnsense.formats.models.folders import files_below, is_model
from bnsense.network.variants import check_number

# A MaBoSS model comes with its configuration, and a folder may hold a few more files.
_FILES_FOR_A_MODEL = 3


class FileSet(NamedTuple):
    """The `sizes` of some files by their paths, in order of name. `kind` says what the `root` is."""

    root: str
    kind: str
    sizes: Mapping[str, int]
    fetch: source.Fetch


def files_in_folder(folder: str, fetch: source.Fetch) -> FileSet:
    """List the files below a folder, and refuse too many or too large ones."""
    sizes = {}
    for path in files_below(folder):
        sizes[path] = 0
        with suppress(OSError):
            sizes[path] = os.path.getsize(path)
        check_number(len(sizes) // _FILES_FOR_A_MODEL, folder)
    check_size(sum(size for path, size in sizes.items() if is_model(path, lambda _: b"")), folder)
    return FileSet(folder, "folder", sizes, fetch)


def files_in_archive(data: bytes, path: str, fetch: source.Fetch, warn: Warn) -> FileSet:
    """List a zip archive as if it were unpacked. `fetch` gives the files outside it."""
    try:
        archive = ZipReader(data)
    except (zipfile.BadZipFile, ValueError, NotImplementedError) as fault:
        raise Error(f"this zip archive is damaged or cut short: {fault}", path) from None
    members = _by_path(archive.members, path, warn)
    sizes = {name: member.file_size for name, member in members.items()}
    check_size(sum(sizes.values()), path)
    inside = os.path.join(os.path.normpath(path), "")

    def fetch_member(name: str) -> bytes:
        if not os.path.normpath(name).startswith(inside):
            return fetch(name)
        member = members.get(os.path.normpath(name))
        if member is None:
            raise Error(source.NO_SUCH_FILE, name)
        try:
            return archive.unpacked(member)
        except Exception as fault:
            # zipfile lets through whatever its decompressors raise.
            raise Error(f"cannot be unpacked: {fault}", name) from None

    return FileSet(path, "zip archive", sizes, fetch_member)


def _by_path(members: list[zipfile.ZipInfo], root: str, warn: Warn) -> dict[str, zipfile.ZipInfo]:
    """Give each file a path below the archive's. A name that occurs again gets a number."""
    files = sorted((member for member in members if not is_hidden(member)), key=parts_of_name)
    check_number(len(files) // _FILES_FOR_A_MODEL, root)
    paths = [os.path.normpath(os.path.join(root, *parts_of_name(member))) for member in files]
    taken, numbers = set(paths), count(2)
    by_path, repeated = dict[str, zipfile.ZipInfo](), dict[str, None]()
    for path, member in zip(paths, files):
        if path in by_path:
            repeated[safe(member.filename)] = None
            folder, name = os.path.split(path)
            stem, dot, extension = name.partition(".")
            numbered = (os.path.join(folder, f"{stem} ({number}){dot}{extension}") for number in numbers)
            path = next(each for each in numbered if each not in taken)
        by_path[path] = member
    if repeated:
        warn(
            located(f"several files have each of these names, and all are read: {listed([*repeated])}", root)
        )
    return by_path


def check_size(size: int, path: str) -> None:
    """Refuse models that are together larger than one file may be."""
    if size > source.MAX_BYTES:
        raise Error(
            f"these models are larger than {source.MAX_BYTES >> 20} MiB in all, which is the limit", path
        )
