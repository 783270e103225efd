"""Zip archives that stand for a text: GINsim's projects and Excel's workbooks."""

from __future__ import annotations

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable

from bnsense.errors import Error, located

_GINSIM_MODELS = ("GINsim-data/regulatoryGraph.ginml", "ginml")
_GINSIM_MUTANTS, _START_OF_A_MEMBER = "GINsim-data/mutant", 10_000
_FORMULA_WITHOUT_VALUE = re.compile(rb"</f>(?!<v>[^<])")


def text_in_archive(data: bytes, path: str, most_bytes: int) -> tuple[bytes, list[str]]:
    """Return the text that an archive stands for, and any warnings."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        names = archive.namelist()
        if "xl/workbook.xml" in names:
            _check_size(archive.infolist(), path, most_bytes)
            return _workbook_as_csv(archive, data, path, most_bytes)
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
            if b"<change" in stream.read(_START_OF_A_MEMBER):
                return [located("this project's mutants are not applied; for one of them, use --fix", path)]
    return []


def _workbook_as_csv(
    archive: zipfile.ZipFile, data: bytes, path: str, most_bytes: int
) -> tuple[bytes, list[str]]:
    """Take the first visible sheet that holds anything. Each row becomes the line of the same number."""
    import openpyxl  # Slow to import. With defusedxml installed, it refuses XML entities.

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # About styles and extensions that it drops.
        workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        sheets = [sheet for sheet in workbook.worksheets if sheet.sheet_state == "visible"]
        for sheet in sheets:
            sheet.reset_dimensions()  # Some programs write wrong ones, which would hide cells.
        filled = [sheet for sheet in sheets if any(cell is not None for row in sheet.values for cell in row)]
        text = _as_csv(filled[0].values, path, most_bytes) if filled else ""
    doubts = []
    if len(filled) > 1:
        doubts.append(
            f'only the sheet "{filled[0].title}" is read, and not "{filled[1].title}" or any after it'
        )
    members = (name for name in archive.namelist() if name.startswith("xl/worksheets/"))
    if any(_FORMULA_WITHOUT_VALUE.search(_member(archive, name)) for name in members):
        doubts.append(
            "a formula has no saved value, and is read as an empty cell; save the file from a spreadsheet"
        )
    return text.encode(), [located(doubt, path) for doubt in doubts]


def _as_csv(rows: Iterable[Iterable[object]], path: str, most_bytes: int) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL)
    for row in rows:
        writer.writerow("" if cell is None else " ".join(str(cell).split()) for cell in row)
        if text.tell() > most_bytes:
            raise Error(f"this sheet holds more than {most_bytes >> 20} MiB, which is the limit", path)
    return text.getvalue()
