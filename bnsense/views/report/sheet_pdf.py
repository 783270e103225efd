"""The lab's sheet as a PDF of one page. Its text reaches Typst as data, and never as markup."""

from __future__ import annotations

import json
from importlib.resources import files
from typing import Any

from bnsense.errors import safe
from bnsense.network.fates import Setting
from bnsense.version import __version__
from bnsense.views.fate_words import ANY
from bnsense.views.key_table import KeySection, KeyTable, conditions_of
from bnsense.views.picture.painting import typeset
from bnsense.views.report.fitting import has_flat_titles
from bnsense.views.report.sheet import Definitions, Item, Markers, Paragraph, Sheet


def sheet_pdf(sheet: Sheet) -> bytes:
    """Typeset the sheet."""
    parts = [
        {"heading": part.heading, "items": [_as_data(item, sheet.size) for item in part.items]}
        for part in sheet.parts
    ]
    data = sheet._asdict() | {"parts": parts, "footer": f"Made by bnsense {__version__}."}
    document = files("bnsense.views").joinpath("templates", "sheet.typ").read_bytes()
    return typeset(document, {"sheet": json.dumps(_printable(data))}, "pdf", other_format="HTML")


def _as_data(item: Item, size: float) -> dict[str, Any]:
    if isinstance(item, Paragraph):
        return {"kind": "paragraph", **item._asdict()}
    if isinstance(item, Markers):
        return {"kind": "markers", "labels": [label for _, label in item.labels], "role": item.role}
    if isinstance(item, Definitions):
        return {"kind": "definitions", "pairs": item.pairs}
    columns = [{"title": each.title, "is_input": each.is_input} for each in item.columns]
    return {
        "kind": "key",
        "noun": item.noun.capitalize(),
        "columns": columns if item.is_grid else [{"title": "If", "is_input": True}],
        "is_grid": item.is_grid,
        "is_flat": not item.is_grid or has_flat_titles(item, size),
        "has_rows": item.has_rows,
        "has_conditions": item.has_conditions,
        "sections": [_section_as_data(section, item) for section in item.sections],
    }


def _section_as_data(section: KeySection, table: KeyTable) -> dict[str, Any]:
    def cells(readings: Setting) -> list[str]:
        if table.is_grid:
            return [str(readings.get(column.name, ANY)) for column in table.columns]
        return [table.in_words(readings)]

    blocks = [
        {"conditions": conditions_of(block), "rows": [(cells(row), meaning) for row, meaning in block.rows]}
        for block in section.blocks
    ]
    return {"heading": section.heading, "sentence": section.sentence, "blocks": blocks}


def _printable(data: Any) -> Any:
    if isinstance(data, str):
        return safe(data)
    if isinstance(data, dict):
        return {key: _printable(value) for key, value in data.items()}
    return list(map(_printable, data)) if isinstance(data, list | tuple) else data
