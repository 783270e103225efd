"""The search for the cheapest sensors: a valid design above, a proven bound below, until they meet.

Each blind pair of runs differs on some set of nodes, and any design must measure one of them. So the
cheapest hitting set of those sets is a lower bound, and it is optimal once it passes the check.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property

from bnsense.exact.agreement import copied
from bnsense.exact.blind import Blind
from bnsense.exact.decide import Decision, Proof, decide, proof_by_wiring
from bnsense.exact.forced import lone_merges
from bnsense.exact.hitting import HittingSet
from bnsense.exact.maxsat import Nodes
from bnsense.exact.refute import Refuter
from bnsense.exact.reinforce import reinforced
from bnsense.exact.start import first_design
from bnsense.logic.budget import Budget
from bnsense.network.circuit import Circuit
from bnsense.network.network import Question

_FIRST_TURN = 800_000


class Search:
    """`weights` are whole numbers above 0, for just the nodes that may be measured.

    Whenever the budget raises, `best`, `proof` and `lower_bound` hold what is known so far.
    """

    def __init__(
        self, circuit: Circuit, question: Question, weights: Mapping[int, int], budget: Budget
    ) -> None:
        self.best: Nodes | None = None
        self.proof = Proof(0)
        self.evidence: list[Blind] = []
        """The blind pairs behind the lower bound."""
        self.at_least = 0
        """A lower bound that is known from elsewhere."""
        self.on_progress: Callable[[], None] = lambda: None
        self._circuit, self._question, self._weights, self._budget = circuit, question, weights, budget
        self._forced: set[int] = set()
        self._forced_weight = 0
        self._upper = math.inf
        self._hitting = HittingSet(weights, budget)
        self._pending: Decision | None = None
        self._blame: Counter[int] = Counter()

    @property
    def lower_bound(self) -> int:
        return int(min(self._upper, max(self.at_least, self._forced_weight + self._hitting.lower_bound)))

    def weight(self, nodes: Nodes) -> int:
        return self._hitting.weight(nodes)

    def offer(self, nodes: Nodes, proof: Proof) -> None:
        """Take a valid design, if it is cheaper than the best."""
        if self.weight(nodes) < self._upper:
            self.best, self.proof, self._upper = nodes, proof, self.weight(nodes)
            self.on_progress()

    def start(self) -> Blind | None:
        """Find a valid design, or return a pair that stays blind with every allowed node measured."""
        circuit, question = self._circuit, self._question
        first = first_design(circuit, question, self._weights)
        if proof := proof_by_wiring(circuit, question, first):
            self.offer(first, proof)
        elif self.best is None:
            answer = decide(circuit, question, self._weights, self._budget)
            if isinstance(answer, Blind):
                return answer
            self.offer(frozenset(self._weights), answer)
        return None

    def close(self) -> None:
        """Work on both bounds in turn, each turn longer than the last, until the best design is optimal."""
        if self.lower_bound < self._upper:
            self._set_forced_aside()
        turn = _FIRST_TURN
        while self.lower_bound < self._upper:
            with self._budget.at_most(turn):
                if optimum := self._next_optimum(self._upper):
                    self.offer(*optimum)
                return
            self._pause(turn)
            turn *= 2

    def others(self, below: int) -> Iterator[Nodes]:
        """After `close`, yield each other design that weighs less than this and has no needless sensor."""
        self._set_forced_aside()
        found = self.best
        while found is not None:
            self._hitting.ban(found - self._forced)
            optimum = self._next_optimum(below)
            found = optimum[0] if optimum else None
            if found is not None:
                yield found

    def improve(self) -> None:
        """If the bounds have not met, make the best design cheaper until the budget raises."""
        effort = 5000
        while self.lower_bound < self._upper:
            if self._question.goal == "current":
                with self._budget.at_most(100 * effort):
                    arguments = (
                        self._circuit,
                        self._question,
                        self._hitting.guess(),
                        self._weights,
                        self._upper,
                    )
                    if design := reinforced(*arguments, effort=effort, budget=self._budget):
                        self.offer(*design)
            with self._budget.at_most(200 * effort):
                self._drop_sensors(40 * effort)
            self._budget.spend(0)
            effort *= 2

    def _pause(self, turn: int) -> None:
        """Bank what is known, in case of Ctrl-C: prove the bound so far, and improve the best design."""
        self._hitting.guess()
        with self._budget.at_most(turn // 4):
            self._hitting.cheapest()
        self.on_progress()
        if self._question.goal == "current" and self._pending:
            self._try_rival(self._pending, turn // 3)
        with self._budget.at_most(turn // 16):
            self._drop_sensors(turn // 32)

    def _try_rival(self, stalled: Decision, effort: int) -> None:
        """Equally cheap sets can differ widely in horizon. Try one that sees the stalled set's blind runs."""
        self._blame.update(stalled.blame())
        rival = self._hitting.polished(frozenset(stalled.measured), self._blame.__getitem__)
        if rival != stalled.measured and self._hitting.admits(rival):
            self._passes(rival, effort)

    def _set_forced_aside(self) -> None:
        """Find the forced nodes before any solver is built, so that the solvers see only what is left."""
        circuit = self._circuit
        if self._question.goal == "initial" and not self.evidence:
            copied_nodes = {copied(circuit, node) for node in circuit.nodes}
            for blind in lone_merges(
                circuit, (n for n in self._weights if n not in copied_nodes), self._budget
            ):
                self.evidence.append(blind)
                self._forced.add(blind.flipped[0])
                self._forced_weight += self._weights[blind.flipped[0]]

    @cached_property
    def _refuter(self) -> Refuter:
        return Refuter(self._circuit, self._question, self._forced, self._weights, self._budget)

    def _next_optimum(self, below: float) -> tuple[Nodes, Proof] | None:
        """Raise the lower bound until a hitting set passes the check, or until it reaches this weight."""
        hitting = self._hitting
        while True:
            pending = self._pending
            if pending is None or not hitting.admits(frozenset(pending.measured) - self._forced):
                # MaxSAT is dear, so it waits until a good guess has no blind pair that is easy to find.
                guess = hitting.polished(hitting.guess(), self._reach)
                if hitting.admits(guess) and self._refutes(guess):
                    continue
                with self._budget.in_full():
                    chosen = hitting.cheapest()
                self.on_progress()
                if chosen is None or self._forced_weight + self.weight(chosen) >= below:
                    return None
                if hitting.admits(guess) and self.weight(guess) == self.weight(chosen):
                    chosen = guess
                elif self._refutes(chosen):
                    continue
                pending = self._pending = Decision(
                    self._circuit, self._question, chosen | self._forced, self._budget
                )
            answer, measured = pending.reach(), frozenset(pending.measured)
            if isinstance(answer, Proof):
                return measured, answer
            self._learn(self._refuter.learn_from(answer, measured))

    def _refutes(self, chosen: Nodes) -> bool:
        """Learn the blind pairs that are easy to find, adding a node for each, until there are none."""
        extended = chosen
        while found := self._refuter.refute(extended):
            for blind in found:
                if extended.isdisjoint(nodes := self._learn(blind)):
                    extended |= {max(sorted(nodes), key=self._merit)}
        return extended != chosen

    def _drop_sensors(self, effort: int) -> None:
        """Try the best design without some of its sensors: many at first, and fewer after each failure."""
        untried = sorted(sorted((self.best or frozenset()) - self._forced), key=self._merit)
        batch = len(untried) // 2
        while untried and self.best is not None:
            trial = self.best
            for node in untried:
                if len(self.best) - len(trial) < max(batch, 1) and self._hitting.admits(trial - {node}):
                    trial -= {node}
                self._budget.spend(len(trial) // 20)
            dropped = self.best - trial
            if not dropped:
                return
            if not self._passes(trial, effort) and len(dropped) > 1:
                batch = len(dropped) // 2
            else:
                untried = [node for node in untried if node not in dropped]

    def _passes(self, nodes: Nodes, effort: int) -> bool:
        found = self._refuter.refute(nodes)
        if not found:
            with self._budget.at_most(effort):
                answer = decide(self._circuit, self._question, nodes, self._budget)
                if isinstance(answer, Proof):
                    self.offer(nodes, answer)
                    return True
                found = [self._refuter.learn_from(answer, nodes)]
        for blind in found:
            self._learn(blind)
        return False

    def _learn(self, blind: Blind) -> Nodes:
        nodes = frozenset(node for node in blind.differing if node in self._weights)
        self.evidence.append(blind)
        self._hitting.add(nodes)
        return nodes

    def _merit(self, node: int) -> float:
        return self._hitting.popularity[node] / self._weights[node]

    def _reach(self, node: int) -> float:
        """Well-connected sensors give short horizons, which are easier to prove and to run."""
        return self._merit(node) * len(self._circuit.targets[node]) * len(self._circuit.rules[node][1])
