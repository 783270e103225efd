"""Zip archives that stand for a text: GINsim's projects and Excel's workbooks."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterable
from contextlib import suppress

from bnsense.errors import Error, located
from bnsense.network.variants import UNAPPLIED_MUTANTS

_GINSIM_MODELS = ("GINsim-data/regulatoryGraph.ginml", "ginml")
_GINSIM_MUTANTS, _START_OF_A_MEMBER = "GINsim-data/mutant", 10_000
# Hundreds of times the longest published list.
_MOST_BYTES_OF_MUTANTS = 32 * 2**20


def text_in_archive(data: bytes, path: str, most_bytes: int, sheet: str) -> tuple[bytes, list[str]]:
    """Return the text that an archive stands for, and any warnings. A workbook's `sheet` comes first."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        names = archive.namelist()
        if "xl/workbook.xml" in names:
            _check_size(archive.infolist(), path, most_bytes)
            from bnsense.formats.files.workbooks import main_sheet  # openpyxl is slow to import.

            text, messages = main_sheet(data, path, most_bytes, sheet)
            return text.encode(), messages
        if model := next((name for name in _GINSIM_MODELS if name in names), None):
            _check_size([archive.getinfo(model)], path, most_bytes)
            return _member(archive, model), _unapplied(archive, path)
    except Error:
        raise
    except Exception as fault:
        # zipfile and openpyxl let through whatever their decompressors and XML readers raise.
        raise Error(f"this zip archive is damaged or cut short: {fault}", path) from None
    cause = f"this zip archive holds no model: it is no .xlsx workbook, and has no {_GINSIM_MODELS[0]}"
    raise Error(cause, path, hint="unpack it, or export text, CSV or SBML-qual")


def _check_size(members: Iterable[zipfile.ZipInfo], path: str, most_bytes: int) -> None:
    if sum(member.file_size for member in members) > most_bytes:
        raise Error(f"this archive unpacks to more than {most_bytes >> 20} MiB, which is the limit", path)


def _member(archive: zipfile.ZipFile, name: str) -> bytes:
    """Unpack a member, but never more than it declares."""
    with archive.open(name) as stream:
        return stream.read(archive.getinfo(name).file_size + 1)


def _unapplied(archive: zipfile.ZipFile, path: str) -> list[str]:
    if _GINSIM_MUTANTS in archive.namelist():
        with archive.open(_GINSIM_MUTANTS) as stream:
            if re.search(rb"<(?:change|regulatorChange)", stream.read(_START_OF_A_MEMBER)):
                return [located(UNAPPLIED_MUTANTS, path)]
    return []


def mutants_in(data: bytes, path: str) -> bytes | None:
    """Return the list of mutants in a GINsim project that has been read, if it has one that can be read."""
    with suppress(Exception):  # A damaged list must not keep the model from being read.
        archive = zipfile.ZipFile(io.BytesIO(data))
        _check_size([archive.getinfo(_GINSIM_MUTANTS)], path, _MOST_BYTES_OF_MUTANTS)
        return _member(archive, _GINSIM_MUTANTS)
    return None
