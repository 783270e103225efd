"""The independent reference: small networks as Python expressions, answered by listing every state.

Nothing here imports bnsense.
"""

import re
from functools import cache
from itertools import combinations, product

TOKEN = re.compile(r"[^\s&|!()]+")


@cache
def compiled(expression):
    names = TOKEN.sub(lambda m: m[0] if m[0] in ("0", "1") else f"v[{m[0]!r}]", expression)
    return eval(
        "lambda v: int(" + names.replace("!", " not ").replace("&", " and ").replace("|", " or ") + ")"
    )


def assignments(names):
    return [dict(zip(names, bits)) for bits in product((0, 1), repeat=len(names))]


def same_function(first, second):
    names = sorted(set(TOKEN.findall(f"{first} {second}")) - {"0", "1"})
    return all(compiled(first)(values) == compiled(second)(values) for values in assignments(names))


def functional_names(expression):
    names = sorted(set(TOKEN.findall(expression)) - {"0", "1"})
    value = compiled(expression)
    return {name for name in names for v in assignments(names) if value(v) != value({**v, name: 1 - v[name]})}


class Model:
    def __init__(self, rules, inputs=(), mode="varying"):
        self.stated, self.mode = dict(rules), mode
        hidden = {name: name for name in inputs} if mode == "hidden" else {}
        self.rules = {**rules, **hidden}
        self.inputs = [] if hidden else list(inputs)
        self.nodes = list(self.rules)

    def __repr__(self):
        return f"Model({self.stated}, {self.inputs}, {self.mode!r})"

    def text(self):
        return "targets, factors\n" + "".join(f"{node}, {rule}\n" for node, rule in self.stated.items())

    def values(self, state, inputs):
        return dict(zip(self.nodes + self.inputs, (*state, *inputs)))

    def step(self, state, inputs):
        values = self.values(state, inputs)
        return tuple(compiled(rule)(values) for rule in self.rules.values())

    def read(self, sensors, state, inputs):
        values = self.values(state, inputs)
        return tuple(compiled(sensor)(values) for sensor in sensors)

    def is_read_by(self, sensors, node):
        return any(functional_names(sensor) == {node} for sensor in sensors)

    def states(self):
        return list(product((0, 1), repeat=len(self.nodes)))

    def input_rows(self):
        return list(product((0, 1), repeat=len(self.inputs)))

    def horizon(self, sensors, goal="initial"):
        """Return the least horizon, or None if the goal cannot be met."""
        states, rows = self.states(), self.input_rows()
        after = {(x, u): self.step(x, u) for x in states for u in rows}
        seen = {(x, u): self.read(sensors, x, u) for x in states for u in rows}
        if goal == "steady":
            fixed = [(u, seen[x, u]) for x in states for u in rows if after[x, u] == x]
            return 0 if len(set(fixed)) == len(fixed) else None
        # Where pairs that began apart can stand, having read the same so far, and under which input.
        blind = {(x, y, u) for x, y in combinations(states, 2) for u in rows if seen[x, u] == seen[y, u]}
        history = []
        while blind not in history:
            if not (blind if goal == "initial" else [1 for x, y, _ in blind if x != y]):
                return len(history)
            history.append(blind)
            moved = {(after[x, u], after[y, u], u) for x, y, u in blind}
            following = {(x, y, w) for x, y, u in moved for w in (rows if self.mode == "varying" else [u])}
            blind = {(x, y, u) for x, y, u in following if seen[x, u] == seen[y, u]}
        return None

    def meets(self, sensors, goal="initial", max_steps=None):
        horizon = self.horizon(sensors, goal)
        return horizon is not None and (max_steps is None or horizon <= max_steps)

    def assert_replays(self, witness, sensors, goal="initial", max_steps=None):
        assert set(witness["first"]) == set(witness["second"]) == set(self.nodes)
        start = pair = tuple(tuple(witness[run][node] for node in self.nodes) for run in ("first", "second"))
        rows = [tuple(step[name] for name in self.inputs) for step in witness["inputs"]]
        assert start[0] != start[1] and rows
        assert self.mode == "varying" or len(set(rows)) == 1
        for row in rows:
            assert self.read(sensors, pair[0], row) == self.read(sensors, pair[1], row)
            last, pair = pair, (self.step(pair[0], row), self.step(pair[1], row))
        if goal == "steady":
            assert (witness["kind"], len(rows), pair) == ("loop", 1, start)
        elif witness["kind"] == "merge":
            assert goal == "initial" and pair[0] == pair[1]
        elif witness["kind"] == "loop":
            assert pair in (start, start[::-1])
        else:
            assert (witness["kind"], len(rows)) == ("late", max_steps + 1)
            assert goal == "initial" or last[0] != last[1]


def model_of(network):
    """The reference for a loaded network, from the text of its rules."""
    return Model(network.rules, network.inputs, "constant" if network.input_mode == "constant" else "varying")
