"""The first design for `current`, which meets every cycle."""

import pytest

from bnsense.logic.solvers.budget import Budget
from bnsense.proofs import by_wiring
from support import circuit_of, from_text


@pytest.mark.parametrize(("seconds", "size"), [(1, 1), (0, 3)])
def test_needless_nodes_are_dropped_as_long_as_there_is_time(seconds, size, monkeypatch):
    monkeypatch.setattr(by_wiring, "feedback_vertex_set", lambda circuit, weights: list(weights))
    monkeypatch.setattr(by_wiring, "_STEPS_IN_NO_TIME", 0)
    circuit = circuit_of(from_text("A, C\nB, A\nC, B\n"))
    design = by_wiring.feedback_design(circuit, dict.fromkeys(circuit.nodes, 1), Budget(seconds))
    assert len(design) == size and by_wiring.settling_time(circuit, design) is not None
