"""Learn blind pairs from guesses at a design, and turn those guesses into designs.

A guess meets all pairs that are known. While it misses another one, that pair is learnt, and one of its nodes
is added. If the source of the pairs then proves that none is left, the nodes which its proof needed are a
design. Each of those is dropped in turn, which gives a cheaper design or one more pair.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from functools import cached_property

from bnsense.logic.solvers.bitsets import Nodes
from bnsense.logic.solvers.hitting_set import HittingSet
from bnsense.proofs.blind_pair import BlindPair, PairSource, Proof
from bnsense.search.goals.goal import Goal


class Learner:
    """The pairs of one `source`, and their hitting sets. Each design that turns up goes to `offer`.

    The sets of nodes here leave out any that the source takes to be measured.
    """

    def __init__(
        self,
        goal: Goal,
        weights: Mapping[int, int],
        source: Callable[[], PairSource],
        offer: Callable[[Nodes, Proof], None],
    ) -> None:
        self._goal, self._budget, self._weights = goal, goal.budget, weights
        self._source, self._offer = source, offer
        self.hitting = HittingSet(weights, goal.budget)
        self.pairs: list[BlindPair] = []
        self.drops_sensors = True
        """That is of no use to a search that only asks whether some weight can be met."""
        self.is_hopeless = False
        """No candidate tells one of the pairs apart."""
        self._extended: Nodes | None = None
        """The guess that is being completed, with the nodes that it has got so far."""
        self._design: Nodes = frozenset()
        self._to_drop: list[int] = []
        """The sensors of the latest design that have not been tried yet. The next comes last."""

    @cached_property
    def source(self) -> PairSource:
        """The source, which is built when it is first needed."""
        return self._source()

    def learn(self, blind: BlindPair) -> Nodes:
        """Take a pair, and return the candidates that tell it apart."""
        self.pairs.append(blind)
        return self._add(blind.differing)

    def _add(self, differing: Nodes) -> Nodes:
        nodes = frozenset(node for node in differing if node in self._weights)
        if nodes:
            self.hitting.add(nodes)
        else:
            self.is_hopeless = True
        return nodes

    def learn_parts_of(self, blind: BlindPair, met_by: Collection[int] = ()) -> None:
        """Take a pair that is blind under a longer step limit. Its first and last steps may say more."""
        for part in self._goal.blind_parts(blind):
            if part.isdisjoint(met_by):
                self._add(part)

    def guess(self) -> Nodes:
        """Return a light set that meets all pairs, with well-connected nodes where there is a choice."""
        return self.hitting.polished(self.hitting.guess(), self.reach)

    def refutes(self, chosen: Nodes) -> bool:
        """Learn the pairs that are easy to find, and say whether these nodes miss any pair.

        If the last call was cut off, its work is brought to an end first.
        """
        self._complete_and_drop()
        if self.hitting.admits(chosen):
            self._extended = chosen
            self._complete_and_drop()
        return not self.hitting.admits(chosen)

    def _complete_and_drop(self) -> None:
        while self._extended is not None and not self.is_hopeless:
            self._extend(self._extended)
        while self._to_drop:
            self._budget.check()
            rest = self._design - {self._to_drop.pop()}
            if rest != self._design and self.hitting.admits(rest) and not self.easy_pairs(rest):
                self.has_a_design_among(rest)

    def _extend(self, extended: Nodes) -> None:
        """Add a node for each pair that is missed. If there is none, the nodes may hold a design."""
        missed = list(filter(extended.isdisjoint, self.hitting.sets)) or self.easy_pairs(extended)
        for nodes in missed:
            if nodes and extended.isdisjoint(nodes):
                extended |= {max(sorted(nodes), key=self.reach)}
        self._extended = extended if missed else None
        if not missed and self.has_a_design_among(extended) and self.drops_sensors:
            self._to_drop = sorted(sorted(self._design), key=self.reach, reverse=True)

    def easy_pairs(self, measured: Nodes) -> list[Nodes]:
        """Learn some pairs that are easy to find. No turn ends in the middle of that, so none is lost."""
        self._budget.check()
        with self._budget.unmetered():
            return list(map(self.learn, self.source.find(measured)))

    def has_a_design_among(self, measured: Nodes) -> bool:
        """Offer some of these sensors as a design, if the last search for pairs has proven that they do."""
        found = self.source.sufficient_part(measured)
        if found:
            self._design, proof = found
            self._offer(self._design, proof)
        return found is not None

    def reach(self, node: int) -> tuple[float, float]:
        """Favour well-connected sensors. They give short horizons, which are easier to prove and to run."""
        merit = self.hitting.popularity[node] / self._weights[node]
        return merit * self._goal.circuit.connections(node), merit
