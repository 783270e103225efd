"""The interface between a goal and everything that works for any goal."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import ClassVar, NamedTuple

from bnsense.logic.solvers.bitsets import Nodes
from bnsense.logic.solvers.budget import OPTIONAL_WORK, Budget
from bnsense.network.circuit import Circuit
from bnsense.network.model import Model
from bnsense.network.problem import Question, step_limit
from bnsense.proofs.blind_pair import BlindPair, Decision, Improver, PairSource, Proof, RequiredDifference

# The least horizon is not sought in a huge network. It is optional work where the unrolling would be larger
# than any published model needs.
MOST_NODES_FOR_LEAST_HORIZON, _SMALL_UNROLLING = 20_000, 100_000


class GoalWords(NamedTuple):
    """The phrases with which tables and reports speak of a goal."""

    aim: str
    """Follows "to", with `{}` for the nodes."""
    aim_for_targets: str
    title: str
    meaning: str
    assumption: tuple[str, str] | None = None
    """What it assumes beyond the other goals: a lead, and the rest of the sentence."""


class Goal(ABC):
    """A goal, bound to one circuit and question. Nodes are measured in addition to the circuit's sensors."""

    words: ClassVar[GoalWords]
    is_snapshot: ClassVar[bool] = False
    """The network has settled, and one reading is taken."""
    may_oscillate: ClassVar[bool] = False
    """It may have settled in any minimal trap space, and not only in a fixed point."""
    follows_from_initial: ClassVar[bool] = False
    """Sensors that determine the initial state meet this goal too."""
    horizons_vary: ClassVar[bool] = False
    """Designs of equal cost differ widely in horizon, so it is worth looking for the shortest."""
    needs_small_rules: ClassVar[bool] = True
    """Its search is long enough to repay the time that it takes to reorder large rules."""
    asked_step: ClassVar[int] = -1
    """The place in a run of the state that is to be known."""

    def __init__(self, circuit: Circuit, question: Question, budget: Budget) -> None:
        self.circuit, self.question, self.budget = circuit, question, budget
        last = step_limit(question, circuit.model.input_mode)
        self.window = math.inf if last is None or self.is_snapshot else last
        """The last step that may be read."""
        self.targets = frozenset(circuit.numbers(question.targets)) or None
        self.wanted = RequiredDifference(0 if self.is_snapshot else self.asked_step, self.targets)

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

    def completed(
        self, nodes: Nodes, weights: Mapping[int, int], below: float, effort: int
    ) -> tuple[Nodes, Proof] | None:
        """Add to a set that is too hard to decide, if that gives a design which weighs less than `below`."""
        return None

    def improver(self, weights: Mapping[int, int]) -> Improver | None:
        """Return a way to make designs cheaper that does not need the full decision, if there is one."""
        return None

    def why_empty(self) -> str | None:
        """Say so if any sensors meet this goal only because the model has nothing to tell apart."""
        return None

    def least_horizon(self, measured: Collection[int], proof: Proof, work: float = math.inf) -> Proof:
        """Tighten the proof, as far as the work and the time allow."""
        size, proofs = self.circuit.size, [proof]
        if proof.at_least < proof.horizon and size <= MOST_NODES_FOR_LEAST_HORIZON:
            work = work if size * proof.horizon <= _SMALL_UNROLLING else OPTIONAL_WORK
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
        return None if horizon is None else self.proof_within(self.circuit.model, self.question, horizon)

    def decide(self, measured: Collection[int]) -> Proof | BlindPair:
        """Return a proof that these nodes meet the goal, or a pair that they cannot tell apart."""
        return self.proof_by_wiring(measured) or self.decision(measured).reach()

    @classmethod
    def proof_within(cls, model: Model, question: Question, horizon: int) -> Proof | None:
        """Turn a horizon within which the state is known into a proof, if the step limit allows it."""
        if cls.is_snapshot:
            return Proof(0)
        last = step_limit(question, model.input_mode)
        if last is not None and horizon > last:
            return None
        return Proof(question.stimulus_steps if cls.may_lapse(question) else horizon)

    @classmethod
    def may_lapse(cls, question: Question) -> bool:
        """Say whether what is known at one step may be open at the next.

        That is so for the current state of targets under one stimulus. The answer is then about the last
        step alone, and its horizon is always that step.
        """
        return bool(question.stimulus and question.targets) and cls.asked_step != 0
