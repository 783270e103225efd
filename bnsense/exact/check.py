"""Check a network's own sensors, and answer in its own names."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from bnsense.exact.blind import Blind
from bnsense.exact.decide import Proof, decide, proof_by_wiring, proof_within, tightened
from bnsense.logic.budget import Budget, OutOfTimeError
from bnsense.network.circuit import Circuit
from bnsense.network.network import Network
from bnsense.network.verdict import Check, Violations
from bnsense.pinning.properties import violations
from bnsense.pinning.register import horizon_of, shift_register

_WORK_FOR_LEAST = 500_000
_NODES_FOR_LEAST = 20_000


def check_structurally(network: Network) -> Check:
    """Say "observable" or "unknown", in linear time."""
    unknown = Check(network, network._question.goal, "structural", "unknown")
    proof = _proof_by_register(network) or proof_by_wiring(Circuit(network), network._question, ())
    if proof is None:
        return replace(unknown, violations=violations(network))
    least = proof.horizon == 0
    return replace(unknown, verdict="observable", horizon=proof.horizon, least=least, violations=Violations())


def check_exactly(network: Network, budget: Budget) -> Check:
    unknown = Check(network, network._question.goal, "exact", "unknown")
    answer: Proof | Blind | None = _proof_by_register(network)
    circuit = None
    if answer is None:
        circuit = Circuit(network)
        try:
            answer = decide(circuit, network._question, (), budget)
        except OutOfTimeError:
            return replace(unknown, stopped=budget.stopped)
        if isinstance(answer, Blind):
            return replace(unknown, verdict="unobservable", witness=answer.witness(circuit))
    assert isinstance(answer, Proof)
    if answer.at_least < answer.horizon and len(network.nodes) <= _NODES_FOR_LEAST:
        with suppress(OutOfTimeError), budget.at_most(_WORK_FOR_LEAST):
            answer = tightened(circuit or Circuit(network), unknown.goal, (), answer, budget)
    least = answer.at_least == answer.horizon
    return replace(unknown, verdict="observable", horizon=answer.horizon, least=least, stopped=budget.stopped)


def _proof_by_register(network: Network) -> Proof | None:
    """What determines the initial state also determines the current one, and tells fixed points apart."""
    register = shift_register(network)
    return proof_within(network._question, None if register is None else horizon_of(register))
