"""A network: its rules and inputs, and no more.

A component with levels 0 to m is held as the bits `X_b1` to `X_bm`, where `X_bk` says X ≥ k (Van Ham's code).
Users see components, and rules are over bits. A Boolean component is its own bit.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate, chain, pairwise
from typing import TYPE_CHECKING, Literal, TypeVar, get_args

from bnsense.logic.earlier import earlier_names, split_delay
from bnsense.logic.function import Function
from bnsense.logic.solvers.budget import Budget
from bnsense.logic.support import sign
from bnsense.network.chance import Choice, is_coin

if TYPE_CHECKING:
    import random

InputMode = Literal["varying", "constant", "hidden", "chosen", "unknown"]
"""What is known of the inputs, and whether they change during a run."""
INPUT_MODES: tuple[InputMode, ...] = get_args(InputMode)
# As in GINsim. A level is then one digit.
MAX_LEVEL = 9
Level = int | tuple[int, int] | None
"""In a trap space: one level, a lowest and a highest, or None for all of them."""
_Bit = TypeVar("_Bit", int, int | None)


def bit_names(name: str, highest: int) -> tuple[str, ...]:
    """Return the names of a component's bits. A Boolean component is its own bit."""
    if highest < 2:
        return (name,)
    return tuple(f"{name}_b{level}" for level in range(1, highest + 1))


@dataclass(frozen=True)
class Model:
    """A network's rules and inputs.

    The `fixed` names are gone, and only their levels are kept. One that is a target of a snapshot, or that a
    treatment changes, stays as a node with a constant rule.
    The `freed` inputs were nodes, until the user named them as inputs.
    The `hidden` inputs are nodes that keep their value, and come last.

    `levels` has the highest level of each component above 1. The bits of one stand together in `rules`.
    The `disturbances` are inputs that change freely and are not recorded, whatever the mode of the others.
    They are the last of the `inputs`. The `helpers` are nodes that were added for a search, and that nobody
    can measure. The `helper_inputs` were added too. They come last, and no stimulus sets them.

    `choices` has the nodes with several rules, each of whose entries in `rules` reads coins. `delays` has the
    longest delay with which any rule reads a name. `plain_rules.py` restates both for the proofs.

    `held_when` has the bits that a variant holds, and so holds from the start. Each is mapped to the helper
    that is on in just those variants, or to None if this model is one such variant.
    """

    path: str
    rules: Mapping[str, Function]
    inputs: tuple[str, ...] = ()
    input_mode: InputMode = "varying"
    hidden: tuple[str, ...] = ()
    levels: Mapping[str, int] = field(default_factory=dict)
    helpers: tuple[str, ...] = ()
    fixed: Mapping[str, int] = field(default_factory=dict, compare=False)
    freed: tuple[str, ...] = field(default=(), compare=False)
    disturbances: tuple[str, ...] = ()
    held_when: Mapping[str, str | None] = field(default_factory=dict)
    helper_inputs: tuple[str, ...] = ()
    choices: Mapping[str, Choice] = field(default_factory=dict)
    delays: Mapping[str, int] = field(default_factory=dict)

    @cached_property
    def has_plain_rules(self) -> bool:
        """Whether each node has one rule, and that reads only the last step."""
        return not self.choices and not self.delays

    @property
    def is_determined(self) -> bool:
        """Whether the nodes at one step and the known inputs give the nodes at the next."""
        return self.has_plain_rules and self.knows_its_inputs

    @property
    def switches_together(self) -> bool:
        """Whether all nodes that have several rules take the rule of the same number."""
        return any(not choice.owner for choice in self.choices.values())

    @property
    def coins(self) -> tuple[str, ...]:
        """The names that say which rules are taken."""
        return tuple(dict.fromkeys(coin for choice in self.choices.values() for coin in choice.coins))

    @property
    def unknown_inputs(self) -> tuple[str, ...]:
        """The inputs that nobody records. Two runs that read the same need not share them."""
        if self.input_mode == "unknown":
            return self.inputs
        return self.disturbances

    @property
    def known_inputs(self) -> tuple[str, ...]:
        """The inputs that are recorded, or that are set."""
        return self.inputs[: len(self.inputs) - len(self.unknown_inputs) - len(self.helper_inputs)]

    @property
    def constant_inputs(self) -> tuple[str, ...]:
        """The inputs that keep their values throughout a run. They come first."""
        return self.known_inputs if self.input_mode == "constant" else ()

    @property
    def stated_inputs(self) -> tuple[str, ...]:
        """The inputs, whether or not they are hidden."""
        return (*self.hidden, *self.inputs)

    @property
    def knows_its_inputs(self) -> bool:
        """Whether an answer may rely on all inputs being recorded, however many there are."""
        return self.input_mode != "unknown" and not self.disturbances

    @property
    def inputs_need_a_run(self) -> bool:
        """Whether the inputs' roles speak of input sequences, which a snapshot does not have."""
        return self.input_mode == "chosen" or not self.knows_its_inputs

    def with_known_inputs(self, mode: InputMode) -> Model:
        """Return the model with all of its inputs in this mode, which must be one for known inputs."""
        return replace(self, input_mode=mode, disturbances=())

    @cached_property
    def nodes(self) -> tuple[str, ...]:
        """The components that have rules, in the order of the file."""
        return self.components(self.rules)

    @cached_property
    def node_set(self) -> Collection[str]:
        """The nodes, in a collection that is quick to look a name up in."""
        return dict.fromkeys(self.nodes) if self.levels else self.rules

    @cached_property
    def all_names(self) -> Collection[str]:
        """The nodes, the inputs and the names that are fixed."""
        return dict.fromkeys([*self.nodes, *self.inputs, *self.fixed])

    @cached_property
    def thresholds(self) -> dict[str, tuple[str, int]]:
        """For each bit of a multi-valued component: that component, and the level at which it is on."""
        return {bit: (name, level) for name in self.levels for level, bit in enumerate(self.bits([name]), 1)}

    @cached_property
    def sinks(self) -> tuple[str, ...]:
        """The nodes on which no rule depends: a model's usual phenotypes.

        A multi-valued node reads itself only to move one level at a time, so that does not count.
        """
        read: set[str] = set()
        for node in self.nodes:
            regulators = self.regulators(self.rules_of(node))
            only_steps = node in self.levels and len(regulators) > 1
            read.update(name for name in regulators if name != node or not only_steps)
        return tuple(node for node in self.nodes if node not in read)

    @cached_property
    def held(self) -> tuple[str, ...]:
        """The nodes that only keep their own value, which is how many tools write an input."""
        return tuple(
            node
            for node in self.nodes
            if all(self.rules[bit].literal() == (bit, False) for bit in self.bits([node]))
        )

    @property
    def held_by_rule(self) -> tuple[str, ...]:
        """The held nodes, less the hidden inputs."""
        hidden = set(self.hidden)
        return tuple(node for node in self.held if node not in hidden)

    def highest(self, name: str) -> int:
        """Return the highest level of a node or input."""
        return self.levels.get(name, 1)

    def highest_before_fixing(self, name: str) -> int:
        """Like `highest`, but a fixed name has lost its levels, and so may have had any."""
        return MAX_LEVEL if name in self.fixed else self.highest(name)

    def is_always_held(self, bit: str) -> bool:
        """Say whether this model is a variant that holds the bit."""
        return bit in self.held_when and self.held_when[bit] is None

    def bits(self, names: Iterable[str]) -> tuple[str, ...]:
        """Return the bits of these components, in order."""
        if not self.levels:
            return tuple(names)
        return tuple(bit for name in names for bit in bit_names(name, self.highest(name)))

    def components(self, bits: Iterable[str]) -> tuple[str, ...]:
        """Return the distinct components that these bits belong to, in order."""
        if not self.levels:
            return tuple(bits)
        return tuple(
            dict.fromkeys(self.thresholds[bit][0] if bit in self.thresholds else bit for bit in bits)
        )

    def rules_of(self, node: str) -> list[Function]:
        """Return the rule of each bit of a node."""
        return [self.rules[bit] for bit in self.bits([node])]

    def on_levels(self, function: Function) -> Function:
        """Read each bit together with those below it.

        A state that does not exist then acts like one that does.
        """
        if not self.levels:
            return function
        thresholds = (self.thresholds.get(name, (name, 1)) for name in function.names)
        lower_bits = (self.bits([name])[: level - 1] for name, level in thresholds)
        return function.of_conjunctions([[*lower, bit] for lower, bit in zip(lower_bits, function.names)])

    def regulators(self, functions: Sequence[Function]) -> tuple[str, ...]:
        """Return the components that have an effect on any of these."""
        if not self.levels and len(functions) == 1 and self.has_plain_rules:
            return functions[0].regulators()
        bits = chain.from_iterable(self.on_levels(function).regulators() for function in functions)
        return self.components_behind(dict.fromkeys(bits))

    def components_behind(self, names: Iterable[str]) -> tuple[str, ...]:
        """Return the components that these distinct names of a rule stand for, at whichever step."""
        if not self.has_plain_rules:
            names = dict.fromkeys(split_delay(name)[0] for name in names if not is_coin(name))
        return self.components(names)

    def delays_of_edge(self, source: str, node: str) -> list[int]:
        """Return the delays with which a node reads a regulator, or none if it reads only the last step."""
        if source not in self.delays or node not in self.node_set:
            return []
        read = (split_delay(name) for rule in self.rules_of(node) for name in rule.regulators())
        delays = sorted({delay for name, delay in read if name == source})
        return [] if delays == [1] else delays

    @cached_property
    def unrecorded_names(self) -> frozenset[str]:
        """The coins, the earlier values and the disturbances that the rules may read."""
        past = (each for name, longest in self.delays.items() for each in earlier_names(name, longest))
        return frozenset([*self.coins, *past, *self.bits(self.disturbances)])

    def reads_what_nobody_records(self, node: str) -> bool:
        """Say whether chance, an earlier value or a disturbance has an effect on a Boolean node."""
        unrecorded = self.unrecorded_names
        return bool(unrecorded) and not unrecorded.isdisjoint(self.rules[node].regulators())

    def sign(self, source: str, functions: Sequence[Function], budget: Budget) -> int:
        """Return 1 if a regulator only ever raises these, -1 if it only lowers them, and 0 for both."""
        bits = self.bits([source])
        signs = {
            sign(function.shape, function.names.index(name), budget=budget)
            for function in map(self.on_levels, functions)
            for name in function.regulators()
            if name in bits or (source in self.delays and split_delay(name)[0] == source)
        }
        return sum(signs) if len(signs) == 1 else 0

    def stated(self) -> tuple[Mapping[str, Function], tuple[str, ...]]:
        """Return the rules and inputs as a file states them, with hidden inputs as inputs."""
        if not self.hidden:
            return self.rules, self.inputs
        hidden = set(self.bits(self.hidden))
        return {bit: rule for bit, rule in self.rules.items() if bit not in hidden}, self.stated_inputs


class Levels:
    """The layout of some components' bits in a row."""

    def __init__(self, highest: Iterable[int]) -> None:
        self.highest = list(highest)
        self.are_boolean = all(level == 1 for level in self.highest)

    @cached_property
    def spans(self) -> list[range]:
        """For each component, the places of its bits in a row."""
        return [range(start, stop) for start, stop in pairwise(accumulate(self.highest, initial=0))]

    def bits(self, row: Sequence[_Bit]) -> Sequence[_Bit]:
        """Turn a row of levels into a row of bits. An unknown level gives unknown bits."""
        if self.are_boolean:
            return row
        return [
            value if value is None else int(value > level)
            for value, most in zip(row, self.highest)
            for level in range(most)
        ]

    def levels(self, bits: Sequence[_Bit]) -> Sequence[_Bit]:
        """Add up each component's bits. A level is None if any of its bits is."""
        if self.are_boolean:
            return bits
        return [
            next((bit for bit in component if bit is None), component.count(1))
            for component in self.split(bits)
        ]

    def ranges(self, space: Sequence[int | None]) -> list[Level]:
        """Return the level, or the range of levels, that each component has in a trap space."""
        return [range_of(component) for component in self.split(space)]

    def split(self, bits: Sequence[_Bit]) -> list[Sequence[_Bit]]:
        """Cut a row of bits into the bits of each component."""
        return [bits[span.start : span.stop] for span in self.spans]

    def drawn(self, generator: random.Random) -> list[int]:
        """Draw a random level for each component."""
        return [
            generator.getrandbits(1) if most == 1 else generator.randint(0, most) for most in self.highest
        ]


def range_of(bits: Sequence[int | None]) -> Level:
    """Return the level or the range of levels that one component's bits allow, where None is a free bit."""
    lowest, highest = bits.count(1), len(bits) - bits.count(0)
    if lowest == highest:
        return lowest
    return None if highest - lowest == len(bits) else (lowest, highest)
