"""The interface between a goal and everything that works for any goal."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator, Mapping

from bnsense.logic.solvers.bitsets import Nodes
from bnsense.logic.solvers.budget import OPTIONAL_WORK, Budget
from bnsense.network.circuit import Circuit
from bnsense.network.model import Model
from bnsense.network.problem import Question, step_limit
from bnsense.proofs.blind_pair import BlindPair, Decision, Improver, PairSource, Proof, RequiredDifference

# The least horizon is not sought in a huge network. It is optional work where the unrolling would be larger
# than any published model needs.
MOST_NODES_FOR_LEAST_HORIZON, _SMALL_UNROLLING = 20_000, 100_000


class Goal(ABC):
    """The ways to meet a goal in one circuit. Nodes are measured in addition to the circuit's sensors.

    It may keep solvers, but the state of a search belongs in its pair source and its improver.
    """

    horizons_vary = False
    """Designs of equal cost differ widely in horizon, so it is worth looking for the shortest."""
    may_be_met_sooner = False
    """Designs are also sought under shorter step limits, by the `direct_query`, since they serve here too."""

    def __init__(self, circuit: Circuit, question: Question, budget: Budget) -> None:
        self.circuit, self.question, self.budget = circuit, question, budget
        self.targets = frozenset(circuit.numbers(question.targets)) or None
        self.window = math.inf
        """The last step that may be read."""
        self.wanted = RequiredDifference(0, self.targets)
        if not question.definition.is_snapshot:
            last = step_limit(question, circuit.model.input_mode)
            self.window = math.inf if last is None else last
            self.wanted = RequiredDifference(question.definition.asked_step, self.targets)

    @abstractmethod
    def decision(self, measured: Collection[int]) -> Decision:
        """Return what settles whether these nodes meet the goal. The methods below only add speed."""

    def first_design(self, weights: Mapping[int, int]) -> Nodes:
        """Choose from the wiring alone. It is taken only if `horizon_by_wiring` proves it."""
        return frozenset(weights)

    def horizon_by_wiring(self, measured: Collection[int]) -> int | None:
        """Return a horizon that the wiring alone shows to suffice, if there is one."""
        return None

    def pair_source(self, forced: Collection[int], candidates: Collection[int]) -> PairSource:
        """Return a cheap source of blind pairs. Every set that it is asked about holds the `forced` nodes."""
        return PairSource()

    def direct_query(self, last: int, forced: Collection[int], candidates: Collection[int]) -> PairSource:
        """Return a source of the pairs that are blind up to this step, which proves it if there is none."""
        return PairSource()

    def blind_parts(self, blind: BlindPair) -> Iterator[Nodes]:
        """Yield sets that a design must meet, from a pair that is blind under a longer step limit.

        Its first steps may be a blind pair of their own. So may its last, unless a stimulus fixes the inputs.
        """
        yield blind.differing
        if len(blind.by_step) <= self.window:
            return
        steps = int(self.window) + 1
        parts = [blind.by_step[:steps]]
        if not self.question.stimulus:
            parts.append(blind.by_step[-steps:])
        for part in parts:
            if any(self.targets is None or node in self.targets for node in part[self.wanted.step]):
                yield frozenset().union(*part)

    def forced_pairs(self, candidates: Iterable[int]) -> Iterator[BlindPair]:
        """Yield blind pairs that differ on one candidate alone, as far as that takes no solver."""
        return iter(())

    def bound_by_counting(self, weights: Mapping[int, int]) -> int:
        """Return a weight that every design has at least, as far as that takes no search."""
        return 0

    def can_spare(self, node: int, design: Collection[int]) -> bool:
        """Say whether a valid design is proven to do as well without this node. False proves nothing."""
        return False

    def tightened(self, measured: Collection[int], proof: Proof) -> Iterator[Proof]:
        """Yield the proof with ever closer bounds on its horizon, and at last with the least."""
        return iter(())

    def improver(self, weights: Mapping[int, int]) -> Improver:
        """Return the ways to make designs cheaper that do not need the full decision."""
        return Improver()

    def why_empty(self) -> str | None:
        """Say so if any sensors meet this goal only because the model has nothing to tell apart."""
        return None

    def least_horizon(self, measured: Collection[int], proof: Proof, work: float = math.inf) -> Proof:
        """Tighten the proof, as far as the work and the time allow."""
        size = self.circuit.size
        if proof.at_least >= proof.horizon or size > MOST_NODES_FOR_LEAST_HORIZON:
            return proof
        if size * proof.horizon > _SMALL_UNROLLING:
            work = OPTIONAL_WORK
        proofs = [proof]
        self.budget.attempt_optional(work, lambda: proofs.extend(self.tightened(measured, proof)))
        return proofs[-1]

    def agreeing_throughout(self, measured: Collection[int]) -> dict[int, int]:
        """Give each measured node a lag of 0.

        Two copies then share only those nodes, which makes the first horizon that is proven the least.
        """
        return dict.fromkeys(self.circuit.observed.union(measured), 0)

    def proof_by_wiring(self, measured: Collection[int]) -> Proof | None:
        """Return a proof from the wiring alone, if there is one within the step limit."""
        horizon = self.horizon_by_wiring(measured)
        if horizon is None:
            return None
        return proof_within(self.circuit.model, self.question, horizon)

    def decide(self, measured: Collection[int]) -> Proof | BlindPair:
        """Return a proof that these nodes meet the goal, or a pair that they cannot tell apart."""
        return self.proof_by_wiring(measured) or self.decision(measured).reach()


def proof_within(model: Model, question: Question, horizon: int) -> Proof | None:
    """Turn a horizon within which the state is known into a proof, if the step limit allows it."""
    if question.definition.is_snapshot:
        return Proof(0)
    last = step_limit(question, model.input_mode)
    if last is not None and horizon > last:
        return None
    if question.may_lapse:
        return Proof(question.stimulus_steps)
    return Proof(horizon)
