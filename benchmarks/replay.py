"""A second look at a lower bound: its blind pairs must replay by plain simulation of the rules as read."""

from __future__ import annotations

from bnsense.network.circuit import Circuit
from bnsense.network.question import Question
from bnsense.pairs.blind_pair import BlindPair, bits


def replays(blind: BlindPair, circuit: Circuit, question: Question) -> bool:
    """Say whether the runs differ on no more than the nodes claimed, and end as their kind says."""

    # Bit 0 of each value is the first run, and bit 1 the second.
    start = state = [first | second << 1 for first, second in zip(*blind.starts(circuit))]
    seen: set[int] = set()
    for on in blind.inputs:
        seen.update(node for node, both in enumerate(state) if both in (1, 2))
        value = dict(zip(circuit.names, state + [3 * bit for bit in bits(on, circuit.inputs)])).__getitem__
        last, state = (
            state,
            [rule.shape.evaluate(map(value, rule.names), 3) for rule in circuit.model.rules.values()],
        )
    if not blind.flipped or not seen <= blind.differing:
        return False
    if blind.kind == "merge":
        return set(state) <= {0, 3}
    if blind.kind == "loop":
        return state in (start, [(0, 2, 1, 3)[both] for both in start])
    is_apart = question.goal == "initial" or not set(last) <= {0, 3}
    return is_apart and len(blind.inputs) - 1 == question.max_steps
