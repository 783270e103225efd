"""The fate of each cell: what all minimal trap spaces that fit its readings have in common.

The spaces found so far are the bits of integers, so a row is compared with all of them at once. If they are
known to be all, that is the answer. Otherwise a solver is asked for one that fits and says something new.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import chain, product

from bnsense.goals import GOALS
from bnsense.logic.encoding import Encoding
from bnsense.network.circuit import Circuit, Term
from bnsense.network.levels import Levels, range_of
from bnsense.network.problem import Problem
from bnsense.network.readings import Row, Snapshots
from bnsense.results.fates import Cell, Classification, FateValue, fate_value
from bnsense.solvers.budget import Budget, OutOfTimeError
from bnsense.solvers.formula import NO
from bnsense.trap_spaces.minimal import Space, SpaceVariables, TrapSpaces, other_than
from bnsense.trap_spaces.projections import distinct_spaces, term_of

# A row costs the solver a few queries, so listing all spaces is worth trying up to that many for each row.
_SPACES_FOR_A_ROW = 4
# Past this many, comparing a row with all of them costs as much as asking the solver.
_MOST_LISTED = 50_000
_SHARE_FOR_LISTING = 0.3
_Shared = tuple[Space | None, ...]
"""For each target, its bits in all spaces that fit, or None if those disagree."""
_Verdict = tuple[str, Mapping[str, FateValue]]


def classified(
    problem: Problem,
    table: Snapshots,
    max_errors: int,
    budget: Budget,
    progress: Callable[[int, int], None] | None,
) -> Classification:
    question = problem.question
    names = question.targets or problem.model.nodes
    distinct = dict.fromkeys(table.rows)
    verdicts: dict[Row, _Verdict] = {}
    with suppress(OutOfTimeError):
        spaces = TrapSpaces(
            Circuit(problem.model, problem.sensors),
            budget,
            fixed_points=not GOALS[question.goal].may_oscillate,
        )
        classifier = _Classifier(spaces, table.columns, names, min(max_errors, len(table.columns)))
        with suppress(OutOfTimeError), budget.share(_SHARE_FOR_LISTING):
            classifier.list_all(min(_MOST_LISTED, _SPACES_FOR_A_ROW * len(distinct)))
        for row in distinct:
            budget.spend(0)
            verdicts[row] = classifier.verdict(row)
            if progress:
                progress(len(verdicts), len(distinct))
    unknown: _Verdict = "unknown", dict.fromkeys(names)
    cells = tuple(Cell(name, *verdicts.get(row, unknown)) for name, row in zip(table.ids, table.rows))
    return Classification(question.goal, cells, budget.stopped if len(verdicts) < len(distinct) else None)


class _Classifier:
    def __init__(
        self, spaces: TrapSpaces, columns: Sequence[str], targets: Sequence[str], max_errors: int
    ) -> None:
        circuit = spaces.circuit
        sensors = {
            name: circuit.sensors[bits.start : bits.stop]
            for name, bits in zip(circuit.sensor_names, circuit.sensor_levels.spans)
        }
        groups = [
            sensors.get(name) or list(map(term_of, circuit.numbers([name]))) for name in (*columns, *targets)
        ]
        self._spaces, self._targets, self._max_errors = spaces, targets, max_errors
        self._terms, self._levels = list(chain.from_iterable(groups)), Levels(map(len, groups))
        self._is_input = [name in circuit.model.inputs for name in columns]
        # The spaces that contradict each level of each column, and those in which each target has each range.
        self._opposed = [[0] * (len(group) + 1) for group in groups[: len(columns)]]
        self._having: list[Counter[Space]] = [Counter() for _ in targets]
        self._found: list[list[Space]] = []
        self._has_all = False
        self._fates: dict[_Shared | None, _Verdict] = {None: ("inconsistent", dict.fromkeys(targets))}

    def list_all(self, most: int) -> None:
        for values, _ in distinct_spaces(self._spaces, self._terms):
            self._add(values)
            if len(self._found) > most:
                return
        self._has_all = True

    def verdict(self, row: Row) -> _Verdict:
        shared = self._shared(row)
        while not self._has_all and (space := self._solver.another(row, shared)):
            self._add(tuple(self._spaces.value_on(space, term) for term in self._terms))
            shared = self._shared(row)
        if shared and shared not in self._fates:
            values = [None if bits is None else fate_value(range_of(bits)) for bits in shared]
            self._fates[shared] = (
                "ambiguous" if None in shared else "unique",
                dict(zip(self._targets, values)),
            )
        return self._fates[shared]

    @cached_property
    def _solver(self) -> _FittingSpaces:
        return _FittingSpaces(self._spaces, self._terms, self._levels, self._is_input, self._max_errors)

    def _add(self, values: Space) -> None:
        space, groups = 1 << len(self._found), list(map(tuple, self._levels.split(values)))
        for opposed, bits in zip(self._opposed, groups):
            for level in range(len(opposed)):
                if not bits.count(1) <= level <= len(bits) - bits.count(0):
                    opposed[level] |= space
        self._found.append(groups[len(self._opposed) :])
        for having, bits in zip(self._having, self._found[-1]):
            having[bits] |= space

    def _shared(self, row: Row) -> _Shared | None:
        """Return None if no space that is known so far fits the row."""
        # `wrong[k]` are the spaces that contradict more than k readings.
        wrong = [0] * (self._max_errors + 1)
        for opposed, is_input, value in zip(self._opposed, self._is_input, row):
            if value is None:
                continue
            if is_input or not self._max_errors:
                wrong[-1] |= opposed[value]
            else:
                wrong = [more | fewer & opposed[value] for more, fewer in zip(wrong, [-1, *wrong])]
        fitting = (1 << len(self._found)) - 1 & ~wrong[-1]
        if not fitting:
            return None
        one = zip(self._having, self._found[fitting.bit_length() - 1])
        return tuple([bits if having[bits] & fitting == fitting else None for having, bits in one])


class _FittingSpaces:
    """One formula for all rows: the readings, and the targets' values so far, are assumptions."""

    def __init__(
        self,
        spaces: TrapSpaces,
        terms: Sequence[Term],
        levels: Levels,
        is_input: Sequence[bool],
        max_errors: int,
    ) -> None:
        formula = Encoding(spaces.budget)
        self._variables = SpaceVariables(spaces, formula)
        rails = list(map(self._variables.rails_of, terms))
        # For each column and level, a literal which says that the column reads so.
        self._reads: list[list[int]] = []
        wrong = [NO] * (max_errors + 1)
        for bits, is_known in zip(levels.spans, is_input):
            error = NO if is_known or not max_errors else formula.fresh()
            wrong = formula.counted(wrong, error)
            self._reads.append([formula.fresh() for _ in range(len(bits) + 1)])
            for (level, reads), (below, bit) in product(enumerate(self._reads[-1]), enumerate(bits)):
                formula.add([-reads, error, rails[bit][level > below]])
        formula.add([-wrong[-1]])
        # For each bit of each target, and each value, a literal which says that the bit has another.
        self._leaves = [
            [{value: formula.some(other_than(rails[bit], value)) for value in (0, 1, None)} for bit in bits]
            for bits in levels.spans[len(is_input) :]
        ]
        self._is_new = formula.some(literal for leaves in chain(*self._leaves) for literal in leaves.values())

    def another(self, row: Row, shared: _Shared | None) -> Space | None:
        """Return a space that fits the row, and departs from one of the shared values if there are any
        yet.
        """
        assumptions = [reads[value] for reads, value in zip(self._reads, row) if value is not None]
        if shared is not None:
            assumptions.append(self._is_new)
            for target, bits in zip(self._leaves, shared):
                for place, leaves in enumerate(target):
                    assumptions += [
                        -literal for value, literal in leaves.items() if not bits or value != bits[place]
                    ]
        return self._variables.minimal(assumptions)
