"""Zip archives that stand for a text, such as GINsim's projects and Excel's workbooks."""

from __future__ import annotations

import re
import zipfile
from collections.abc import Iterable
from contextlib import suppress

from bnsense.errors import Error, located
from bnsense.formats.files.zip_reader import ZipReader
from bnsense.messages import Message, Option
from bnsense.network.variants import UNAPPLIED_MUTANTS

# Older projects have the second names.
_GINSIM_MODELS = ("GINsim-data/regulatoryGraph.ginml", "ginml")
_GINSIM_MUTANTS = ("GINsim-data/mutant", "mutant")
_GINSIM_STATES = ("GINsim-data/initialState", "initialState")
_WORKBOOK = "xl/workbook.xml"
CELL_COLLECTIVE_RULES = "expressions.ALL.txt"
_CELL_COLLECTIVE_INPUTS = "external_components.ALL.txt"
# Hundreds of times the longest published list.
_MOST_BYTES_OF_A_LIST = 32 * 2**20


def text_in_archive(data: bytes, path: str, most_bytes: int, sheet: str) -> tuple[bytes, list[str]]:
    """Return the text that an archive stands for, and any warnings. A workbook's `sheet` comes first."""
    try:
        archive = ZipReader(data)
        if archive.named(_WORKBOOK):
            _check_size(archive.members, path, most_bytes)
            for member in archive.members:  # openpyxl relies on the sizes that they declare.
                archive.unpacked(member)
            from bnsense.formats.files.workbooks import main_sheet  # openpyxl is slow to import.

            text, messages = main_sheet(data, path, most_bytes, sheet)
            return text.encode(), messages
        if model := next(filter(None, map(archive.named, _GINSIM_MODELS)), None):
            _check_size([model], path, most_bytes)
            return archive.unpacked(model), _unapplied(data, path)
        if rules := _of_cell_collective(archive, path):
            _check_size([rules], path, most_bytes)
            return archive.unpacked(rules), []
    except Error:
        raise
    except Exception as fault:
        # zipfile and openpyxl let through whatever their decompressors and XML readers raise.
        raise Error(f"this zip archive is damaged or cut short: {fault}", path) from None
    cause = (
        f"this zip archive holds no model: it is no .xlsx workbook, and has neither {_GINSIM_MODELS[0]} nor "
        f"{CELL_COLLECTIVE_RULES}"
    )
    raise Error(cause, path, hint="unpack it, or export text, CSV or SBML-qual")


def is_workbook(data: bytes) -> bool:
    """Say whether a zip archive is a workbook, and does not just hold some."""
    with suppress(Exception):  # Whoever reads a damaged archive says what is wrong with it.
        return ZipReader(data).named(_WORKBOOK) is not None
    return False


def parts_of_name(member: zipfile.ZipInfo) -> list[str]:
    """Return a member's folders and its name. Some tools on Windows part them with backslashes."""
    return [part for part in re.split(r"[/\\]", member.filename) if part not in ("", ".", "..")]


def is_hidden(member: zipfile.ZipInfo) -> bool:
    """Say whether a member is a folder, or a file that is not seen once it is unpacked."""
    parts = parts_of_name(member)
    is_folder = not parts or member.filename.endswith(("/", "\\"))
    return is_folder or any(part.startswith(".") or part == "__MACOSX" for part in parts)


def _of_cell_collective(archive: ZipReader, path: str) -> zipfile.ZipInfo | None:
    """Find the file with all rules. The other download has a truth table for each node."""
    files = [(parts_of_name(member)[-1], member) for member in archive.members if not is_hidden(member)]
    found = [member for name, member in files if name == CELL_COLLECTIVE_RULES]
    if len(found) > 1:
        hint: str = Message(
            "unpack it, and name one of them; for an ensemble, give it with ", Option("variants")
        )
        raise Error(f"this zip archive holds {len(found):,} models of Cell Collective", path, hint=hint)
    if not found and any(name == _CELL_COLLECTIVE_INPUTS for name, _ in files):
        hint = "download the model as Boolean expressions, or as SBML"
        raise Error("this zip archive holds Cell Collective's truth tables, and no rules", path, hint=hint)
    return next(iter(found), None)


def _check_size(members: Iterable[zipfile.ZipInfo], path: str, most_bytes: int) -> None:
    if sum(member.file_size for member in members) > most_bytes:
        raise Error(f"this archive unpacks to more than {most_bytes >> 20} MiB, which is the limit", path)


def _unapplied(data: bytes, path: str) -> list[str]:
    has_mutants = re.search(rb"<(?:change|regulatorChange)", mutants_in(data, path) or b"")
    return [located(UNAPPLIED_MUTANTS, path)] if has_mutants else []


def mutants_in(data: bytes, path: str) -> bytes | None:
    """Return the list of mutants in a GINsim project that has been read, if it has one that can be read."""
    return _list_in(data, path, _GINSIM_MUTANTS)


def named_states_in(data: bytes, path: str) -> bytes | None:
    """Like `mutants_in`, for the project's named states and settings of the inputs."""
    return _list_in(data, path, _GINSIM_STATES)


def _list_in(data: bytes, path: str, names: Iterable[str]) -> bytes | None:
    with suppress(Exception):  # A damaged list must not keep the model from being read.
        archive = ZipReader(data)
        if member := next(filter(None, map(archive.named, names)), None):
            _check_size([member], path, _MOST_BYTES_OF_A_LIST)
            return archive.unpacked(member)
    return None
