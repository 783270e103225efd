"""Two minimal trap spaces that the sensors do not tell apart.

Some state of each must give the same readings on all sensors together. So the nodes that a logic sensor reads
are pinned to one value in each space, and any other node only has to be opposite in none.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress
from typing import TYPE_CHECKING

from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.bitsets import Nodes
from bnsense.network.circuit import Circuit
from bnsense.network.results import Witness, WitnessKind
from bnsense.proofs.blind_pair import BlindPair
from bnsense.proofs.trap_spaces.minimal import SpaceVariables, TrapSpaces
from bnsense.proofs.trap_spaces.panel_rules import PanelInFormula, PanelRules, opposition
from bnsense.proofs.trap_spaces.snapshot_rules import Space
from bnsense.proofs.trap_spaces.treatments.outcomes import Responses
from bnsense.proofs.trap_spaces.treatments.rivals import DifferentOutcomes

if TYPE_CHECKING:
    from typing_extensions import Self


@dataclass(frozen=True, slots=True)
class TrapPair(BlindPair):
    """The second space is the first, but for the `changes`.

    With spare markers, the pair may be opposite on some of the measured nodes too, and is `told_by` those.
    Every valid panel has `owed` markers among those and the differing nodes.
    """

    space: Space = ()
    changes: Mapping[int, int | None] = field(default_factory=dict)
    told_by: Nodes = field(default=frozenset(), kw_only=True)
    owed: int = field(default=1, kw_only=True)

    @property
    def spaces(self) -> tuple[Space, Space]:
        """The two trap spaces."""
        return self.space, tuple(self.changes.get(name, value) for name, value in enumerate(self.space))

    def against(self, measured: Collection[int], rules: PanelRules, sensed: int = 0) -> Self:
        """Restate a pair that differs on all its opposite nodes, as it bears on a panel with such rules."""
        first, second = self.spaces
        surely = frozenset(node for node in self.differing if _are_opposite(first[node], second[node]))
        return replace(
            self,
            differing=rules.lacking(self.differing, measured),
            told_by=self.differing.intersection(measured),
            owed=rules.owed_to(surely, sensed),
        )

    def witness(self, circuit: Circuit) -> Witness:
        """Return the two spaces in the model's own names, with a range of levels for each free node."""
        first, second = (
            dict(zip(circuit.model.nodes, circuit.node_levels.ranges(space))) for space in self.spaces
        )
        return Witness(self.kind, first, second, self.named_inputs(circuit))


def pinned_by_sensors(circuit: Circuit) -> list[int]:
    """Return all bits of the names that some logic sensor reads together with another."""
    return circuit.whole(name for _, names in circuit.sensors if names[1:] for name in names)


class SpacePairs:
    """Finds blind pairs of rivals, with each node's and each input's being known as an assumption.

    The bits of the fate are encoded in this `order`, if one is given. If the question has a treatment, the
    two are rivals by their `responses` to it, and not by their fates. With `panel` rules, those say
    which rivals are blind.
    """

    def __init__(
        self,
        spaces: TrapSpaces,
        order: Iterable[int] | None = None,
        responses: Responses | None = None,
        panel: PanelRules | None = None,
    ) -> None:
        assert len(spaces.rules.snapshot.treatments) == (responses is not None)
        self._spaces, self._circuit = spaces, spaces.circuit
        # Simplifying the formula of thousands of nodes takes many seconds, which no deadline can cut.
        self.formula = formula = Encoding(spaces.budget, simplifies=False)
        self._copies = first, second = SpaceVariables(spaces, formula), SpaceVariables(spaces, formula)
        self._pinned = pinned_by_sensors(self._circuit)
        self._parts = first.pinned(self._pinned), second.pinned(self._pinned)
        self._opposite = [opposition(*rails, formula) for rails in zip(*self._parts)]
        self._some_opposite = formula.some(self._opposite[: self._circuit.size])
        # Implied by the rest, but a solver is slow to see it: opposite effects have opposite causes.
        for node in sorted(set(self._circuit.nodes).difference(self._pinned)):
            formula.add(
                [-self._opposite[node], *(self._opposite[name] for name in self._circuit.rules[node][1])]
            )
        self._panel, self._sensed_apart = panel, []
        for sensor in self._circuit.sensors:
            one, other = (copy.rails_of(sensor, part) for copy, part in zip(self._copies, self._parts))
            self._sensed_apart.append(opposition(one, other, formula))
            if not panel:
                formula.add([-self._sensed_apart[-1]])
        self._choice = panel and PanelInFormula(
            panel, self._circuit, formula, self._opposite, self._sensed_apart
        )
        self._outcomes = responses and DifferentOutcomes(responses, formula, first.rails, second.rails)
        if not self._outcomes:
            spaces.rules.require_rivals(formula, first.rails, second.rails, order)

    @property
    def _is_owed_more(self) -> list[int]:
        return self._choice.is_owed_more if self._choice else []

    def find(self, measured: Collection[int], inputs: Collection[int] | None = None) -> TrapPair | None:
        """Return two rivals that read the same, and share all inputs, or else these and a condition."""
        if inputs is not None:
            return self._search(measured, inputs, self._under_one_condition)
        # Minimal trap spaces under the same inputs are disjoint.
        return self._search(measured, self._circuit.inputs, [self._some_opposite, *self._is_owed_more])

    @cached_property
    def _under_one_condition(self) -> list[int]:
        conditions = self._spaces.rules.conditions
        if not conditions.all:
            return []
        return [conditions.shared_by(self.formula, [copy.rails for copy in self._copies])]

    def _search(
        self, measured: Collection[int], inputs: Iterable[int], required: Sequence[int]
    ) -> TrapPair | None:
        """Return two that share these inputs and read the same, under these further assumptions."""
        if self._choice:
            reads_alike = self._choice.measuring(measured)
        else:
            reads_alike = [-self._opposite[name] for name in sorted(measured)]
        assumptions = [*reads_alike, *(-self._opposite[name] for name in inputs), *required]
        while True:
            for copy in self._copies:
                copy.take_lemmas()
            if self._outcomes:
                self._outcomes.take_lemmas()
            if not self.formula.solve(assumptions):
                return None
            if any(copy.is_out_of_reach() for copy in self._copies):
                continue
            found = [copy.space() for copy in self._copies]
            first, second = spaces = list(map(self._spaces.minimal_within, found))
            if spaces != found:
                # What the solver leaves as it is in a minimal space mostly needs no shrinking again.
                for copy in self._copies:
                    self.formula.prefer(copy.being(first))
            if not (self._may_be_blind(first, second, measured) and self._are_rivals(first, second)):
                continue
            if not self._pinned:
                return self._pair(spaces, spaces, self._sensed_alone(first, second), measured)
            just_those = [
                literal for copy, space in zip(self._copies, spaces) for literal in copy.being(space)
            ]
            if spaces == found or self.formula.solve([*assumptions, *just_those]):
                parts = [copy.space(part) for copy, part in zip(self._copies, self._parts)]
                return self._pair(spaces, parts, self.formula.values(self._sensed_apart), measured)

    def can_spare(self, node: int, measured: Collection[int], required: Sequence[int] = ()) -> bool:
        """Say whether no two trap spaces, minimal or not, are opposite on this sensor and on no other."""
        if self._panel:
            return False
        others = (name for name in (*sorted(measured), *self._circuit.inputs) if name != node)
        alike = [-self._opposite[name] for name in others]
        return not self.formula.solve([*alike, self._opposite[node], *required])

    def _pair(
        self,
        spaces: Sequence[Space],
        parts: Sequence[Space],
        sensed_apart: Sequence[bool],
        measured: Collection[int],
    ) -> TrapPair:
        """Make a pair that differs on the nodes on which the parts that read the same are opposite."""
        opposite = frozenset(compress(self._circuit.nodes, map(_are_opposite, *parts)))
        inputs = tuple(name for name in self._circuit.inputs if spaces[0][name])
        changes = {name: other for name, (one, other) in enumerate(zip(*spaces)) if one != other}
        kind: WitnessKind = "loop" if self._spaces.rules.snapshot.at_rest else "traps"
        pair = TrapPair(kind, (), (), (inputs,), opposite, space=spaces[0], changes=changes)
        if self._panel:
            return pair.against(measured, self._panel, self._panel.count_sensors(sensed_apart))
        return pair

    def _are_rivals(self, first: Space, second: Space) -> bool:
        if self._outcomes:
            return self._outcomes.confirm(first, second)
        rules = self._spaces.rules
        return rules.are_rivals(rules.fate_of(first), rules.fate_of(second))

    def _may_be_blind(self, first: Space, second: Space, measured: Iterable[int]) -> bool:
        """Judge each sensor alone, which is exact if no node is pinned."""
        rules, panel = self._spaces.rules, self._panel
        if not (rules.counts(first) and rules.counts(second)):
            return False
        telling = [node for node in measured if _are_opposite(first[node], second[node])]
        if panel is None:
            return not telling and not any(self._sensed_alone(first, second))
        return panel.count(telling) + panel.count_sensors(self._sensed_alone(first, second)) <= panel.spare

    def _sensed_alone(self, first: Space, second: Space) -> list[bool]:
        """Say of each bit that the circuit's own sensors read whether it alone tells two spaces apart."""
        value_on = self._spaces.value_on
        return [
            _are_opposite(value_on(first, term), value_on(second, term)) for term in self._circuit.sensors
        ]


def _are_opposite(one: int | None, other: int | None) -> bool:
    return one != other and one is not None and other is not None
