"""The independent reference for variants: each is a model of its own, and all their attractors are listed.

Nothing here imports bnsense.
"""

import math
from copy import copy
from itertools import product


def mutated(model, changes):
    """`changes` maps a name, or a pair of a regulator and a node, to its lowest and highest level."""

    def kept(level, subject):
        floor, ceiling = changes.get(subject, (level, level))
        return min(max(level, floor), ceiling)

    def step(state, inputs):
        following = []
        for place, node in enumerate(model.nodes):
            seen = [kept(level, (name, node)) for name, level in zip(model.nodes, state)]
            applied = [kept(kept(level, name), (name, node)) for name, level in zip(model.inputs, inputs)]
            following.append(kept(model.step(tuple(seen), tuple(applied))[place], node))
        return tuple(following)

    mutant = copy(model)
    vars(mutant).update(step=step, _fates={}, kept=kept)
    return mutant


def lowest(level):
    """A level is a number, a range, or None for all levels."""
    return level[0] if isinstance(level, list | tuple) else level or 0


def highest(level):
    if level is None:
        return math.inf
    return level[1] if isinstance(level, list | tuple) else level


RULES = {
    "has_a_target_on": lambda fate, inputs, space: any(map(lowest, fate.values())),
    "has_its_inputs_off": lambda fate, inputs, space: not any(inputs),
    "oscillates": lambda fate, inputs, space: not all(isinstance(level, int) for level in space),
    "are_opposite": lambda fate, inputs, space: True,
}
"""Which attractors count under each rule. The last narrows the pairs, and not the attractors."""


class Family:
    """`models` maps each variant's name to its model. The first is the model itself."""

    def __init__(self, models, mode, goal, targets, rules=()):
        self.models, self.mode, self.targets, self.rules = models, mode, targets, rules
        self.model = next(iter(models.values()))
        self.attractors = [
            (name, inputs, space)
            for name, model in models.items()
            for inputs, space in model.fates(goal)
            if all(RULES[rule](self.fate(space), inputs, space) for rule in rules)
        ]

    def difference_matters(self, first, second):
        if "are_opposite" not in self.rules:
            return self.fate(first) != self.fate(second)
        pairs = zip(self.fate(first).values(), self.fate(second).values())
        return any(lowest(one) > highest(other) or lowest(other) > highest(one) for one, other in pairs)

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
            and self.difference_matters(one[2], other[2])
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
