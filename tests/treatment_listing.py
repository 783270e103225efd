"""The independent reference for treatments. It walks through most permissive states, and knows of no hull.

Nothing here imports bnsense.
"""

from itertools import product

from experiment_listing import walk
from variant_listing import highest, lowest, mutated

_ABOVE_ALL_LEVELS = 99


def treated(model, of_the_variant, treatment):
    """Both map each subject to its lowest and highest level. The treatment has the last word."""
    first, then = mutated(model, of_the_variant).kept, mutated(model, treatment).kept
    both = {
        subject: [then(first(level, subject), subject) for level in (0, _ABOVE_ALL_LEVELS)]
        for subject in (*of_the_variant, *treatment)
    }
    return mutated(model, both)


class Trial:
    """An experiment with treatments. `after[treatment][variant]` is the model of a treated cell."""

    def __init__(self, experiment, after):
        self.experiment, self.after, self.model = experiment, after, experiment.model
        self.attractors = experiment.attractors
        self.outcomes = {
            each: {name: self._outcome(each, name) for name in after} for each in self.attractors
        }

    def fate(self, space):
        return tuple(self.experiment.fate(space).items())

    def _outcome(self, attractor, treatment):
        variant, inputs, space = attractor
        model = self.after[treatment][variant]
        first = tuple(
            (
                model.kept(lowest(level), node),
                model.kept(min(highest(level), model.highest.get(node, 1)), node),
            )
            for node, level in zip(model.nodes, space)
        )
        reached = walk(model, first, inputs)

        def is_reached(end):
            return any(
                all(lowest(level) <= low and top <= highest(level) for level, (low, top) in zip(end, ranges))
                for ranges in reached
            )

        return frozenset(self.fate(end) for own, end in model.fates() if own == inputs and is_reached(end))

    def blind_pairs(self, sensors):
        return [
            (one, other)
            for one, other in product(self.attractors, repeat=2)
            if one[1] == other[1]
            and (one[0] == other[0] or self.experiment.mode == "hidden")
            and self.outcomes[one] != self.outcomes[other]
            and self.model.look_alike(sensors, one[2], other[2], one[1])
        ]
