"""The independent reference for variants: each is a model of its own, and all their attractors are listed.

Nothing here imports bnsense.
"""

from copy import copy
from itertools import product


def mutated(model, changes):
    """`changes` maps a name, or a pair of a regulator and a node, to its lowest and highest level."""

    def kept(level, subject):
        lowest, highest = changes.get(subject, (level, level))
        return min(max(level, lowest), highest)

    def step(state, inputs):
        following = []
        for place, node in enumerate(model.nodes):
            seen = [kept(level, (name, node)) for name, level in zip(model.nodes, state)]
            applied = [kept(kept(level, name), (name, node)) for name, level in zip(model.inputs, inputs)]
            following.append(kept(model.step(tuple(seen), tuple(applied))[place], node))
        return tuple(following)

    mutant = copy(model)
    vars(mutant).update(step=step, _fates={})
    return mutant


class Family:
    """`models` maps each variant's name to its model. The first is the model itself."""

    def __init__(self, models, mode, goal, targets):
        self.models, self.mode, self.targets = models, mode, targets
        self.model = next(iter(models.values()))
        self.attractors = [(name, *each) for name, model in models.items() for each in model.fates(goal)]

    def fate(self, space):
        return {
            node: level for node, level in zip(self.model.nodes, space) if node in (self.targets or [node])
        }

    def clashes(self, sensors):
        """All pairs of attractors that may read the same, and differ on a target in any way."""
        return [
            (one, other)
            for one, other in product(self.attractors, repeat=2)
            if one[1] == other[1]
            and self.fate(one[2]) != self.fate(other[2])
            and self.model.look_alike(sensors, one[2], other[2], one[1])
        ]

    def are_fixed_apart(self, first, second):
        pairs = zip(self.fate(first).values(), self.fate(second).values())
        return any(isinstance(a, int) and isinstance(b, int) and a != b for a, b in pairs)

    def blind_pairs(self, sensors):
        return [
            (one, other)
            for one, other in self.clashes(sensors)
            if one[0] == other[0] or (self.mode == "hidden" and self.are_fixed_apart(one[2], other[2]))
        ]

    def in_order(self, names):
        names = set(names)
        return tuple(name for name in self.models if name in names)

    def fitting(self, variant, inputs, readings):
        """The fates of the attractors that may give these readings of nodes. A variant of None is any."""
        return [
            self.fate(space)
            for name, own, space in self.attractors
            if variant in (None, name)
            and own == inputs
            and any(
                self.model.read(readings, x, own) == tuple(readings.values())
                for x in self.model.within(space)
            )
        ]
