"""Make a design for `current` cheaper by dropping and exchanging sensors, each move proven node by node."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from bnsense.logic.solvers.bitsets import Nodes, as_bits
from bnsense.logic.solvers.budget import Budget
from bnsense.network.circuit import Circuit
from bnsense.proofs.blind_pair import Proof
from bnsense.proofs.staged.agreement import WINDOWS, StagedAgreement, Window


class _Stage(NamedTuple):
    window: Window
    patience: int


# A failed attempt costs far more than one that succeeds. So at first each sensor gets a single query, in ever
# wider windows, and only then are longer chains of lemmas sought.
_STAGES = tuple(
    _Stage(WINDOWS[width], patience)
    for width, patience in ((0, 1), (1, 1), (2, 1), (1, 10), (3, 1), (2, 20), (4, 1))
)
# A hint that is this close to the design in weight is likely to hold most of a good one.
_CLOSE_HINT = 0.6


class SensorExchange:
    """Drops sensors in stages. In between, it adds those of the hint, and drops those that it had before.

    A failed proof leaves a set of nodes of which a design probably needs one. Those sets rule out most moves
    without a solver.
    """

    def __init__(
        self, circuit: Circuit, targets: Nodes | None, weights: Mapping[int, int], budget: Budget
    ) -> None:
        self._agreement = StagedAgreement(circuit, targets, budget)
        self._weights, self._budget = weights, budget
        self._bits = {
            span.start: as_bits(span) for span in circuit.node_levels.spans if span.start in weights
        }
        self._reach = {node: circuit.connections(node) / weight for node, weight in weights.items()}
        self._stages, self._stage = iter(_STAGES), _STAGES[0]
        self._needs: list[int] = []
        self._design: Nodes | None = None
        # The design and the `_added` nodes, less the sensors dropped so far.
        self._trial: Nodes | None = None
        self._added: Nodes = frozenset()
        self._may_follow_hint = self.is_exhausted = False

    def next_design(self, best: Nodes, hint: Callable[[], Nodes]) -> tuple[Nodes, Proof] | None:
        """Drop and exchange sensors until a design is cheaper than `best`, or no move is left."""
        design = self._design = best if self._design is None else self._design
        while True:
            if self._trial is None and not self._start_a_trial(design, hint):
                self.is_exhausted = True
                return None
            trial = self._trial or frozenset()
            if not self._drop_one(trial):
                design = self._design = min(trial, design, key=self._weight)
                self._trial = None
            self._budget.spend(len(self._needs) + len(trial))
            # Each trial is valid, but the very first was not proven by lemmas of ours.
            smaller = self._trial
            if smaller is not None and smaller < trial and self._weight(smaller) < self._weight(best):
                return smaller, Proof(self._agreement.horizon(self._measured(smaller)))

    def _start_a_trial(self, design: Nodes, hint: Callable[[], Nodes]) -> bool:
        if self._may_follow_hint and self._weight(nodes := hint()) >= _CLOSE_HINT * self._weight(design):
            self._may_follow_hint, self._added = False, nodes
        elif stage := next(self._stages, None):
            self._stage, self._needs, self._added = stage, [], frozenset()
            self._may_follow_hint = stage.patience > 1 or stage == _STAGES[0]
        else:
            return False
        self._trial = design | self._added
        return True

    def _drop_one(self, trial: Nodes) -> bool:
        """Try the least connected sensor that no need rules out. Return False if there is none."""
        measured = self._measured(trial)
        met_by = {need & measured for need in self._needs}
        for sensor in sorted(trial - self._added, key=lambda node: (self._reach[node], node)):
            bits = self._bits[sensor]
            if all(nodes & ~bits for nodes in met_by):
                window, patience = self._stage
                if need := self._agreement.unproven(measured & ~bits, window, bits, patience):
                    self._needs.append(need)
                else:
                    self._trial = trial - {sensor}
                return True
        was_adding, self._added = bool(self._added), frozenset()
        return was_adding

    def _measured(self, nodes: Nodes) -> int:
        return sum(map(self._bits.__getitem__, nodes))

    def _weight(self, nodes: Iterable[int]) -> int:
        return sum(map(self._weights.__getitem__, nodes))
