"""The independent reference for a best effort and for spare markers. It compares every two states.

Nothing here imports bnsense.
"""

from functools import cache
from itertools import product
from operator import ne


class Panels:
    """Judges panels for an experiment, or for a trial with treatments."""

    def __init__(self, subject):
        self.model, self.attractors = subject.model, subject.attractors
        self.experiment = getattr(subject, "experiment", subject)
        self.outcomes = getattr(subject, "outcomes", None)
        self.rivals = subject.blind_pairs([])
        self._readings = cache(self._read)

    def _read(self, markers, inputs, space):
        return {self.model.read(markers, state, inputs) for state in self.model.within(space)}

    def readings(self, markers, attractor):
        return self._readings(tuple(markers), *attractor[1:])

    def distance(self, markers, one, other):
        """The fewest markers on which a state of one attractor differs from a state of the other."""
        pairs = product(self.readings(markers, one), self.readings(markers, other))
        return min(sum(map(ne, *pair)) for pair in pairs)

    def suffices(self, markers, spare, everything=None):
        """With `everything` that may be measured, a best effort will do."""

        def owed(pair):
            return spare + 1 if everything is None else min(spare + 1, self.distance(everything, *pair))

        return all(self.distance(markers, *pair) >= owed(pair) for pair in self.rivals)

    def meaning(self, attractor, treatment=None):
        """The fates that an attractor has, or can end in."""
        if treatment is None:
            return frozenset([tuple(self.experiment.fate(attractor[2]).items())])
        return self.outcomes[attractor][treatment]

    def near_pairs(self, markers, spare, treatment=None):
        """Map each two meanings to the least distance, and to the pairs of attractors that have it."""
        found = {}
        for one, other in product(self.attractors, repeat=2):
            meanings = frozenset(self.meaning(each, treatment) for each in (one, other))
            are_compared = one[1] == other[1] and (one[0] == other[0] or self.experiment.mode == "hidden")
            if (
                are_compared
                and len(meanings) == 2
                and (distance := self.distance(markers, one, other)) <= spare
            ):
                found.setdefault(meanings, {}).setdefault(distance, []).append((one, other))
        return {meanings: min(by_distance.items()) for meanings, by_distance in found.items()}
