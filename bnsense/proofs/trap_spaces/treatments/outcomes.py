"""The outcome of a treatment for an attractor: the fates in which the cell can then end.

Set the treatment's nodes in the attractor, and leave free whatever oscillates, since the treatment may catch
it at any value. Take the hull of that in the treated network. The outcome is the set of fates of the minimal
trap spaces inside it. Whatever the timing of its updates, a cell stays in that hull.

Only the nodes upstream of the targets bear on an outcome, so the treated network has no others.

A keeps itself on. Held off, it lets B and C compete, and the timing decides which wins:

>>> from bnsense.logic.parser import parse
>>> from bnsense.network.treatments import treatment
>>> model = Model("example", {"A": parse("A"), "B": parse("!A & !C"), "C": parse("!A & !B")})
>>> question = Question("attractor", targets=("B",), treatments=(treatment("drug", [("A", 0)], model),))
>>> (responses,) = responses_in(Circuit(model, (), Budget()), model, question, Budget())
>>> sorted(responses.outcome_of((1, 0, 0))), sorted(responses.outcome_of((0, 1, 0)))
([(0,), (1,)], [(1,)])
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache

from bnsense.logic.earlier import is_earlier
from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.budget import Budget
from bnsense.network.circuit import Circuit
from bnsense.network.model import Model
from bnsense.network.problem import Question
from bnsense.network.treatments import Treatment, treated_model
from bnsense.proofs.trap_spaces.hull import RAILS_AT, WORK_FOR_A_RULE, Hulls, HullVariables
from bnsense.proofs.trap_spaces.minimal import SpaceVariables, TrapSpaces, keeps_its_value, other_than
from bnsense.proofs.trap_spaces.snapshot_rules import Rails, SnapshotRules, Space

FateBits = Space
"""A fate, as a value for each bit of the targets."""
OutcomeBits = frozenset[FateBits]
# Each is as large as the network, and a search goes back to few.
_SPACES_KEPT = 256


def responses_in(circuit: Circuit, model: Model, question: Question, budget: Budget) -> list[Responses]:
    """Return the responses to each treatment. The circuit is that of the model, with any variants merged."""
    return [Responses(circuit, model, question, each, budget) for each in question.treatments]


def only_responses(circuit: Circuit, model: Model, question: Question, budget: Budget) -> Responses | None:
    """Like `responses_in`, for a question that has one treatment or none."""
    if not question.treatments:
        return None
    with budget.unmetered():
        (responses,) = responses_in(circuit, model, question, budget)
    return responses


class Responses:
    """How the attractors of a circuit respond to one treatment.

    An `untreated` space is numbered as that circuit is. All others are spaces of the treated network.
    """

    def __init__(
        self, untreated: Circuit, model: Model, question: Question, given: Treatment, budget: Budget
    ) -> None:
        budget.check_time()
        self._budget = budget
        targets = SnapshotRules(model, question).targets
        treated = _upstream_of(targets, treated_model(model, question.variants, given, budget))
        self._circuit = circuit = Circuit(treated, (), budget)
        self.spaces = TrapSpaces(circuit, Question("attractor", targets=targets), budget)
        self.fate_bits = self.spaces.rules.fate_bits
        # No rule reads a named fate, so it may be free from the first. Its rule then decides it.
        self._set: dict[int, int | None] = dict.fromkeys(circuit.numbers(question.fates))
        self._set |= {circuit.number[bit]: treated.rules[bit].shape.evaluate([]) for bit in treated.held_when}
        moving = [bit for bit in circuit.nodes if bit not in self._set and not keeps_its_value(circuit, bit)]
        # An earlier value is part of the state. It is still as it was when the treatment begins.
        helpers = set(circuit.numbers(name for name in treated.helpers if not is_earlier(name)))
        followers = [bit for bit in moving if bit in helpers]
        self.hulls = Hulls(circuit, (bit for bit in moving if bit not in helpers), followers, budget)
        self._set |= dict.fromkeys(followers)
        self._sources = [
            0 if bit in self._set else untreated.number[name] for bit, name in enumerate(circuit.names)
        ]
        self._fates_by_open_part: dict[tuple[tuple[int, int | None], ...], list[FateBits]] = {}
        self._narrowed = lru_cache(_SPACES_KEPT)(self._narrow)

    def outcome_of(self, untreated: Space) -> OutcomeBits:
        """Return the fates in which a cell can end, if it is treated in this attractor."""
        reach = self.reach_of(untreated)
        fate = self.spaces.rules.fate_of(reach)
        if None not in fate:
            return frozenset([fate])
        open_part = tuple((bit, reach[bit]) for bit in sorted(self._behind_free_targets(reach)))
        if open_part not in self._fates_by_open_part:
            self._fates_by_open_part[open_part] = list(self.fates_within(reach))
        # Those fates may be from an attractor whose other targets were fixed otherwise.
        return frozenset(
            tuple(found if value is None else value for value, found in zip(fate, other))
            for other in self._fates_by_open_part[open_part]
        )

    def reach_of(self, untreated: Space) -> Space:
        """Return a trap space that holds just the attractors which a cell can reach, once it is treated."""
        first = list(map(untreated.__getitem__, self._sources))
        for bit, value in self._set.items():
            first[bit] = value
        return self._narrowed(tuple(first))

    def surely_differ(self, untreated: Space, other: Space) -> bool:
        """Say whether some target ends opposite for any attractors in these two. False proves nothing."""
        fates = (self.spaces.rules.fate_of(self.reach_of(space)) for space in (untreated, other))
        return any(set(values) == {0, 1} for values in zip(*fates))

    def fates_within(self, space: Space) -> Iterator[FateBits]:
        """Yield the distinct fates of the attractors in a trap space."""
        variables = self._attractor
        is_new = variables.formula.fresh()
        while (found := variables.minimal([is_new, *self._inside(space)])) is not None:
            fate = self.spaces.rules.fate_of(found)
            variables.formula.add([-is_new, *self.another_fate(variables.rails, fate)])
            yield fate
        variables.formula.add([-is_new])

    def motif_for(self, fate: FateBits, untreated: Space) -> Mapping[int, int] | None:
        """If a cell can end in this fate, return fixed nodes that keep one another fixed, and enforce it.

        Two trap spaces that are not opposite share an attractor. So the fate is in the outcome of every
        attractor whose hull allows these values. A target that oscillates does so wherever the fixed
        regulators of the free nodes behind it are the same, or else the attractor would not be minimal.
        """
        reach = self.reach_of(untreated)
        known = self.spaces.rules.fate_of(reach)
        if any(value not in (None, wanted) for value, wanted in zip(known, fate)):
            return None
        space: Space | None = reach
        if None in known:
            has_it = [-literal for literal in self.another_fate(self._attractor.rails, fate)]
            space = self._attractor.minimal([*self._inside(reach), *has_it])
        if space is None:
            return None
        deciding = dict.fromkeys([*self.fate_bits, *self._behind_free_targets(space)])
        return self.spaces.motif([bit for bit in deciding if space[bit] is not None], space)

    def another_fate(self, space: Sequence[Rails], fate: FateBits) -> list[int]:
        """Return a clause which says that a space in a formula does not have this fate."""
        return [
            literal for bit, value in zip(self.fate_bits, fate) for literal in other_than(space[bit], value)
        ]

    def hull_of(self, untreated: Sequence[Rails], formula: Encoding) -> HullVariables:
        """Encode the hull of an attractor that is in a formula."""
        first = [
            RAILS_AT[self._set[bit]] if bit in self._set else untreated[source]
            for bit, source in enumerate(self._sources)
        ]
        return HullVariables(self.hulls, formula, first)

    def attractor_in(self, hull: HullVariables, formula: Encoding) -> SpaceVariables:
        """Encode an attractor of the treated network that lies in this hull."""
        variables = SpaceVariables(self.spaces, formula)
        hull.require_inside(variables.rails)
        return variables

    @cached_property
    def _attractor(self) -> SpaceVariables:
        with self._budget.unmetered():
            return SpaceVariables(self.spaces, Encoding(self._budget))

    def _inside(self, space: Space) -> list[int]:
        rails = self._attractor.rails
        return [-rails[bit][1 - value] for bit, value in enumerate(space) if value is not None]

    def _narrow(self, first: Space) -> Space:
        """In the hull, fix each free node whose rule has one value. That loses no attractor."""
        circuit, space = self._circuit, list(self.hulls.around(first))
        queue = [node for node in circuit.nodes if space[node] is None]
        for node in queue:
            if space[node] is None:
                space[node] = self.hulls.values.of(node, space)
                if space[node] is not None:
                    queue += circuit.regulated[node]
        self._budget.spend(WORK_FOR_A_RULE * len(queue))
        return tuple(space)

    def _behind_free_targets(self, space: Space) -> set[int]:
        """Return the free bits from which free ones lead to a target, with all of their regulators."""
        circuit = self._circuit
        free = circuit.upstream(self.fate_bits, among={bit for bit in circuit.nodes if space[bit] is None})
        return free.union(*(circuit.rules[node][1] for node in free))


def _upstream_of(targets: Iterable[str], model: Model) -> Model:
    """Keep only the nodes and inputs from which a path leads to a target."""
    queue = list(targets)
    kept = set(queue)
    for name in queue:
        rules = model.rules_of(name) if name in model.node_set else []
        new = set(model.components(bit for rule in rules for bit in rule.names)) - kept
        kept |= new
        queue += new
    bits = set(model.bits(kept))
    return replace(
        model,
        rules={bit: rule for bit, rule in model.rules.items() if bit in bits},
        inputs=tuple(name for name in model.inputs if name in kept),
        hidden=tuple(name for name in model.hidden if name in kept),
        helpers=tuple(name for name in model.helpers if name in kept),
        levels={name: highest for name, highest in model.levels.items() if name in kept},
        held_when={bit: None for bit in model.held_when if bit in bits},
    )
