"""The independent reference for conditions and a start. It walks through states, and knows of no hull.

Under most permissive updates, a node that is changing may be read at any level that it is passing through.
So a node has a range of levels, and the level that it is heading for. Nothing here imports bnsense.
"""

from functools import cache
from itertools import product

from variant_listing import Family, highest, lowest


def walk(model, first_ranges, inputs):
    """Return the ranges of the nodes in every most permissive state that can be reached."""
    step = cache(lambda state: model.step(state, inputs))

    @cache
    def next_levels(ranges):
        readable = product(*(range(low, top + 1) for low, top in ranges))
        return [set(column) for column in zip(*map(step, readable))]

    # A node that starts at any level has not set out for one yet.
    first = tuple((low, top, low if low == top else None) for low, top in first_ranges)
    seen, queue = {first}, [first]
    for state in queue:
        possible = next_levels(tuple(node[:2] for node in state))
        for place, (low, top, aim) in enumerate(state):
            moves = [(min(low, level), max(top, level), level) for level in possible[place]]
            if aim is not None:
                moves += [(aim, top, aim), (low, aim, aim)]
            for move in moves:
                following = (*state[:place], move, *state[place + 1 :])
                if following not in seen:
                    seen.add(following)
                    queue.append(following)
    return {tuple(node[:2] for node in state) for state in seen}


class Experiment(Family):
    """A family in which only some attractors count.

    `conditions` maps each name to the lowest and highest level of some inputs. `start` does so for some
    nodes.
    """

    def __init__(self, models, mode, goal, targets, conditions, start):
        super().__init__(models, mode, goal, targets)
        self.conditions, self.start = conditions, start
        self.hidden = [node for node in self.model.nodes if node not in self.model.stated]
        self._walk = cache(lambda name, ranges, inputs: walk(self.models[name], ranges, inputs))
        self.attractors = [
            attractor
            for attractor in self.attractors
            if (not conditions or self.conditions_of(attractor)) and self._is_reached(*attractor)
        ]

    def _held(self, variant, name, levels):
        kept = getattr(self.models[variant], "kept", lambda level, name: level)
        return tuple(kept(level, name) for level in levels)

    def conditions_of(self, attractor):
        """A variant that holds a hidden input has the last word on it."""
        variant, inputs, space = attractor
        levels = dict(zip(self.model.nodes + self.model.inputs, space + inputs))

        def fits(name, bounds):
            low, top = self._held(variant, name, bounds) if name in self.hidden else bounds
            return low <= levels[name] <= top

        return [title for title, ranges in self.conditions.items() if all(map(fits, ranges, ranges.values()))]

    def _is_reached(self, variant, inputs, space):
        if self.start is None:
            return True
        first = tuple(
            (level, level) if node in self.hidden else self._held(variant, node, self.start.get(node, (0, 0)))
            for node, level in zip(self.model.nodes, space)
        )
        return any(
            all(lowest(level) <= low and top <= highest(level) for level, (low, top) in zip(space, ranges))
            for ranges in self._walk(variant, first, inputs)
        )
