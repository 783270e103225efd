"""Run the search for fewest sensors, and answer with a design in the network's own names."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from bnsense.exact.decide import tightened
from bnsense.exact.maxsat import Nodes
from bnsense.exact.prices import Prices
from bnsense.exact.remedy import remedy
from bnsense.exact.search import Search
from bnsense.logic.budget import Budget, OutOfTimeError
from bnsense.network.circuit import Circuit
from bnsense.network.design import Design
from bnsense.network.network import Network, Question, node_sensor

Progress = Callable[[float, float], None]
"""Is told the lower bound, and the cost of the best design."""
_SHARE_FOR_A_PROOF = 0.88


class Minimum:
    def __init__(self, circuit: Circuit, question: Question, budget: Budget) -> None:
        self._circuit, self._question, self._budget = circuit, question, budget
        self._prices = Prices(circuit)
        self.search = Search(circuit, question, self._prices.weights, budget)

    def design(self, alternatives: int = 0, progress: Progress | None = None) -> Design:
        """Return the best design that the budget allows. Only a proof makes it optimal."""
        circuit, question, search, budget = self._circuit, self._question, self.search, self._budget
        nothing = Design(circuit.network, question.goal, "exact", None)
        others: list[Nodes] = []
        is_complete = False
        if progress:
            search.on_progress = lambda: progress(self._prices.cost(search.lower_bound), self._cost())
        with suppress(OutOfTimeError):
            if blind := search.start():
                way_out = remedy(circuit, question, self._prices.weights, blind, budget)
                return replace(nothing, witness=blind.witness(circuit), remedy=way_out)
            with suppress(OutOfTimeError), budget.share(_SHARE_FOR_A_PROOF):
                search.close()
            search.improve()
            assert search.best is not None
            search.proof = tightened(circuit, question.goal, search.best, search.proof, budget)
            if alternatives:
                for other in search.others(self._prices.dearer_than(search.weight(search.best))):
                    if len(others) == alternatives:
                        break
                    others.append(other)
                else:
                    is_complete = True
        if search.best is None:
            return replace(nothing, stopped=budget.stopped)
        return replace(
            nothing,
            sensors=tuple(map(node_sensor, self._names(search.best))),
            horizon=search.proof.horizon,
            cost=self._cost(),
            optimal=self._prices.dearer_than(search.lower_bound) > search.weight(search.best),
            lower_bound=self._prices.cost(search.lower_bound),
            alternatives=tuple(map(self._names, sorted(others, key=sorted))),
            essential=self._names(search.best.intersection(*others)) if is_complete else None,
            stopped=budget.stopped,
        )

    def _cost(self) -> int | float:
        return self._prices.cost(self.search.weight(self.search.best or frozenset()))

    def _names(self, nodes: Nodes) -> tuple[str, ...]:
        return tuple(self._circuit.names[node] for node in sorted(nodes))


def fewest_sensors(network: Network, alternatives: int, budget: Budget, progress: Progress | None) -> Design:
    return Minimum(Circuit(network), network._question, budget).design(alternatives, progress)
