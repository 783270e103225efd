"""All minimal trap spaces of each member of an ensemble, if they are few.

The members of an ensemble may differ in every rule, and then one formula for all of them is slow. Listing
each member alone takes time in proportion to their number, and all later questions only read the lists.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import islice

from bnsense.logic.solvers.budget import Budget
from bnsense.network.circuit import Circuit
from bnsense.network.merging import merged
from bnsense.network.model import Model
from bnsense.network.variants import Variants, model_of
from bnsense.proofs.trap_spaces.minimal import Space, TrapSpaces, distinct_spaces, term_of

Listing = Sequence[Sequence[Space]]
"""The spaces of each variant."""
# Listing one member then takes a second or two, and all spaces fit in some hundred megabytes.
_MOST_OF_A_MEMBER, _MOST_VALUES = 2000, 50_000_000
# All spaces under one setting of the inputs are compared in pairs.
_MOST_OF_A_SETTING = 200


def listing_of(model: Model, variants: Variants, budget: Budget, *, fixed_points: bool) -> Listing | None:
    """Return None for mutants, which share nearly all their rules, and if the spaces are too many."""
    if not variants.is_ensemble:
        return None
    for_model, known = variants.listings.get(fixed_points, (None, {}))
    if for_model != model:
        _, known = variants.listings[fixed_points] = model, {}
    listing: list[Sequence[Space]] = []
    values = 0
    for member in variants.members:
        if member.name not in known:
            with budget.unmetered():
                known[member.name] = _spaces(Circuit(model_of(model, member)), budget, fixed_points)
        if known[member.name] is None:
            return None
        listing.append(known[member.name])
        if (values := values + sum(map(len, listing[-1]))) > _MOST_VALUES:
            return None
    return listing


def _spaces(circuit: Circuit, budget: Budget, fixed_points: bool) -> list[Space] | None:
    spaces = TrapSpaces(circuit, budget, fixed_points=fixed_points)
    found = distinct_spaces(spaces, list(map(term_of, range(len(circuit.names)))))
    own = [space for _, space in islice(found, _MOST_OF_A_MEMBER + 1)]
    by_setting = Counter(space[circuit.size :] for space in own)
    if len(own) > _MOST_OF_A_MEMBER or max(by_setting.values(), default=0) > _MOST_OF_A_SETTING:
        return None
    return sorted(own, key=str)


def one_network(
    model: Model, variants: Variants, shown: Iterable[str], budget: Budget, *, fixed_points: bool
) -> Model:
    """Merge the variants, or just enough of them to show all that they do on the inputs and these bits."""
    if (listing := listing_of(model, variants, budget, fixed_points=fixed_points)) is not None:
        wanted = {*shown, *model.bits(model.inputs)}
        names = (*model.rules, *model.bits(model.inputs))
        variants = variants.only(
            _covering(listing, [bit for bit, name in enumerate(names) if name in wanted])
        )
    return merged(model, variants)


def _covering(listing: Listing, bits: Sequence[int]) -> list[int]:
    """Return a few variants that together show all that any variant shows on these bits."""
    looks = [{tuple(map(space.__getitem__, bits)) for space in spaces} for spaces in listing]
    seen: set[Space] = set()
    kept = []
    for number in sorted(range(len(looks)), key=lambda number: -len(looks[number])):
        if not looks[number] <= seen:
            seen |= looks[number]
            kept.append(number)
    return sorted(kept) or [0]
