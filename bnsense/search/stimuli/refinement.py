"""The cheapest sensors and stimulus together, by counterexample-guided refinement.

One solver proposes a plan, and a second seeks a blind pair under it. The first then learns that pair's
starts, under all inputs at once. So its cheapest proposal is a lower bound, and optimal if no pair is found.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from itertools import chain, repeat
from typing import NamedTuple

from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.bitsets import Nodes
from bnsense.logic.solvers.budget import Budget
from bnsense.logic.solvers.core_guided import SoftLiterals
from bnsense.logic.solvers.formula import NO, YES, signed
from bnsense.network.circuit import Circuit
from bnsense.proofs.blind_pair import BlindPair, Form, RequiredDifference
from bnsense.proofs.pair_finder import PairFinder
from bnsense.proofs.refutation import unrolled_form
from bnsense.proofs.self_composition import SelfComposition
from bnsense.search.goals.goal import Goal

Rows = tuple[tuple[int, ...], ...]
"""The bits of the known inputs at each step."""


class Refinement:
    """The state of one search, within the goal's step limit. `costs` has the nodes that may be measured."""

    def __init__(self, goal: Goal, costs: Mapping[int, int]) -> None:
        self._goal, self._costs, self._steps = goal, costs, int(goal.window)
        priced = [node for node, cost in costs.items() if cost]
        free = frozenset(costs).difference(priced)
        self._proposer = proposer = _Proposer(
            goal.circuit, goal.wanted, self._steps, priced, free, goal.budget
        )
        preferred, last = {-proposer.sensors[node]: costs[node] for node in priced}, proposer.horizons[-1]
        self._soft_literals = SoftLiterals(proposer.formula, [last], preferred, shrinks_cores=False)
        self._soft_if_constant = SoftLiterals(
            proposer.formula, [last, proposer.constant], preferred, shrinks_cores=False
        )
        self._refuters: dict[int, _Refuter] = {}
        self.latest: Plan | None = None
        """The last plan that was proposed, which may well be a good one."""
        self.on_progress: Callable[[], None] = lambda: None

    @property
    def lower_bound(self) -> int:
        """The cost of the cheapest proposal that the blind pairs so far allow."""
        return self._soft_literals.lost

    def cheapest(self, below: float = math.inf, *, constant: bool = False) -> Plan | None:
        """Return the cheapest valid plan, of all or of the constant ones, if it costs less than this."""
        preferred = self._soft_if_constant if constant else self._soft_literals
        return preferred.best(lambda assumptions: self._valid(self._steps, assumptions), below)

    def within(self, horizon: int, *, constant: bool = False) -> Plan | None:
        """Return any valid plan that ends at this step, and costs no more than the lower bound."""
        assumptions = self._soft_literals.bound()
        if constant:
            assumptions.append(self._proposer.constant)
        return self._valid(horizon, assumptions)

    def is_valid(self, plan: Plan) -> bool:
        """Say whether a plan leaves no blind pair."""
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
        steps = range(form.steps)
        self._inputs = [[pair.first(name, step) for name in circuit.known_inputs] for step in steps]
        self._finder = PairFinder(pair, form)

    def blind_pair(self, plan: Plan) -> BlindPair | None:
        self._finder.assumed = [
            signed(literal, value)
            for literals, values in zip(self._inputs, plan.inputs)
            for literal, value in zip(literals, values)
        ]
        return self._finder.any_pair(set(self._circuit.whole(plan.measured)))

    def shrunk(self, blind: BlindPair) -> BlindPair:
        """Return a pair that differs on fewer candidates, under the inputs of the last plan."""
        return self._finder.shrunk(blind, self._candidates)


class Plan(NamedTuple):
    """The nodes to measure, and the inputs to apply at each step."""

    measured: Nodes
    inputs: Rows

    @property
    def horizon(self) -> int:
        """The last step that is read."""
        return len(self.inputs) - 1

    @property
    def is_constant(self) -> bool:
        """Whether the inputs are the same at every step."""
        return len(set(self.inputs)) == 1


class _Proposer:
    """Has a variable for each sensor, and for each input at each step.

    A component is named by its first bit. The `free` ones are always measured.
    """

    def __init__(
        self,
        circuit: Circuit,
        wanted: RequiredDifference,
        steps: int,
        priced: Iterable[int],
        free: Nodes,
        budget: Budget,
    ) -> None:
        self._circuit, self._wanted = circuit, wanted
        self.formula = formula = Encoding(budget, expects_solutions=True, simplifies=False)
        self.sensors = {node: formula.fresh() for node in priced} | dict.fromkeys(free, YES)
        self._sensor_of = {
            bit: self.sensors[span.start]
            for span in circuit.node_levels.spans
            if span.start in self.sensors
            for bit in span
        }
        self._inputs = [[formula.fresh() for _ in circuit.known_inputs] for _ in range(steps + 1)]
        self.constant = formula.fresh()
        """Assumed, it says that the inputs never change."""
        for row in self._inputs:
            circuit.require_to_exist(row, formula, circuit.size)
            for first, later in zip(self._inputs[0], row):
                formula.equate(first, later, self.constant)
        self.horizons = [formula.fresh() for _ in self._inputs]
        """Assumed, each says that the goal is met at its step."""
        formula.prefer(-literal for literal in self.sensors.values() if literal != YES)

    def propose(self, horizon: int, assumptions: Sequence[int]) -> Plan | None:
        formula = self.formula
        if not formula.solve([self.horizons[horizon], *assumptions]):
            return None
        rows = tuple(tuple(int(formula.holds(bit)) for bit in row) for row in self._inputs[: horizon + 1])
        return Plan(frozenset(formula.those_that_hold(self.sensors)), rows)

    def learn(self, blind: BlindPair) -> None:
        """Require that a sensor tells the pair's two runs apart or, for the current state, that they meet."""
        formula, targets = self.formula, self._wanted.targets
        runs = _RunsFrom(blind, self._circuit, formula, self._inputs_met_by(blind))
        seen = NO
        for step, is_last in enumerate(self.horizons):
            runs.advance_to(step)
            differences = runs.differences[step]
            sightings = [
                formula.both(self._sensor_of.get(bit, NO), differs) for bit, differs in differences.items()
            ]
            seen = formula.some([seen, *sightings, *runs.differing_readings])
            if self._wanted.step == 0:
                formula.add([-is_last, seen])
                continue
            for node, difference in differences.items():
                if targets is None or node in targets:
                    formula.add([-is_last, seen, -difference])

    def _inputs_met_by(self, blind: BlindPair) -> list[list[int]]:
        """Add to the stimulus the other inputs, as the pair had them. After its end, any values will do."""
        others = self._circuit.inputs[len(self._circuit.known_inputs) :]
        rows = zip(self._inputs, chain(blind.inputs, repeat(())))
        return [[*chosen, *(YES if name in on else NO for name in others)] for chosen, on in rows]


class _RunsFrom(SelfComposition):
    """The two runs from a pair's starts, whether or not they read the same."""

    def __init__(
        self, blind: BlindPair, circuit: Circuit, formula: Encoding, inputs: Sequence[Sequence[int]]
    ) -> None:
        self._blind = blind
        self.differing_readings: list[int] = []
        super().__init__(circuit, {}, formula, inputs=inputs)

    def _start(self, apart_on: Container[int] | None) -> None:
        self._first[0] |= dict.fromkeys(self.circuit.nodes, NO) | dict.fromkeys(self._blind.on, YES)
        for node in self._blind.flipped:
            self._split(node, -self._first[0][node])

    def _compare(self, reading: int, other: int) -> None:
        self.differing_readings.append(self.formula.differ(reading, other))
