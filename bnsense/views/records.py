"""Results for programs and spreadsheets: JSON lines, CSV rows, and one summary row for each model."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from bnsense.formats.sheets import write_rows
from bnsense.logic.tokens import spelled
from bnsense.network.design import Design
from bnsense.network.profile import Profile
from bnsense.network.readings import Row
from bnsense.network.tradeoff import Tradeoff
from bnsense.network.verdict import Check

Summary = dict[str, object]
# Valid inside JSON strings, but a terminal acts on them, or UTF-8 cannot hold them.
_UNSAFE_IN_JSON = re.compile("[\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def json_line(record: Mapping[str, Any]) -> str:
    text = json.dumps(record, ensure_ascii=False)
    if not text.isascii() or "\x7f" in text:
        text = _UNSAFE_IN_JSON.sub(lambda match: f"\\u{ord(match[0]):04x}", text)
    return text + "\n"


def run_csv(columns: Sequence[str], rows: Sequence[Row]) -> str:
    """A row for each step. An unknown value is an empty cell."""
    cell = {0: ",0", 1: ",1", None: ","}.__getitem__
    lines = (f"{step}{''.join(map(cell, row))}\n" for step, row in enumerate(rows))
    return write_rows([["t", *columns]]) + "".join(lines)


def sensor_rows(design: Design) -> Iterator[list[object]]:
    yield ["sensor", "expression", "pinned_node", "type", "predecessor", "coupling", "negated"]
    pins = {pin.sensor: pin for pin in design.pinned}
    for sensor in design.sensors or ():
        pin = pins.get(sensor.name)
        role = [pin.node, pin.type, pin.predecessor, pin.coupling, pin.negated] if pin else [None] * 5
        yield [sensor.name, sensor.expression, *role]


def point_rows(tradeoff: Tradeoff) -> Iterator[list[object]]:
    yield ["steps", "cost", "sensors", "optimal", "lower_bound"]
    for point in tradeoff.points():
        names = point["sensors"] and " ".join(map(spelled, point["sensors"]))
        yield [point["steps"], point["cost"], names or None, point["optimal"], point["lower_bound"]]


def design_summary(design: Design) -> Summary:
    if design.sensors is None:
        status = "impossible" if design.witness else "unknown"
    else:
        status = "optimal" if design.optimal else design.stopped or "valid"
    return {
        "goal": design.goal,
        "method": design.method,
        "nodes": len(design.network.nodes),
        "sensors": None if design.sensors is None else len(design.sensors),
        "horizon": design.horizon,
        "cost": design.cost,
        "lower_bound": design.lower_bound,
        "optimal": design.optimal,
        "status": status,
    }


def profile_summary(profile: Profile) -> Summary:
    return {
        "nodes": len(profile.network.nodes),
        "inputs": len(profile.network.inputs),
        "edges": profile.edges,
        "max_in_degree": max(profile.in_degrees),
    }


def check_summary(check: Check) -> Summary:
    return {
        "goal": check.goal,
        "method": check.method,
        "nodes": len(check.network.nodes),
        "sensors": len(check.network.outputs),
        "horizon": check.horizon,
        "least": check.least,
        "verdict": check.verdict,
    }
