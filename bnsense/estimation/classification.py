"""The fate of each cell: what all minimal trap spaces that fit its readings have in common.

The spaces found so far are the bits of integers, so a row is compared with all of them at once. If they are
known to be all, that is the answer. Otherwise a solver is asked for one that fits and says something new.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property

from bnsense.goals import GOALS
from bnsense.logic.encoding import Encoding
from bnsense.network.circuit import Circuit, Term
from bnsense.network.problem import Problem
from bnsense.network.readings import Row, Snapshots
from bnsense.results.fates import FREE, Cell, Classification, FateValue
from bnsense.solvers.budget import Budget, OutOfTimeError
from bnsense.solvers.formula import NO
from bnsense.trap_spaces.minimal import Space, SpaceVariables, TrapSpaces, other_than
from bnsense.trap_spaces.projections import distinct_spaces, term_of

# A row costs the solver a few queries, so listing all spaces is worth trying up to that many for each row.
_SPACES_FOR_A_ROW = 4
# Past this many, comparing a row with all of them costs as much as asking the solver.
_MOST_LISTED = 50_000
_SHARE_FOR_LISTING = 0.3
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
        sensors = dict(zip(circuit.sensor_names, circuit.sensors))
        self._spaces, self._targets, self._max_errors = spaces, targets, max_errors
        self._is_input = [name in circuit.model.inputs for name in columns]
        self._terms = [sensors.get(name) or term_of(circuit.number[name]) for name in (*columns, *targets)]
        # For each term, the spaces found so far in which it has each value.
        self._having: list[dict[int | None, int]] = [{0: 0, 1: 0, None: 0} for _ in self._terms]
        self._everything = 0
        self._has_all = False
        self._fates: dict[tuple[FateValue, ...], _Verdict] = {}

    def list_all(self, most: int) -> None:
        for values, _ in distinct_spaces(self._spaces, self._terms):
            self._add(values)
            if self._everything.bit_length() > most:
                return
        self._has_all = True

    def verdict(self, row: Row) -> _Verdict:
        while True:
            fitting = self._fitting(row)
            shared = self._shared(fitting) if fitting else None
            space = None if self._has_all else self._solver.another(row, shared)
            if space is None:
                break
            self._add(tuple(self._spaces.value_on(space, term) for term in self._terms))
        if shared is None:
            return self._fates.setdefault((), ("inconsistent", dict.fromkeys(self._targets)))
        if shared not in self._fates:
            self._fates[shared] = (
                "ambiguous" if None in shared else "unique",
                dict(zip(self._targets, shared)),
            )
        return self._fates[shared]

    @cached_property
    def _solver(self) -> _FittingSpaces:
        return _FittingSpaces(self._spaces, self._terms, self._is_input, self._max_errors)

    def _add(self, values: Space) -> None:
        bit = self._everything + 1
        self._everything |= bit
        for having, value in zip(self._having, values):
            having[value] |= bit

    def _fitting(self, row: Row) -> int:
        """`wrong[k]` are the spaces that contradict more than k readings."""
        wrong = [0] * (self._max_errors + 1)
        for having, is_input, value in zip(self._having, self._is_input, row):
            if value is not None:
                opposed = having[1 - value]
                if is_input or not self._max_errors:
                    wrong[-1] |= opposed
                else:
                    wrong = [more | fewer & opposed for more, fewer in zip(wrong, [-1, *wrong])]
        return self._everything & ~wrong[-1]

    def _shared(self, fitting: int) -> tuple[FateValue, ...]:
        return tuple(
            [
                0
                if having[0] & fitting == fitting
                else 1
                if having[1] & fitting == fitting
                else FREE
                if having[None] & fitting == fitting
                else None
                for having in self._having[len(self._is_input) :]
            ]
        )


class _FittingSpaces:
    """One formula for all rows: the readings, and the targets' values so far, are assumptions."""

    def __init__(
        self, spaces: TrapSpaces, terms: Sequence[Term], is_input: Sequence[bool], max_errors: int
    ) -> None:
        formula = Encoding(spaces.budget)
        self._variables = SpaceVariables(spaces, formula)
        rails = list(map(self._variables.rails_of, terms))
        # For each column, the literals "reads 0" and "reads 1".
        self._reads = rails[: len(is_input)]
        wrong = [NO] * (max_errors + 1)
        for column in (column for column, is_known in enumerate(is_input) if max_errors and not is_known):
            error = formula.fresh()
            self._reads[column] = (
                formula.some([error, rails[column][0]]),
                formula.some([error, rails[column][1]]),
            )
            wrong = formula.counted(wrong, error)
        formula.add([-wrong[-1]])
        self._leaves: list[dict[FateValue, int]] = [
            {FREE if value is None else value: formula.some(other_than(own, value)) for value in (0, 1, None)}
            for own in rails[len(is_input) :]
        ]
        self._is_new = formula.some(literal for leaves in self._leaves for literal in leaves.values())

    def another(self, row: Row, shared: Sequence[FateValue] | None) -> Space | None:
        """Return a space that fits the row, and departs from one of the shared values if there are any
        yet.
        """
        assumptions = [reads[value] for reads, value in zip(self._reads, row) if value is not None]
        if shared is not None:
            assumptions.append(self._is_new)
            for leaves, kept in zip(self._leaves, shared):
                assumptions += [-literal for value, literal in leaves.items() if value != kept]
        return self._variables.minimal(assumptions)
