"""Write blind pairs as the checker reads them."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from typing import cast

from bnsense.certificates import checker
from bnsense.certificates.claims import Record
from bnsense.certificates.sufficiency import FalseClaimError, refutation
from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.budget import Budget
from bnsense.logic.solvers.formula import signed
from bnsense.network.circuit import Circuit
from bnsense.network.model import Level, Levels
from bnsense.network.plain_rules import in_plain_terms, plain_model
from bnsense.network.problem import Problem, Question
from bnsense.network.results import Witness
from bnsense.network.unknown_inputs import without_helpers
from bnsense.proofs.blind_pair import BlindPair
from bnsense.proofs.trap_spaces.minimal import TrapSpaces
from bnsense.proofs.trap_spaces.snapshot_rules import Space
from bnsense.proofs.trap_spaces.space_pairs import TrapPair


class PairWriter:
    """Writes the pairs of one problem, in the order in which the checker is to read them.

    `circuit` is the one that was searched. It numbers the bits as the checker does, unless inputs are
    unknown, or a run has chance in it.
    """

    def __init__(self, claim: checker.Claim, problem: Problem, circuit: Circuit, budget: Budget) -> None:
        self._claim, self._problem, self._circuit, self._budget = claim, problem, circuit, budget
        self._proven: set[Space] = set()

    def pair(self, blind: BlindPair) -> Record:
        """Write a pair of the search."""
        self._budget.check_time()
        if isinstance(blind, TrapPair):
            # A flip gives a trap space that need not be minimal.
            first, second = map(self._spaces.minimal_within, blind.spaces)
            return self._at_rest(first, second, blind.differing)
        if self._circuit.model.helper_inputs:
            return self.witness(cast(Witness, without_helpers(blind.witness(self._circuit), self._problem)))
        rows = self._claim.stimulus[: len(blind.inputs)] or blind.inputs
        return {"on": list(blind.on), "flipped": list(blind.flipped), "inputs": list(map(sorted, rows))}

    def witness(self, witness: Witness, visible: Collection[int] = ()) -> Record:
        """Write a pair that is given by names and levels. It must be blind on the `visible` bits too."""
        if self._claim.is_snapshot:
            first, second = (
                self._space({**side, **witness.inputs[0]}) for side in (witness.first, witness.second)
            )
            return self._at_rest(first, second, set(self._circuit.nodes).difference(visible))
        witness = in_plain_terms(witness, self._problem.model)
        on, other = self._bits_that_are_on(witness.first), self._bits_that_are_on(witness.second)
        record = {
            "on": on,
            "flipped": sorted({*on} ^ {*other}),
            "inputs": list(map(self._bits_that_are_on, witness.inputs)),
        }
        if witness.second_inputs is None:
            return record
        return record | {"second_inputs": list(map(self._bits_that_are_on, witness.second_inputs))}

    def _bits_that_are_on(self, levels: Mapping[str, Level]) -> list[int]:
        return [bit for name, level in levels.items() for bit in self._bits_of[name][: cast(int, level)]]

    @cached_property
    def _bits_of(self) -> Mapping[str, range]:
        """The bits of each name of a run, with its earlier values and its coins."""
        model = plain_model(self._problem.model, is_snapshot=False)
        names = (*model.nodes, *model.inputs)
        return dict(zip(names, Levels(map(model.highest, names)).spans))

    def _space(self, levels: Mapping[str, Level]) -> Space:
        """Turn ranges into bits. A witness leaves out the helpers, which follow from the rest."""
        circuit = self._circuit
        space: list[int | None] = [None] * len(circuit.names)
        for name, level in levels.items():
            bits = circuit.numbers([name])
            lowest, highest = (level, level) if isinstance(level, int) else level or (0, len(bits))
            for below, bit in enumerate(bits):
                if below < lowest:
                    space[bit] = 1
                elif below >= highest:
                    space[bit] = 0
        for helper in circuit.numbers(circuit.model.helpers):
            space[helper] = self._spaces.value_on(space, circuit.rules[helper])
        return tuple(space)

    @cached_property
    def _spaces(self) -> TrapSpaces:
        return TrapSpaces(self._circuit, Question("attractor"), self._budget)

    def _at_rest(self, first: Space, second: Space, may_differ: Collection[int]) -> Record:
        """Write two minimal trap spaces as a state of each, their free nodes, and proofs of minimality."""
        one, other = self._states(first, second, may_differ)
        size = self._circuit.size
        return {
            "on": _places_of_true(one[:size]),
            "flipped": _places_of_true(map(int.__ne__, one, other)),
            "inputs": [[bit for bit in self._circuit.inputs if one[bit]]],
            "free": [_places_of_true(value is None for value in space) for space in (first, second)],
            "proofs": [self._minimality(first), self._minimality(second)],
        }

    def _states(self, first: Space, second: Space, may_differ: Collection[int]) -> list[Sequence[int]]:
        """Choose a state of each space, so that both read the same and differ only where they may."""
        circuit = self._circuit
        if all(len(names) < 2 for _, names in circuit.sensors):
            one = _filled(first, [value or 0 for value in second])
            return [one, _filled(second, one)]
        formula = Encoding(self._budget)
        literals = [formula.fresh() for _ in circuit.names]
        others = [formula.fresh() if bit in may_differ else shared for bit, shared in enumerate(literals)]
        for space, state in ((first, literals), (second, others)):
            circuit.require_to_exist(state, formula)
            for literal, value in zip(state, space):
                if value is not None:
                    formula.add([signed(literal, value)])
        for shape, names in circuit.sensors:
            formula.equate(
                *(formula.apply(shape, [state[bit] for bit in names]) for state in (literals, others))
            )
        if not formula.solve():
            raise FalseClaimError
        return [formula.values(literals), formula.values(others)]

    def _minimality(self, space: Space) -> list[str]:
        """Prove a space minimal, unless it is one state or the checker has met it already."""
        if None not in space or space in self._proven:
            return []
        self._proven.add(space)
        on, free = (
            frozenset(_places_of_true(space)),
            frozenset(_places_of_true(value is None for value in space)),
        )
        return refutation(checker.smaller_trap_space(self._claim, on, free), self._budget)


def _filled(space: Space, state: Sequence[int]) -> list[int]:
    """Give each free bit of a space its value in this state."""
    return [fallback if value is None else value for value, fallback in zip(space, state)]


def _places_of_true(values: Iterable[object]) -> list[int]:
    return [place for place, value in enumerate(values) if value]
