"""Zip archives that hold a table: Excel's workbooks."""

from __future__ import annotations

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable

from bnsense.errors import Error, located

_FORMULA_WITHOUT_VALUE = re.compile(rb"</f>(?!<v>[^<])")


def opened(data: bytes, path: str, most_bytes: int) -> zipfile.ZipFile:
    """zipfile never unpacks more than a member declares, so the declared sizes hold it within the limit."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        raise Error("this zip archive is damaged or cut short", path) from None
    if sum(member.file_size for member in archive.infolist()) > most_bytes:
        raise Error(f"this archive unpacks to more than {most_bytes >> 20} MiB, which is the limit", path)
    return archive


def text_in_archive(data: bytes, path: str, most_bytes: int) -> tuple[bytes, list[str]]:
    """Return the text that an archive stands for, and any warnings."""
    archive = opened(data, path, most_bytes)
    if "xl/workbook.xml" not in archive.namelist():
        raise Error(
            "this zip archive is no .xlsx workbook", path, hint="unpack it, or export text, CSV or SBML-qual"
        )
    try:
        return _workbook_as_csv(archive, data, path, most_bytes)
    except Error:
        raise
    except Exception as fault:
        # openpyxl lets through whatever its XML and zip readers raise.
        raise Error(f"this workbook is damaged: {fault}", path, hint="save it again, or as CSV") from None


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
    if any(_FORMULA_WITHOUT_VALUE.search(archive.read(name)) for name in members):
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
