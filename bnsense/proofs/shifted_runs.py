"""Decide the goal `current` by shifting in time what the solver learns.

If two runs differ at their last step, they have differed at every step. So the sensors suffice just if no
pair of runs can read the same and stay apart for ever. That condition is the same at every step and for
either run, so each clause that the solver learns has many copies (`logic/solvers/shifting.py`). With those,
a window of twenty steps can prove a horizon of hundreds.

While the window has a solution, it is widened. A solution in which a pair of states comes back is a blind
loop. There are finitely many pairs, so in the end there is a loop or a proof. Most loops turn up sooner, when
the clauses are wrapped round a period. A loop has no start and no end, so all that was learnt holds in it.

With targets, the runs must stay apart on the nodes upstream of those. A proof still holds then, but a loop
may never show in a target, and this method then has no answer.

>>> from bnsense.logic.parser import parse
>>> from bnsense.network.model import Model
>>> model = Model("example", {"A": parse("C"), "B": parse("A"), "C": parse("!B")})
>>> circuit = Circuit(model, (), Budget())
>>> isinstance(ShiftedRuns(circuit, [0], None, Budget()).reach(), Proof)
True
>>> ShiftedRuns(circuit, [], None, Budget()).reach().kind
'loop'
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import cache, partial
from itertools import cycle
from typing import NamedTuple

from bnsense.logic.solvers.bitsets import Nodes
from bnsense.logic.solvers.budget import Budget
from bnsense.logic.solvers.formula import Solver, signed
from bnsense.logic.solvers.shifting import FIRST_WINDOW, ShiftingSolver
from bnsense.logic.tables import covers
from bnsense.network.circuit import Circuit, Term
from bnsense.network.results import WitnessKind
from bnsense.proofs.blind_pair import BlindPair, Decision, Proof, RequiredDifference, turned_to_target
from bnsense.proofs.random_simulation import SIMULATED_STEPS, RandomSimulation
from bnsense.proofs.refutation import shrunk

_Clause = list[int]
# The check alone settles most sets in half a second.
_HEAD_START = 500_000
# After this much shifting, the search for loops gets a share of the work. A period covers its divisors.
_WORK_BEFORE_A_LOOP, _SHARE_FOR_LOOPS, _PERIODS = 400_000, 1 / 4, range(12, 42, 2)
_CONFLICTS_FOR_A_LOOP, _CONFLICTS_TO_SHRINK = 2000, 100
# A set that is being completed gets one more node as soon as runs stay blind for this long.
_WIDEST_FOR_COMPLETION = 30


class _Step(NamedTuple):
    """The nodes and the inputs that are on in the first run, and the nodes on which the second differs."""

    on: Nodes
    flipped: Nodes
    inputs: Nodes


class ShiftedRuns:
    """Two runs that read the same and stay apart. With a `limit`, a proof may need no more steps."""

    def __init__(
        self,
        circuit: Circuit,
        measured: Collection[int],
        targets: Nodes | None,
        budget: Budget,
        limit: int | None = None,
    ) -> None:
        self._circuit, self._measured, self._targets, self._budget = circuit, measured, targets, budget
        self._at_least = self._stalls = 0
        self._added = Nodes()
        self._recent_differences = Counter[int]()
        self._periods, self._credit = cycle(_PERIODS), -_WORK_BEFORE_A_LOOP * _SHARE_FOR_LOOPS
        # Only the first run is encoded. Each of its variables is followed by the second run's, unless shared.
        shared, self._mirror = {*circuit.observed, *measured, *circuit.inputs}, [0]
        self._state = [self._fresh(name in shared) for name in range(len(circuit.names))]
        self._differs = {node: self._fresh(is_shared=True) for node in circuit.nodes if node not in shared}
        self._gates: list[_Clause] = []
        within, between = list(self._within_a_step()), list(self._between_steps())
        self.solver = solver = ShiftingSolver(self._mirror, FIRST_WINDOW, budget, limit)
        for clause in (*within, *self._gates):
            solver.state(clause, (0, 0))
        for effect, *rest in between:
            one_step_later = signed(abs(effect) + solver.width, effect > 0)
            solver.state([one_step_later, *rest], (0, 1))

    def _fresh(self, is_shared: bool) -> int:
        new = len(self._mirror)
        self._mirror += [new] if is_shared else [new + 1, new]
        return new

    def _within_a_step(self) -> Iterator[_Clause]:
        circuit, state, differs = self._circuit, self._state, self._differs
        upstream = circuit.upstream(self._targets or circuit.nodes, among=differs)
        yield [differs[node] for node in sorted(upstream)]
        for node, apart in differs.items():
            one, other = state[node], state[node] + 1
            yield from ([-apart, one, other], [-apart, -one, -other], [apart, -one, other])
        yield from ([-state[bit], state[bit - 1]] for bit in circuit.upper_bits)
        for sensor in circuit.sensors:
            if not differs.keys().isdisjoint(sensor[1]):
                reading = abs(self._value(sensor))
                yield [-reading, self._mirror[reading]]

    def _between_steps(self) -> Iterator[_Clause]:
        """Yield clauses whose first literal is meant one step later than the others."""
        circuit, state, differs = self._circuit, self._state, self._differs
        for node, (shape, names) in enumerate(circuit.rules):
            if sides := covers(shape):
                opposite = [0, 0, *(sign * state[name] for name in names for sign in (-1, 1))]
                for effect, side in zip((-state[node], state[node]), sides):
                    yield from ([effect, *map(opposite.__getitem__, cube)] for cube in side)
            else:
                value = self._value((shape, names))
                yield from ([state[node], -value], [-state[node], value])
            if node in differs:  # Equal causes have equal effects.
                yield [-differs[node], *(differs[name] for name in names if name in differs)]
        for name in () if circuit.inputs_vary else circuit.inputs:
            yield from ([state[name], -state[name]], [-state[name], state[name]])

    def _value(self, term: Term) -> int:
        shape, names = term
        wires = [0, 0, *(sign * self._state[name] for name in names for sign in (1, -1))]
        for ends in shape.gates:
            left, right = (wires[end] for end in ends)
            gate = self._fresh(all(self._mirror[abs(each)] == abs(each) for each in (left, right)))
            self._gates += [-gate, left], [-gate, right], [gate, -left, -right]
            wires += gate, -gate
        return wires[shape.root]

    def reach(self) -> Proof | BlindPair | None:
        """Return a proof or a blind loop, or None if a loop turns up in which no target differs."""
        budget, blind = self._budget, None
        while blind is None or blind.kind != "loop":
            started, is_closing = budget.spent, self._credit > 0
            budget.check()
            with budget.unmetered():
                blind = self._closed_loop() if is_closing else self._shift()
            work = budget.spent - started
            if is_closing:
                self._credit -= work
            else:
                self._credit += work * _SHARE_FOR_LOOPS
            if self.solver.is_refuted:
                return Proof(self.solver.horizon, self._at_least)
        wanted = RequiredDifference(-1, self._targets)
        if self._differs_on_a_target(blind):
            return turned_to_target(blind, self._circuit, wanted)
        return None

    def _differs_on_a_target(self, blind: BlindPair) -> bool:
        return self._targets is None or not self._targets.isdisjoint(blind.differing)

    def _shift(self) -> BlindPair | None:
        """Make one attempt. If that gives a solution, widen the window, and simulate on from it."""
        if not self.solver.attempt():
            return None
        blind = self._solution(self.solver)
        if not self._targets:
            self._at_least = self.solver.last + 1
        self.solver.widen()
        if blind.kind == "loop":
            return blind
        simulation = RandomSimulation(self._circuit, self._budget, targets=self._targets)
        work = SIMULATED_STEPS * self._circuit.step_work
        return (self._budget.attempt(work, partial(simulation.after, blind, self._measured)) or [blind])[0]

    def _closed_loop(self) -> BlindPair | None:
        """Look briefly for a loop of the next period, and then for one that differs on fewer nodes."""
        solver, width = self.solver.closed(next(self._periods)), self.solver.width

        def find(measured: Collection[int], conflicts: int = _CONFLICTS_TO_SHRINK) -> BlindPair | None:
            steps = range(0, solver.variables, width)
            agreeing = [-self._differs[node] - offset for node in sorted(measured) for offset in steps]
            if not solver.solve_briefly(agreeing, conflicts):
                return None
            loop = self._solution(solver, "loop")
            return loop if self._differs_on_a_target(loop) else None

        loop = find((), _CONFLICTS_FOR_A_LOOP)
        return loop and shrunk(loop, self._differs, find, self._budget)

    def completed(self, weights: Mapping[int, int], room: float, patience: int) -> tuple[Nodes, Proof] | None:
        """Measure one more node whenever the solver stalls for `patience` attempts. What it learnt holds.

        Return the nodes that were added once there is a proof, or None once they weigh as much as the `room`.
        """
        solver = self.solver
        while (is_blind := solver.attempt()) is not False:
            if is_blind:
                blind = self._solution(solver)
                if blind.kind == "late" and solver.last < _WIDEST_FOR_COMPLETION:
                    solver.widen()
                    continue
                differing: Collection[int] = blind.differing
            else:
                self._stalls += 1
                if self._stalls < patience:
                    continue
                differing = self._differs
            suspects = (weights.keys() & differing) - self._added
            if not suspects:
                return None
            counts = {node: self._recent_differences[node] + 1 for node in sorted(suspects)}
            node = _best_to_measure(counts, self._circuit, weights)
            self._added |= {node}
            self._stalls = 0
            if sum(map(weights.__getitem__, self._added)) >= room:
                return None
            solver.state([-self._differs[node]], (0, 0))
        return self._added, Proof(solver.horizon)

    def _solution(self, solver: Solver, kind: WitnessKind = "late") -> BlindPair:
        """Return the first loop in a solver's solution, or else all of it. Count where its runs differ."""
        steps, seen = list[_Step](), dict[frozenset[Nodes], int]()
        self._recent_differences = _halved(self._recent_differences)
        for offset in range(0, solver.variables, self.solver.width):
            on, flipped = (
                frozenset(solver.those_that_hold({name: variable + offset for name, variable in variables}))
                for variables in (enumerate(self._state), self._differs.items())
            )
            nodes = on.intersection(self._circuit.nodes)
            if (start := seen.setdefault(frozenset([nodes, nodes ^ flipped]), len(steps))) < len(steps):
                return _pair_of("loop", steps[start:])
            steps.append(_Step(nodes, flipped, on - nodes))
            self._recent_differences.update(flipped)
        return _pair_of(kind, steps)


def _pair_of(kind: WitnessKind, steps: list[_Step]) -> BlindPair:
    on, flipped, _ = (tuple(sorted(bits)) for bits in steps[0])
    inputs = tuple(tuple(sorted(step.inputs)) for step in steps)
    return BlindPair(kind, on, flipped, inputs, frozenset().union(*(step.flipped for step in steps)))


class CheckThenShift(Decision):
    """Gives the two-copy check a head start, since it is quicker on easy sets and gives the least horizon.

    It also takes over again if shifting has no answer.
    """

    def __init__(self, check: Decision, runs: Callable[[], ShiftedRuns], budget: Budget) -> None:
        self._check, self._runs, self._budget = check, cache(runs), budget
        self._head_start: float = _HEAD_START

    def reach(self) -> Proof | BlindPair:
        """Go on until one of the two has an answer."""
        started, answer = self._budget.spent, None
        try:
            if self._head_start > 0:
                answer = self._budget.attempt(self._head_start, self._check.reach)
        finally:
            self._head_start -= self._budget.spent - started
        if answer := answer or self._runs().reach():
            return answer
        self._head_start = math.inf
        return self._check.reach()


def _halved(difference_counts: Counter[int]) -> Counter[int]:
    """Let the differences in earlier blind pairs count half as much."""
    return Counter({node: count // 2 for node, count in difference_counts.items()})


def _best_to_measure(
    difference_counts: Mapping[int, int], circuit: Circuit, weights: Mapping[int, int]
) -> int:
    """Return the node that, for its weight, has differed most often and passes that on to most others."""

    def merit(node: int) -> float:
        return difference_counts[node] * circuit.connections(node) / weights[node]

    return max(difference_counts, key=merit)
