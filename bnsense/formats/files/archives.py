"""Zip archives that stand for a text: GINsim's projects and Excel's workbooks."""

from __future__ import annotations

import re
import zipfile
from collections.abc import Iterable
from contextlib import suppress

from bnsense.errors import Error, located
from bnsense.formats.files.zip_reader import ZipReader
from bnsense.network.variants import UNAPPLIED_MUTANTS

_GINSIM_MODELS = ("GINsim-data/regulatoryGraph.ginml", "ginml")
_GINSIM_MUTANTS = "GINsim-data/mutant"
# Hundreds of times the longest published list.
_MOST_BYTES_OF_MUTANTS = 32 * 2**20


def text_in_archive(data: bytes, path: str, most_bytes: int, sheet: str) -> tuple[bytes, list[str]]:
    """Return the text that an archive stands for, and any warnings. A workbook's `sheet` comes first."""
    try:
        archive = ZipReader(data)
        if archive.named("xl/workbook.xml"):
            _check_size(archive.members, path, most_bytes)
            for member in archive.members:  # openpyxl relies on the sizes that they declare.
                archive.unpacked(member)
            from bnsense.formats.files.workbooks import main_sheet  # openpyxl is slow to import.

            text, messages = main_sheet(data, path, most_bytes, sheet)
            return text.encode(), messages
        if model := next(filter(None, map(archive.named, _GINSIM_MODELS)), None):
            _check_size([model], path, most_bytes)
            return archive.unpacked(model), _unapplied(data, path)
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


def _unapplied(data: bytes, path: str) -> list[str]:
    has_mutants = re.search(rb"<(?:change|regulatorChange)", mutants_in(data, path) or b"")
    return [located(UNAPPLIED_MUTANTS, path)] if has_mutants else []


def mutants_in(data: bytes, path: str) -> bytes | None:
    """Return the list of mutants in a GINsim project that has been read, if it has one that can be read."""
    with suppress(Exception):  # A damaged list must not keep the model from being read.
        archive = ZipReader(data)
        if member := archive.named(_GINSIM_MUTANTS):
            _check_size([member], path, _MOST_BYTES_OF_MUTANTS)
            return archive.unpacked(member)
    return None
