"""A pinned node's structure matrices in words, for the terminal and the report alike."""

from __future__ import annotations

from collections.abc import Iterator

from bnsense.pinning.matrices import MAX_SHOWN_NAMES
from bnsense.results.design import Matrices, Pin


def pin_equation(pin: Pin) -> str:
    result = f"!{pin.predecessor}" if pin.negated else pin.predecessor
    equation = f"g = {result}" if pin.coupling == "replace" else f"g {pin.coupling} f = {result}"
    return f"{pin.node} ({pin.type}): {equation}, where g is the sensor {pin.sensor}"


def matrix_rows(matrices: Matrices) -> Iterator[tuple[str, list[str]]]:
    """Yield the start of each matrix, and the rest in parts that commas join."""
    for symbol, columns, names in (
        ("L_f", matrices.f, matrices.f_names),
        ("L_g", matrices.g, matrices.g_names),
        ("M", matrices.coupling, ("g", "f")),
    ):
        if columns is None:
            why = f"is too wide to show: {len(names)} names, and the limit is {MAX_SHOWN_NAMES}"
            yield f"{symbol} ", [why]
        else:
            over = f"  over {', '.join(names)}" if names else ""
            yield f"{symbol} = δ2[", [*map(str, columns[:-1]), f"{columns[-1]}]{over}"]
