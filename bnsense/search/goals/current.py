"""The goal `current`: the readings determine the state at the last step. This is reconstructibility."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping
from functools import partial

from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.bitsets import Nodes
from bnsense.logic.solvers.shifting import FIRST_WINDOW
from bnsense.proofs.blind_pair import Decision, Form, Improver, PairSource, Proof
from bnsense.proofs.by_wiring import feedback_design, settling_time
from bnsense.proofs.completion import completed
from bnsense.proofs.model_checking import SHORT_WINDOW, BoundedModelCheck
from bnsense.proofs.refutation import Refutation, unrolled_form
from bnsense.proofs.self_composition import SelfComposition
from bnsense.proofs.shifted_runs import CheckThenShift, ShiftedRuns
from bnsense.proofs.staged.sensor_exchange import SensorExchange
from bnsense.search.goals.goal import Goal, GoalWords

# Shifting and the proof node by node both unroll the whole network, for some twenty steps.
_MOST_NODES_TO_SHIFT = 5000
# The least horizon is sought alone for between these amounts of work, as long as a try would still fit after.
_LEAST_WORK_ALONE, _MOST_WORK_ALONE = 200_000, 10_000_000
# Shifting proves this horizon about as quickly as a longer one. Each further try aims at a part of the last.
_FIRST_TRY, _SHRINKING, _WORK_FOR_A_TRY = 64, 0.7, 4_000_000
# With less patience than this, completing a set gives no cheaper design than the stages do.
_FIRST_PATIENCE = 6


class Current(Goal):
    """Any two runs that read the same must agree on the targets at the last step."""

    words = GoalWords(
        "know the current state of {}",
        "know the current state of {}",
        "Current state",
        "Where the network is at the last reading.",
    )

    follows_from_initial = horizons_vary = True
    _completing: tuple[Nodes, ShiftedRuns] | None = None
    _patience = _FIRST_PATIENCE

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
        shifted = partial(ShiftedRuns, self.circuit, measured, self.targets, self.budget)
        return CheckThenShift(check, shifted, self.budget) if self._may_shift else check

    def pair_source(self, forced: Collection[int], candidates: Collection[int]) -> PairSource:
        """Find blind loops or, under a short step limit, pairs that are still apart at its end."""
        is_short = self.window <= SHORT_WINDOW
        first_form = Form("late", int(self.window) + 1) if is_short else Form("loop", 1)
        unrolled = partial(
            unrolled_form, self.circuit, self.agreeing_throughout(forced), self.wanted, self.budget
        )
        return Refutation(
            self.circuit, unrolled, first_form, forced, candidates, self.budget, self.targets, not is_short
        )

    def tightened(self, measured: Collection[int], proof: Proof) -> Iterator[Proof]:
        """Seek ever longer blind runs. Where that is hard, try in between to prove ever shorter horizons."""
        budget, horizon = self.budget, proof.horizon
        pair = SelfComposition(self.circuit, self.agreeing_throughout(measured), Encoding(budget))
        pair.advance_to(proof.at_least)
        alone = min(budget.work_left() - _WORK_FOR_A_TRY, _MOST_WORK_ALONE)
        pause, too_few = budget.spent + max(alone, _LEAST_WORK_ALONE), 0
        while pair.last < horizon:
            steps = _next_try(max(pair.last, too_few), horizon) if self._may_shift else 0
            work = pause - budget.spent if steps else math.inf
            is_blind = budget.attempt(work, lambda: pair.formula.solve(pair.apart(self.targets)))
            if is_blind:
                pair.advance()
            elif is_blind is False:
                horizon = pair.last
            else:
                started, runs = budget.spent, ShiftedRuns(self.circuit, measured, self.targets, budget, steps)
                found = budget.attempt(2 * _WORK_FOR_A_TRY, runs.solver.refute)
                horizon, too_few = (horizon, steps) if found is None else (found, too_few)
                pause = budget.spent + (budget.spent - started) // 4
            yield Proof(horizon, pair.last)

    def completed(
        self, nodes: Nodes, weights: Mapping[int, int], below: float, effort: int
    ) -> tuple[Nodes, Proof] | None:
        """Add the nodes that differ most often in blind pairs, until a proof is easy.

        With shifting that takes seconds. So if a call is cut off, the next goes on with its nodes.
        """
        circuit, budget = self.circuit, self.budget
        if not self._may_shift:
            return completed(circuit, self.window, self.targets, nodes, weights, below, effort, budget)
        self._completing = self._completing or (nodes, ShiftedRuns(circuit, nodes, self.targets, budget))
        start, runs = self._completing
        found = runs.completed(weights, below - sum(map(weights.__getitem__, start)), self._patience)
        self._completing, self._patience = None, 2 * self._patience
        return found and (start | found[0], found[1])

    def improver(self, weights: Mapping[int, int]) -> Improver | None:
        """Drop and exchange sensors by proofs node by node, where those apply."""
        if not self._may_shift:
            return None
        return SensorExchange(self.circuit, self.targets, weights, self.budget)

    @property
    def _may_shift(self) -> bool:
        """Shifting and stages show that nodes come to agree at some time. Unknown inputs never do."""
        return (
            self.window == math.inf
            and self.circuit.size <= _MOST_NODES_TO_SHIFT
            and not self.circuit.model.helpers
        )


def _next_try(too_few: int, horizon: int) -> int:
    """Return the horizon that shifting should try to prove, or 0 if no try is worth its time."""
    if 2 * too_few > _FIRST_TRY:
        # Where blind runs are this long, a try takes many seconds. It needs more room, and must gain much.
        return 3 * too_few if 3 * too_few <= horizon // 2 else 0
    steps = max(2 * too_few, min(_FIRST_TRY, int(horizon * _SHRINKING)))
    return steps if FIRST_WINDOW < steps < horizon else 0
