"""An incremental SAT formula on CaDiCaL, built from shared gates and solved within a budget.

Literals here are the solver's: positive integers, negated by their sign.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from bnsense.logic.budget import Budget
from bnsense.logic.cubes import covers
from bnsense.logic.gates import Gate, Shape

YES, NO = 1, -1


class Formula:
    def __init__(self, budget: Budget, *, expects_solutions: bool = False) -> None:
        from pysat.solvers import Cadical195  # Slow to import, and most designs never need it.

        self.budget = budget
        self._solver = Cadical195()
        if expects_solutions:
            self._solver.configure({"stabilizeonly": 1})
        self.add = self._solver.add_clause
        self.add([YES])
        self.variables = 1
        self._gates: dict[Gate, int] = {}
        self._differences: dict[Gate, int] = {}
        self._applied: dict[tuple[int, ...], int] = {}
        self._covers: dict[int, object] = {}  # Keeps alive what `_applied` knows by identity.
        self._model: set[int] = set()
        self._effort = 0

    def fresh(self) -> int:
        self.variables += 1
        return self.variables

    def both(self, left: int, right: int) -> int:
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

    def equate(self, left: int, right: int, when: int = YES) -> None:
        if left != right:
            self.add([-when, -left, right])
            self.add([-when, left, -right])

    def wires(self, gates: Sequence[Gate], arguments: Iterable[int]) -> list[int]:
        """Encode gates over these arguments, and return the solver's literal for each of their literals."""
        wires = [NO, YES]
        for literal in arguments:
            wires += (literal, -literal)
        for start in range(0, len(gates), 10_000):
            before, some_gates = self.variables, gates[start : start + 10_000]
            for left, right in some_gates:
                literal = self.both(wires[left], wires[right])
                wires += (literal, -literal)
            self.budget.spend(len(some_gates) // 4 + 4 * (self.variables - before))
        return wires

    def embed(self, shape: Shape, arguments: Iterable[int]) -> int:
        return self.wires(shape.gates, arguments)[shape.root]

    def apply(self, shape: Shape, arguments: Sequence[int]) -> int:
        """Like `embed`, but a small function becomes one variable, with a clause for each of its cubes."""
        cubes = covers(shape) if shape.gates else None
        if cubes is None:
            return self.embed(shape, arguments)
        key = (id(cubes), *arguments)
        result = self._applied.get(key)
        if result is None:
            result = self._applied[key] = self.fresh()
            opposites = [YES, NO]
            for literal in arguments:
                opposites += (-literal, literal)
            opposite, add = opposites.__getitem__, self.add
            for cube in cubes[0]:
                add([-result, *map(opposite, cube)])
            for cube in cubes[1]:
                add([result, *map(opposite, cube)])
            self._covers[key[0]] = cubes
            self.budget.spend(3 + 2 * (len(cubes[0]) + len(cubes[1])))
        return result

    def solve(self, assumptions: Sequence[int] = ()) -> bool:
        """Say whether the formula can be satisfied. If the budget ends first, the formula stays usable."""
        self.budget.spend(0)
        while True:
            # CaDiCaL cannot be interrupted, so it works in slices that shrink as conflicts get dearer.
            self._solver.conf_budget(max(20, min(2000, 20_000_000 // self.variables)))
            answer = self._slice(assumptions)
            counts = self._solver.accum_stats()
            effort = counts["propagations"] // 6 + 15 * counts["conflicts"]
            work, self._effort = effort - self._effort + 20 + self.variables // 16, effort
            if answer is not None:
                self.budget.spent += work
                self._model = set(self._solver.get_model()) if answer else self._model
                return answer
            self.budget.spend(work)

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
        self.budget.spend(100)
        self._solver.dec_budget(100)
        return self._slice([-literal]) is False

    def holds(self, literal: int) -> bool:
        """Return a literal's value in the last solution. A variable in no clause is false."""
        return (abs(literal) in self._model) == (literal > 0)

    def those_that_hold(self, literals: Mapping[int, int]) -> list[int]:
        """Return the keys whose literals are true in the last solution."""
        model = self._model
        return [key for key, literal in literals.items() if literal in model]

    def core(self) -> set[int]:
        """Return assumptions that sufficed to make the last call unsatisfiable."""
        return set(self._solver.get_core() or ())

    def prefer(self, literals: Iterable[int]) -> None:
        """Ask the solver to try these values first."""
        self._solver.set_phases(list(literals))
