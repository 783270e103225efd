"""Two attractors whose outcomes differ, in a formula.

They differ if the first can end in a fate in which the second cannot. "Cannot" is about all attractors in the
second hull, which one formula cannot say. So the formula says something that follows from it:

1. Some attractor lies in the first hull. Call it the example.
2. Move the example into the second hull, by giving it the values that are fixed there, and take the hull of
   that. It lies within the second hull, and holds an attractor of another fate than the example's.

Every pair whose outcomes differ meets that, in one of its two orders. A pair that differs only in what has no
effect on the targets does not, however many inputs the network has. For each solution, the second attractor
is then asked whether it can end in the example's fate after all. If so, a lemma gives the motif that leads
there, and says that the second hull must rule it out if the example has that fate.
"""

from __future__ import annotations

from collections.abc import Sequence

from bnsense.logic.encoding import Encoding
from bnsense.proofs.trap_spaces.hull import HullVariables
from bnsense.proofs.trap_spaces.snapshot_rules import Rails, Space
from bnsense.proofs.trap_spaces.treatments.outcomes import Responses


class DifferentOutcomes:
    """Requires that the first of two attractors can end in a fate in which the second cannot."""

    def __init__(
        self, responses: Responses, formula: Encoding, first: Sequence[Rails], second: Sequence[Rails]
    ) -> None:
        self._responses, self._formula = responses, formula
        self._first_hull, self._second_hull = (responses.hull_of(rails, formula) for rails in (first, second))
        self._example = responses.attractor_in(self._first_hull, formula)
        moved = list(map(self._moved_into, self._example.rails, self._second_hull.rails))
        self._moved_hull = HullVariables(responses.hulls, formula, moved)
        self._rival = responses.attractor_in(self._moved_hull, formula)
        self._second_hull.require_inside(self._rival.rails)
        responses.spaces.rules.require_rivals(formula, self._example.rails, self._rival.rails, None)

    def _moved_into(self, example: Rails, hull: Rails) -> Rails:
        """A bit is as in the hull if it is fixed there, and otherwise as in the example."""
        if hull[0] == -hull[1]:
            return hull
        both = self._formula.both
        may_be_0, may_be_1 = (both(hull[value], -both(-example[value], hull[1 - value])) for value in (0, 1))
        return may_be_0, may_be_1

    def take_lemmas(self) -> None:
        """Add to the formula the lemmas that have been learnt since the last call."""
        for part in (self._first_hull, self._second_hull, self._moved_hull, self._example, self._rival):
            part.take_lemmas()

    def confirm(self, first: Space, second: Space) -> bool:
        """Say whether the outcomes of these attractors are found to differ. If not, learn from the solution.

        If they are the two spaces of the last solution, a lemma then rules that solution out.
        """
        responses, spaces = self._responses, self._responses.spaces
        if responses.surely_differ(first, second):
            return True
        example, rival = self._example.space(), self._rival.space()
        self._first_hull.refute(example)
        self._second_hull.refute(rival)
        self._moved_hull.refute(rival)
        spaces.minimal_within(rival)
        fate = spaces.rules.fate_of(spaces.minimal_within(example))
        is_first_able = responses.motif_for(fate, first) is not None
        motif = responses.motif_for(fate, second)
        if motif is not None:
            rules_it_out = self._second_hull.ruling_out(motif)
            self._formula.add([*responses.another_fate(self._example.rails, fate), *rules_it_out])
        return is_first_able != (motif is not None)
