"""When two rival attractors show that a panel is not enough, if it has spare markers or is a best effort.

Plainly, they do so if they are opposite on no marker. With N spare markers, they do so if they are opposite
on N markers or fewer, since those may all fail. A multi-valued node is one marker, and so is each sensor.

A best effort owes a pair only as many markers as the candidates have for it. So there the two must also be
opposite on some candidate that the panel lacks.

Either way, every valid panel has one of the nodes on which the two are opposite, and which this panel lacks.
So those are the `differing` nodes of a blind pair, and the search for the cheapest panel needs no change.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from functools import reduce

from bnsense.logic.solvers.bitsets import Nodes
from bnsense.logic.solvers.formula import NO, Formula, signed
from bnsense.network.circuit import Circuit
from bnsense.network.problem import Question
from bnsense.proofs.trap_spaces.snapshot_rules import Rails


class PanelRules:
    """The rules for one circuit. Its own sensors belong to every panel."""

    def __init__(self, circuit: Circuit, question: Question) -> None:
        self._circuit, self.spare = circuit, question.spare
        self._first_bit = {bit: span.start for span in circuit.node_levels.spans for bit in span}
        observed = set(circuit.observed_names)
        self.candidates: Nodes | None = None
        """The bits that a best effort may add. Without a best effort, this is None."""
        if question.best_effort:
            measurable = (node for node in question.measurable(circuit.model) if node not in observed)
            self.candidates = frozenset(circuit.numbers(measurable))
        self._measured_already = frozenset(circuit.numbers(observed.intersection(circuit.model.nodes)))

    def count(self, bits: Iterable[int]) -> int:
        """Count the nodes that these bits belong to."""
        return len({self._first_bit[bit] for bit in bits})

    def count_sensors(self, is_opposite: Sequence[bool]) -> int:
        """Count the circuit's own sensors that tell two spaces apart, from each bit that they read."""
        return sum(map(any, self._circuit.sensor_levels.split(is_opposite)))

    def lacking(self, opposite: Nodes, measured: Collection[int]) -> Nodes:
        """Return the bits among these that a panel does not read yet."""
        return opposite.difference(measured, self._measured_already)

    def owed_to(self, surely_opposite: Nodes, sensed: int) -> int:
        """Count the markers that every panel needs for a pair, which so many sensors tell apart already."""
        owed = self.spare + 1 - sensed
        if self.candidates is None:
            return owed
        return min(owed, self.count(surely_opposite & self.candidates))


def panel_rules(circuit: Circuit, question: Question) -> PanelRules | None:
    """Return the rules of a question that asks for a best effort or for spare markers, and else None."""
    return PanelRules(circuit, question) if question.snapshot.has_panel_rules else None


class PanelInFormula:
    """Says of two spaces in a formula that they are opposite on no more markers than may fail.

    Whether each node is measured is an assumption, so one formula serves all panels. `opposite` has a literal
    for each bit of the nodes, and `sensed_apart` one for each bit that the circuit's own sensors read.
    """

    def __init__(
        self,
        rules: PanelRules,
        circuit: Circuit,
        formula: Formula,
        opposite: Sequence[int],
        sensed_apart: Sequence[int],
    ) -> None:
        self._is_measured = {span.start: formula.fresh() for span in circuit.node_levels.spans}
        telling = [any_of(bits, formula) for bits in circuit.sensor_levels.split(sensed_apart)]
        would_tell = []
        for span in circuit.node_levels.spans:
            formula.budget.check_time()
            is_opposite = any_of(opposite[span.start : span.stop], formula)
            telling.append(formula.both(is_opposite, self._is_measured[span.start]))
            if span.start in (rules.candidates or ()):
                would_tell.append(formula.both(is_opposite, -self._is_measured[span.start]))
        formula.add([-more_than(telling, rules.spare, formula)[-1]])
        self.is_owed_more = [] if rules.candidates is None else [formula.some(would_tell)]
        """Assumptions which say that a best effort could do more for the two."""

    def measuring(self, measured: Collection[int]) -> list[int]:
        """Return assumptions which say that the panel has just these nodes, besides the circuit's sensors."""
        bits = set(measured)
        return [signed(literal, bit in bits) for bit, literal in self._is_measured.items()]


def opposition(first: Rails, second: Rails, formula: Formula) -> int:
    """Return a literal that is true just if a bit is 0 in one space and 1 in the other."""
    if first[0] == -first[1] and second[0] == -second[1]:
        return formula.differ(first[1], second[1])
    both = formula.both
    return -both(-both(-first[0], -second[1]), -both(-first[1], -second[0]))


def any_of(literals: Iterable[int], formula: Formula) -> int:
    """Return a literal that is true just if one of these is."""
    return reduce(lambda so_far, literal: -formula.both(-so_far, -literal), literals, NO)


def more_than(literals: Iterable[int], most: int, formula: Formula) -> list[int]:
    """For each k from 0 to `most`, return a literal which says that over k of these literals hold."""
    return reduce(formula.counted, literals, [NO] * (most + 1))
