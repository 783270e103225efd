"""All minimal trap spaces of each member of an ensemble, or of a long list of mutants, if they are few.

The members of an ensemble may differ in every rule, and then one formula for all of them is slow. So it is
for hundreds of mutants. Listing each alone takes time in proportion to their number, and all later questions
only read the lists.

There are thousands of small formulas to build here. So each has only the clauses that make a trap space, and
none of the gates and lemmas with which `minimal.py` searches among too many spaces to list.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, compress, islice

from bnsense.logic.encoding import Encoding
from bnsense.logic.solvers.budget import Budget
from bnsense.logic.solvers.formula import NO, YES
from bnsense.logic.subspaces import may_be
from bnsense.logic.tables import covers
from bnsense.network.circuit import Circuit
from bnsense.network.model import Model
from bnsense.network.problem import Question
from bnsense.network.variants import Variants, model_of
from bnsense.proofs.trap_spaces.condition_bits import ConditionBits
from bnsense.proofs.trap_spaces.snapshot_rules import Rails, SnapshotRules, Space
from bnsense.proofs.trap_spaces.start_hull import StartHulls
from bnsense.proofs.trap_spaces.treatments.listed import outcomes_of, with_responses_spelt

Listing = Sequence[Sequence[Space]]
"""The spaces of each variant."""
# Listing one member then takes a second or two, and all spaces fit in some hundred megabytes.
_MOST_OF_A_MEMBER, _MOST_VALUES = 2000, 50_000_000
# All spaces under one setting of the inputs are compared in pairs.
_MOST_OF_A_SETTING = 200
# One formula is quick for fewer mutants than these, and beats lists that take more work than this for each.
_FEWEST_MUTANTS, _WORK_FOR_A_MUTANT = 100, 10_000
# Writing a node's clauses takes about this long, and no solver counts it.
_WORK_FOR_A_NODE = 30


def may_be_listed(variants: Variants) -> bool:
    """Say whether it is worth trying to list the spaces of these variants."""
    return variants.is_ensemble or len(variants) >= _FEWEST_MUTANTS


def listing_of(model: Model, question: Question, budget: Budget) -> Listing | None:
    """List the attractors that count in each of the question's variants.

    Return None if the spaces are too many, or if one formula for all variants will be quicker.
    """
    variants = question.variants
    if not variants or not may_be_listed(variants):
        return None
    listing = _all_spaces(model, variants, question, budget)
    if listing is None:
        return None
    rules = SnapshotRules(model, question)
    return [list(filter(rules.counts, spaces)) for spaces in listing]


def _all_spaces(model: Model, variants: Variants, question: Question, budget: Budget) -> Listing | None:
    """List the attractors of the experiment, whether or not the goal's own rule lets them count."""
    at_rest, experiment = question.snapshot.at_rest, (model, question.conditions, question.start)
    listed_for, known = variants.listings.get(at_rest, (None, {}))
    if listed_for != experiment:
        _, known = variants.listings[at_rest] = experiment, {}
    listing: list[Sequence[Space]] = []
    values, started = 0, budget.spent
    work_for_each = math.inf if variants.is_ensemble else _WORK_FOR_A_MUTANT
    for member in variants.members:
        budget.check_time()
        if member.name not in known:
            # What one mutant saves, a later one may use.
            work = work_for_each * (len(listing) + 1) - (budget.spent - started)
            task = partial(_spaces, Circuit(model_of(model, member), (), budget), question, budget)
            with budget.unmetered():
                known[member.name] = budget.attempt(work, task)
        if known[member.name] is None:
            return None
        listing.append(known[member.name])
        if (values := values + sum(map(len, listing[-1]))) > _MOST_VALUES:
            return None
    return listing


def _spaces(circuit: Circuit, question: Question, budget: Budget) -> list[Space] | None:
    budget.spend(_WORK_FOR_A_NODE * circuit.size)
    found = list(islice(_minimal_spaces(circuit, question, budget), _MOST_OF_A_MEMBER + 1))
    by_setting = Counter(space[circuit.size :] for space in found)
    if len(found) > _MOST_OF_A_MEMBER or max(by_setting.values(), default=0) > _MOST_OF_A_SETTING:
        return None
    if question.start:
        found = list(filter(StartHulls(circuit, question.start, budget).contain, found))
    return sorted(found, key=str)


def _minimal_spaces(circuit: Circuit, question: Question, budget: Budget) -> Iterator[Space]:
    """Find a trap space that holds none of those found so far, and shrink it until it is minimal."""
    formula = Encoding(budget, simplifies=False)
    rails = _any_trap_space(circuit, formula, question.snapshot.at_rest)
    if question.conditions:
        conditions = ConditionBits(circuit.model, question.conditions, circuit.number)
        formula.add([conditions.shared_by(formula, [rails])])
    every_rail = list(chain.from_iterable(rails))
    formula.prefer(-rail for rail in every_rail)
    while formula.solve():
        is_smaller = True
        while is_smaller:
            holds = formula.values(every_rail)
            # Neither this space nor any that holds it is wanted again, so the clause may stay.
            formula.add([-rail for rail in compress(every_rail, holds)])
            is_a_point = sum(holds) == len(rails)
            is_smaller = not is_a_point and formula.solve(
                [-rail for rail, is_true in zip(every_rail, holds) if not is_true]
            )
        yield tuple(None if zero and one else int(one) for zero, one in zip(holds[::2], holds[1::2]))


def _any_trap_space(circuit: Circuit, formula: Encoding, fixed_points: bool) -> list[Rails]:
    """Say that a node may have each value that its rule may have. A small rule needs only its cubes."""
    rails = [(formula.fresh(), formula.fresh()) for _ in circuit.names]
    for name, (may_be_0, may_be_1) in enumerate(rails):
        formula.add([may_be_0, may_be_1])
        if fixed_points or name >= circuit.size:
            formula.add([-may_be_0, -may_be_1])
    circuit.require_to_exist([may_be_1 for _, may_be_1 in rails], formula)
    circuit.require_to_exist([-may_be_0 for may_be_0, _ in rails], formula)
    for node_rails, (shape, arguments) in zip(rails, circuit.rules):
        if cubes := covers(shape):
            # The literal 2k + 2 of a cube says that argument k is on, and the next that it is off.
            cannot_hold = [YES, NO, *(-rail for name in arguments for rail in rails[name][::-1])]
            for rail, side in zip(node_rails, cubes):
                for cube in side:
                    formula.add([rail, *map(cannot_hold.__getitem__, cube)])
        else:
            read = [rail for name in arguments for rail in rails[name]]
            for rail, may_be_so in zip(node_rails, may_be(shape, formula.budget)):
                formula.add([rail, -formula.embed(may_be_so, read)])
    return rails


def variants_that_show_all(
    circuit: Circuit, question: Question, shown: Iterable[str], budget: Budget
) -> Variants:
    """Return enough of the question's variants to show all that they do on the inputs and these bits.

    They show every response to the treatments too. The circuit is that of the model itself.
    """
    assert question.variants
    listing = listing_of(circuit.model, question, budget)
    if listing is None:
        return question.variants
    bits = sorted({*(circuit.number[bit] for bit in shown if bit in circuit.number), *circuit.inputs})
    if question.treatments:
        listing, width = with_responses_spelt(listing, outcomes_of(listing, circuit, question, budget))
        bits += range(len(circuit.names), len(circuit.names) + width)
    return question.variants.only(_covering(listing, bits))


def _covering(listing: Listing, bits: Sequence[int]) -> list[int]:
    """Return a few variants that together show all that any variant shows on these bits."""
    projections = [{tuple(map(space.__getitem__, bits)) for space in spaces} for spaces in listing]
    seen: set[Space] = set()
    kept = []
    for number in sorted(range(len(projections)), key=lambda number: -len(projections[number])):
        if not projections[number] <= seen:
            seen |= projections[number]
            kept.append(number)
    return sorted(kept) or [0]
