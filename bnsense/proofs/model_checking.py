"""The two-copy check: decide whether two different runs can give the same readings.

Two copies of the network get the same inputs, and must read the same at every step (`self_composition.py`).
Such runs are a blind pair if they differ at the step that the goal asks about. The check unrolls the copies
one step at a time, and asks a SAT solver for a blind pair of that length.

If there is none, the sensors suffice within that many steps, since the formula holds every pair of runs. If a
pair merges into one state, or comes back to where it was, it stays blind for ever, and the sensors fail.
There are finitely many pairs of states, so one of the two happens in the end. Loops are sought one length at
a time, with most of the effort on the short ones.

In this ring, readings of A (number 0) at steps 0 to 2 give the initial state. With no sensor, two runs loop:

>>> from bnsense.logic.parser import parse
>>> from bnsense.network.model import Model
>>> model = Model("example", {"A": parse("C"), "B": parse("A"), "C": parse("!B")})
>>> circuit = Circuit(model, (), Budget())
>>> start = RequiredDifference(step=0)
>>> BoundedModelCheck(circuit, [0], {0: 0}, start, math.inf, Budget()).reach().horizon
2
>>> BoundedModelCheck(circuit, [], {}, start, math.inf, Budget()).reach().kind
'loop'

Reference for bounded model checking: Biere, Cimatti, Clarke and Zhu, TACAS 1999.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Collection, Mapping
from functools import cached_property, partial
from typing import TypeVar

from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.budget import Budget
from bnsense.network.circuit import Circuit
from bnsense.proofs.blind_pair import BlindPair, Decision, Form, Proof, RequiredDifference, turned_to_target
from bnsense.proofs.pair_finder import WORK_FOR_A_QUERY
from bnsense.proofs.random_simulation import SIMULATED_STEPS, RandomSimulation
from bnsense.proofs.refutation import unrolled_form
from bnsense.proofs.self_composition import SelfComposition

_Result = TypeVar("_Result")

# The proof works in turns, which grow by a part of its work so far, so that restarts stay cheap.
_FIRST_TURN, _PROOF_WORK_PER_TURN = 60_000, 8
# Most loops are short and turn up early. So the loop search keeps pace with the proof for a while …
_EARLY_LOOP_WORK, _EARLY_LOOP_STEPS = 100_000, 1500
# … and after that it, like the simulation, gets only a small share, since proofs are the slow part.
_PROOF_WORK_PER_LOOP_WORK = 12
# Work goes to each length in inverse proportion to the length plus this, which favours short ones mildly.
_LENGTH_OFFSET = 4
# Encoding one step of two copies costs about as much as simulating this many.
_SIMULATED_STEPS_PER_ENCODED = 20
# The loops of one to four steps have this many steps together.
_STEPS_OF_THE_FIRST_LOOPS = 10
# A run of fewer steps has no stretch that is worth repeating in a simulation.
_FEWEST_STEPS_TO_REPEAT = 8


class BoundedModelCheck(Decision):
    """Asks whether two runs can be apart after 0, 1, 2, … steps, and in between looks for a loop.

    `lags` are the nodes that agree, and `window` is the last step that may be read. Ruling a loop out can be
    far harder than proving the goal, so that search gets a share of the work only.
    """

    def __init__(
        self,
        circuit: Circuit,
        measured: Collection[int],
        lags: Mapping[int, int],
        wanted: RequiredDifference,
        window: float,
        budget: Budget,
    ) -> None:
        self._circuit, self._measured, self._lags = circuit, measured, lags
        self._wanted, self._window, self._budget = wanted, window, budget
        self._loops = _LoopSearch(circuit, lags, wanted, budget)
        self._no_merge_up_to = 0
        self._work: Counter[str] = Counter()

    @cached_property
    def _pair(self) -> SelfComposition:
        apart_on = self._wanted.targets if self._wanted.step == 0 else None
        with self._budget.uninterrupted():
            return SelfComposition(self._circuit, self._lags, Encoding(self._budget), self._window, apart_on)

    def reach(self) -> Proof | BlindPair:
        """Unroll further until there is a proof or a blind pair."""
        answer = self._first_answer()
        if isinstance(answer, BlindPair) and answer.kind == "loop":
            return turned_to_target(answer, self._circuit, self._wanted)
        return answer

    def _first_answer(self) -> Proof | BlindPair:
        pair = self._pair
        while True:
            if answer := self._merge() or self._proof_or_loop():
                return answer
            if pair.last == self._window:
                return pair.blind("late", pair.last + 1)
            if loop := self._simulated_loop() or self._lasso():
                return loop
            self._attempt("proof", math.inf, pair.advance)

    def _merge(self) -> BlindPair | None:
        """Look for two runs that have merged by the last step.

        Runs that merge lose their start. Without targets the last step before that is a start too.
        """
        pair, wanted = self._pair, self._wanted
        if wanted.step == 0 and self._no_merge_up_to < pair.last and (wanted.targets or pair.last == 1):
            if pair.formula.solve(pair.merged()):
                return pair.blind("merge", pair.last)
            self._no_merge_up_to = pair.last
        return None

    def _lasso(self) -> BlindPair | None:
        """Look for a pair whose target differs only on the way into a loop, or only on the way out of one."""
        wanted, last = self._wanted, self._pair.last
        if wanted.targets is None or self._end_is_near() or last < 1:
            return None
        # Past its share it is asked only when the depth has doubled, so that none is missed for good.
        if self._work["lasso"] > self._loop_share() and last.bit_count() > 1:
            return None
        return self._attempt("lasso", self._loop_share() + self._work["lasso"], self._any_lasso)

    def _any_lasso(self) -> BlindPair | None:
        pair, last = self._pair, self._pair.last
        leads_into_a_loop = self._wanted.step == 0
        if leads_into_a_loop:
            loops, steps = [(start, last) for start in range(1, last)], last
        else:
            loops, steps = [(0, end) for end in range(1, last + 1)], last + 1
        switches = {loop: pair.looped(steps=loop)[0] for loop in loops}
        conditions = [pair.formula.some(switches.values())]
        if not leads_into_a_loop:
            conditions += pair.apart(self._wanted.targets)
        if not pair.formula.solve(conditions):
            return None
        loop = next(loop for loop, switch in switches.items() if pair.formula.holds(switch))
        return pair.blind("lasso", steps, loop)

    def _proof_or_loop(self) -> Proof | BlindPair | None:
        """Return None if the runs can be apart at the last step so far."""
        pair = self._pair
        targets = self._wanted.targets if self._wanted.step else None
        apart = pair.apart(targets)
        is_apart = None
        while is_apart is None:
            turn = _FIRST_TURN + self._work["proof"] // _PROOF_WORK_PER_TURN
            is_apart = self._attempt("proof", turn, lambda: pair.formula.solve(apart))
            if is_apart is False:
                horizon = min(self._window, pair.last + max(self._lags.values(), default=0))
                return Proof(int(horizon), pair.last)
            if not self._end_is_near() and (loop := self._loops.turn(pair.last, self._loop_share())):
                return loop
        return None

    def _end_is_near(self) -> bool:
        """Say whether the steps up to the limit seem to take less work than the first few loops would."""
        work_to_encode_a_step = _SIMULATED_STEPS_PER_ENCODED * self._circuit.step_work
        work_for_a_step = max(work_to_encode_a_step, self._work["proof"] // (self._pair.last + 1))
        steps_left = self._window - self._pair.last
        return steps_left * work_for_a_step <= _STEPS_OF_THE_FIRST_LOOPS * work_to_encode_a_step

    def _loop_share(self) -> int:
        proof_work = self._work["proof"]
        head_start = min(proof_work, _EARLY_LOOP_WORK + _EARLY_LOOP_STEPS * self._circuit.step_work)
        return 2 * _FIRST_TURN + head_start + proof_work // _PROOF_WORK_PER_LOOP_WORK

    def _simulated_loop(self) -> BlindPair | None:
        """Simulate on from the solver's last pair. This finds the loops that are too long to unroll."""
        pair, budget, proof_work = self._pair, self._budget, self._work["proof"]
        is_due = self._work["simulation"] <= proof_work // _PROOF_WORK_PER_LOOP_WORK
        if is_due and pair.last >= _FEWEST_STEPS_TO_REPEAT and not self._end_is_near():
            late = pair.blind("late", pair.last + 1)
            allowance = SIMULATED_STEPS * self._circuit.step_work + proof_work
            simulation = RandomSimulation(self._circuit, budget, targets=self._wanted.targets)
            simulate = partial(simulation.after, late, self._measured, self._loops.ruled_out)
            return next(iter(self._attempt("simulation", allowance, simulate) or ()), None)
        return None

    def _attempt(self, account: str, work: float, task: Callable[[], _Result]) -> _Result | None:
        """Attempt a task within the budget, and charge its work to an account."""
        started = self._budget.spent
        try:
            return self._budget.attempt(work, task)
        finally:
            self._work[account] += self._budget.spent - started


class _LoopSearch:
    """Seeks loops. A length that is neither found nor ruled out keeps its solver for a longer turn."""

    def __init__(
        self, circuit: Circuit, lags: Mapping[int, int], wanted: RequiredDifference, budget: Budget
    ) -> None:
        self._circuit, self._budget = circuit, budget
        self._unrolled = partial(unrolled_form, circuit, lags, wanted, budget)
        self._open: dict[int, SelfComposition] = {}
        self.ruled_out: set[int] = set()
        self._work: Counter[int] = Counter()

    def turn(self, longest: int, allowance: int) -> BlindPair | None:
        """Take turns until the allowance, which counts from the first call, is used up."""
        while lengths := [length for length in range(1, longest + 1) if length not in self.ruled_out]:
            length = min(lengths, key=self._work_had)
            steps_to_encode = 0 if length in self._open else length
            encoding = steps_to_encode * _SIMULATED_STEPS_PER_ENCODED * self._circuit.step_work
            if self._work.total() + encoding >= allowance:
                break
            started = self._budget.spent
            try:
                if blind := self._loop_of_length(length):
                    return blind
            finally:
                self._work[length] += self._budget.spent - started
        return None

    def _work_had(self, length: int) -> int:
        return (self._work[length] + WORK_FOR_A_QUERY) * (length + _LENGTH_OFFSET)

    def _loop_of_length(self, length: int) -> BlindPair | None:
        if length not in self._open:
            with self._budget.unmetered():
                self._open[length] = self._unrolled(Form("loop", length))
        pair = self._open[length]
        has_loop = self._budget.attempt(WORK_FOR_A_QUERY + self._work[length] // 2, pair.formula.solve)
        if has_loop is False:
            self.ruled_out.add(length)
            del self._open[length]
        return pair.blind("loop", length) if has_loop else None
