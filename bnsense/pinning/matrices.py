"""The structure matrices L_f, L_g and M of each pinned node, as the paper writes them."""

from __future__ import annotations

from dataclasses import replace

from bnsense.errors import listed, located
from bnsense.logic import tables
from bnsense.logic.function import Function
from bnsense.network.model import Model
from bnsense.network.results import Design, Matrices
from bnsense.network.sensors import Sensors

MAX_SHOWN_NAMES = 8
# The columns are (g, f) = (1, 1), (1, 0), (0, 1), (0, 0).
_COUPLING = {"or": (1, 1, 1, 2), "and": (1, 2, 2, 2), "xor": (2, 1, 1, 2), "replace": (1, 1, 2, 2)}


def explained(model: Model, outputs: Sensors, design: Design) -> Design:
    """Return the design with matrices on its pinned nodes. Names are in file order, inputs last."""
    place = {name: number for number, name in enumerate(model.nodes + model.inputs)}
    sensors = {sensor.name: sensor.function for sensor in outputs + (design.sensors or ())}
    pinned = []
    for pin in design.pinned:
        rule = model.rules[pin.node]
        if not all(name in place for name in rule.regulators()):
            pinned.append(pin)
            continue
        f_names = tuple(sorted(rule.regulators(), key=place.__getitem__))
        g_names = tuple(sorted({*f_names, pin.predecessor}, key=place.__getitem__))
        f, g = _matrix(rule, f_names), _matrix(sensors[pin.sensor], g_names)
        pinned.append(replace(pin, matrices=Matrices(f_names, f, g_names, g, _COUPLING[pin.coupling])))
    warnings = design.warnings
    if without := [pin.node for pin in pinned if not pin.matrices]:
        message = f"no matrices are shown for nodes with several rules or with a delay: {listed(without)}"
        warnings += (located(message, model.path),)
    return replace(design, pinned=tuple(pinned), warnings=warnings)


def _matrix(function: Function, names: tuple[str, ...]) -> tuple[int, ...] | None:
    if len(names) > MAX_SHOWN_NAMES:
        return None
    column = dict(zip(names, tables.columns(len(names))))
    table = function.shape.evaluate(
        [column.get(name, 0) for name in function.names], tables.all_rows(len(names))
    )
    return tables.structure_matrix(table, len(names))
