"""The independent reference for chance, disturbances and delays. Nothing here imports bnsense.

A state has the nodes and then the earlier values. Each state has a set of next states, and everything is
answered by following plain sets of pairs of states.
"""

import json
import re
from functools import cache, cached_property
from itertools import combinations, product

from listing import assert_ends_as_it_says, compiled

DELAYED = re.compile(r"(\w+)\[-(\d+)\]")


class Uncertain:
    """`rules` maps each node to its rules with their probabilities. `mode` is that of the other inputs."""

    def __init__(self, rules, inputs=(), disturbances=(), mode="varying", together=False):
        self.stated, self.declared, self.mode, self.together = rules, list(inputs), mode, together
        self.disturbances = list(disturbances)
        others = [name for name in inputs if name not in disturbances]
        hidden = others if mode == "hidden" else []
        self.rules = {**rules, **{name: [(name, 1)] for name in hidden}}
        self.nodes = list(self.rules)
        self.known = [] if mode in ("hidden", "unknown") else others
        self.inputs = [name for name in others if name not in hidden] + self.disturbances
        self.delays = {}
        for text in (text for own in rules.values() for text, probability in own if probability):
            for name, delay in DELAYED.findall(text):
                self.delays[name] = max(int(delay), self.delays.get(name, 0))
        self.memory = [(name, delay) for name in self.delays for delay in range(2, self.delays[name] + 1)]
        self.by_chance = [node for node, own in rules.items() if len(own) > 1]
        self.states = list(product((0, 1), repeat=len(self.nodes) + len(self.memory)))
        self.rows = list(product((0, 1), repeat=len(self.inputs)))
        self.known_rows = list(product((0, 1), repeat=len(self.known)))
        self.next_states = cache(self._next_states)

    def __repr__(self):
        return (
            f"Uncertain({self.stated}, {self.declared}, {self.disturbances}, {self.mode!r}, {self.together})"
        )

    def text(self):
        rules = {
            node: [{"rule": text, "probability": probability} for text, probability in own]
            for node, own in self.stated.items()
        }
        together = self.together and bool(self.by_chance)
        return json.dumps({"rules": rules, "inputs": self.declared, "switch_together": together})

    @property
    def options(self):
        return {"input_mode": self.mode, "disturbances": self.disturbances}

    @cached_property
    def picks(self):
        """Every way for the nodes to take their rules, with those numbered from 1."""
        numbers = [
            [number for number, (_, probability) in enumerate(self.rules[node], 1) if probability]
            for node in self.by_chance
        ]
        ways = zip(*numbers) if self.together and numbers else product(*numbers)
        return [dict(zip(self.by_chance, way)) for way in ways]

    def values(self, state, row):
        names = [*self.nodes, *(f"{name}[-{delay}]" for name, delay in self.memory), *self.inputs]
        return dict(zip(names, (*state, *row), strict=True))

    def step(self, state, row, pick):
        values = self.values(state, row)
        nodes = [compiled(own[pick.get(node, 1) - 1][0])(values) for node, own in self.rules.items()]
        memory = [values[name if delay == 2 else f"{name}[-{delay - 1}]"] for name, delay in self.memory]
        return (*nodes, *memory)

    def _next_states(self, state, row):
        return {self.step(state, row, pick) for pick in self.picks}

    def read(self, sensors, state, row):
        values = self.values(state, row)
        return tuple(compiled(sensor)(values) for sensor in sensors)

    def differ(self, first, second, targets):
        return any(a != b for node, a, b in zip(self.nodes, first, second) if not targets or node in targets)

    def rows_with(self, known):
        return [row for row in self.rows if row[: len(known)] == known]

    def fates(self, goal):
        """Return the inputs and the space of each smallest space that no rule leaves, or steady state."""
        found = []
        for row in self.rows:
            traps = [
                space
                for space in product((0, 1, None), repeat=len(self.states[0]))
                if self._traps(space, row)
            ]
            minimal = [
                space
                for space in traps
                if not any(_is_inside(other, space) for other in traps if other != space)
            ]
            found += [(row, space) for space in minimal if goal == "attractor" or None not in space]
        return found

    def _traps(self, space, row):
        return all(_is_inside(after, space) for x in states_in(space) for after in self.next_states(x, row))

    def hull(self, space, row):
        """Return the smallest space around this one that no rule leaves."""
        while not self._traps(space, row):
            reached = [after for x in states_in(space) for after in self.next_states(x, row)]
            space = tuple(
                value if set(others) == {value} else None for value, *others in zip(space, *reached)
            )
        return space

    def reached_from(self, space, row, goal="attractor"):
        hull = self.hull(space, row)
        return [fate for inputs, fate in self.fates(goal) if inputs == row and _is_inside(fate, hull)]

    def tells_apart(self, sensors, fates, targets):
        def readings(space, row):
            return {self.read(sensors, x, row) for x in states_in(space)}

        return not any(
            u == v and self.differ(x, y, targets) and readings(x, u) & readings(y, v)
            for (u, x), (v, y) in combinations(fates, 2)
        )


def states_in(space):
    return product(*((0, 1) if value is None else (value,) for value in space))


def _is_inside(small, large):
    return all(outer in (None, inner) for inner, outer in zip(small, large))


class Watched:
    """A model with its sensors and targets, and a goal that follows a run."""

    def __init__(self, model, sensors, targets, goal):
        self.model, self.sensors, self.targets, self.goal = model, sensors, targets, goal
        self.by_reading = cache(self._by_reading)
        states = model.states
        self.starts = frozenset(
            (x, y) for x in states for y in states if goal == "current" or model.differ(x, y, targets)
        )

    def _by_reading(self, state, known):
        """Map each reading that a state can give to where it can go with that reading."""
        found = {}
        for row in self.model.rows_with(known):
            reading = self.model.read(self.sensors, state, row)
            found.setdefault(reading, set()).update(self.model.next_states(state, row))
        return found

    def ends(self, pairs, known):
        blind = ((x, y) for x, y in pairs if self.by_reading(x, known).keys() & self.by_reading(y, known))
        return not any(self.goal == "initial" or self.model.differ(x, y, self.targets) for x, y in blind)

    def moved(self, pairs, known):
        return frozenset(
            pair
            for x, y in pairs
            for reading, after in self.by_reading(x, known).items()
            for pair in product(after, self.by_reading(y, known).get(reading, ()))
        )

    def horizon(self, limit=None):
        """Return the least horizon under all known inputs, or None if there is none within the limit."""
        rows = self.model.known_rows
        groups = [[row] for row in rows] if self.model.mode == "constant" else [rows]
        horizons = [self._horizon_under(group) for group in groups]
        return None if None in horizons or (limit is not None and max(horizons) > limit) else max(horizons)

    def _horizon_under(self, rows):
        pairs, history = self.starts, []
        while pairs not in history:
            if all(self.ends(pairs, known) for known in rows):
                return len(history)
            history.append(pairs)
            pairs = frozenset().union(*(self.moved(pairs, known) for known in rows))
        return None

    def serves(self, stimulus):
        pairs = self.starts
        for known in stimulus[:-1]:
            pairs = self.moved(pairs, known)
        return self.ends(pairs, stimulus[-1])

    def shortest_stimulus(self, limit):
        level, rows = {self.starts}, self.model.known_rows
        for horizon in range(limit + 1):
            if any(self.ends(pairs, known) for pairs in level for known in rows):
                return horizon
            level = {self.moved(pairs, known) for pairs in level for known in rows}
        return None

    def assert_replays(self, witness, limit):
        """Follow both runs of a witness from their earlier values, under their own inputs and rules."""
        model = self.model
        assert list(witness["first"]) == list(witness["second"]) == model.nodes
        (first, first_rows), (second, second_rows) = (self._run(witness, side) for side in ("", "second_"))
        for x, u, y, v in zip(first, first_rows, second, second_rows):
            assert u[: len(model.known)] == v[: len(model.known)]
            assert model.read(self.sensors, x, u) == model.read(self.sensors, y, v)
        assert model.mode != "constant" or len({row[: len(model.known)] for row in first_rows}) == 1
        pairs = list(zip(first, second, strict=True))
        assert model.differ(*pairs[-2 if self.goal == "current" else 0], self.targets)
        assert_ends_as_it_says(witness, pairs, self.goal, limit)

    def _run(self, witness, side):
        model = self.model
        steps = witness.get(f"{side}inputs", witness["inputs"])
        assert all(list(step) == model.inputs for step in steps)
        rows = [tuple(step.values()) for step in steps]
        picks = witness[f"{side}rules"] if model.by_chance else [{}] * len(rows)
        memory = [witness[f"{side}earlier"][name][delay - 2] for name, delay in model.memory]
        states = [(*witness["second" if side else "first"].values(), *memory)]
        for row, pick in zip(rows, picks, strict=True):
            assert pick in model.picks
            states.append(model.step(states[-1], row, pick))
        return states, rows

    def certain_values(self, known_rows, readings):
        """Return for each step the value of each node in all runs that fit, or None where they differ."""
        reachable = [set(self.model.states)]
        for known, reading in zip(known_rows, readings):
            reachable.append({y for x in reachable[-1] for y in self.by_reading(x, known).get(reading, ())})
        for step in reversed(range(len(readings))):
            reachable[step] = {
                x
                for x in reachable[step]
                if self.by_reading(x, known_rows[step]).get(readings[step], set()) & reachable[step + 1]
            }
        columns = (list(zip(*states))[: len(self.model.nodes)] for states in reachable[:-1])
        return tuple(tuple(own[0] if len(set(own)) == 1 else None for own in step) for step in columns)
