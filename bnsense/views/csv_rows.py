"""Results for spreadsheets: CSV rows, and one summary row for each model."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from bnsense.formats.tables.sheets import distinct_titles, write_rows
from bnsense.logic.tokens import spelled
from bnsense.network.model import MAX_LEVEL
from bnsense.views.fates import in_one_cell

if TYPE_CHECKING:
    from bnsense.network.problem import Problem
    from bnsense.network.readings import Row
    from bnsense.results.check import Check
    from bnsense.results.design import Design
    from bnsense.results.fates import Fates
    from bnsense.results.profile import Profile
    from bnsense.results.tradeoff import Tradeoff

Summary = dict[str, object]


def run_csv(columns: Sequence[str], rows: Sequence[Row], *, are_cells: bool = False) -> str:
    """Write a row for each step, or for each cell. An unknown value is an empty cell."""
    cells = {level: "," if level is None else f",{level}" for level in (None, *range(MAX_LEVEL + 1))}
    title, prefix, first = ("cell", "cell", 1) if are_cells else ("t", "", 0)
    texts = ("".join([cells[value] for value in row]) for row in rows)
    lines = (f"{prefix}{number}{text}\n" for number, text in enumerate(texts, first))
    return write_rows([[title, *columns]]) + "".join(lines)


def sensor_rows(design: Design) -> Iterator[list[object]]:
    titles: list[object] = [
        "sensor",
        "expression",
        "pinned_node",
        "type",
        "predecessor",
        "coupling",
        "negated",
    ]
    yield titles if design.agreement is None else [*titles, "agreement"]
    pins = {pin.sensor: pin for pin in design.pinned}
    for sensor in design.sensors or ():
        pin = pins.get(sensor.name)
        role = [pin.node, pin.type, pin.predecessor, pin.coupling, pin.negated] if pin else [None] * 5
        agreement = [design.agreement[sensor.name]] if design.agreement else []
        yield [sensor.name, sensor.expression, *role, *agreement]


def fate_rows(problem: Problem, result: Fates) -> Iterator[list[object]]:
    """Yield the titles, and a row for each fate.

    Conditions are joined by `&` and `|`. A list of inputs that is not complete ends in `| …`.
    """
    has_inputs, has_readings = bool(problem.model.inputs), bool(problem.sensors) or problem.is_design
    names = problem.question.asked or problem.model.nodes
    yield distinct_titles(["name", *names, *["inputs"] * has_inputs, *["readings"] * has_readings])
    for fate in result.fates:
        inputs = in_one_cell(fate.inputs)
        inputs = f"{inputs} | …" if inputs and not fate.inputs_complete else inputs
        readings = in_one_cell(fate.readings)
        yield [fate.name, *fate.values.values(), *[inputs] * has_inputs, *[readings] * has_readings]


def point_rows(tradeoff: Tradeoff) -> Iterator[list[object]]:
    yield ["steps", "cost", "sensors", "optimal", "lower_bound"]
    for point in tradeoff.points():
        names = point["sensors"] and " ".join(map(spelled, point["sensors"]))
        yield [point["steps"], point["cost"], names or None, point["optimal"], point["lower_bound"]]


def design_summary(problem: Problem, design: Design) -> Summary:
    if design.sensors is None:
        status = "impossible" if design.witness else "unknown"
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


def profile_summary(problem: Problem, profile: Profile) -> Summary:
    return {
        "nodes": len(problem.model.nodes),
        "inputs": len(problem.model.inputs),
        "edges": profile.edges,
        "max_in_degree": max(profile.in_degrees),
    }


def check_summary(problem: Problem, check: Check) -> Summary:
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
