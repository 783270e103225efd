"""Variants of a model: its mutants, or other candidate models.

All have the same nodes and inputs, and differ in some rules. A node that a variant holds keeps its place, and
reads as its constant.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple, get_args

from bnsense.errors import Error, error_at, unknown
from bnsense.logic.function import Function
from bnsense.logic.gates import Builder
from bnsense.messages import Message, Option
from bnsense.network.model import MAX_LEVEL, Model
from bnsense.network.names import check_given_name, full_name, level_range
from bnsense.network.ranges import bits_in_ranges, range_up_to
from bnsense.network.rule_changes import fixed_at_all_times

VariantMode = Literal["known", "hidden"]
"""Whether one knows which variant a cell is."""
VARIANT_MODES: tuple[VariantMode, ...] = get_args(VariantMode)
WILD_TYPE = "wild type"
VARIANT_WORDS = ("knockouts", "listed")
"""The sources of variants that are no files."""
VARIANT_COLUMN = "variant"
"""The title of the column that says which variant each cell is."""
UNAPPLIED_MUTANTS = Message(
    "this project's mutants are not applied; for markers that serve them all, use ",
    Option("variants", "listed"),
    ", and for one of them, ",
    Option("fix"),
)
MAX_VARIANTS = 20_000
CONSTANTS = tuple(Function(Builder(0).finish(value), ()) for value in (0, 1))
ARROW = re.compile(r"\s*(?:->|→)\s*")
"""What stands between the regulator and the node of a regulation."""


class Change(NamedTuple):
    """A node or input that is kept between two levels.

    With a `regulator`, the node is left free, and only its rule sees that regulator between those levels.
    """

    node: str
    lowest: int
    highest: int
    regulator: str | None = None

    @property
    def subject(self) -> str:
        """What is changed, as a file names it."""
        return self.node if self.regulator is None else f"{self.regulator} -> {self.node}"

    @property
    def level(self) -> int | str:
        """The level or the range, as a file gives it."""
        return self.lowest if self.lowest == self.highest else f"{self.lowest}..{self.highest}"


class Variant(NamedTuple):
    """A mutant has `changes`, and a member of an ensemble has `rules` of its own."""

    name: str
    changes: tuple[Change, ...] = ()
    rules: Mapping[str, Function] | None = None


@dataclass(frozen=True)
class Variants:
    """The variants of one question, of which the first is the model itself.

    An ensemble without `members` is one that a file needs, and that has not been given.
    """

    members: tuple[Variant, ...]
    mode: VariantMode = "known"
    is_ensemble: bool = False
    listings: dict[Any, Any] = field(default_factory=dict, compare=False, repr=False)
    """The members' attractors, as far as they have been listed. All parts of an answer share them."""
    names_in_members: frozenset[str] = field(default=frozenset(), compare=False, repr=False)
    """For an ensemble: the nodes and inputs of its members, as their own files have them."""

    def __len__(self) -> int:
        return len(self.members)

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the variants, in order."""
        return tuple(member.name for member in self.members)

    def only(self, places: Iterable[int]) -> Variants:
        """Return just the variants at these places."""
        return replace(self, members=tuple(map(self.members.__getitem__, places)))


def mutants(others: Sequence[Variant]) -> Variants:
    """Put the model itself before these mutants."""
    check_number(len(others))
    return Variants((Variant(WILD_TYPE), *others))


def knockouts(model: Model, targets: Iterable[str]) -> Variants:
    """Hold each node that is no target at 0, one at a time."""
    spared = {*targets, *model.hidden, *model.fixed}
    return mutants(
        [Variant(f"{node} KO", (Change(node, 0, 0),)) for node in model.nodes if node not in spared]
    )


def check_number(variants: int, path: str | None = None) -> None:
    """Refuse more variants than the limit."""
    if variants > MAX_VARIANTS:
        raise Error(f"there are more than {MAX_VARIANTS:,} variants, which is the limit", path)


def mutant(name: str, levels: Iterable[tuple[str, object]], model: Model) -> Variant:
    """Read a mutant from the level of each node that it changes.

    A level may be a range such as `1..2`, and a node may be a regulation such as `A -> B`.
    """
    check_given_name(name, "variant")
    if name.casefold() == WILD_TYPE:
        raise error_at(name, f'"{WILD_TYPE}" is the model itself, and has no changes', "rename this variant")
    return Variant(str(name), changes_of(levels, f'the variant "{name}"', model))


def changes_of(levels: Iterable[tuple[str, object]], role: str, model: Model) -> tuple[Change, ...]:
    """Read the changes of a mutant or a treatment, which errors call by its `role`."""
    changes: dict[str, Change] = {}
    for subject, level in levels:
        change = _change(subject, level, role, model)
        if change and changes.setdefault(change.subject, change) != change:
            raise error_at(subject, f'{role} gives "{change.subject}" two different levels')
    return tuple(changes.values())


def _change(subject: str, level: object, role: str, model: Model) -> Change | None:
    """Return None for a level that changes nothing, since it allows all."""
    known = model.all_names
    if full_name(subject, known) in known:
        names = [subject]
    else:
        names = ARROW.split(subject, maxsplit=1)
    for name in names:
        if full_name(name, known) not in known:
            raise error_at(subject, unknown(name, known, role).cause)
    node, regulator = str(full_name(names[-1], known)), None
    if len(names) > 1:
        regulator = str(full_name(names[0], known))
    held = regulator or node
    # A node with levels, or with several rules, is also read to find out where it can move.
    reads_itself_anyway = node in model.levels or node in model.choices
    if regulator and (node in model.inputs or (regulator == node and reads_itself_anyway)):
        raise error_at(subject, f'{role} changes a regulation, "{subject}", that cannot be changed alone')
    bounds = range_up_to(model.highest_before_fixing(held), level)
    if bounds is None:
        raise error_at(
            level, f'"{subject}" in {role} must be {level_range(model.highest(held))}, not "{level}"'
        )
    is_idle = bounds == (0, model.highest(held)) and held not in model.fixed
    return None if is_idle else Change(node, *bounds, regulator)


def applies(change: Change, model: Model) -> bool:
    """Say whether a change still has its names. One that `--fix` has set is so in every variant."""
    if change.node in model.fixed or change.regulator in model.fixed:
        return False
    return change.regulator is None or change.node in model.node_set


def changes_by_variant(variants: Variants, model: Model) -> dict[str, dict[str, int | str]]:
    """Map the name of each mutant to the levels that it holds, as a file gives them."""
    return {
        mutant.name: {change.subject: change.level for change in mutant.changes if applies(change, model)}
        for mutant in variants.members[1:]
    }


def changed_rules(model: Model, variant: Variant) -> dict[str, Function]:
    """Return the rules in which a variant may differ from the model."""
    if variant.rules is not None:
        return _rules_of_a_member(model, variant.rules)
    rules: dict[str, Function] = {}
    changes = [change for change in variant.changes if applies(change, model)]
    # A changed regulation comes first, since its rule no longer sees the regulator, held or not.
    for change in sorted(changes, key=lambda change: change.regulator is None):
        held = change.regulator or change.node
        constants = bits_in_ranges({held: (change.lowest, change.highest)}, model)
        if change.regulator is None and held in model.node_set:
            rules |= {bit: CONSTANTS[value] for bit, value in constants.items()}
            continue
        # An input that is held keeps its column, but no rule sees what is applied.
        for bit in model.rules if change.regulator is None else model.bits([change.node]):
            rule = rules.get(bit, model.rules[bit])
            # Where helpers keep the earlier values of an input, those follow it only step by step.
            if change.regulator or model.delays:
                changed = fixed_at_all_times(rule, constants)
            else:
                changed = rule.fixed(constants)
            if changed is not rule:
                rules[bit] = changed
    return rules


def held_bits(model: Model, variant: Variant) -> list[str]:
    """Return the bits of nodes that a variant keeps at one value."""
    ranges = {
        change.node: (change.lowest, change.highest)
        for change in variant.changes
        if change.regulator is None and change.node in model.node_set and applies(change, model)
    }
    return list(bits_in_ranges(ranges, model))


def _rules_of_a_member(model: Model, rules: Mapping[str, Function]) -> dict[str, Function]:
    """Do to a member's rules what the options have done to the model's."""
    kept = {bit: rule for bit, rule in rules.items() if bit in model.rules}
    if not model.fixed and not model.hidden:
        return kept
    constants: dict[str, int] = {}
    for name, level in model.fixed.items():
        constants |= {name: level} | {f"{name}_b{k}": int(k <= level) for k in range(1, MAX_LEVEL + 1)}
    set_elsewhere = set(model.bits([*model.hidden, *model.fixed]))
    constants = {bit: value for bit, value in constants.items() if bit not in model.rules}
    return {bit: rule.fixed(constants) for bit, rule in kept.items() if bit not in set_elsewhere}


def model_of(model: Model, variant: Variant) -> Model:
    """Return one variant as a model of its own."""
    rules = {**model.rules, **changed_rules(model, variant)}
    return replace(model, rules=rules, held_when=dict.fromkeys(held_bits(model, variant)))
