"""The goal `attractor`: one reading tells apart any two minimal trap spaces under the same inputs."""

from __future__ import annotations

from collections.abc import Mapping

from bnsense.search.goals.counting import held_targets, weight_to_tell_apart
from bnsense.search.goals.settled import Settled


class Attractor(Settled):
    """One reading must tell apart any two minimal trap spaces that differ on a target."""

    def bound_by_counting(self, weights: Mapping[int, int]) -> int:
        """Every setting of the held nodes has a minimal trap space."""
        return weight_to_tell_apart(held_targets(self.circuit.model, self.question), self.circuit, weights)
