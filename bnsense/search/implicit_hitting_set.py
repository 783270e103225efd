"""The search for the cheapest sensors: a valid design above, a proven bound below, until they meet.

Each blind pair of runs differs on some set of nodes, and any design must measure one of them. So the
cheapest hitting set of those sets is a lower bound, and it is optimal once it passes the check. This is the
implicit hitting set method (Moreno-Centeno and Karp, 2013).
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property, partial

from bnsense.goals.goal import Goal
from bnsense.proofs.blind_pair import BlindPair
from bnsense.proofs.evidence import Decision, PairSource, Proof
from bnsense.solvers import Nodes
from bnsense.solvers.hitting_set import HittingSet

# Most published models are done within the first turn, of about a second.
_FIRST_TURN = 800_000
# Between turns, these parts of a turn go to side work. They are small, because they slow every hard proof.
_SHARE_FOR_THE_BOUND, _SHARE_FOR_A_RIVAL, _SHARE_FOR_DROPPING = 1 / 4, 1 / 3, 1 / 16
# The improver goes on while it keeps finding cheaper designs. It waits a whole turn for one if this many
# sensors lie between the bounds, and far less if they are fewer, since then a proof may be near.
_GAP_FOR_A_TURN = 14
# It never gets more turns than this at once, so that the lower bound rises too.
_MOST_TURNS_FOR_THE_IMPROVER = 3
# Improving starts with solver calls of a few milliseconds, and allows this many calls for each part.
_FIRST_EFFORT, _CALLS_TO_COMPLETE, _CALLS_TO_DROP, _CALLS_FOR_ONE_DROP = 5000, 100, 200, 40
# Fitted to timings of `HittingSet.admits`.
_NODES_PER_WORK = 20


class Search:
    """The state of one search.

    `weights` are whole numbers above 0, for just the nodes that may be measured.

    Whenever the budget raises, `best`, `proof` and `lower_bound` hold what is known so far.
    """

    def __init__(self, goal: Goal, weights: Mapping[int, int]) -> None:
        self.best: Nodes | None = None
        self.proof = Proof(0)
        self.evidence: list[BlindPair] = []
        """The blind pairs behind the lower bound."""
        self.at_least = 0
        """A lower bound that is known from elsewhere."""
        self.on_progress: Callable[[], None] = lambda: None
        self._goal, self._weights, self._budget = goal, weights, goal.budget
        self._forced: set[int] = set()
        self._forced_weight = 0
        self._upper = math.inf
        self._hitting = HittingSet(weights, goal.budget)
        self._pending: tuple[Nodes, Decision] | None = None
        self._blame: Counter[int] = Counter()
        self._improver = goal.improver(weights)

    @property
    def lower_bound(self) -> int:
        return int(min(self._upper, max(self.at_least, self._forced_weight + self._hitting.lower_bound)))

    @property
    def improves_all_along(self) -> bool:
        return self._improver is not None

    def weight(self, nodes: Nodes) -> int:
        return self._hitting.weight(nodes)

    def offer(self, nodes: Nodes, proof: Proof) -> None:
        """Take a valid design, if it is cheaper than the best, or as cheap and shorter."""
        if (self.weight(nodes), proof.horizon) < (self._upper, self.proof.horizon):
            self.best, self.proof, self._upper = nodes, proof, self.weight(nodes)
            self.on_progress()

    def start(self) -> BlindPair | None:
        """Find a valid design, or return a pair that stays blind with every allowed node measured."""
        first = self._goal.first_design(self._weights)
        if proof := self._goal.proof_by_wiring(first):
            self.offer(first, proof)
        elif self.best is None:
            answer = self._goal.decide(self._weights)
            if isinstance(answer, BlindPair):
                return answer
            self.offer(frozenset(self._weights), answer)
        return None

    def close(self) -> None:
        """Work on both bounds in turn, each turn longer than the last, until the best design is optimal."""
        if self.lower_bound < self._upper:
            self._set_forced_aside()
        turn = _FIRST_TURN
        while self.lower_bound < self._upper and not self._budget.attempt(turn, self._settle):
            self._pause(turn)
            turn *= 2

    def _settle(self) -> bool:
        """Make the bounds meet, and return True."""
        if optimum := self._next_optimum(self._upper):
            self.offer(*optimum)
        return True

    def prove_bound(self) -> None:
        """Raise the lower bound to what the blind pairs so far allow."""
        if self.lower_bound < self._upper:
            self._hitting.cheapest()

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

    def as_cheap_as(self, other: Search) -> tuple[Nodes, Proof] | None:
        """Return a design that costs no more than the optimum of a search with a longer step limit."""
        if self.start() is not None:
            return None
        for blind in other.evidence:
            self._learn(blind)
        return self._next_optimum(other.lower_bound + 1)

    def take_over(self, other: Search) -> None:
        """Start from the design and the blind pairs of a search for the same goal, with other weights."""
        assert other.best is not None
        self.offer(other.best, other.proof)
        for blind in other.evidence:
            self._learn(blind)

    def improve(self) -> None:
        """If the bounds have not met, make the best design cheaper until the budget raises."""
        effort = _FIRST_EFFORT
        while self.lower_bound < self._upper:
            self._run_improver(lambda gap: math.inf)
            self._budget.attempt(_CALLS_TO_COMPLETE * effort, partial(self._complete, effort))
            drop = partial(self._drop_sensors, _CALLS_FOR_ONE_DROP * effort)
            self._budget.attempt(_CALLS_TO_DROP * effort, drop)
            self._budget.spend(0)
            effort *= 2

    def _complete(self, effort: int) -> None:
        if design := self._goal.completed(self._hitting.guess(), self._weights, self._upper, effort):
            self.offer(*design)

    def _pause(self, turn: int) -> None:
        """Bank what is known, in case of Ctrl-C: prove the bound so far, and improve the best design."""
        self._hitting.guess()
        self._budget.attempt(turn * _SHARE_FOR_THE_BOUND, self._hitting.cheapest)
        self.on_progress()
        improve = partial(self._run_improver, lambda gap: turn * (gap / _GAP_FOR_A_TURN) ** 2)
        self._budget.attempt(turn * _MOST_TURNS_FOR_THE_IMPROVER, improve)
        if self._pending:
            self._try_rival(*self._pending, turn * _SHARE_FOR_A_RIVAL)
        for_dropping = turn * _SHARE_FOR_DROPPING
        self._budget.attempt(for_dropping, lambda: self._drop_sensors(for_dropping / 2))

    def _run_improver(self, patience: Callable[[float], float]) -> None:
        hint = self._hitting.guess() if self._improver else frozenset()
        while self._improver and self.best is not None and self.lower_bound < self._upper:
            gap = len(self.best) * (1 - self.lower_bound / self._upper)
            design = self._budget.attempt(patience(gap), partial(self._improver.next_design, self.best, hint))
            if design is None:
                return
            self.offer(*design)

    def _try_rival(self, stalled: Nodes, decision: Decision, effort: float) -> None:
        """Try an equally cheap set that sees the stalled set's blind runs. Its horizon may be far shorter."""
        self._blame.update(decision.blame())
        rival = self._hitting.polished(stalled, self._blame.__getitem__) if self._blame else stalled
        if rival != stalled and self._hitting.admits(rival):
            self._passes(rival, effort)

    def _set_forced_aside(self) -> None:
        """Find the forced nodes before any solver is built, so that the solvers see only what is left."""
        if not self.evidence:
            for blind in self._goal.forced_pairs(self._weights):
                self.evidence.append(blind)
                self._forced.add(blind.flipped[0])
                self._forced_weight += self._weights[blind.flipped[0]]

    @cached_property
    def _pairs(self) -> PairSource:
        return self._goal.pair_source(self._forced, self._weights)

    def _next_optimum(self, below: float) -> tuple[Nodes, Proof] | None:
        """Raise the lower bound until a hitting set passes the check, or until it reaches this weight."""
        while True:
            if self._pending is None or not self._hitting.admits(self._pending[0] - self._forced):
                measured = self._next_candidate(below)
                if measured is None:
                    return None
                if proof := self._goal.proof_by_wiring(measured):
                    return measured, proof
                self._pending = measured, self._goal.decision(measured)
            measured, decision = self._pending
            answer = decision.reach()
            if isinstance(answer, Proof):
                return measured, answer
            self._learn(self._pairs.learn_from(answer, measured))

    def _next_candidate(self, below: float) -> Nodes | None:
        """Return a cheapest hitting set that is not easy to refute, if it weighs less than this."""
        hitting = self._hitting
        while True:
            # MaxSAT is dear, so it waits until a good guess survives.
            guess = hitting.polished(hitting.guess(), self._reach)
            if hitting.admits(guess) and self._refutes(guess):
                continue
            with self._budget.unmetered():
                chosen = hitting.cheapest()
            self.on_progress()
            if chosen is None or self._forced_weight + self.weight(chosen) >= below:
                return None
            if hitting.admits(guess) and self.weight(guess) == self.weight(chosen):
                return guess | self._forced
            if not self._refutes(chosen):
                return chosen | self._forced

    def _refutes(self, chosen: Nodes) -> bool:
        """Learn the blind pairs that are easy to find, adding a node for each, until there are none."""
        extended = chosen
        while found := self._pairs.find(extended):
            for blind in found:
                if extended.isdisjoint(nodes := self._learn(blind)):
                    extended |= {max(sorted(nodes), key=self._merit)}
        return extended != chosen

    def _drop_sensors(self, effort: float) -> None:
        """Try the best design without some of its sensors: many at first, and fewer after each failure."""
        untried = sorted(sorted((self.best or frozenset()) - self._forced), key=self._merit)
        batch = len(untried) // 2
        while untried and self.best is not None:
            trial = self.best
            for node in untried:
                if len(self.best) - len(trial) < max(batch, 1) and self._hitting.admits(trial - {node}):
                    trial -= {node}
                self._budget.spend(len(trial) // _NODES_PER_WORK)
            dropped = self.best - trial
            if not dropped:
                return
            if not self._passes(trial, effort) and len(dropped) > 1:
                batch = len(dropped) // 2
            else:
                untried = [node for node in untried if node not in dropped]

    def _passes(self, nodes: Nodes, effort: float) -> bool:
        def by_decision() -> list[BlindPair] | Proof:
            answer = self._goal.decide(nodes)
            return answer if isinstance(answer, Proof) else [self._pairs.learn_from(answer, nodes)]

        easy = self._pairs.find(nodes)
        found = easy if easy else self._budget.attempt(effort, by_decision)
        if isinstance(found, Proof):
            self.offer(nodes, found)
            return True
        for blind in found or ():
            self._learn(blind)
        return False

    def _learn(self, blind: BlindPair) -> Nodes:
        nodes = frozenset(node for node in blind.differing if node in self._weights)
        self.evidence.append(blind)
        self._hitting.add(nodes)
        return nodes

    def _merit(self, node: int) -> float:
        return self._hitting.popularity[node] / self._weights[node]

    def _reach(self, node: int) -> float:
        """Favour well-connected sensors. They give short horizons, which are easier to prove and to run."""
        return self._merit(node) * self._goal.circuit.connections(node)
