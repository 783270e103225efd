"""Staged agreement: prove, node by node, that two runs which read the same come to agree.

A lemma says that if some nodes agree throughout a short window of steps, another node agrees in its middle.
Each rule gives one for free, since a node agrees one step after all its regulators do. A SAT solver proves
further ones on two copies of the network over the window.

A lemma assumes nothing about the state at the start of its window, so it holds at every time. The measured
nodes always agree. If the lemmas lead from them to all nodes, the runs therefore come to agree on everything,
and the sensors determine the current state. Many short queries thus do what one query over the whole horizon
cannot, and the lemmas serve one set of sensors after another. The method never refutes, so it is used only to
make a valid design cheaper.

Here A keeps its value, and the rules alone say nothing of it. But B shows it, so a lemma proves that it
agrees. Sets of nodes are the bits of an integer, and 0 is the empty set:

>>> from bnsense.logic.parser import parse
>>> from bnsense.network.model import Model
>>> model = Model("example", {"A": parse("A"), "B": parse("A")})
>>> circuit = Circuit(model, (), Budget())
>>> agreement, only_b = StagedAgreement(circuit, None, Budget()), as_bits(circuit.numbers(["B"]))
>>> agreement.unproven(only_b, WINDOWS[0]), agreement.unproven(0, WINDOWS[0])
(0, 3)
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Collection
from functools import reduce
from itertools import chain
from operator import or_
from typing import NamedTuple

from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.bitsets import as_bits, members
from bnsense.logic.solvers.budget import Budget
from bnsense.logic.solvers.formula import NO
from bnsense.network.circuit import Circuit
from bnsense.proofs.self_composition import SelfComposition
from bnsense.proofs.staged.timetable import Lemma, Span, horizon_of


class Window(NamedTuple):
    """The steps before and after the middle, and the conflicts after which a query is given up."""

    past: int
    future: int
    conflicts: int


# Each holds the one before, so a wider one proves whatever a narrower one has.
WINDOWS = (
    Window(5, 2, 300),
    Window(8, 3, 500),
    Window(12, 4, 1000),
    Window(18, 6, 2000),
    Window(27, 9, 3000),
)
# Older counterexamples are rarely of use again, and each costs time at every look.
_COUNTEREXAMPLES_KEPT = 3000
_LOOKS_PER_WORK = 8


class StagedAgreement:
    """The lemmas so far, and what they prove.

    Lemmas and counterexamples are kept from one set of sensors to the next.

    A call can be cut off at any time.
    """

    def __init__(self, circuit: Circuit, targets: Collection[int] | None, budget: Budget) -> None:
        self._circuit, self._budget = circuit, budget
        self.needed = as_bits(circuit.nodes)
        if targets:
            self.needed &= as_bits(circuit.upstream(targets))
        self._all, self._observed = as_bits(circuit.nodes), as_bits(circuit.observed)
        self.lemmas = [
            Lemma(node, as_bits(name for name in arguments if name < circuit.size), Span(1, -1))
            for node, (_, arguments) in enumerate(circuit.rules)
        ]
        """One for each rule, and then those that a solver has proven."""
        self._premises = [[lemma.premises] for lemma in self.lemmas]
        self._queries: _Queries | None = None
        self._order = sorted(circuit.nodes, key=circuit.connections, reverse=True)

    def unproven(self, measured: int, window: Window, first: int = 0, patience: float = math.inf) -> int:
        """Return the nodes that the window cannot show to agree, or none if all that are needed do.

        Any sensors that the window can prove hold one of them. The nodes `first` are tried before the others.
        With little `patience`, it gives up after that many queries have failed in a row.
        """
        known, failures = self._closure(measured | self._observed), 0
        while self.needed & ~known:
            queries, before = self._queries_for(window), known
            doubted = queries.doubted(known)
            untried = self._all & ~known
            for node in chain(members(untried & first), self._order):
                if (known | doubted) & (1 << node):
                    continue
                premises, differing = queries.ask(node, known)
                doubted |= differing
                failures = failures + 1 if premises is None else 0
                if failures >= patience:
                    return self._all & ~known
                if premises is not None:
                    self.lemmas.append(Lemma(node, premises, Span(window.past, window.future)))
                    self._premises[node].append(premises)
                    known = self._closure(known | (1 << node))
                    if not self.needed & ~known:
                        return 0
            if known == before:
                return untried
        return 0

    def horizon(self, measured: int) -> int:
        """Return a horizon for sensors that `unproven` has passed."""
        return horizon_of(measured | self._observed, self.lemmas, self.needed)

    def _closure(self, known: int) -> int:
        unknown = self._all & ~known
        nodes, looks = list(members(unknown)), 0
        while True:
            left = []
            for node in nodes:
                looks += len(self._premises[node])
                for premises in self._premises[node]:
                    if not premises & unknown:
                        unknown ^= 1 << node
                        break
                else:
                    left.append(node)
            if len(left) == len(nodes):
                self._budget.spend(looks // _LOOKS_PER_WORK)
                return self._all & ~unknown
            self._budget.check_time()
            nodes = left

    def _queries_for(self, window: Window) -> _Queries:
        if self._queries is None or self._queries.window != window:
            with self._budget.unmetered():
                self._queries = _Queries(self._circuit, window, self._budget)
        return self._queries


class _Queries:
    """Two copies over one window, with each node's agreement behind an assumption."""

    def __init__(self, circuit: Circuit, window: Window, budget: Budget) -> None:
        self.window, self._formula = window, Encoding(budget, expects_solutions=True)
        pair = SelfComposition(circuit, {}, self._formula)
        pair.advance_to(window.past + window.future)
        self._in_the_middle = pair.differences[window.past]
        self._ever = {}
        for node in circuit.nodes:
            differences = [step[node] for step in pair.differences if node in step]
            self._ever[node] = self._formula.some(differences)
            for difference in differences:
                self._formula.add([-difference, self._ever[node]])
        self._nodes = {-literal: node for node, literal in self._ever.items()}
        # Pairs of the nodes that differ at any step, and those that differ in the middle.
        self._counterexamples: deque[tuple[int, int]] = deque(maxlen=_COUNTEREXAMPLES_KEPT)
        self._given_up: list[tuple[int, int]] = []

    def doubted(self, known: int) -> int:
        """Return the nodes that need not be asked about again."""
        self._formula.budget.spend(len(self._counterexamples) // _LOOKS_PER_WORK)
        pairs = chain(self._counterexamples, self._given_up)
        return reduce(or_, [middle for ever, middle in pairs if not ever & known], 0)

    def ask(self, node: int, known: int) -> tuple[int | None, int]:
        """Return the premises under which the node agrees, or else None and the nodes that differ with it."""
        formula = self._formula
        assumptions = [*(-self._ever[other] for other in members(known)), self._in_the_middle.get(node, NO)]
        can_differ = formula.solve_briefly(assumptions, self.window.conflicts)
        formula.budget.spent += len(self._ever)
        if can_differ is None:
            self._given_up.append((~known, 1 << node))
            return None, 0
        if not can_differ:
            return as_bits(self._nodes[literal] for literal in formula.core() if literal in self._nodes), 0
        ever, middle = (as_bits(formula.those_that_hold(each)) for each in (self._ever, self._in_the_middle))
        self._counterexamples.append((ever, middle))
        return None, middle
