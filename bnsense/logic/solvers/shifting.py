"""A SAT solver for a formula that is the same at every step of a run, and in a mirror.

Each step has the same variables, one `width` higher than those of the step before. A clause that follows from
the formula then holds at any other step too, and so does its mirror image. An ordinary solver has to learn
each of those copies anew. This one reads the short clauses from CaDiCaL's log, and hands it all their copies.

The log is in the format LRAT, which names the clauses from which each new one follows. That gives every
clause a *span*: the steps from which its proof draws. A run that is as long as the span of the empty clause
cannot exist. The log also gives a proof that `certificates/checker.py` reads.

Here a token moves one place at each step, and must always be somewhere. It is lost after three steps,
although the solver never looks at more than two:

>>> solver = ShiftingSolver(mirror=[0, 1, 2, 3], last=1, budget=Budget())
>>> for clause in ([-4], [-5, 1], [-6, 2]):
...     solver.state(clause, span=(0, 1))
>>> solver.state([1, 2, 3], span=(0, 0))
>>> solver.refute()
3
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import repeat
from typing import NamedTuple

from bnsense.logic.solvers.budget import Budget
from bnsense.logic.solvers.formula import Solver
from bnsense.logic.solvers.solver_log import SolverLog

FIRST_WINDOW = 20
"""The steps to unroll at first. In fewer, little is learnt, and more cost time in proportion."""
# After so many conflicts, so many of the clauses of up to this size are shifted, the shortest first.
_CONFLICTS, _CLAUSES_SHIFTED, _LONGEST_SHIFTED = 200, 200, 5
# Units of work, fitted to timings.
_WORK_PER_COPY, _LOGGED_BYTES_PER_WORK = 2, 20


class Known(NamedTuple):
    """A clause with its span. It is the solver's clause of this `number`, or the stated one `~number`."""

    literals: Sequence[int]
    first: int
    last: int
    number: int
    is_mirrored: bool = False


class ShiftingSolver(Solver):
    """Unrolls a window of the steps 0 to `last`. `mirror[v]` is the image of the variable v of step 0.

    With a `limit`, a proof has a span of at most so many steps: the window lies in the middle of such a run,
    and a copy is used only if its span lies within the run.
    """

    def __init__(
        self,
        mirror: Sequence[int],
        last: int,
        budget: Budget,
        limit: int | None = None,
        *,
        keeps_proof: bool = False,
    ) -> None:
        # Simplifying gains nothing, since the next copies undo it, and no deadline can cut it short.
        super().__init__(budget, {"lrat": 1, "binary": 0, "inprocessing": 0, "phase": 0})
        self._log = SolverLog(self._solver)
        self.width, self.last = len(mirror) - 1, last
        self.variables = self.width * (last + 1)
        self._to_mirror = [image - variable for variable, image in enumerate(mirror)][1:]
        self._keeps_proof, margin = keeps_proof, 0 if limit is None else (limit - last) // 2
        self._run = None if limit is None else (-margin, limit - margin)
        self._shifted: dict[frozenset[int], Known] = {}
        self._stated = 0
        self._empty: Known | None = None
        # The span of each of the solver's clauses, and its line in the log or what it is a copy of.
        self._firsts, self._lasts = [0], [0]
        self._origins: list[bytes | tuple[Known, int] | None] = [None]
        # The log shows no clause that we add. Those take the numbers that it skips, in this order.
        self._unnumbered: deque[tuple[Known, range]] = deque()

    def state(self, literals: Sequence[int], span: tuple[int, int], *, is_used: bool = True) -> None:
        """Take the next clause of the formula. Unless it `is_used` at every step, it is only counted."""
        known = Known(literals, *span, ~self._stated)
        self._stated += 1
        if is_used and not literals:
            self._empty = self._empty or known
        elif is_used:
            self._spread(known)
            self.budget.check_time()

    def _place(self, known: Known, shifts: range) -> None:
        """Add a copy of a clause for each of these shifts."""
        if not shifts:
            return
        start, stop, width, add = shifts.start * self.width, shifts.stop * self.width, self.width, self.add
        columns = [
            range(literal + start, literal + stop, width)
            if literal > 0
            else range(literal - start, literal - stop, -width)
            for literal in known.literals
        ]
        for copy in zip(*columns):
            add(copy)
        self._unnumbered.append((known, shifts))
        self.budget.spent += _WORK_PER_COPY * (len(shifts) + len(columns))

    def _spread(self, known: Known) -> bool:
        """Add a clause and its image at all steps, and say whether the clause is new."""
        width, to_mirror = self.width, self._to_mirror
        image = [
            literal + to_mirror[(literal - 1) % width]
            if literal > 0
            else literal - to_mirror[(-literal - 1) % width]
            for literal in known.literals
        ]
        # Clauses that differ only by a shift count as one. But under a limit, two such clauses of the formula
        # may each hold at steps where the other does not, as when an input has the same value twice.
        is_bound_to_its_step = self._run is not None and known.number < 0
        offset = 0 if is_bound_to_its_step else (min(map(abs, image)) - 1) // width * width
        for each in (known, known._replace(literals=image, is_mirrored=True)):
            key = frozenset(
                [literal - offset if literal > 0 else literal + offset for literal in each.literals]
            )
            if key in self._shifted and not self._is_narrower(each, self._shifted[key]):
                return each is not known
            self._shifted[key] = each
            self._place(each, self._shifts(each))
        return True

    def _is_narrower(self, one: Known, other: Known) -> bool:
        return bool(self._run) and one.last - one.first < other.last - other.first

    def _shifts(self, known: Known) -> range:
        first = (min(map(abs, known.literals)) - 1) // self.width
        last = (max(map(abs, known.literals)) - 1) // self.width
        if self._run is None:
            return range(-first, self.last - last + 1)
        return range(
            max(-first, self._run[0] - known.first), min(self.last - last, self._run[1] - known.last) + 1
        )

    def widen(self) -> None:
        """Unroll one more step."""
        placed = [self._shifts(known).stop for known in self._shifted.values()]
        self.last, self.variables = self.last + 1, self.variables + self.width
        for known, stop in zip(self._shifted.values(), placed):
            if (shifts := self._shifts(known)) and shifts.stop > stop:
                self._place(known, shifts[-1:])

    def closed(self, period: int) -> Solver:
        """Return a plain solver for the runs that repeat after so many steps, with all that is learnt."""
        solver, size = Solver(self.budget, {"inprocessing": 0, "phase": 0}), period * self.width
        solver.variables = size
        # A negative literal finds its place from the end of this list.
        wrapped = [0, *(variable % size + 1 for variable in range(size + self.variables))]
        wrapped += [-variable for variable in wrapped[:0:-1]]
        for clause in self._shifted:
            for offset in range(0, size, self.width):
                solver.add([wrapped[each + offset if each > 0 else each - offset] for each in clause])
            self.budget.check_time()
        self.budget.spent += _WORK_PER_COPY * period * len(self._shifted)
        return solver

    def attempt(self) -> bool | None:
        """Search for a while, and shift what has been learnt. Return None if it is still undecided."""
        answer = False if self._empty else self.solve_briefly((), _CONFLICTS)
        learnt, new = self._learnt(), 0
        for known in () if answer is False else sorted(learnt, key=lambda known: len(known.literals)):
            if (new := new + self._spread(known)) == _CLAUSES_SHIFTED:
                break
        return answer

    def refute(self) -> int | None:
        """Return a number of steps that no run lasts. Return None if the window reaches the limit first."""
        while (answer := self.attempt()) is not False:
            if answer and self._run and self.last >= self._run[1]:
                return None
            if answer:
                self.widen()
        return self.horizon

    @property
    def is_refuted(self) -> bool:
        """Whether there is a contradiction."""
        return self._empty is not None

    @property
    def horizon(self) -> int:
        """After a contradiction: the length of its span."""
        assert self._empty
        return self._empty.last - self._empty.first

    def _learnt(self) -> list[Known]:
        """Read the log since the last call, and return the short clauses that the solver still holds."""
        text = self._log.new_text()
        self.budget.spent += len(text) // _LOGGED_BYTES_PER_WORK
        short: dict[int, Known] = {}
        for line in text.splitlines():
            if self._empty:
                break
            head, _, tail = line.partition(b" 0 ")
            if not tail:
                for number in short.keys() & map(int, head.split()[2:]):
                    del short[number]
                continue
            number = int(head.partition(b" ")[0])
            self._number_copies(number)
            hints = list(map(int, tail.split()[:-1]))
            first, last = min(map(self._firsts.__getitem__, hints)), max(map(self._lasts.__getitem__, hints))
            self._firsts.append(first)
            self._lasts.append(last)
            if self._keeps_proof:
                self._origins.append(line)
            if (size := head.count(b" ")) <= _LONGEST_SHIFTED:
                short[number] = Known(list(map(int, head.split()[1:])), first, last, number)
                self._empty = None if size else short[number]
        return list(short.values())

    def _number_copies(self, below: int) -> None:
        """Give the numbers that the log has skipped to the clauses that were added."""
        while missing := below - len(self._firsts):
            assert missing > 0 and self._unnumbered, "the solver's log is out of step"
            known, shifts = self._unnumbered.popleft()
            if len(shifts) > missing:
                self._unnumbered.appendleft((known, shifts[missing:]))
                shifts = shifts[:missing]
            self._firsts += range(known.first + shifts.start, known.first + shifts.stop)
            self._lasts += range(known.last + shifts.start, known.last + shifts.stop)
            if self._keeps_proof:
                self._origins += zip(repeat(known), shifts)

    def proof(self) -> list[str]:
        """After a contradiction: the lines that lead to it, numbered on from the stated clauses."""
        assert self._empty and self._keeps_proof
        lines: list[str] = []
        renumbered: dict[int, str] = {}
        images: dict[str, str] = {}

        def written(line: str) -> str:
            lines.append(line)
            return str(self._stated + len(lines) - 1)

        for number, origin in sorted(self._needed(self._empty.number)):
            self.budget.check_time()
            if isinstance(origin, bytes):
                literals, hints = _parts(origin)
                renumbered[number] = written(" ".join([*literals, "0", *map(renumbered.__getitem__, hints)]))
                continue
            known, shift = origin
            source = renumbered[known.number] if known.number > 0 else str(~known.number)
            if known.is_mirrored and source not in images:
                images[source] = written(f"m {source}")
            source = images[source] if known.is_mirrored else source
            renumbered[number] = written(f"s {source} {shift}") if shift else source
        return lines

    def _needed(self, last: int) -> Iterator[tuple[int, bytes | tuple[Known, int]]]:
        seen, pending = {last}, [last]
        while pending:
            number = pending.pop()
            if number > 0:
                origin = self._origins[number]
                assert origin, "the solver's log is out of step"
                yield number, origin
                new = set(_parts(origin)[1] if isinstance(origin, bytes) else [origin[0].number]) - seen
                seen |= new
                pending += new
                self.budget.check_time()


def _parts(line: bytes) -> tuple[list[str], Iterable[int]]:
    """Return the literals and the hints of a line in the log."""
    head, _, tail = line.decode().partition(" 0 ")
    return head.split()[1:], map(int, tail.split()[:-1])
