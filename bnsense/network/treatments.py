"""Treatments, such as drugs, which are given to cells that have settled.

A treatment holds some nodes or inputs, at once and for good. It overrules a variant and a condition. Markers
are read before it is given, and must tell where the cell will end. `proofs/trap_spaces/treatments/` works
that out.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from bnsense.errors import Error, error_at
from bnsense.logic.solvers.budget import Budget
from bnsense.messages import Message, Option
from bnsense.network.merging import merged
from bnsense.network.model import Model
from bnsense.network.names import check_given_name
from bnsense.network.variants import Change, Variant, Variants, applies, changes_of, model_of

# Each treatment has formulas and a key of its own, and each of those is some times as large as the network.
MAX_TREATMENTS = 200


class Treatment(NamedTuple):
    """A treatment's name, and what it holds."""

    name: str
    changes: tuple[Change, ...]

    @property
    def levels(self) -> dict[str, int | str]:
        """The level of all that it holds, as a file gives them."""
        return {change.subject: change.level for change in self.changes}

    @property
    def as_a_mutant(self) -> Variant:
        """The variant that has the same changes."""
        return Variant(self.name, self.changes)


Treatments = tuple[Treatment, ...]


def check_number_of_treatments(number: int, path: str | None = None) -> None:
    """Refuse more treatments than the limit."""
    if number > MAX_TREATMENTS:
        raise Error(f"there are more than {MAX_TREATMENTS:,} treatments, which is the limit", path)


def names_a_table(text: str) -> bool:
    """Say whether a text is the path of a table of treatments, and not a list such as `A=0,B=1`."""
    return "=" not in text or text.lower().removesuffix(".gz").endswith((".csv", ".tsv", ".txt", ".xlsx"))


def treatment(name: str, levels: Iterable[tuple[str, object]], model: Model) -> Treatment:
    """Read a treatment from the level of each node that it holds, as a mutant is read."""
    check_given_name(name, "treatment")
    role = f'the treatment "{name}"'
    changes = changes_of(levels, role, model)
    return Treatment(str(name), tuple(each for each in changes if _has_its_names(each, name, model)))


def _has_its_names(change: Change, name: str, model: Model) -> bool:
    """A name that has been fixed has left the rules, so a treatment can only agree with its level."""
    gone = [each for each in (change.node, change.regulator) if each and _has_left_the_rules(each, model)]
    if not gone:
        return True
    level = model.fixed[gone[0]]
    if change.regulator is None and change.lowest <= level <= change.highest:
        return False
    cause = f'the treatment "{name}" changes "{gone[0]}", which has been fixed at {level} and left the model'
    hint = Message(
        "start from the model in which it is not fixed, and give ",
        Option("fix"),
        " and ",
        Option("treat"),
        " together",
    )
    raise error_at(name, cause, hint)


def _has_left_the_rules(name: str, model: Model) -> bool:
    """A fixed target stays a node, but the rules that read it have its level in its place."""
    return name in model.fixed and (name not in model.node_set or name in model.sinks)


def treated_names(treatments: Iterable[Treatment]) -> set[str]:
    """Return the nodes and inputs that some treatment names."""
    changes = [change for each in treatments for change in each.changes]
    return {name for change in changes for name in (change.node, change.regulator) if name}


def check_regulations(treatments: Treatments, model: Model) -> None:
    """Refuse a treatment that changes what a rule sees, if an option has taken that rule away."""
    with_rules = set(model.nodes).difference(model.hidden, model.fixed)
    for each in treatments:
        for change in each.changes:
            if change.regulator and change.node not in with_rules:
                cause = (
                    f'the treatment "{each.name}" changes "{change.subject}", but {change.node} has no rule'
                )
                raise Error(cause, hint="do not fix that node, or make an input of it")


def treated_model(model: Model, variants: Variants | None, given: Treatment, budget: Budget) -> Model:
    """Return the network after a treatment. Its `held_when` has just the bits that the treatment holds.

    With variants, it is their merged network, and so has the same selectors as that before the treatment.
    """
    # A fixed name that is treated has stayed a node with a constant rule, which the treatment replaces.
    treated = treated_names([given])
    base = replace(model, fixed={name: level for name, level in model.fixed.items() if name not in treated})
    alone = model_of(base, given.as_a_mutant)
    if not variants:
        return alone
    members = tuple(_treated_member(member, given, model, base) for member in variants.members)
    if len(members) == 1:
        together = model_of(base, members[0])
    else:
        together = merged(base, replace(variants, members=members), budget)
    constants = {bit: alone.rules[bit] for bit in alone.held_when}
    return replace(together, rules={**together.rules, **constants}, held_when=alone.held_when)


def _treated_member(member: Variant, given: Treatment, model: Model, base: Model) -> Variant:
    if member.rules is not None:
        untreated = replace(base, rules=model_of(model, member).rules)
        return member._replace(rules=model_of(untreated, given.as_a_mutant).rules)
    own = {change.subject: change for change in member.changes if applies(change, model)}
    overruling = {change.subject: _overruling(change, own) for change in given.changes}
    return member._replace(changes=tuple((own | overruling).values()))


def _overruling(change: Change, of_the_variant: Mapping[str, Change]) -> Change:
    """A treatment that allows a range of levels moves those of a variant only as far as it must."""
    earlier = of_the_variant.get(change.subject, change)
    lowest, highest = (
        min(max(level, change.lowest), change.highest) for level in (earlier.lowest, earlier.highest)
    )
    return change._replace(lowest=lowest, highest=highest)
