"""One row for each model of a batch. Widths are fixed, so a row is printed as soon as it is known."""

from __future__ import annotations

from collections.abc import Sequence

from bnsense.errors import Error
from bnsense.formats.tables.sheets import write_rows
from bnsense.views.csv_rows import Summary
from bnsense.views.words import safe

_WORDS = {"status": 10, "verdict": 12}


def summary_head(form: str, columns: Sequence[str]) -> str:
    if form == "csv":
        return write_rows([["model", *columns, "error"]])
    titles = [column.replace("_", " ").capitalize() for column in columns]
    head = _aligned(columns, titles, "Model")
    return f"{head}{'─' * (len(head) + 24)}\n"


def summary_csv(columns: Sequence[str], model: str, summary: Summary) -> str:
    return summary_head("csv", columns) + summary_line("csv", columns, model, summary, None)


def summary_line(form: str, columns: Sequence[str], model: str, summary: Summary, error: Error | None) -> str:
    values = [summary.get(column) for column in columns]
    if not summary and (columns[-1] in _WORDS or form != "csv"):
        values[-1] = "error" if error else "skipped"
    if form == "csv":
        return write_rows([[safe(model), *values, error and safe(str(error))]])
    return _aligned(columns, ["" if value is None else str(value) for value in values], safe(model))


def _aligned(columns: Sequence[str], cells: Sequence[str], model: str) -> str:
    padded = [
        cell.ljust(_WORDS[column]) if column in _WORDS else cell.rjust(max(6, len(column)))
        for column, cell in zip(columns, cells)
    ]
    return "  ".join([*padded, model]) + "\n"
