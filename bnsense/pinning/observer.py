"""The paper's observer (Theorem 2): decode the initial state along the paths, without a solver."""

from __future__ import annotations

from bnsense.network.circuit import Circuit
from bnsense.network.readings import Readings
from bnsense.pinning.register import horizon_of, shift_register


def decoded_run(circuit: Circuit, readings: Readings) -> list[tuple[int, ...]] | None:
    """Return the one run that explains every reading, in time linear in the readings.

    Returns None if the sensors form no shift register, if a value that it needs is missing, or if the
    decoded run contradicts a reading. The general estimator then takes over.
    """
    network = circuit.network
    register = shift_register(network)
    if register is None:
        return None
    horizon = horizon_of(register)
    needed = readings.values[: horizon + 1]
    if len(needed) <= horizon or any(None in row for row in (*needed, *readings.inputs)):
        return None
    # Bit t of each integer is the value at step t, so that one shift moves a whole history.
    columns = (int("".join(map(str, reversed(column))), 2) for column in zip(*needed))
    sensed: dict[str | None, int] = {
        None: 0,
        **dict(zip((output.name for output in network.outputs), columns)),
    }
    history: dict[str | None, int] = {None: 0}
    for node, link in register.items():
        history[node] = (history[link.successor] >> 1) ^ sensed[link.sensor] ^ -link.negated

    run = []
    start = [history[node] & 1 for node in network.nodes]
    inputs = [[value or 0 for value in row] for row in readings.inputs]
    for (state, expected), read in zip(circuit.run(start, inputs), readings.values):
        if expected != read and any(value not in (None, bit) for value, bit in zip(read, expected)):
            return None
        run.append(tuple(state))
    return run
