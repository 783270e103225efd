"""Find blind pairs without a solver, by simulating a thousand pairs of runs in the bits of one integer.

The second run of each pair is nudged: its measured nodes are overwritten with the first run's values. That
pulls it towards runs that read the same. A pair counts only once it has come back to where it was, with no
nudge needed on the way, so what is found is a true loop.
"""

from __future__ import annotations

import math
import random
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import and_, or_, xor

from bnsense.logic.solvers.budget import Budget
from bnsense.network.circuit import Circuit
from bnsense.proofs.blind_pair import BlindPair, bits

SIMULATED_STEPS = 4000
"""Long enough for a simulated pair to settle into its cycle on published models."""
# Python handles an integer of this width almost as fast as one of a single word.
_LANES = 1024
_ONES = (1 << _LANES) - 1
# Inputs repeat with these periods, which all divide the cycle. Most loops need none but constant inputs.
_CYCLE, _PERIODS = 12, (1, 1, 1, 2, 2, 3, 4, 6, 12)
# Steps in which most published models reach a cycle.
_FIRST_ROUND = 24
# Further loops from one swarm mostly repeat the first few, unless they share no node with any of those.
_LOOPS_KEPT = 4
# Stretches of a solver's pair to repeat: the longest, and how many if they can differ in their inputs.
_LONGEST_REPEAT, _REPEATS_TRIED = 48, 10


@dataclass
class _RunPairs:
    """Pairs of states, and a cycle of inputs. `due[i]` are the lanes whose inputs repeat after i steps."""

    first: list[int]
    second: list[int]
    inputs: list[list[int]]
    due: list[int]


class RandomSimulation:
    """Finds loops. Its random choices are seeded, so a search is the same from one run to the next."""

    def __init__(
        self,
        circuit: Circuit,
        budget: Budget,
        candidates: Sequence[int] | None = None,
        targets: Collection[int] | None = None,
    ) -> None:
        self._targets = targets
        self._circuit, self._budget = circuit, budget
        self._candidates = circuit.nodes if candidates is None else candidates
        self._random = random.Random(budget.spent)

    def anywhere(self, measured: Collection[int]) -> list[BlindPair]:
        """Start from random states, some pairs far apart and some close."""
        circuit = self._circuit
        first = [self._mixed() for _ in circuit.nodes]
        second = [state ^ self._sparse_bits() for state in first]
        steady = [self._mixed() for _ in circuit.inputs]
        rows = [[value ^ self._sparse_bits() for value in steady] for _ in range(_CYCLE)]
        return self._find_loops(self._with_input_periods(first, second, rows), measured)

    def after(
        self, late: BlindPair, measured: Collection[int], ruled_out: Collection[int] = ()
    ) -> list[BlindPair]:
        """Take a pair that the solver kept blind for long, and repeat the stretches that nearly close."""
        circuit = self._circuit
        rows = [bits(on, circuit.inputs) for on in late.inputs]
        first, second = ([state for state, _ in circuit.run(start, rows)] for start in late.starts(circuit))
        self._budget.spend(2 * len(rows) * circuit.step_work)
        packed = [int.from_bytes(bytes([*one, *other]), "little") for one, other in zip(first, second)]

        def narrowest_gap(period: int) -> tuple[int, int, int]:
            gaps = (one ^ other for one, other in zip(packed, packed[period:]))
            return min((gap.bit_count(), period, start) for start, gap in enumerate(gaps))

        periods = (period for period in range(1, min(len(rows), _LONGEST_REPEAT)) if period not in ruled_out)
        for _, period, i in sorted(map(narrowest_gap, periods))[
            : _REPEATS_TRIED if circuit.inputs_vary else 1
        ]:
            cycle = [self._spread(row) for row in rows[i : i + (period if circuit.inputs_vary else 1)]]
            runs = _RunPairs(*self._perturbed(first[i], second[i]), cycle, [_ONES] + [0] * (len(cycle) - 1))
            if found := self._find_loops(runs, measured):
                return found
        return []

    def near(self, loop: BlindPair, measured: Collection[int]) -> list[BlindPair]:
        """Disturb a loop, and for a while force its runs to agree on a few more nodes."""
        circuit = self._circuit
        period = len(loop.inputs) if len(set(loop.inputs)) > 1 else 1
        changes = [self._sparse_bits() & self._random.getrandbits(_LANES) for _ in circuit.inputs]
        spread = (self._spread(bits(on, circuit.inputs)) for on in loop.inputs[:period])
        rows = [list(map(xor, row, changes)) for row in spread]
        runs = _RunPairs(*self._perturbed(*loop.starts(circuit)), rows, [_ONES] + [0] * (period - 1))
        return self._find_loops(
            runs, measured, {node: self._sparse_bits() for node in sorted(loop.differing)}
        )

    def _find_loops(
        self, runs: _RunPairs, measured: Collection[int], pulled: Mapping[int, int] = {}
    ) -> list[BlindPair]:
        """Run in rounds of doubling length, while some pair stays apart without a nudge."""
        known = sorted(self._circuit.observed.union(measured))
        cycle = len(runs.inputs)
        for row in runs.inputs:
            self._circuit.make_exist(row, self._circuit.size)
        length = math.ceil(_FIRST_ROUND / cycle) * cycle
        for step in range(length):
            self._advance(runs, step, known)
            if 2 * step < length:
                for node, lanes in pulled.items():
                    runs.second[node] ^= (runs.first[node] ^ runs.second[node]) & lanes
        while True:
            for state in (runs.first, runs.second):
                self._circuit.make_exist(state)
            start = _RunPairs(runs.first[:], runs.second[:], runs.inputs, runs.due)
            differing = [0] * self._circuit.size
            closings: list[tuple[int, int]] = []
            seen = seen_lately = closed = 0
            for step in range(1, length + 1):
                differing = list(map(or_, differing, map(xor, runs.first, runs.second)))
                seen_now = self._advance(runs, step - 1, known)
                seen |= seen_now
                seen_lately |= seen_now if 2 * step > length else 0
                if step == 1:
                    seen |= _ONES ^ reduce(or_, differing)
                if lanes := runs.due[step % cycle] & ~seen & ~closed:
                    lanes &= ~reduce(or_, map(xor, runs.first + runs.second, start.first + start.second))
                    if lanes:
                        closings.append((step, lanes))
                    closed |= lanes
                if closed and (closed | seen) == _ONES:
                    break
            if closed:
                if self._targets is not None:
                    closed &= reduce(or_, (differing[node] for node in self._targets))
                return self._best_loops(start, closings, closed, differing)
            if not reduce(or_, map(xor, runs.first, runs.second)) & ~seen_lately:
                return []
            length *= 2

    def _advance(self, runs: _RunPairs, step: int, known: Sequence[int]) -> int:
        """Nudge, take one step, and return the lanes whose readings differed."""
        circuit, row = self._circuit, runs.inputs[step % len(runs.inputs)]
        first, second, seen = runs.first, runs.second, 0
        for node in known:
            seen |= first[node] ^ second[node]
            second[node] = first[node]
        runs.first, readings = circuit.step(first, row, _ONES)
        runs.second, other_readings = circuit.step(second, row, _ONES)
        self._budget.spend(3 * circuit.step_work)
        return reduce(or_, map(xor, readings, other_readings), seen)

    def _best_loops(
        self, start: _RunPairs, closings: list[tuple[int, int]], lanes: int, differing: list[int]
    ) -> list[BlindPair]:
        """Pick loops that differ on as few candidates as any, none of them on all of another's."""
        suspects = [node for node in self._candidates if differing[node] & lanes]
        found: list[BlindPair] = []
        overlapping = 0
        while lanes:
            self._random.shuffle(suspects)
            best = lanes
            for node in suspects:
                best = (best & ~differing[node]) or best
            steps, best = next((steps, best & closed) for steps, closed in closings if best & closed)
            lane = best & -best
            found.append(self._loop_in(lane, start, steps, differing))
            lanes_of_its_nodes = [differing[node] for node in suspects if differing[node] & lane]
            overlapping |= reduce(or_, lanes_of_its_nodes, 0)
            lanes &= ~reduce(and_, lanes_of_its_nodes, _ONES)
            if len(found) >= _LOOPS_KEPT:
                lanes &= ~overlapping
        return sorted(found, key=lambda blind: len(blind.differing))

    def _loop_in(self, lane: int, start: _RunPairs, steps: int, differing: list[int]) -> BlindPair:
        def on(numbers: range, values: Iterable[int]) -> tuple[int, ...]:
            return tuple(number for number, value in zip(numbers, values) if value & lane)

        nodes, rows = self._circuit.nodes, [on(self._circuit.inputs, row) for row in start.inputs]
        flipped = on(nodes, map(xor, start.first, start.second))
        inputs = tuple(rows[step % len(rows)] for step in range(steps))
        return BlindPair("loop", on(nodes, start.first), flipped, inputs, frozenset(on(nodes, differing)))

    def _with_input_periods(self, first: list[int], second: list[int], rows: list[list[int]]) -> _RunPairs:
        """Give each lane a period, so that it repeats the first few of these input rows."""
        if not self._circuit.inputs_vary:
            return _RunPairs(first, second, rows[:1], [_ONES])
        every_ninth = sum(1 << lane for lane in range(0, _LANES, len(_PERIODS)))
        groups = [(period, (every_ninth << shift) & _ONES) for shift, period in enumerate(_PERIODS)]

        def repeated(step: int, column: int) -> int:
            return sum(rows[step % period][column] & lanes for period, lanes in groups)

        cycle = [[repeated(step, column) for column in range(len(rows[0]))] for step in range(_CYCLE)]
        due = [sum(lanes for period, lanes in groups if step % period == 0) for step in range(_CYCLE)]
        return _RunPairs(first, second, cycle, due)

    def _perturbed(self, first: Sequence[int], second: Sequence[int]) -> tuple[list[int], list[int]]:
        """Copy a pair to every lane, and in half of the lanes flip a few nodes in both runs."""
        half = self._random.getrandbits(_LANES)
        flips = [self._sparse_bits() & half for _ in first]
        return list(map(xor, self._spread(first), flips)), list(map(xor, self._spread(second), flips))

    @staticmethod
    def _spread(values: Sequence[int]) -> list[int]:
        return [_ONES * value for value in values]

    def _mixed(self) -> int:
        """Random bits: fair in half of the lanes, and leaning to 0 or to 1 in the others."""
        fair, other = self._random.getrandbits(_LANES), self._random.getrandbits(_LANES)
        all_but_top_quarter, bottom_quarter = _ONES >> (_LANES // 4), other >> (3 * _LANES // 4)
        return (fair & (other | all_but_top_quarter)) | bottom_quarter

    def _sparse_bits(self) -> int:
        """Random bits, set with a chance of 1/2 in an eighth of the lanes, 1/4 in the next, and so on."""
        value = self._random.getrandbits(_LANES)
        for eighth in range(1, 8):
            spared = (1 << (eighth * _LANES // 8)) - 1
            value &= self._random.getrandbits(_LANES) | spared
        return value
