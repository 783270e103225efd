"""The independent reference for chosen and unknown inputs, on the models of `listing`.

It follows plain sets of pairs of states. Nothing here imports bnsense.
"""

from itertools import combinations, product

from listing import assert_ends_as_it_says


class Runs:
    """A model with its sensors and targets. An answer must list any `disturbances` last."""

    def __init__(self, model, sensors, targets=(), disturbances=()):
        self.model, self.targets = model, targets
        self.order_of_inputs = [name for name in model.inputs if name not in disturbances] + list(
            disturbances
        )
        self.states, self.rows = model.states(), model.input_rows()
        self.after = {(x, u): model.step(x, u) for x in self.states for u in self.rows}
        self.seen = {(x, u): model.read(sensors, x, u) for x in self.states for u in self.rows}

    def differ(self, x, y):
        return self.model.differ(x, y, self.targets)

    def starts(self, goal):
        return frozenset(
            pair for pair in combinations(self.states, 2) if goal == "current" or self.differ(*pair)
        )

    def alike(self, pairs, u):
        return [(x, y) for x, y in pairs if self.seen[x, u] == self.seen[y, u]]

    def moved(self, pairs, u):
        return frozenset(tuple(sorted((self.after[x, u], self.after[y, u]))) for x, y in self.alike(pairs, u))

    def ends(self, pairs, u, goal):
        return not any(goal == "initial" or self.differ(x, y) for x, y in self.alike(pairs, u))

    def serves(self, rows, goal):
        pairs = self.starts(goal)
        for u in rows[:-1]:
            pairs = self.moved(pairs, u)
        return self.ends(pairs, rows[-1], goal)

    def shortest(self, goal, pairs=None, rows=None, limit=None):
        """Return the least horizon of a sequence over these rows that resolves the pairs, or None."""
        level = {self.starts(goal) if pairs is None else frozenset(pairs)}
        seen, horizon, rows = set(level), 0, rows or self.rows
        while level and (limit is None or horizon <= limit):
            if any(self.ends(own, u, goal) for own in level for u in rows):
                return horizon
            level = {self.moved(own, u) for own in level for u in rows} - seen
            seen |= level
            horizon += 1
        return None

    def shortest_constant(self, goal, limit):
        horizons = [self.shortest(goal, rows=[u], limit=limit) for u in self.rows]
        return min((horizon for horizon in horizons if horizon is not None), default=None)

    def horizon_if_unknown(self, goal):
        moves = list(product(self.rows, repeat=2))
        pairs = {(x, y) for x in self.states for y in self.states if goal == "current" or self.differ(x, y)}
        history = []
        while pairs not in history:
            blind = [(x, y, u, v) for x, y in pairs for u, v in moves if self.seen[x, u] == self.seen[y, v]]
            if not any(goal == "initial" or self.differ(x, y) for x, y, _, _ in blind):
                return len(history)
            history.append(pairs)
            pairs = {(self.after[x, u], self.after[y, v]) for x, y, u, v in blind}
        return None

    def notions(self, sensors):
        apart = self.starts("initial")
        return {
            "every_sequence": self.model.meets(sensors, "initial", None, self.targets),
            "one_sequence": self.shortest("initial") is not None,
            "each_state": all(
                self.shortest("initial", [pair for pair in apart if x in pair]) is not None
                for x in self.states
            ),
            "each_pair": all(self.shortest("initial", [pair]) is not None for pair in apart),
            "current_every_sequence": self.model.meets(sensors, "current", None, self.targets),
            "current_one_sequence": self.shortest("current") is not None,
        }

    def rows_of(self, steps):
        assert all(list(step) == self.order_of_inputs for step in steps)
        return [tuple(map(step.get, self.model.inputs)) for step in steps]

    def assert_replays(self, witness, goal, max_steps):
        """Follow a witness, each run under its own inputs if it has them."""
        assert list(witness["first"]) == list(witness["second"]) == self.model.nodes
        pairs = [(tuple(witness["first"].values()), tuple(witness["second"].values()))]
        first, second = (
            self.rows_of(witness.get(key, witness["inputs"])) for key in ("inputs", "second_inputs")
        )
        for u, v in zip(first, second, strict=True):
            x, y = pairs[-1]
            assert self.seen[x, u] == self.seen[y, v]
            pairs.append((self.after[x, u], self.after[y, v]))
        assert self.differ(*pairs[-2 if goal == "current" else 0])
        assert_ends_as_it_says(witness, pairs, goal, max_steps)
