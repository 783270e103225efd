"""The outcomes of attractors that have been listed for each of many variants.

One formula for all members of an ensemble is slow, with treatments as without. So each member is treated
alone. A listed space then gets a few more bits, which spell the number of its response. Whatever compares
listed spaces on some bits can compare their responses on those.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from bnsense.logic.solvers.budget import Budget
from bnsense.network.circuit import Circuit
from bnsense.network.problem import Question
from bnsense.proofs.trap_spaces.snapshot_rules import SnapshotRules, Space, SpaceIndex, SpaceSet
from bnsense.proofs.trap_spaces.treatments.outcomes import OutcomeBits, Responses

_Listing = Sequence[Sequence[Space]]
ListedOutcomes = Sequence[Sequence[tuple[OutcomeBits, ...]]]
"""For each variant and each of its spaces, the outcome of each treatment."""


def outcomes_of(listing: _Listing, circuit: Circuit, question: Question, budget: Budget) -> ListedOutcomes:
    """Treat each listed space. The circuit is that of the model itself."""
    variants, model = question.variants, circuit.model
    assert variants
    asked = model, question.targets
    treated_for, known = variants.listings.get("outcomes", (None, {}))
    if treated_for != asked:
        _, known = variants.listings["outcomes"] = asked, {}
    outcomes = []
    for number, (member, spaces) in enumerate(zip(variants.members, listing)):
        budget.check_time()
        alone = replace(question, variants=variants.only([number]))
        by_treatment = [known.setdefault((member.name, each), {}) for each in question.treatments]
        for each, found in zip(question.treatments, by_treatment):
            if missing := [space for space in spaces if space not in found]:
                with budget.unmetered():
                    responses = Responses(circuit, model, alone, each, budget)
                    found |= {space: responses.outcome_of(space) for space in missing}
        outcomes.append([tuple(found[space] for found in by_treatment) for space in spaces])
    return outcomes


def with_responses_spelt(listing: _Listing, outcomes: ListedOutcomes) -> tuple[_Listing, int]:
    """Return the spaces with the number of their response after them in binary, and the bits of that."""
    distinct = dict.fromkeys(response for of_a_variant in outcomes for response in of_a_variant)
    width = len(distinct).bit_length()
    codes = {
        response: tuple((number >> place) & 1 for place in range(width))
        for number, response in enumerate(distinct)
    }
    spelt = [
        [(*space, *codes[response]) for space, response in zip(spaces, responses)]
        for spaces, responses in zip(listing, outcomes)
    ]
    return spelt, width


class ResponseRules(SnapshotRules):
    """Says that two spaces are rivals if they differ on the bits that spell their responses."""

    def __init__(self, circuit: Circuit, question: Question, width: int) -> None:
        super().__init__(circuit.model, question)
        self.fate_bits = list(range(len(circuit.names), len(circuit.names) + width))

    def rivals_across_variants(self, space: Space, index: SpaceIndex) -> SpaceSet:
        """Any other response must be told apart, whichever variant has it."""
        return self.rivals(space, index)
