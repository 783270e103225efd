"""Show that every choice of nodes which meets some sets has a certain cost, in a form that is quick to check.

The search keeps no proof of its bound, so here it is proven again, mostly by branch and bound. Each leaf of
the tree has weights on the sets, from the dual of a linear program. The weights are rounded to whole numbers
and the bound is computed from those, so the solver's rounding errors can only weaken it.

Where the linear program is far below the bound, the tree would be huge. The cores of MaxSAT then take its
place, with one proof that each of them holds. They need a later format, and far more room than a small tree.

Three sets of two nodes in a ring need two nodes. Each set weighs a half, and the sum is rounded up:

>>> bound = LowerBound([{"A", "B"}, {"B", "C"}, {"A", "C"}], {"A": 1, "B": 1, "C": 1})
>>> bound.raise_to(2, Budget())
>>> bound.value, len(bound.parts)
(2, 1)
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from bnsense.certificates import checker
from bnsense.certificates.sufficiency import refutation
from bnsense.logic.solvers.budget import Budget, OutOfTimeError
from bnsense.logic.solvers.hitting_set import Group, independent_parts
from bnsense.logic.solvers.maxsat import Core, Excess

Tree = dict[str, Any]
_Sets = Mapping[int, frozenset[str]]
"""Sets of nodes, by their places among all sets."""
# Weights are rounded to this part of a unit of cost.
_PRECISION = 100_000
_TOLERANCE = 1e-6
# A tree that needs more linear programs than these mostly needs many thousands.
_MOST_PROGRAMS = 60
# Proving the cores takes about twice as long as finding them.
_SHARE_TO_FIND_THE_CORES = 1 / 3


class _TreeTooLargeError(Exception):
    pass


class Part(NamedTuple):
    """A tree, and the cost that it proves for the nodes in its sets."""

    value: int
    tree: Tree


class LowerBound:
    """The best bound so far, with the `substitutes` and the `parts` that the checker takes.

    Costs are whole numbers. A set with a free node asks for nothing.
    """

    def __init__(self, sets: Sequence[Collection[str]], costs: Mapping[str, int]) -> None:
        self._costs = costs
        self._sets = {
            place: frozenset(members) for place, members in enumerate(sets) if all(map(costs.get, members))
        }
        self.substitutes: list[tuple[str, str]] = []
        self.parts = [_packing(self._sets, costs)]

    @property
    def value(self) -> int:
        """The cost that is proven."""
        return sum(part.value for part in self.parts)

    def raise_to(self, wanted: int, budget: Budget) -> None:
        """Prove this cost, or the most that the sets allow. If time runs out, what is proven so far stays."""
        if self.value >= wanted:
            return
        names = sorted(self._costs)
        number = {name: place for place, name in enumerate(names)}
        weights = {number[name]: cost for name, cost in self._costs.items()}
        # The order in which a set is filled can decide a tie, and that of names differs from run to run.
        rows = [frozenset(sorted(map(number.__getitem__, members))) for members in self._sets.values()]
        swaps: list[tuple[int, int]] = []
        groups = independent_parts(rows, weights, swaps)
        gone = {node for node, _ in swaps}
        places = {row - gone: place for place, row in _fit_for(swaps, dict(zip(self._sets, rows)))}
        programs = [
            _Program(
                {places[row]: frozenset(names[node] for node in row) for row in group}, self._costs, budget
            )
            for group in groups
        ]
        parts = [program.relaxed(frozenset(), frozenset())[0] for program in programs]
        try:
            for place, group in enumerate(groups):
                missing = wanted - sum(part.value for part in parts)
                if missing > 0:
                    solved = Group(group, weights, (), budget)
                    ceiling = _bound_of(solved, parts[place].value + missing, budget)
                    try:
                        parts[place] = programs[place].branched(frozenset(), frozenset(), ceiling)
                    except _TreeTooLargeError:
                        cores = _written(solved.maxsat.cores(), names, ceiling)
                        parts[place] = programs[place].proven_by(cores)
        finally:
            if sum(part.value for part in parts) > self.value:
                self.substitutes = [(names[node], names[other]) for node, other in swaps]
                self.parts = parts

    def used(self) -> list[int]:
        """Return the places of the sets that count, and number those from 0 in the trees."""
        numbers: dict[int, int] = {}
        pending = [part.tree for part in self.parts]
        for tree in pending:
            if "node" in tree:
                pending += tree["with"], tree["without"]
            elif "cores" in tree:
                tree["sets"] = [numbers.setdefault(place, len(numbers)) for place in tree["sets"]]
            else:
                tree["weights"] = [
                    [numbers.setdefault(place, len(numbers)), weight] for place, weight in tree["weights"]
                ]
        return list(numbers)


def _fit_for(
    swaps: Sequence[tuple[int, int]], rows: Mapping[int, frozenset[int]]
) -> Iterator[tuple[int, frozenset[int]]]:
    """Yield the sets in which each node that was dropped had its substitute beside it."""
    turn = {node: (place, other) for place, (node, other) in enumerate(swaps)}
    for place, row in rows.items():
        if all(turn[node][1] in row for node in row if node in turn):
            yield place, row


def _bound_of(group: Group, wanted: int, budget: Budget) -> int:
    """Return the wanted cost, or else the most that MaxSAT proves for a group in its share of the time."""
    with suppress(OutOfTimeError), budget.share(_SHARE_TO_FIND_THE_CORES):
        while group.bound < min(group.least, wanted):
            group.take_a_turn()
    return min(group.bound, wanted)


def _written(cores: Iterable[Core], names: Sequence[str], wanted: int) -> list[Tree]:
    """Write the first cores, as many as it takes to reach this weight."""
    written: list[Tree] = []
    for core in cores:
        if wanted <= 0:
            break
        members = [list(each) if isinstance(each, Excess) else names[each] for each in core.members]
        written.append({"members": members, "weight": core.weight})
        wanted -= core.weight
    return written


def _packing(sets: _Sets, costs: Mapping[str, int]) -> Part:
    """Give each set, the smallest first, all the weight that its nodes have left. That is mostly enough."""
    left, weights = dict(costs), []
    for place in sorted(sets, key=lambda place: len(sets[place])):
        if weight := min(map(left.__getitem__, sets[place]), default=0):
            weights.append([place, weight])
            left.update((node, left[node] - weight) for node in sets[place])
    return Part(sum(weight for _, weight in weights), {"unit": 1, "weights": weights})


class _Program:
    """The linear program for one group of sets, in which a node may be taken in part."""

    def __init__(self, sets: _Sets, costs: Mapping[str, int], budget: Budget) -> None:
        self._sets, self._costs, self._budget = sets, costs, budget
        self._degrees = Counter(node for members in sets.values() for node in sorted(members))
        self._dearest = max(map(costs.__getitem__, self._degrees))
        self._highs: Any = None
        self._programs_solved = 0

    def proven_by(self, cores: list[Tree]) -> Part:
        """Prove that these cores hold in every choice of nodes that meets the sets."""
        sets = list(map(set, self._sets.values()))
        record: Tree = {"sets": list(range(len(sets))), "cores": cores}
        checked = checker.Cores(sets, self._costs, record, self._budget.check_time)
        proof = refutation(checked.formula, self._budget)
        return Part(checked.bound, {"sets": list(self._sets), "cores": cores, "proof": proof})

    def branched(self, taken: frozenset[str], barred: frozenset[str], ceiling: int) -> Part:
        """Bound the cost of what must be added to the `taken` nodes. No more than `ceiling` is sought."""
        for place, members in self._sets.items():
            if members <= barred:  # Nothing can meet this set, so it may have any weight.
                return Part(max(ceiling, 1), {"unit": 1, "weights": [[place, max(ceiling, 1)]]})
        leaf, shares = self.relaxed(taken, barred)
        if leaf.value >= min(ceiling, sum(map(self._costs.__getitem__, shares))):
            return leaf
        node = max(
            shares, key=lambda node: (min(shares[node], 1 - shares[node]) + _TOLERANCE) * self._degrees[node]
        )
        cost = self._costs[node]
        with_it = self.branched(taken | {node}, barred, ceiling - cost)
        without = self.branched(taken, barred | {node}, min(ceiling, cost + with_it.value))
        tree = {"node": node, "with": with_it.tree, "without": without.tree}
        return Part(min(cost + with_it.value, without.value), tree)

    def relaxed(self, taken: frozenset[str], barred: frozenset[str]) -> tuple[Part, dict[str, float]]:
        """Return a leaf, and the further nodes that have a share in the program's answer."""
        self._budget.check_time()
        unmet = {
            place: members - barred for place, members in self._sets.items() if taken.isdisjoint(members)
        }
        if len(unmet) < 2:
            cheapest = [min(sorted(members), key=self._costs.__getitem__) for members in unmet.values()]
            return _packing(unmet, self._costs), dict.fromkeys(cheapest, 1.0)
        self._programs_solved += 1
        if self._programs_solved > _MOST_PROGRAMS:
            raise _TreeTooLargeError
        shares, duals = self._solved(taken, barred)
        rounded = ((place, int(dual * _PRECISION * self._dearest)) for place, dual in zip(self._sets, duals))
        weights = [[place, weight] for place, weight in rounded if weight > 0 and place in unmet]
        loads: Counter[str] = Counter()
        for place, weight in weights:
            loads.update(dict.fromkeys(unmet[place], weight))
        unit = max((-(-load // self._costs[node]) for node, load in loads.items()), default=1)
        value = -(-sum(weight for _, weight in weights) // unit)
        return Part(value, {"unit": unit, "weights": weights}), shares

    def _solved(self, taken: frozenset[str], barred: frozenset[str]) -> tuple[dict[str, float], list[float]]:
        """Return the nodes that have a share, and the dual value of each set."""
        import highspy  # With NumPy, it is slow to import, and most bounds do without it.

        nodes, unlimited = list(self._degrees), highspy.kHighsInf
        if self._highs is None:
            self._highs = highspy.Highs()  # type: ignore[no-untyped-call]
            columns = {node: place for place, node in enumerate(nodes)}
            for option, value in (("output_flag", False), ("presolve", "off")):
                self._highs.setOptionValue(option, value)
            for node in nodes:
                self._highs.addCol(self._costs[node] / self._dearest, 0, unlimited, 0, [], [])
            for members in self._sets.values():
                self._highs.addRow(
                    1, unlimited, len(members), sorted(map(columns.__getitem__, members)), [1] * len(members)
                )
        lower = [int(node in taken) for node in nodes]
        upper = [0 if node in barred else unlimited for node in nodes]
        self._highs.changeColsBounds(len(nodes), list(range(len(nodes))), lower, upper)
        self._run()
        solution = self._highs.getSolution()
        shares = zip(nodes, solution.col_value)
        return {
            node: share for node, share in shares if share > _TOLERANCE and node not in taken
        }, solution.row_dual

    def _run(self) -> None:
        """Solve the program within the time that is left."""
        highs = self._highs
        # HiGHS counts its time over all runs.
        highs.setOptionValue("time_limit", highs.getRunTime() + max(self._budget.seconds_left, 0))
        highs.run()
        # On Windows, a thread that ends while it owns HiGHS's scheduler can deadlock (HiGHS PR 1886). So
        # highspy's own wrapper resets that after each run in a thread. Older releases use the second name.
        reset = getattr(highs, "resetThreadScheduler", None) or highs.resetGlobalScheduler
        reset(False)
        self._budget.check_time()
