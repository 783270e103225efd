"""Which fates a panel recognises, and which two it may confuse.

Two attractors stand in one formula, under the same known inputs. The solver is asked for a first one of a
given fate, and a second of another, that are opposite on few markers or on none. With a treatment, outcomes
take the place of fates.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import cast

from bnsense.logic.encoding import Encoding
from bnsense.network.conditions import Condition
from bnsense.network.fates import Fate, Lookalikes
from bnsense.network.merging import number_in, selectors
from bnsense.proofs.trap_spaces.panel_rules import any_of, more_than, opposition
from bnsense.proofs.trap_spaces.snapshot_rules import Space
from bnsense.proofs.trap_spaces.treatments.projection import ResponseProjection
from bnsense.readings.fates.names import MOST_FATES_TOLD_APART, FateNames
from bnsense.readings.fates.treatments.keys import reading_order
from bnsense.readings.fates.treatments.names import outcome_of
from bnsense.search.compiled import CompiledProblem

_TwoSpaces = tuple[Space, Space]


class LookalikeFinder:
    """Compares the fates of a problem by its own sensors. It may have one treatment.

    If the fates are too many to name, `fates` is None, and nothing else may be asked.
    """

    def __init__(self, compiled: CompiledProblem, names: FateNames) -> None:
        self._question, self._names = compiled.question, names
        variants, sensors = self._question.variants, [sensor.name for sensor in compiled.problem.sensors]
        self._selectors = selectors(variants) if variants else ()
        self._projection = compiled.projection(self._selectors, sensors)
        self._circuit = self._projection.spaces.circuit
        self.fates = self._outcomes() if self._question.treatments else self._fates()
        if self.fates is not None:
            self._encode()

    def _fates(self) -> dict[Space, Fate] | None:
        names = self._names
        if names.fates is None:
            return None
        return {self._projection.bits_of(each): names.fate(each) for each in names.in_order(names.fates)}

    def _outcomes(self) -> dict[Space, Fate] | None:
        projection = cast(ResponseProjection, self._projection).through((), ())
        found = list(islice(projection.distinct_values(), MOST_FATES_TOLD_APART + 1))
        if len(found) > MOST_FATES_TOLD_APART:
            return None
        outcomes = {
            each: outcome_of(projection.predictions(projection.fate_of(each))[0].fates or (), self._names)
            for each in found
        }
        return dict(sorted(outcomes.items(), key=lambda item: reading_order(item[1])))

    def _encode(self) -> None:
        projection, circuit, variants = self._projection, self._circuit, self._question.variants
        self._formula = formula = Encoding(projection.spaces.budget, simplifies=False)
        self._sides = first, second = projection.in_a_formula(formula), projection.in_a_formula(formula)
        self._opposite = [
            opposition(*rails, formula) for rails in zip(first.variables.rails, second.variables.rails)
        ]
        known = circuit.numbers(self._selectors if variants and variants.mode == "known" else ())
        for bit in (*circuit.inputs, *known):
            formula.add([-self._opposite[bit]])
        # Implied by the rest, but a solver is slow to see it: opposite effects have opposite causes.
        for node, (_, regulators) in zip(circuit.nodes, circuit.rules):
            formula.add([-self._opposite[node], *(self._opposite[name] for name in regulators)])
        read = zip(first.rails[projection.name_bits], second.rails[projection.name_bits])
        by_marker = projection.name_levels.split([opposition(*rails, formula) for rails in read])
        telling = [any_of(bits, formula) for bits in by_marker]
        self._differ_on_more_than = more_than(telling, self._question.spare, formula)
        self._is_not = [
            {fate: formula.some(side.another_fate(fate)) for fate in self.fates or ()} for side in self._sides
        ]

    def recognised(self) -> list[Fate]:
        """Return the fates that never read like another."""
        assert self.fates is not None
        return [fate for key, fate in self.fates.items() if self._find(self._against(key, [key], 0)) is None]

    def lookalikes(self, markers_apart: int) -> Iterator[Lookalikes]:
        """Yield each two fates whose likest cells differ on just so many markers."""
        assert self.fates is not None
        in_order = list(self.fates)
        for place, first in enumerate(in_order):
            done = in_order[: place + 1]
            while (found := self._find(self._against(first, done, markers_apart))) is not None:
                second = self._projection.of(found[1])[self._projection.target_bits]
                done.append(second)
                others = [fate for fate in in_order if fate != second]
                if not markers_apart or self._find(self._against(first, others, markers_apart - 1)) is None:
                    pair = Lookalikes((self.fates[first], self.fates[second]), markers_apart)
                    yield self._in_detail(pair, self._against(first, others, markers_apart))

    def _against(self, fate: Space, ruled_out: Iterable[Space], markers_apart: int) -> list[int]:
        """Assume that the first has this fate and the second none of those, and that they read alike."""
        first_is_not, second_is_not = self._is_not
        return [
            *(literal for other, literal in first_is_not.items() if other != fate),
            *map(second_is_not.__getitem__, ruled_out),
            -self._differ_on_more_than[markers_apart],
        ]

    def _find(self, assumptions: Sequence[int]) -> _TwoSpaces | None:
        """Find a first attractor, and a second for it. If there is none, the lemmas rule the first out."""
        first, second = (side.variables for side in self._sides)
        assumptions = [*first.standing_assumptions, *second.standing_assumptions, *assumptions]
        while (one := first.minimal(assumptions)) is not None:
            if (other := second.minimal([*assumptions, *first.being(one)])) is not None:
                return one, other
        return None

    def _in_detail(self, pair: Lookalikes, assumptions: Sequence[int]) -> Lookalikes:
        treatments = self._question.treatments
        return replace(
            pair,
            treatment=treatments[0].name if treatments else None,
            conditions=self._conditions(assumptions),
            variants=self._variants(assumptions),
            separated_by=self._separating_nodes(assumptions),
        )

    def _conditions(self, assumptions: Sequence[int]) -> tuple[str, ...] | None:
        """Name the conditions that either of such two attractors may have had."""

        def occurs_under(condition: Condition) -> bool:
            return any(self._find([*assumptions, *side.variables.under(condition)]) for side in self._sides)

        return tuple(each.name for each in self._question.conditions if occurs_under(each)) or None

    def _variants(self, assumptions: Sequence[int]) -> tuple[str, ...] | None:
        """Name the variants that either of such two attractors may belong to."""
        if not (variants := self._question.variants):
            return None
        bits, numbers = self._circuit.numbers(self._selectors), set()
        for place, side in enumerate(self._sides):
            is_new, rails = self._formula.fresh(), side.variables.rails
            while (found := self._find([is_new, *assumptions])) is not None:
                code = [found[place][bit] for bit in bits]
                numbers.add(number_in(code, variants))
                self._formula.add(
                    [-is_new, *(rails[bit][1 - (value or 0)] for bit, value in zip(bits, code))]
                )
        return variants.only(sorted(numbers)).names

    def _separating_nodes(self, assumptions: Sequence[int]) -> tuple[str, ...]:
        """Return the unmeasured nodes on each of which every two such attractors are opposite."""
        circuit, formula = self._circuit, self._formula
        unfit = {*circuit.model.helpers, *circuit.observed_names}
        left = {node: circuit.numbers([node]) for node in circuit.model.nodes if node not in unfit}
        some_fails: list[int] = []
        while left and (found := self._find([*assumptions, *some_fails])) is not None:
            one, other = found
            left = {
                node: bits
                for node, bits in left.items()
                if any({one[bit], other[bit]} == {0, 1} for bit in bits)
            }
            tells = (any_of(map(self._opposite.__getitem__, bits), formula) for bits in left.values())
            some_fails = [formula.some([-literal for literal in tells])]
        return tuple(left)
