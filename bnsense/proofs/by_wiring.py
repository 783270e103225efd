"""What the wiring alone says about two runs that read the same: on which nodes they must agree, and when.

That also gives a first design for the goals that let the network forget its start: measure a node of every
cycle.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Mapping

from bnsense.logic.solvers.bitsets import Nodes
from bnsense.logic.solvers.budget import Budget
from bnsense.network.circuit import Circuit
from bnsense.network.feedback_vertex_set import feedback_vertex_set

# Each try walks the whole network. The first number of steps takes about a second, and the second is taken
# even when time is up.
_PRUNING_STEPS, _STEPS_IN_NO_TIME = 500_000, 10_000


def copied(circuit: Circuit, node: int) -> int | None:
    """Return the node that this one copies or negates, if its rule does no more than that."""
    arguments = circuit.rules[node][1]
    if len(arguments) == 1 and arguments[0] < circuit.size:
        return arguments[0]
    return None


def lags_of(circuit: Circuit, measured: Iterable[int]) -> dict[int, int]:
    """For each node whose value travels along copies to a measured node, the steps that this takes."""
    lags = dict.fromkeys(measured, 0)
    queue = list(lags)
    for node in queue:
        source = copied(circuit, node)
        if source is not None and source not in lags:
            lags[source] = lags[node] + 1
            queue.append(source)
    return lags


def settling_time(
    circuit: Circuit, measured: Iterable[int], targets: Collection[int] | None = None
) -> int | None:
    """Return a horizon for the goal `current` if every cycle passes a node with a lag, and else None.

    A node agrees one step after all its regulators do. Once the whole state is known at one step,
    it is known from then on. For targets, the cycles behind measured nodes do not count. Linear in the size
    of the wiring.
    """
    measured = list(measured)
    if targets and (since := agreeing_since(circuit, measured)).keys() >= set(targets):
        return max(since[target] for target in targets)
    for lags in (dict.fromkeys(measured, 0), lags_of(circuit, measured)):
        since = agreeing_since(circuit, lags)
        if len(since) == circuit.size:
            return max(since.values()) + max(lags.values(), default=0)
    return None


def agreeing_since(circuit: Circuit, known: Iterable[int]) -> dict[int, int]:
    """Map each node that must come to agree, if the `known` ones always do, to its first such step."""
    since = dict.fromkeys(known, 0)
    waiting = [sum(argument < circuit.size for argument in arguments) for _, arguments in circuit.rules]
    since |= {node: 1 for node in circuit.nodes if not waiting[node] and node not in since}
    queue = list(since)
    for node in queue:
        for target in circuit.regulated[node]:
            waiting[target] -= 1
            if not waiting[target] and target not in since:
                since[target] = 1 + max(since.get(argument, 0) for argument in circuit.rules[target][1])
                queue.append(target)
    return since


def feedback_design(
    circuit: Circuit, weights: Mapping[int, int], budget: Budget, window: float = math.inf
) -> Nodes:
    """Return a feedback vertex set, and more nodes wherever a value would take longer than the window."""
    measured = _pruned(circuit, feedback_vertex_set(circuit, weights), budget)
    if window == math.inf:
        return measured
    since: dict[int, int] = {}
    for node in agreeing_since(circuit, circuit.observed | measured):
        is_known = node in measured or node in circuit.observed
        delay = 0
        if not is_known:
            _, regulators = circuit.rules[node]
            delay = 1 + max((since.get(name, 0) for name in regulators), default=0)
        since[node] = 0 if delay > window else delay
    return frozenset(node for node, delay in since.items() if delay == 0 and node in weights)


def _pruned(circuit: Circuit, nodes: list[int], budget: Budget) -> frozenset[int]:
    """Drop what later choices made needless, as far as that is quick."""
    kept = set(nodes)
    dispensable = [node for node in nodes if node not in circuit.rules[node][1]]
    for tries, node in enumerate(dispensable[: _PRUNING_STEPS // circuit.size], 1):
        if tries * circuit.size > _STEPS_IN_NO_TIME and not budget.has_time():
            break
        if len(agreeing_since(circuit, circuit.observed | (kept - {node}))) == circuit.size:
            kept.remove(node)
    return frozenset(kept)
