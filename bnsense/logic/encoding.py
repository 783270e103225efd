"""Boolean functions as clauses: gate by gate (Tseitin), or one clause for each cube."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from bnsense.logic.gates import Gate, Shape
from bnsense.logic.solvers.budget import Budget
from bnsense.logic.solvers.formula import NO, YES, Formula
from bnsense.logic.tables import covers

Clause = tuple[int, ...]
_GATES_BETWEEN_CLOCK_READINGS = 10_000
# Units of work, fitted to timings: a gate that folds away is far cheaper than one that adds clauses.
_FOLDED_GATES_PER_WORK, _WORK_PER_NEW_GATE, _WORK_PER_FUNCTION, _WORK_PER_CUBE = 4, 4, 3, 2


class Encoding(Formula):
    """A formula that takes whole functions."""

    def __init__(
        self,
        budget: Budget,
        *,
        expects_solutions: bool = False,
        simplifies: bool = True,
        eliminates: bool = True,
    ) -> None:
        super().__init__(
            budget, expects_solutions=expects_solutions, simplifies=simplifies, eliminates=eliminates
        )
        self._applied: dict[tuple[int, ...], int] = {}
        self._conjunctions: dict[tuple[Clause, ...], int] = {}
        self._covers: dict[int, object] = {}  # Keeps alive what `_applied` knows by identity.

    def wires(self, gates: Sequence[Gate], arguments: Iterable[int]) -> list[int]:
        """Encode gates over these arguments, and return the solver's literal for each of their literals."""
        wires = [NO, YES]
        for literal in arguments:
            wires += (literal, -literal)
        for start in range(0, len(gates), _GATES_BETWEEN_CLOCK_READINGS):
            before, some_gates = self.variables, gates[start : start + _GATES_BETWEEN_CLOCK_READINGS]
            for left, right in some_gates:
                literal = self.both(wires[left], wires[right])
                wires += (literal, -literal)
            new_gates = self.variables - before
            self.budget.spend(len(some_gates) // _FOLDED_GATES_PER_WORK + _WORK_PER_NEW_GATE * new_gates)
        return wires

    def embed(self, shape: Shape, arguments: Iterable[int]) -> int:
        """Encode a function of these literals gate by gate, and return the literal of its value."""
        return self.wires(shape.gates, arguments)[shape.root]

    def apply(self, shape: Shape, arguments: Sequence[int]) -> int:
        """Like `embed`, but a small function becomes one variable, with a clause for each of its cubes."""
        cubes = covers(shape) if shape.gates else None
        if cubes is None:
            return self.embed(shape, arguments)
        key = (id(cubes), *arguments)
        result = self._applied.get(key)
        if result is None:
            opposites = [YES, NO]
            for literal in arguments:
                opposites += (-literal, literal)
            opposite = opposites.__getitem__
            if_true, if_false = ([tuple(map(opposite, cube)) for cube in side] for side in cubes)
            if YES in arguments or NO in arguments:
                result = self._folded(if_true, if_false)
            else:
                result = self._defined(if_true, if_false)
            self._applied[key], self._covers[key[0]] = result, cubes
            self.budget.spend(_WORK_PER_FUNCTION + _WORK_PER_CUBE * (len(cubes[0]) + len(cubes[1])))
        return result

    def _defined(self, if_true: Iterable[Clause], if_false: Iterable[Clause]) -> int:
        """Return a new literal, with the clauses that hold if it is true, and if it is false."""
        result, add = self.fresh(), self.add
        for clause in if_true:
            add([-result, *clause])
        for clause in if_false:
            add([result, *clause])
        return result

    def _folded(self, *sides: Iterable[Clause]) -> int:
        """Like `_defined`, without the constants. Often no more than a constant or one literal is left."""
        if_true, if_false = (
            tuple([tuple([each for each in clause if each != NO]) for clause in side if YES not in clause])
            for side in sides
        )
        if not if_true or () in if_false:
            return YES
        if not if_false or () in if_true:
            return NO
        if len(if_true) == len(if_true[0]) == 1:
            return if_true[0][0]
        if if_true not in self._conjunctions:
            self._conjunctions[if_true] = self._defined(if_true, if_false)
        return self._conjunctions[if_true]
