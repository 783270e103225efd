"""Classified cells as the rows of a table."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from bnsense.formats.tables.sheets import distinct_titles, write_rows, written_cells
from bnsense.results.cells import WITH_A_FATE, Findings, is_estimate
from bnsense.views.words import safe

# A million rows are written piece by piece, so that their text is never in memory at once.
_ROWS_AT_ONCE = 20_000


def needs_names(findings: Findings) -> bool:
    """Say whether the rows have a column `fate_name`, for which the findings need their tallies."""
    return is_estimate(findings.result) or findings.has_named_fates


def names_by_identity(findings: Findings) -> dict[int, str | None]:
    """Map the identity of each mapping of values to the name of its fate, if it is one."""
    names = {tally.values: tally.name for tally in findings.tallies if tally.status in WITH_A_FATE}
    fates = {id(cell.values): cell.values for cell in findings.result.rows}
    return {key: names.get(tuple(values.values())) for key, values in fates.items()}


def cell_rows(findings: Findings) -> Iterator[list[object]]:
    """Yield the titles and the rows, without the text columns of the table that was given."""
    titles, fates, numbers = _parts(findings)
    yield distinct_titles(titles)
    for cell, *rest in zip(findings.result.rows, *numbers):
        yield [cell.id, cell.status, *fates[id(cell.values)], *rest]


def cells_csv(findings: Findings) -> Iterator[str]:
    """Yield the rows in pieces, with the other text columns of the table that was given."""
    rows, labels = findings.result.rows, (findings.table.groups or findings.table).rows.labels
    titles, fates, numbers = _parts(findings)
    yield write_rows([distinct_titles([*titles, *map(safe, labels)])])
    written = {key: write_rows([["", *values]])[1:-1] for key, values in fates.items()}
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        part = slice(start, start + _ROWS_AT_ONCE)
        columns = [
            _written([cell.id for cell in rows[part]]),
            [cell.status for cell in rows[part]],
            [written[id(cell.values)] for cell in rows[part]],
            *(["" if number is None else str(number) for number in column[part]] for column in numbers),
            *(_written(column[part]) for column in labels.values()),
        ]
        yield "\n".join(map(",".join, zip(*columns))) + "\n"


def _parts(findings: Findings) -> tuple[list[str], dict[int, list[object]], list[Sequence[float | None]]]:
    """Return the titles, the cells that rows of one fate share, and the columns of numbers after those."""
    rows: Sequence[Any] = findings.result.rows
    titles = ["id", "status", *rows[0].values]
    mappings = {id(cell.values): cell.values for cell in rows}
    fates = {key: list(values.values()) for key, values in mappings.items()}
    numbers: list[Sequence[float | None]] = []
    if needs_names(findings):
        titles.append("fate_name")
        for key, name in names_by_identity(findings).items():
            fates[key].append(name)
    if is_estimate(findings.result):
        titles.append("margin")
        numbers.append([cell.margin for cell in rows])
    if findings.table.groups:
        titles.append("n_cells")
        numbers.append(findings.table.groups.sizes)
    return titles, fates, numbers


def _written(texts: Sequence[str]) -> Sequence[str]:
    return written_cells(texts if "".join(texts).isprintable() else list(map(safe, texts)))
