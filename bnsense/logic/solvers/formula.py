"""An incremental SAT formula on CaDiCaL, with Tseitin gates, solved within a budget.

Literals here are the solver's: positive integers, negated by their sign.
"""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping, Sequence

from bnsense.logic.solvers.budget import Budget

YES, NO = 1, -1

# CaDiCaL cannot be interrupted, so it works in slices of conflicts. A conflict is dearer in a larger
# formula, and these keep a slice to a fraction of a second.
_FEWEST_CONFLICTS, _MOST_CONFLICTS, _CONFLICTS_TIMES_VARIABLES = 20, 2000, 20_000_000
# Each assumption may stand in a learnt clause, and is made again after it. From this many on, that shows.
_MANY_ASSUMPTIONS = 1500
# The solver's counters in units of work, fitted to timings on published models.
_PROPAGATIONS_PER_WORK, _WORK_PER_CONFLICT, _WORK_PER_CALL, _VARIABLES_PER_WORK = 6, 15, 20, 16
# Enough decisions for a consequence of propagation, and too few for a search.
_PLAIN_DECISIONS = 100


def signed(literal: int, value: int) -> int:
    """Return the literal which says that this one has this value."""
    return literal if value else -literal


class Solver:
    """CaDiCaL with some of its own `options`, and a formula of so many `variables`."""

    def __init__(self, budget: Budget, options: Mapping[str, int]) -> None:
        from pysat.solvers import Cadical195  # Slow to import, and most designs never need it.

        self.budget, self.variables = budget, 1
        self._solver = Cadical195()
        # Undoing one decision at a time can give thousands of conflicts in a row, which no slice ends.
        self._solver.configure({"chrono": 0, **options})
        self.add = self._solver.add_clause
        self._model: list[int] = []
        self._effort = 0

    def solve(self, assumptions: Sequence[int] = ()) -> bool:
        """Say whether the formula can be satisfied. If the budget ends first, the formula stays usable."""
        return bool(self.solve_briefly(assumptions, sys.maxsize))

    def solve_briefly(self, assumptions: Sequence[int], conflicts: int) -> bool | None:
        """Like `solve`, but return None after this many conflicts."""
        self.budget.check()
        while True:
            in_this_slice = self._conflicts_in_a_slice(len(assumptions))
            self._solver.conf_budget(min(conflicts, in_this_slice))
            answer, conflicts = self._slice(assumptions), conflicts - in_this_slice
            self.budget.spent += self._work_since_last_call()
            if answer is not None or conflicts <= 0:
                self._model = self._solver.get_model() if answer else self._model
                return answer
            self.budget.check()

    def _conflicts_in_a_slice(self, assumptions: int) -> int:
        size = self.variables * (1 + assumptions // _MANY_ASSUMPTIONS) ** 2
        return max(_FEWEST_CONFLICTS, min(_MOST_CONFLICTS, _CONFLICTS_TIMES_VARIABLES // size))

    def _work_since_last_call(self) -> int:
        counts, before = self._solver.accum_stats(), self._effort
        self._effort = (
            counts["propagations"] // _PROPAGATIONS_PER_WORK + _WORK_PER_CONFLICT * counts["conflicts"]
        )
        return self._effort - before + _WORK_PER_CALL + self.variables // _VARIABLES_PER_WORK

    def _slice(self, assumptions: Sequence[int]) -> bool | None:
        try:
            answer: bool | None = self._solver.solve_limited(assumptions)
        except Exception as fault:
            # Outside `Budget.run`, PySAT reports Ctrl-C as an error of its own.
            if "keyboard interrupt" in str(fault):
                raise KeyboardInterrupt from None
            raise
        return answer

    def plainly_implies(self, literal: int) -> bool:
        """Look briefly for a proof of this literal. False means only that none was found."""
        self.budget.spend(_PLAIN_DECISIONS)
        self._solver.dec_budget(_PLAIN_DECISIONS)
        return self._slice([-literal]) is False

    def holds(self, literal: int) -> bool:
        """Return a literal's value in the last solution. A variable in no clause is false."""
        variable = abs(literal)
        return (variable <= len(self._model) and self._model[variable - 1] > 0) == (literal > 0)

    def values(self, literals: Iterable[int]) -> list[bool]:
        """Like `holds`, for many literals."""
        model = [0, *self._model, *range(-len(self._model) - 1, -self.variables - 1, -1)]
        return [model[abs(literal)] == literal for literal in literals]

    def those_that_hold(self, literals: Mapping[int, int]) -> list[int]:
        """Return the keys whose literals are true in the last solution."""
        model, size = self._model, len(self._model)
        return [
            key
            for key, literal in literals.items()
            if abs(literal) <= size and model[abs(literal) - 1] == literal
        ]

    def core(self) -> set[int]:
        """Return assumptions that sufficed to make the last call unsatisfiable."""
        return set(self._solver.get_core() or ())

    def prefer(self, literals: Iterable[int]) -> None:
        """Ask the solver to try these values first."""
        self._solver.set_phases(list(literals))


class Formula(Solver):
    """A SAT formula that grows by clauses and gates, and can be solved again and again.

    The solver `simplifies` it from time to time, and as a part of that it `eliminates` variables.
    """

    def __init__(
        self,
        budget: Budget,
        *,
        expects_solutions: bool = False,
        simplifies: bool = True,
        eliminates: bool = True,
    ) -> None:
        options = {"stabilizeonly": expects_solutions, "inprocessing": simplifies, "elim": eliminates}
        super().__init__(budget, {name: int(value) for name, value in options.items()})
        self.add([YES])
        self._gates: dict[tuple[int, int], int] = {}
        self._differences: dict[tuple[int, int], int] = {}

    def fresh(self) -> int:
        """Return a new variable."""
        self.variables += 1
        return self.variables

    def both(self, left: int, right: int) -> int:
        """Return a literal that is true just if both of these are."""
        if left in (YES, right):
            return right
        if right == YES:
            return left
        if left in (NO, -right) or right == NO:
            return NO
        key = (left, right) if left < right else (right, left)
        result = self._gates.get(key)
        if result is None:
            result = self._gates[key] = self.fresh()
            self.add([-result, left])
            self.add([-result, right])
            self.add([result, -left, -right])
        return result

    def differ(self, left: int, right: int) -> int:
        """Return a literal that is true just if these two differ."""
        sign = 1 if (left > 0) == (right > 0) else -1
        left, right = sorted((abs(left), abs(right)))
        if left == right:
            return NO * sign
        if left == YES:
            return -right * sign
        result = self._differences.get((left, right))
        if result is None:
            result = self._differences[left, right] = self.fresh()
            self.add([-result, left, right])
            self.add([-result, -left, -right])
            self.add([result, -left, right])
            self.add([result, left, -right])
        return result * sign

    def some(self, literals: Iterable[int]) -> int:
        """Return a new literal that, once assumed, makes one of these true."""
        switch = self.fresh()
        self.add([-switch, *literals])
        return switch

    def counted(self, more_than: Sequence[int], literal: int) -> list[int]:
        """Add a literal to a sequential counter, in which `more_than[k]` says that over k literals hold."""
        pairs = zip(more_than, [YES, *more_than])
        return [-self.both(-more, -self.both(one_fewer, literal)) for more, one_fewer in pairs]

    def equate(self, left: int, right: int, when: int = YES) -> None:
        """Require two literals to be equal whenever the literal `when` is true."""
        if left != right:
            self.add([-when, -left, right])
            self.add([-when, left, -right])
