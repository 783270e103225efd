"""The cheapest sensors and stimulus together, by counterexample-guided refinement.

One solver proposes a plan, and a second seeks a blind pair under it. The first then learns that pair's
starts, under all inputs at once. So its cheapest proposal is a lower bound, and optimal if no pair is found.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence

from bnsense.goals.goal import Goal
from bnsense.proofs.blind_pair import BlindPair, Form
from bnsense.proofs.pair_finder import PairFinder, unrolled_form
from bnsense.search.stimuli.proposer import Plan, Proposer
from bnsense.solvers import Nodes
from bnsense.solvers.core_guided import Wishes


class Refinement:
    """The state of one search, within the goal's step limit. `costs` has the nodes that may be measured."""

    def __init__(self, goal: Goal, costs: Mapping[int, int]) -> None:
        self._goal, self._costs, self._steps = goal, costs, int(goal.window)
        priced = [node for node, cost in costs.items() if cost]
        free = frozenset(costs).difference(priced)
        self._proposer = proposer = Proposer(
            goal.circuit, goal.wanted, self._steps, priced, free, goal.budget
        )
        wishes, last = {-proposer.sensors[node]: costs[node] for node in priced}, proposer.horizons[-1]
        self._wishes = Wishes(proposer.formula, [last], wishes, shrinks_cores=False)
        self._wishes_if_constant = Wishes(
            proposer.formula, [last, proposer.constant], wishes, shrinks_cores=False
        )
        self._refuters: dict[int, _Refuter] = {}
        self.latest: Plan | None = None
        """The last plan that was proposed, which may well be a good one."""
        self.on_progress: Callable[[], None] = lambda: None

    @property
    def lower_bound(self) -> int:
        return self._wishes.lost

    def cheapest(self, below: float = math.inf, *, constant: bool = False) -> Plan | None:
        """Return the cheapest valid plan, of all or of the constant ones, if it costs less than this."""
        wishes = self._wishes_if_constant if constant else self._wishes
        return wishes.best(lambda assumptions: self._valid(self._steps, assumptions), below)

    def within(self, horizon: int, *, constant: bool = False) -> Plan | None:
        """Return any valid plan that ends at this step, and costs no more than the lower bound."""
        return self._valid(horizon, [*self._wishes.bound(), *[self._proposer.constant] * constant])

    def is_valid(self, plan: Plan) -> bool:
        return self._refuter(plan).blind_pair(plan) is None

    def _valid(self, horizon: int, assumptions: Sequence[int]) -> Plan | None:
        while plan := self._proposer.propose(horizon, assumptions):
            self.latest, refuter = plan, self._refuter(plan)
            self.on_progress()
            if (blind := refuter.blind_pair(plan)) is None:
                break
            # With no sensor to evade, a pair that differs widely rules out more stimuli than a small one.
            self._proposer.learn(refuter.shrunk(blind) if plan.measured else blind)
        return plan

    def _refuter(self, plan: Plan) -> _Refuter:
        if plan.horizon not in self._refuters:
            with self._goal.budget.unmetered():
                self._refuters[plan.horizon] = _Refuter(self._goal, plan.horizon, frozenset(self._costs))
        return self._refuters[plan.horizon]


class _Refuter:
    """Finds the blind pairs of any plan with one horizon."""

    def __init__(self, goal: Goal, horizon: int, candidates: Nodes) -> None:
        circuit, form = goal.circuit, Form("late", horizon + 1)
        self._circuit, self._candidates = circuit, set(circuit.whole(candidates))
        pair = unrolled_form(circuit, dict.fromkeys(circuit.observed, 0), goal.wanted, goal.budget, form)
        self._inputs = [[pair.first(name, step) for name in circuit.inputs] for step in range(form.steps)]
        self._finder = PairFinder(pair, form)

    def blind_pair(self, plan: Plan) -> BlindPair | None:
        self._finder.assumed = [
            literal if value else -literal
            for literals, values in zip(self._inputs, plan.inputs)
            for literal, value in zip(literals, values)
        ]
        return self._finder.any_pair(set(self._circuit.whole(plan.measured)))

    def shrunk(self, blind: BlindPair) -> BlindPair:
        """Return a pair that differs on fewer candidates, under the inputs of the last plan."""
        return self._finder.shrunk(blind, self._candidates)
