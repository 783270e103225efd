"""Any goal for one reading of a settled network. What it must tell apart is in its `Snapshot`.

All that is here holds whatever the rules of that snapshot are.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from functools import cached_property, partial

from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.bitsets import Nodes
from bnsense.messages import Message
from bnsense.network.problem import Question
from bnsense.proofs.blind_pair import Decision, PairSource
from bnsense.proofs.by_wiring import feedback_design, settling_time
from bnsense.proofs.trap_spaces.attractor_pairs import AttractorPairs, OneSearch
from bnsense.proofs.trap_spaces.minimal import SpaceVariables, TrapSpaces
from bnsense.proofs.trap_spaces.panel_rules import panel_rules
from bnsense.proofs.trap_spaces.space_pairs import SpacePairs
from bnsense.proofs.trap_spaces.treatments.outcomes import only_responses
from bnsense.search.goals.goal import Goal


class Settled(Goal):
    """One reading must tell apart any two attractors that count, and are rivals."""

    def decision(self, measured: Collection[int]) -> Decision:
        """Ask for two rivals that read the same."""
        return OneSearch(lambda: self._pairs.all.find(measured))

    def pair_source(self, forced: Collection[int], candidates: Collection[int]) -> PairSource:
        """Find pairs of fixed points or of trap spaces, and more pairs by flipping their nodes."""
        return self._pairs.source(candidates)

    def first_design(self, weights: Mapping[int, int]) -> Nodes:
        """Measure a node of every cycle."""
        return feedback_design(self.circuit, weights, self.budget)

    def horizon_by_wiring(self, measured: Collection[int]) -> int | None:
        """Return a horizon if every cycle passes a measured node.

        Two minimal trap spaces are opposite on some node, hence on one of its regulators, and so on a cycle.
        That shows one marker for each pair, and no spare one.
        """
        if self.question.spare:
            return None
        return settling_time(self.circuit, self.circuit.observed.union(measured))

    def can_spare(self, node: int, design: Collection[int]) -> bool:
        """Say whether no two trap spaces are opposite on this sensor alone."""
        return self._pairs.all.can_spare(node, design)

    def why_empty(self) -> str | None:
        """Say so if no attractor of the model counts."""
        if not self.question.snapshot.may_have_no_attractor or self._has_an_attractor:
            return None
        return nothing_to_tell_apart("this model has no", self.question)

    @cached_property
    def _has_an_attractor(self) -> bool:
        spaces = TrapSpaces(self.circuit, self.question, self.budget)
        return SpaceVariables(spaces, Encoding(self.budget)).minimal() is not None

    @cached_property
    def _pairs(self) -> AttractorPairs[SpacePairs]:
        responses = only_responses(self.circuit, self.circuit.model, self.question, self.budget)
        panel = panel_rules(self.circuit, self.question)
        encode = partial(SpacePairs, order=self.targets, responses=responses, panel=panel)
        return AttractorPairs(self.circuit, self.question, self.budget, encode, responses=responses)


def nothing_to_tell_apart(lead: str, question: Question) -> str:
    """Say that no attractor counts. The goal's own word for an attractor follows the `lead`."""
    noun = question.definition.words.noun + question.snapshot.within_the_experiment
    return Message(f"{lead} {noun}, so there is nothing to tell apart; ", question.snapshot.wider_goal)
