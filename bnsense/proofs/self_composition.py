"""Self-composition: two copies of a network, unrolled under the same inputs and with equal readings."""

from __future__ import annotations

import math
from collections.abc import Container, Iterable, Mapping, Sequence

from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.formula import NO
from bnsense.network.circuit import Circuit, Term
from bnsense.network.results import WitnessKind
from bnsense.proofs.blind_pair import BlindPair

# Fitted to timings of the encoding.
_WORK_TO_CLOSE_A_NODE, _WORK_TO_SPLIT_A_NODE = 12, 8


class SelfComposition:
    """Two copies of a network in one formula, which grows a step at a time.

    Only what may differ between the copies is encoded twice, and only what that depends on at all.

    `lags` are the nodes known to agree: one with lag d agrees at each step that lies d or more before the end
    of the `window`. Such a node is one variable, shared by both copies. The copies start apart on one of the
    nodes `apart_on`, or on any. If `inputs` are given, they have the literals of the inputs at each step.
    """

    def __init__(
        self,
        circuit: Circuit,
        lags: Mapping[int, int],
        formula: Encoding,
        window: float = math.inf,
        apart_on: Container[int] | None = None,
        inputs: Sequence[Sequence[int]] = (),
    ) -> None:
        self.circuit, self.formula = circuit, formula
        self._lags, self._window, self._inputs = lags, window, inputs
        self._first: list[dict[int, int]] = []
        self._second: list[dict[int, int]] = []
        self.differences: list[dict[int, int]] = []
        """For each step, the nodes that may differ there, each with the literal that says it does."""
        self._add_frame()
        self._start(apart_on)
        self._compare_readings()

    def _add_frame(self) -> None:
        given = self._inputs[len(self._first)] if self._inputs else ()
        self._first.append(dict(zip(self.circuit.inputs, given)))
        self._second.append({})
        self.differences.append({})

    def _start(self, apart_on: Container[int] | None) -> None:
        circuit = self.circuit
        for node in circuit.nodes:
            if not self._agrees(node, 0):
                self._split(node, self.formula.fresh())
        for bit in circuit.upper_bits:
            if bit < circuit.size:
                self.formula.add([-self.second(bit, 0), self.second(bit - 1, 0)])
        self.formula.add(self._last_differences(apart_on) or [NO])

    @property
    def last(self) -> int:
        """The last step that has been unrolled."""
        return len(self._first) - 1

    def advance(self) -> None:
        """Add one step. Only the final deadline can cut this short, and after that no solver answers."""
        with self.formula.budget.uninterrupted():
            self._add_step()

    def _add_step(self) -> None:
        circuit, step = self.circuit, self.last
        self._add_frame()
        for node in self._readers(circuit.regulated, step):
            second = self._apply_to_second(circuit.rules[node], step)
            if self._agrees(node, step + 1):
                self.formula.equate(self.first(node, step + 1), second)
            elif (difference := self._split(node, second)) != NO:
                # Implied by the rest, but a solver is slow to see it: equal causes have equal effects.
                before = self.differences[step]
                causes = [before[name] for name in circuit.rules[node][1] if name in before]
                self.formula.add([-difference, *causes])
        self._compare_readings()

    def advance_to(self, last: int) -> None:
        """Add steps until this one is the last."""
        while self.last < last:
            self.advance()
            self.formula.budget.check()

    def apart(self, nodes: Container[int] | None = None) -> list[int]:
        """Assumptions: the copies differ at the last step, on one of these nodes or on any."""
        return [self.formula.some(self._last_differences(nodes))]

    def apart_one_way(self, nodes: Container[int] | None = None) -> list[int]:
        """Like `apart`, with such a node on in the first copy. That spares the solver the swapped pairs."""
        last = self.last
        differing = [node for node in self.differences[last] if nodes is None or node in nodes]
        ways = [self.formula.both(self.first(node, last), -self.second(node, last)) for node in differing]
        return [self.formula.some(ways)]

    def merged(self) -> list[int]:
        """Assumptions: the copies are in the same state at the last step."""
        return [-difference for difference in self.differences[-1].values()]

    def looped(self, may_swap: bool = True, steps: tuple[int, int] | None = None) -> list[int]:
        """Assumptions: two steps, or else the first and last, have the same pair, perhaps swapped."""
        early, late = steps or (0, self.last)
        formula = self.formula
        same, swapped = formula.fresh(), formula.fresh() if may_swap else NO
        switch = formula.some([same, swapped])
        for node in self.circuit.nodes:
            start = self.first(node, early), self.second(node, early)
            end = self.first(node, late), self.second(node, late)
            if start[0] == start[1] and end[0] == end[1]:
                formula.equate(start[0], end[0], switch)
                continue
            for copy in (0, 1):
                formula.equate(start[copy], end[copy], same)
                formula.equate(start[copy], end[1 - copy], swapped)
            formula.budget.spend(_WORK_TO_CLOSE_A_NODE)
        return [switch]

    def blind(self, kind: WitnessKind, steps: int, loop: tuple[int, int] | None = None) -> BlindPair:
        """Read this many steps of the solver's last solution. What is not encoded has no effect, and is 0."""
        holds, circuit = self.formula.holds, self.circuit
        differing = list(map(self.formula.those_that_hold, self.differences[:steps]))
        if circuit.inputs_vary:
            frames = self._first[:steps]
        else:
            frames = self._first[:1] * steps
        inputs = tuple(
            tuple([n for n in circuit.inputs if n in frame and holds(frame[n])]) for frame in frames
        )
        on = tuple([name for name in self.formula.those_that_hold(self._first[0]) if name < circuit.size])
        ever = frozenset().union(*differing)
        by_step = differing if kind == "late" else ()
        return BlindPair(kind, on, tuple(differing[0]), inputs, ever, loop, by_step=by_step)

    def first(self, name: int, step: int) -> int:
        """Return the first copy's literal for a node or input, encoding whatever it depends on."""
        known = self._first[step].get(name)
        if known:
            return known
        circuit, pending = self.circuit, [(name, step)]
        while pending:
            wanted, when = pending[-1]
            frame = self._first[when]
            if wanted in frame:
                pending.pop()
            elif when == 0 or (wanted >= circuit.size and circuit.inputs_vary):
                frame[wanted] = self.formula.fresh()
                if wanted in circuit.upper_bits:
                    self.formula.add([-frame[wanted], self.first(wanted - 1, when)])
            elif wanted >= circuit.size:
                frame[wanted] = self.first(wanted, 0)
            else:
                shape, arguments = circuit.rules[wanted]
                before = self._first[when - 1]
                missing = [(argument, when - 1) for argument in arguments if argument not in before]
                if missing:
                    pending += missing
                else:
                    frame[wanted] = self.formula.apply(shape, [before[argument] for argument in arguments])
        return self._first[step][name]

    def second(self, name: int, step: int) -> int:
        """Return the second copy's literal for a node or input. It is the first's where they agree."""
        return self._second[step].get(name) or self.first(name, step)

    def _last_differences(self, nodes: Container[int] | None) -> list[int]:
        return [literal for node, literal in self.differences[-1].items() if nodes is None or node in nodes]

    def _agrees(self, node: int, step: int) -> bool:
        return node in self._lags and step + self._lags[node] <= self._window

    def _split(self, node: int, second: int) -> int:
        difference = self.formula.differ(self.first(node, self.last), second)
        if difference != NO:
            self._second[-1][node], self.differences[-1][node] = second, difference
        self.formula.budget.spend(_WORK_TO_SPLIT_A_NODE)
        return difference

    def _readers(self, readers: list[list[int]], step: int) -> Iterable[int]:
        return sorted({reader for node in self._second[step] for reader in readers[node]})

    def _apply_to_second(self, term: Term, step: int) -> int:
        return self.formula.apply(term[0], [self.second(argument, step) for argument in term[1]])

    def _compare_readings(self) -> None:
        for sensor in self._readers(self.circuit.sensed_by, self.last):
            shape, arguments = term = self.circuit.sensors[sensor]
            first = self.formula.apply(shape, [self.first(argument, self.last) for argument in arguments])
            self._compare(first, self._apply_to_second(term, self.last))

    def _compare(self, reading: int, other: int) -> None:
        self.formula.equate(reading, other)
