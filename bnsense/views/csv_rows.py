"""Answers as rows for a spreadsheet, and the one row with which a batch sums up each model."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from bnsense.errors import Error, safe
from bnsense.formats.tables.sheets import distinct_titles, write_rows, written_cells
from bnsense.logic.tokens import spelled
from bnsense.network.classified import (
    WITH_A_FATE,
    Findings,
    Response,
    is_estimate,
    responses_of,
    treatments_in,
)
from bnsense.network.fates import Fates
from bnsense.network.measurements import Row
from bnsense.network.model import MAX_LEVEL
from bnsense.network.problem import Problem
from bnsense.network.results import Check, Design, ModelInfo, Reconstruction, Simulation, Tradeoff
from bnsense.views.fate_words import in_one_cell
from bnsense.views.treatment_words import outcomes_in_words
from bnsense.views.variant_words import is_new

Summary = dict[str, object]
# A million rows are written piece by piece, so that their text is never in memory at once.
_ROWS_AT_ONCE = 20_000
_WORDS = {"status": 10, "verdict": 12}


def run_csv(
    columns: Sequence[str], rows: Sequence[Row], *, are_cells: bool = False, names: Sequence[str] = ()
) -> str:
    """Write a row for each step, or for each cell. An unknown value is an empty cell.

    Beside levels, the rows may hold these `names` of variants and conditions.
    """
    cells: dict[object, str] = {None: ",", **{level: f",{level}" for level in range(MAX_LEVEL + 1)}}
    cells |= {name: f",{text}" for name, text in zip(names, written_cells(names))}
    title, prefix, first = ("cell", "cell", 1) if are_cells else ("t", "", 0)
    texts = ("".join([cells[value] for value in row]) for row in rows)
    lines = (f"{prefix}{number}{text}\n" for number, text in enumerate(texts, first))
    return write_rows([[title, *columns]]) + "".join(lines)


def rows_of_result(problem: Problem, result: object) -> Iterator[Sequence[object]]:
    """Yield the titles of a result's table, and then its rows."""
    if isinstance(result, Design):
        yield from _sensor_rows(problem, result)
    elif isinstance(result, Tradeoff):
        yield from _point_rows(result)
    elif isinstance(result, Fates):
        yield from _fate_rows(problem, result)
    elif isinstance(result, Simulation):
        yield from _step_rows(result.columns, result.rows)
    elif isinstance(result, Reconstruction):
        yield from _step_rows(problem.model.nodes, result.run)
    else:
        summary = {
            title: value for title, value in summary_of(problem, result).items() if title != "strongest"
        }
        yield ["model", *summary, "error"]
        yield [safe(problem.model.path), *summary.values(), None]


def summary_of(problem: Problem, result: object) -> Summary:
    """Return the row that stands for a result in a batch. Only some commands run in batches."""
    if isinstance(result, Design):
        return _design_summary(problem, result)
    if isinstance(result, Check):
        return _check_summary(problem, result)
    return _info_summary(problem, result) if isinstance(result, ModelInfo) else {}


def _step_rows(columns: Sequence[str], rows: Iterable[Row]) -> Iterator[Sequence[object]]:
    yield ["t", *columns]
    yield from ([step, *row] for step, row in enumerate(rows))


def _sensor_rows(problem: Problem, design: Design) -> Iterator[list[object]]:
    titles: list[object] = [
        "sensor",
        "expression",
        "pinned_node",
        "type",
        "predecessor",
        "coupling",
        "negated",
    ]
    if design.agreement is not None:
        titles.append("agreement")
    yield [*titles, "gene"] if problem.genes else titles
    pins = {pin.sensor: pin for pin in design.pinned}
    for sensor in design.sensors or ():
        pin = pins.get(sensor.name)
        if pin:
            role = [pin.node, pin.type, pin.predecessor, pin.coupling, pin.negated]
        else:
            role = [None] * 5
        agreement = [design.agreement[sensor.name]] if design.agreement else []
        genes = [" | ".join(problem.genes.get(sensor.name, ())) or None] if problem.genes else []
        yield [sensor.name, sensor.expression, *role, *agreement, *genes]


def _fate_rows(problem: Problem, result: Fates) -> Iterator[list[object]]:
    """Yield the titles, and a row for each fate.

    Settings are joined by `&` and `|`. A list of inputs that is not complete ends in `| …`.
    """
    has_inputs = bool(problem.model.inputs)
    has_readings = bool(problem.sensors or problem.is_design) and not problem.question.treatments
    names = problem.question.asked or problem.model.nodes
    titles = ["name", *names]
    if has_inputs:
        titles.append("inputs")
    if has_readings:
        titles.append("readings")
    if variants := problem.question.variants:
        titles += ["variants", "is_new"]
    if problem.question.conditions:
        titles.append("conditions")
    if problem.question.conditions and variants:
        titles.append("conditions_by_variant")
    treatments = [each.name for each in problem.question.treatments]
    if treatments:
        titles += ["changed_by", *treatments]
    yield distinct_titles(titles)
    for fate in result.fates:
        row: list[object] = [fate.name, *fate.values.values()]
        if has_inputs:
            inputs = in_one_cell(fate.inputs)
            row.append(f"{inputs} | …" if inputs and not fate.inputs_complete else inputs)
        if has_readings:
            row.append(in_one_cell(fate.readings))
        if variants:
            row += [" | ".join(fate.variants), is_new(fate, variants.names)] if fate.variants else [None] * 2
        if problem.question.conditions:
            row.append(" | ".join(fate.conditions or ()) or None)
        if problem.question.conditions and variants:
            by_variant = (fate.conditions_by_variant or {}).items()
            row.append("; ".join(f"{name}: {' | '.join(each)}" for name, each in by_variant) or None)
        if treatments:
            row.append(" | ".join(fate.changed_by) or None)
            row += [" | ".join(outcomes_in_words(fate, name)) or None for name in treatments]
        yield row


def _point_rows(tradeoff: Tradeoff) -> Iterator[list[object]]:
    yield ["steps", "cost", "sensors", "optimal", "lower_bound"]
    for point in tradeoff.points():
        names = point["sensors"] and " ".join(map(spelled, point["sensors"]))
        yield [point["steps"], point["cost"], names or None, point["optimal"], point["lower_bound"]]


def _design_summary(problem: Problem, design: Design) -> Summary:
    if design.sensors is None:
        status = "impossible" if design.witness else "unknown"
    elif not design.complete:
        status = "incomplete"
    else:
        status = "optimal" if design.optimal else design.stopped or "valid"
    return {
        "goal": design.goal,
        "method": design.method,
        "nodes": len(problem.model.nodes),
        "sensors": None if design.sensors is None else len(design.sensors),
        "horizon": design.horizon,
        "cost": design.cost,
        "lower_bound": design.lower_bound,
        "optimal": design.optimal,
        "status": status,
    }


def _info_summary(problem: Problem, info: ModelInfo) -> Summary:
    return {
        "nodes": len(problem.model.nodes),
        "inputs": len(problem.model.inputs),
        "edges": info.edges,
        "max_in_degree": max(info.in_degrees),
    }


def _check_summary(problem: Problem, check: Check) -> Summary:
    return {
        "goal": check.goal,
        "method": check.method,
        "nodes": len(problem.model.nodes),
        "sensors": len(problem.sensors),
        "horizon": check.horizon,
        "least": check.least,
        "verdict": check.verdict,
        **(check.notions or {}),
        "strongest": next((notion for notion, holds in (check.notions or {}).items() if holds), None),
    }


def needs_names(findings: Findings) -> bool:
    """Say whether the rows have a column `fate_name`, for which the findings need their tallies."""
    if treatments_in(findings.result):
        return False
    return is_estimate(findings.result) or findings.has_named_fates


def names_by_identity(findings: Findings) -> dict[int, str | None]:
    """Map the identity of each mapping of values to the name of its fate, if it is one."""
    if treatments := treatments_in(findings.result):
        responses = {id(cell.values): responses_of(cell)[treatments[0]] for cell in findings.result.rows}
        return {key: each.name if each.fates else None for key, each in responses.items()}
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
    fates: dict[int, list[object]] = {key: list(values.values()) for key, values in mappings.items()}
    numbers: list[Sequence[float | None]] = []
    treatments = treatments_in(findings.result)
    if len(treatments) > 1:
        responses = {id(cell.values): cell.responses for cell in rows}
        fates = {key: list(map(_in_one_cell, each.values())) for key, each in responses.items()}
    elif treatments or needs_names(findings):
        titles.append("outcome" if treatments else "fate_name")
        for key, name in names_by_identity(findings).items():
            fates[key].append(name)
    if is_estimate(findings.result):
        titles.append("margin")
        numbers.append([cell.margin for cell in rows])
    if findings.table.groups:
        titles.append("n_cells")
        numbers.append(findings.table.groups.sizes)
    return titles, fates, numbers


def _in_one_cell(response: Response) -> str | None:
    """Name the outcome. If the readings leave that open, say so, with what they do settle."""
    if response.status == "ambiguous":
        return f"ambiguous ({response.name})"
    return response.name or None


def _written(texts: Sequence[str]) -> Sequence[str]:
    return written_cells(texts if "".join(texts).isprintable() else list(map(safe, texts)))


def summary_head(form: str, columns: Sequence[str]) -> str:
    """Return the header of a batch's summary, as CSV or as a table."""
    if form == "csv":
        return write_rows([["model", *columns, "error"]])
    titles = [column.replace("_", " ").capitalize() for column in columns]
    head = _aligned(columns, titles, "Model")
    return f"{head}{'─' * (len(head) + 24)}\n"


def summary_line(form: str, columns: Sequence[str], model: str, summary: Summary, error: Error | None) -> str:
    """Return one model's row of a batch's summary. A model without a summary failed or was skipped."""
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
