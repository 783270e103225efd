"""The goal `current`: the readings determine the state at the last step. This is reconstructibility."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import partial

from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.bitsets import Nodes
from bnsense.logic.solvers.budget import Budget
from bnsense.logic.solvers.shifting import FIRST_WINDOW
from bnsense.network.circuit import Circuit
from bnsense.network.problem import Question
from bnsense.proofs.blind_pair import Decision, Form, Improver, PairSource, Proof
from bnsense.proofs.by_wiring import feedback_design, settling_time
from bnsense.proofs.direct_query import CheapestFirst, DirectQuery
from bnsense.proofs.model_checking import BoundedModelCheck
from bnsense.proofs.refutation import Refutation, unrolled_form
from bnsense.proofs.self_composition import SelfComposition
from bnsense.proofs.shifted_runs import CheckThenShift, ShiftedRuns
from bnsense.proofs.staged.sensor_exchange import SensorExchange
from bnsense.search.goals.goal import Goal

# Shifting and the proof node by node both unroll the whole network, for some twenty steps.
_MOST_NODES_TO_SHIFT = 5000
# The least horizon is sought alone for between these amounts of work, as long as a try would still fit after.
_LEAST_WORK_ALONE, _MOST_WORK_ALONE = 200_000, 10_000_000
# Shifting proves this horizon about as quickly as a longer one. Each further try aims at a part of the last.
_FIRST_TRY, _SHRINKING, _WORK_FOR_A_TRY = 64, 0.7, 4_000_000
# Below this many solver rounds, adding nodes to a hitting set finds nothing cheaper than dropping sensors by
# lemmas.
_FIRST_PATIENCE = 6


class Current(Goal):
    """Any two runs that read the same must agree on the targets at the last step."""

    horizons_vary = True

    def __init__(self, circuit: Circuit, question: Question, budget: Budget) -> None:
        super().__init__(circuit, question, budget)
        self.may_be_met_sooner = not self._may_shift

    def first_design(self, weights: Mapping[int, int]) -> Nodes:
        """Measure a node of every cycle, and more where the step limit needs them."""
        return feedback_design(self.circuit, weights, self.budget, self.window)

    def horizon_by_wiring(self, measured: Collection[int]) -> int | None:
        """Return the steps after which the unmeasured nodes have forgotten their start."""
        return settling_time(self.circuit, self.circuit.observed.union(measured), self.targets)

    def decision(self, measured: Collection[int]) -> Decision:
        """Unroll two copies until they cannot be apart, or until they loop. Where that is hard, shift too."""
        lags = self.agreeing_throughout(measured)
        check = BoundedModelCheck(self.circuit, measured, lags, self.wanted, self.window, self.budget)
        if not self._may_shift:
            return check
        shifted = partial(ShiftedRuns, self.circuit, measured, self.targets, self.budget)
        return CheckThenShift(check, shifted, self.budget)

    def pair_source(self, forced: Collection[int], candidates: Collection[int]) -> PairSource:
        """Find blind loops and, under a step limit, pairs that are still apart at its end."""
        circuit, budget = self.circuit, self.budget
        unrolled = self._unrolled(forced)
        loops = Refutation(circuit, unrolled, Form("loop", 1), forced, candidates, budget, self.targets, True)
        if self.window == math.inf:
            return loops
        return CheapestFirst(loops, self.direct_query(int(self.window), forced, candidates), budget)

    def direct_query(self, last: int, forced: Collection[int], candidates: Collection[int]) -> DirectQuery:
        """Find pairs that read the same up to this step, and are still apart there."""
        return DirectQuery(self._unrolled(forced), last, candidates, self.budget)

    def _unrolled(self, forced: Collection[int]) -> Callable[[Form], SelfComposition]:
        return partial(
            unrolled_form, self.circuit, self.agreeing_throughout(forced), self.wanted, self.budget
        )

    def tightened(self, measured: Collection[int], proof: Proof) -> Iterator[Proof]:
        """Seek ever longer blind runs. Where that is hard, try in between to prove ever shorter horizons.

        Only the order of that work depends on the time that is left. If it comes to an end, the horizon is
        the least one either way.
        """
        budget, horizon = self.budget, proof.horizon
        pair = SelfComposition(self.circuit, self.agreeing_throughout(measured), Encoding(budget))
        pair.advance_to(proof.at_least)
        work_alone = min(budget.work_left() - _WORK_FOR_A_TRY, _MOST_WORK_ALONE)
        next_pause = budget.spent + max(work_alone, _LEAST_WORK_ALONE)
        too_few = 0
        while pair.last < horizon:
            steps_to_try, work = 0, math.inf
            if self._may_shift:
                steps_to_try = _next_try(max(pair.last, too_few), horizon)
            if steps_to_try:
                work = next_pause - budget.spent
            is_blind = budget.attempt(work, lambda: pair.formula.solve(pair.apart(self.targets)))
            if is_blind:
                pair.advance()
            elif is_blind is False:
                horizon = pair.last
            else:
                started = budget.spent
                runs = ShiftedRuns(self.circuit, measured, self.targets, budget, steps_to_try)
                proven = budget.attempt(2 * _WORK_FOR_A_TRY, runs.solver.refute)
                if proven is None:
                    too_few = steps_to_try
                else:
                    horizon = proven
                next_pause = budget.spent + (budget.spent - started) // 4
            yield Proof(horizon, pair.last)

    def improver(self, weights: Mapping[int, int]) -> Improver:
        """Exchange sensors by proofs node by node, and complete sets by shifting, where those apply."""
        if self._may_shift:
            return _ShiftingImprover(self.circuit, self.targets, weights, self.budget)
        return Improver()

    @property
    def _may_shift(self) -> bool:
        """Shifting and stages show that nodes come to agree at some time. Unknown inputs never do."""
        return (
            self.window == math.inf
            and self.circuit.size <= _MOST_NODES_TO_SHIFT
            and not self.circuit.model.helper_inputs
        )


class _ShiftingImprover(Improver):
    """Exchanges sensors by stages for as long as that helps, and then completes sets by shifting."""

    exchanges_sensors = True

    def __init__(
        self, circuit: Circuit, targets: Nodes | None, weights: Mapping[int, int], budget: Budget
    ) -> None:
        self._circuit, self._targets, self._budget = circuit, targets, budget
        self._exchange = SensorExchange(circuit, targets, weights, budget)
        self._completing: tuple[Nodes, ShiftedRuns] | None = None
        self._patience = _FIRST_PATIENCE

    @property
    def is_exhausted(self) -> bool:
        return self._exchange.is_exhausted

    def next_design(self, best: Nodes, hint: Callable[[], Nodes]) -> tuple[Nodes, Proof] | None:
        return self._exchange.next_design(best, hint)

    def completed(self, nodes: Nodes, weights: Mapping[int, int], below: float) -> tuple[Nodes, Proof] | None:
        """That takes seconds. So if a call is cut off, the next goes on with its nodes."""
        if self._completing is None:
            self._completing = nodes, ShiftedRuns(self._circuit, nodes, self._targets, self._budget)
        start, runs = self._completing
        room = below - sum(map(weights.__getitem__, start))
        found = runs.completed(weights, room, self._patience)
        self._completing = None
        self._patience *= 2
        if found is None:
            return None
        added, proof = found
        return start | added, proof


def _next_try(too_few: int, horizon: int) -> int:
    """Return the horizon that shifting should try to prove, or 0 if no try is worth its time."""
    if 2 * too_few > _FIRST_TRY:
        # Where blind runs are this long, a try takes many seconds. It needs more room, and must gain much.
        steps = 3 * too_few
        is_worth_it = steps <= horizon // 2
    else:
        steps = max(2 * too_few, min(_FIRST_TRY, int(horizon * _SHRINKING)))
        is_worth_it = FIRST_WINDOW < steps < horizon
    return steps if is_worth_it else 0
