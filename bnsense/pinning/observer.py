"""The paper's observer (Theorem 2): decode the initial state along the paths, without a solver."""

from __future__ import annotations

from bnsense.network.circuit import Circuit
from bnsense.network.measurements import Readings
from bnsense.pinning.register import Register, horizon_of


def decoded_run(circuit: Circuit, register: Register, readings: Readings) -> list[tuple[int, ...]] | None:
    """Return the one run that explains every reading, in time linear in the readings.

    Returns None if a value that it needs is missing, or if the decoded run contradicts a reading.
    The general estimator then takes over.
    """
    horizon = horizon_of(register)
    needed = readings.values[: horizon + 1]
    if len(needed) <= horizon or any(None in row for row in (*needed, *readings.inputs)):
        return None
    # Bit t of each integer is the value at step t, so that one shift moves a whole history.
    columns = (int("".join(map(str, reversed(column))), 2) for column in zip(*needed))
    sensed: dict[str | None, int] = {None: 0, **dict(zip(circuit.sensor_names, columns))}
    history: dict[str | None, int] = {None: 0}
    for node, link in register.items():
        history[node] = (history[link.successor] >> 1) ^ sensed[link.sensor] ^ -link.negated

    run = []
    start = [history[node] & 1 for node in circuit.model.nodes]
    inputs = [[value or 0 for value in row] for row in readings.inputs]
    for (state, expected), read in zip(circuit.run(start, inputs), readings.values):
        if expected != read and any(value not in (None, bit) for value, bit in zip(read, expected)):
            return None
        run.append(tuple(state))
    return run
