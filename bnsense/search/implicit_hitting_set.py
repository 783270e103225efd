"""The search for the cheapest sensors: a valid design above, and a proven bound below, until they meet.

A hitting set of some sets has a member of each. Every blind pair of runs differs on some set of nodes, and a
design that measures none of those cannot tell the pair apart. So every valid design is a hitting set of the
sets of all blind pairs, and the cheapest hitting set of those found so far is a lower bound. The search
checks that hitting set. If it passes, it is optimal. If it fails, the check gives one more blind pair.

Meanwhile the search makes its best valid design cheaper, so that it has one when time runs out. The two sides
take turns, and a side that gains gets more work than one that stalls.

A and B keep each other's values, and C keeps its own, so two sensors are needed:

>>> from bnsense.logic.parser import parse
>>> from bnsense.logic.solvers.budget import Budget
>>> from bnsense.network.circuit import Circuit
>>> from bnsense.network.model import Model
>>> model = Model("example", {"A": parse("B"), "B": parse("A"), "C": parse("C")})
>>> circuit = Circuit(model, (), Budget())
>>> from bnsense.network.problem import Question
>>> from bnsense.search.goals import goal_of
>>> search = Search(goal_of(circuit, Question("current"), Budget()), weights={0: 1, 1: 5, 2: 1})
>>> search.start()
>>> search.close()
>>> circuit.components(search.best), search.lower_bound
(('A', 'C'), 2)

Reference for the implicit hitting set method: Moreno-Centeno and Karp, Operations Research, 2013.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property, partial

from bnsense.logic.solvers.bitsets import Nodes
from bnsense.logic.solvers.budget import OPTIONAL_WORK, OutOfTimeError
from bnsense.proofs.blind_pair import BlindPair, Decision, PairSource, Proof
from bnsense.search.goals.goal import Goal
from bnsense.search.learner import Learner
from bnsense.search.shorter_limits import ShorterLimits
from bnsense.search.turns import FIRST_TURN, IDLE_WEIGHT_OF_THE_BOUND, IDLE_WEIGHT_OF_THE_DESIGN, SHARE, Side

SHORT_HORIZON = 30
"""Hardly any experiment has more steps than this."""
# If no proof has come by then, the rest of the time goes to the best design: to its cost, or to its horizon.
_SHARE_FOR_A_PROOF = 0.85
# Before that, the bound gets up to this share of the rest, to prove all that the pairs allow.
_SHARE_FOR_THE_LAST_BOUND = 0.6
# Until then it gets only this share of each turn, which is for the progress bar and for Ctrl-C.
_SHARE_FOR_THE_BOUND_SO_FAR = 1 / 16
# A sensor that an exchange could not drop takes at least this much work to drop.
_EFFORT_AFTER_AN_EXCHANGE = 2_000_000
# With fewer sensors than this between the bounds, a proof may be near, and the design gets ever less work.
_WIDE_GAP = 10


class Search:
    """The state of one search.

    `weights` are whole numbers above 0, for just the nodes that may be measured.

    Whenever the budget raises, `best`, `proof` and `lower_bound` hold what is known so far.
    """

    def __init__(self, goal: Goal, weights: Mapping[int, int]) -> None:
        self.best: Nodes | None = None
        self.proof = Proof(0)
        self.short: tuple[Nodes, int] | None = None
        """The cheapest design so far whose horizon is short, or else the shortest, with that horizon."""
        self.at_least = 0
        """A lower bound that is known from elsewhere."""
        self.on_progress: Callable[[], None] = lambda: None
        self._goal, self._weights, self._budget = goal, weights, goal.budget
        self._forced: set[int] = set()
        self._forced_pairs: list[BlindPair] = []
        self._forced_weight = 0
        self._inherited: list[BlindPair] = []
        self._was_cut = False
        self._upper = math.inf
        self.learner = Learner(goal, weights, self._pair_source, self._offer_with_the_forced)
        self._hitting = self.learner.hitting
        self._pending: tuple[Nodes, Decision] | None = None
        self._improver = goal.improver(weights)
        self._drops = self._drop_sensors()

    @property
    def evidence(self) -> list[BlindPair]:
        """The blind pairs behind the lower bound."""
        return self._forced_pairs + self.learner.pairs

    @property
    def lower_bound(self) -> int:
        """The weight that every valid design is proven to have at least."""
        return int(min(self._upper, max(self.at_least, self._forced_weight + self._hitting.lower_bound)))

    def weight(self, nodes: Nodes) -> int:
        """Return the sum of the weights of these nodes."""
        return self._hitting.weight(nodes)

    def offer(self, nodes: Nodes, proof: Proof) -> None:
        """Take a valid design, if it is cheaper than the best, or as cheap and shorter."""
        designs = filter(None, [self.short, (nodes, proof.horizon)])
        self.short = min(designs, key=lambda design: (max(design[1], SHORT_HORIZON), self.weight(design[0])))
        if (self.weight(nodes), proof.horizon) < (self._upper, self.proof.horizon):
            self.best, self.proof, self._upper = nodes, proof, self.weight(nodes)
            self.on_progress()

    def _offer_with_the_forced(self, nodes: Nodes, proof: Proof) -> None:
        self.offer(nodes | self._forced, proof)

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
        self.at_least = max(self.at_least, self._goal.bound_by_counting(self._weights))
        return None

    def close(self, enough: Callable[[], bool] = lambda: False) -> None:
        """Work on both bounds until the best design is optimal, or until the caller has seen `enough`."""
        if self.lower_bound < self._upper:
            self._set_forced_aside()
        bound = Side(self._raise_the_bound, lambda: len(self.learner.pairs), IDLE_WEIGHT_OF_THE_BOUND)
        design = self._design_side()
        while self.lower_bound < self._upper and not enough():
            gap = len(self.best or ()) * (1 - self.lower_bound / self._upper)
            _next_side(bound, design, gap).take_turn(self._budget)
            self.on_progress()

    def try_to_close(self, share: float) -> bool:
        """Give `close` this share of the time that is left, and say whether that was enough."""
        with suppress(OutOfTimeError), self._budget.share(share):
            self.close()
            return True
        self._was_cut = True
        return False

    def close_or_improve(self) -> bool:
        """Close the bounds if the time allows. If not, make the most of the pairs, and leave a little time.

        Say whether the search has finished without the clock ever changing its course.
        """
        if self.try_to_close(self._share_for_a_proof()):
            return not self._was_cut
        with suppress(OutOfTimeError), self._budget.share(_SHARE_FOR_THE_LAST_BOUND):
            self._hitting.cheapest()
        with suppress(OutOfTimeError), self._budget.share(self._share_for_a_proof()):
            self._improve()
        return False

    def _share_for_a_proof(self) -> float:
        """After an exchange of sensors only the horizon is left, and a few seconds will do for that."""
        if not self._improver.exchanges_sensors:
            return _SHARE_FOR_A_PROOF
        return max(_SHARE_FOR_A_PROOF, 1 - OPTIONAL_WORK / max(self._budget.work_left(), 1))

    def _improve(self) -> None:
        if self._improver.exchanges_sensors:
            return  # It has no use for the guess and the pairs.
        self._drops = self._drop_sensors()
        if self._goal.window < math.inf:
            self.close()  # Under a step limit, the work on the bound gives the best designs too.
            return
        design = self._design_side()
        while self.lower_bound < self._upper:
            design.take_turn(self._budget)

    def _design_side(self) -> Side:
        return Side(self._improve_design, self._shorter_limits.state, IDLE_WEIGHT_OF_THE_DESIGN)

    def _raise_the_bound(self, turn: int) -> None:
        if self._budget.attempt(turn, self._settle):
            return
        self._hitting.guess()
        self._budget.attempt(turn * _SHARE_FOR_THE_BOUND_SO_FAR, self._hitting.cheapest)
        if pending := self._undecided():
            self.learner.source.try_harder()
            self.learner.easy_pairs(pending[0])

    def _undecided(self) -> tuple[Nodes, Decision] | None:
        """Return the cheapest set so far with its decision, unless a pair has since ruled it out."""
        if self._pending and self._hitting.admits(self._pending[0] - self._forced):
            return self._pending
        return None

    def _settle(self) -> bool:
        """Make the bounds meet, and return True."""
        if optimum := self._next_optimum(lambda: self._upper):
            self.offer(*optimum)
        return True

    @cached_property
    def _shorter_limits(self) -> ShorterLimits:
        return ShorterLimits(self._goal, self._weights, self.learner, self.offer, lambda: self._upper)

    def _improve_design(self, turn: int) -> None:
        """Make the best design cheaper: in fewer steps, by exchanges, by completing a guess, or by drops."""
        budget, improver, guess = self._budget, self._improver, self._hitting.guess
        if not self._shorter_limits.is_exhausted:
            self._shorter_limits.take_turn()
            return
        if improver.is_exhausted:
            complete = partial(improver.completed, guess(), self._weights, self._upper)
            if design := budget.attempt(turn, complete):
                self.offer(*design)
        end = budget.spent + turn
        while budget.spent < end and self.lower_bound < self._upper and self.best is not None:
            if improver.is_exhausted:
                budget.spend(next(self._drops))
                continue
            exchange = partial(improver.next_design, self.best, guess)
            if design := budget.attempt(end - budget.spent, exchange):
                self.offer(*design)

    def others(self, below: int) -> Iterator[tuple[Nodes, Proof]]:
        """After `close`, yield each other design that weighs less than this and has no needless sensor."""
        self._set_forced_aside()
        assert self.best is not None
        found = self.best
        while True:
            self._hitting.ban(found - self._forced)
            optimum = self._next_optimum(lambda: below)
            if optimum is None:
                return
            yield optimum
            found, _ = optimum

    def as_cheap_as(self, other: Search) -> tuple[Nodes, Proof] | None:
        """Return a design that costs no more than the optimum of a search with a longer step limit."""
        if self.start() is not None:
            return None
        self.learner.drops_sensors = False
        for blind in other.evidence:
            self.learner.learn_parts_of(blind)
        return self._next_optimum(lambda: other.lower_bound + 1)

    def take_over(self, other: Search) -> None:
        """Start from the design and the blind pairs of a search for the same goal, with other weights."""
        assert other.best is not None
        self.offer(other.best, other.proof)
        for blind in other.evidence:
            self.learner.learn(blind)

    def learn_from_longer(self, other: Search) -> None:
        """Take the bound and the pairs of a search with a longer step limit, and its design if that fits."""
        self.at_least = max(self.at_least, other.lower_bound)
        self._inherited += other.learner.pairs
        self._take_the_design_of(other)

    def learn_from_shorter(self, other: Search) -> None:
        """Take the design of a search with a shorter step limit, and its pairs that are blind for ever."""
        self._inherited += (blind for blind in other.learner.pairs if blind.kind != "late")
        self._take_the_design_of(other)

    def _take_the_design_of(self, other: Search) -> None:
        if other.best is not None and other.proof.horizon <= self._goal.window:
            self.offer(other.best, other.proof)

    def _set_forced_aside(self) -> None:
        """Find the forced nodes before any solver is built, so that the solvers see only what is left."""
        if not self._forced_pairs and not self.learner.pairs:
            for blind in self._goal.forced_pairs(self._weights):
                self._forced_pairs.append(blind)
                self._forced.add(blind.flipped[0])
                self._forced_weight += self._weights[blind.flipped[0]]
        inherited, self._inherited = self._inherited, []
        for blind in inherited:
            self.learner.learn_parts_of(blind, met_by=self._forced)

    def _pair_source(self) -> PairSource:
        source = self._goal.pair_source(self._forced, self._weights)
        if not self._goal.question.spare:
            return source
        from bnsense.search.spare_markers import RememberedPairs  # Most searches have no spare markers.

        return RememberedPairs(source, self._goal.circuit, self._weights)

    def _next_optimum(self, below: Callable[[], float]) -> tuple[Nodes, Proof] | None:
        """Raise the lower bound until a hitting set passes the check, or until it reaches this weight."""
        while True:
            if (pending := self._undecided()) is None:
                measured = self._next_candidate(below)
                if measured is None:
                    return None
                if proof := self._goal.proof_by_wiring(measured):
                    return measured, proof
                self._pending = pending = measured, self._goal.decision(measured)
            measured, decision = pending
            if found := self.learner.source.sufficient_part(measured):
                return measured, found[1]
            answer = decision.reach()
            if isinstance(answer, Proof):
                return measured, answer
            self.learner.learn(self.learner.source.learn_from(answer, measured))

    def _next_candidate(self, below: Callable[[], float]) -> Nodes | None:
        """Return a cheapest hitting set that is not easy to refute, if it weighs less than this."""
        hitting, learner = self._hitting, self.learner
        while True:
            # MaxSAT is dear, so it waits until a good guess survives, or until there is none.
            guess = learner.guess()
            if self._forced_weight + self.weight(guess) >= below():
                if hitting.lighter_than(below() - self._forced_weight) is None:
                    return None
                guess = learner.guess()
            if hitting.admits(guess) and learner.refutes(guess):
                continue
            if hitting.admits(guess) and self._forced_weight + self.weight(guess) >= below():
                continue  # The guess has given a design.
            chosen = hitting.cheapest()
            self.on_progress()
            if chosen is None or self._forced_weight + self.weight(chosen) >= below():
                return None
            if hitting.admits(guess) and self.weight(guess) == self.weight(chosen):
                return guess | self._forced
            if not learner.refutes(chosen):
                return chosen | self._forced

    def _drop_sensors(self) -> Iterator[int]:
        """Try the best design without each sensor: by the goal's quick test, in full, and then ever harder.

        After each try, yield the work that it took outside the solvers.
        """
        effort = FIRST_TURN * SHARE
        if self._improver.exchanges_sensors:
            effort = _EFFORT_AFTER_AN_EXCHANGE
        while True:
            for best, node in self._dispensable():
                if self._budget.attempt(effort, partial(self._goal.can_spare, node, best)):
                    self.offer(best - {node}, self.proof)
                yield len(best)
            for best, node in self._dispensable():
                self._try_as_a_design(best - {node}, effort)
                yield len(best)
            yield FIRST_TURN
            effort *= 2

    def _dispensable(self) -> Iterator[tuple[Nodes, int]]:
        """Yield the best design as it changes, with each sensor that no known pair needs."""
        for node in sorted(sorted((self.best or frozenset()) - self._forced), key=self.learner.reach):
            self._budget.check()
            if self.best is not None and node in self.best and self._hitting.admits(self.best - {node}):
                yield self.best, node

    def _try_as_a_design(self, nodes: Nodes, effort: float) -> None:
        """Take these nodes as the design, or learn why not, if either is easy."""
        learner = self.learner

        def decide() -> None:
            answer = self._goal.decide(nodes)
            if isinstance(answer, Proof):
                self.offer(nodes, answer)
            else:
                learner.learn(learner.source.learn_from(answer, nodes))

        if not learner.easy_pairs(nodes) and not learner.has_a_design_among(nodes):
            self._budget.attempt(effort, decide)


def _next_side(bound: Side, design: Side, gap: float) -> Side:
    """Return the side with the lesser burden. `gap` counts the sensors between the two bounds."""
    share_for_the_design = min(1, gap / _WIDE_GAP) ** 2
    if design.burden < bound.burden * share_for_the_design:
        return design
    return bound
