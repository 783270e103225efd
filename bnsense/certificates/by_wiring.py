"""Turn a proof by the wiring, or by the paper's shift register, into one that the checker reads.

Unrolling a path of a thousand nodes would take a thousand steps of the whole network. Here each node gets a
lemma of its own, which says that it agrees in both runs at step 0, and the next lemma shifts it. So the work
is linear in the size of the network.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from bnsense.certificates import checker
from bnsense.logic.solvers.budget import Budget
from bnsense.logic.solvers.shifting import ShiftingSolver
from bnsense.network.circuit import Circuit
from bnsense.network.problem import Problem
from bnsense.pinning.register import shift_register
from bnsense.proofs.by_wiring import agreeing_since, copied, lags_of


class Route(NamedTuple):
    """The nodes in the order of their lemmas.

    Each of the `revealed` shows in its successor a step later. The `settling` agree after their regulators.
    """

    revealed: dict[int, int]
    settling: list[int]


def route_within(horizon: int, claim: checker.Claim, problem: Problem, circuit: Circuit) -> Route | None:
    """Return a route to the targets that needs no more steps than this, if the wiring has one."""
    # A node shows in its copy whatever the inputs are, but it settles only under known ones.
    if claim.stimulus or (claim.goal == "current" and not circuit.model.knows_its_inputs):
        return None
    for lags, successors in _ways_to_reveal(
        sorted(claim.measured.intersection(claim.nodes)), problem, circuit
    ):
        if claim.goal == "current":
            since = agreeing_since(circuit, lags)
        else:
            since = dict.fromkeys(lags, 0)
        # The current state of targets follows from later readings only if the whole state does.
        needed = circuit.nodes if claim.goal == "current" and successors else claim.targets
        if all(node in since for node in needed):
            back, forth = max(lags.get(node, 0) for node in needed), max(since[node] for node in needed)
            if back + forth <= horizon:
                revealed = {node: successors[node] for node, lag in lags.items() if 0 < lag <= back}
                return Route(revealed, [node for node, step in since.items() if 0 < step <= forth])
    return None


def _ways_to_reveal(
    measured: list[int], problem: Problem, circuit: Circuit
) -> Iterator[tuple[dict[int, int], dict[int, int]]]:
    """Yield the steps after which nodes show in a sensor, and their successors. Those come first."""
    yield dict.fromkeys(measured, 0), {}
    lags = lags_of(circuit, measured)
    copies = ((copied(circuit, node), node) for node in reversed(lags))
    yield lags, {source: node for source, node in copies if source is not None}
    if problem.question.paths and not problem.model.levels:
        links = (shift_register(problem.model, problem.sensors, problem.question.paths) or {}).items()
        number = circuit.number
        successors = {number[node]: number[link.successor] for node, link in links if link.successor}
        yield {number[node]: link.delay for node, link in links}, successors


class LemmaChain:
    """Writes the lines of a proof about the formula of `checker.two_runs`."""

    def __init__(self, claim: checker.Claim, formula: checker.Formula, budget: Budget) -> None:
        self._claim, self._formula, self._budget = claim, formula, budget
        self._clauses, self._lines = list(formula.clauses), list[str]()
        self._agreeing: dict[int, int] = {}
        """For the literal that says a node differs at step 0, the lemma that denies it."""
        # The formula defines each variable by earlier ones. Its last clause says that a node differs.
        self._defining: dict[int, list[int]] = defaultdict(list)
        for number, (clause, span) in enumerate(zip(formula.clauses[:-1], formula.spans)):
            if clause and span[1] <= 1:
                self._defining[max(map(abs, clause))].append(number)
        self._given = {*formula.state, *map(formula.mirrored, formula.state), *formula.differences}

    def proof(self, route: Route) -> list[str]:
        """Prove the lemmas of a route, and then that no target can differ."""
        formula, differs = self._formula, self._formula.differences
        for node, successor in route.revealed.items():
            self._agreeing[differs[node]] = self._derived(-differs[node], self._link(node, successor))
        for node in route.settling:
            self._budget.check_time()
            effect = formula.later(differs[node], 1)
            lemma = self._by_agreement(self._defining[effect][0], [-effect])
            self._agreeing[differs[node]] = self._shifted(lemma, -1)
        self._by_agreement(len(formula.clauses) - 1, [])
        return self._lines

    def _link(self, node: int, successor: int) -> list[int]:
        """Return the clauses by which a node agrees, if its successor does one step later."""
        formula, differs = self._formula, self._formula.differences
        read = frozenset(formula.state[bit] for bit in (node, *self._claim.rules[successor].bits))
        sensors = chain(self._sensors[read], self._sensors[read - {formula.state[node]}])
        rule = self._defining[formula.later(formula.state[successor], 1)]
        clauses = self._with_definitions([*rule, *sensors, *self._defining[differs[node]]])
        if differs[successor] != checker.FALSE:
            agrees = [*self._defining[differs[successor]], self._agreeing[differs[successor]]]
            clauses += [self._shifted(number, 1) for number in agrees]
        return clauses + [self._mirrored(number) for number in clauses]

    @cached_property
    def _sensors(self) -> dict[frozenset[int], list[int]]:
        """The clauses which say that a logic sensor reads the same, by the variables that it reads."""
        formula, found = self._formula, defaultdict(list)
        for number, clause in enumerate(formula.clauses):
            if len(clause) == 2 and formula.mirrored(clause[0]) == -clause[1]:
                literals = chain(*map(self._clauses.__getitem__, self._with_definitions([number])))
                found[frozenset(self._given.intersection(map(abs, literals)))].append(number)
        return found

    def _with_definitions(self, numbers: list[int]) -> list[int]:
        """Add the clauses that define the gates in these clauses."""
        seen = set()
        for number in numbers:
            for variable in map(abs, self._clauses[number]):
                if variable <= self._formula.width and variable not in self._given and variable not in seen:
                    seen.add(variable)
                    numbers += self._defining[variable]
        return list(dict.fromkeys(numbers))

    def _derived(self, literal: int, premises: Sequence[int]) -> int:
        """Prove a literal in a solver of its own, which refutes its opposite."""
        clauses = [*map(self._clauses.__getitem__, premises), [-literal]]
        variables = [0, *dict.fromkeys(map(abs, chain(*clauses)))]
        local = {variable: place for place, variable in enumerate(variables)}
        solver = ShiftingSolver(range(len(variables)), 0, self._budget, 0, keeps_proof=True)
        for clause in clauses:
            solver.state([local[each] if each > 0 else -local[-each] for each in clause], (0, 0))
        solver.refute()
        numbers: list[int | None] = [*premises, None]
        # With the literal added to every line, the checker assumes its opposite anyway.
        for line in solver.proof():
            words = list(map(int, line.split()))
            end = words.index(0)
            clause = [variables[each] if each > 0 else -variables[-each] for each in words[:end]]
            hints = (numbers[hint] for hint in words[end + 1 :])
            numbers.append(self._implied(sorted({*clause, literal}), (n for n in hints if n is not None)))
        return len(self._clauses) - 1

    def _by_agreement(self, number: int, rest: list[int]) -> int:
        """Strike from a clause the differences at step 0, which lemmas deny."""
        lemmas = [self._agreeing[literal] for literal in self._clauses[number] if literal not in rest]
        return self._implied(rest, [*lemmas, number])

    def _implied(self, clause: list[int], hints: Iterable[int]) -> int:
        return self._written(clause, " ".join(map(str, [*clause, 0, *hints])))

    def _shifted(self, number: int, steps: int) -> int:
        clause = [self._formula.later(literal, steps) for literal in self._clauses[number]]
        return self._written(clause, f"s {number} {steps}")

    def _mirrored(self, number: int) -> int:
        return self._written(list(map(self._formula.mirrored, self._clauses[number])), f"m {number}")

    def _written(self, clause: list[int], line: str) -> int:
        self._clauses.append(clause)
        self._lines.append(line)
        return len(self._clauses) - 1
