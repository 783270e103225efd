"""One solver that finds the blind pairs of one form, for any set of sensors, and shrinks them.

Each node has a variable which says that the two runs differ on it at some step. To measure the node is to
assume that they do not. So the solver keeps what it learns from one set of sensors to the next. If it finds
no pair, the assumptions that it used name the sensors that were needed.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence

from bnsense.logic.solvers.bitsets import Nodes
from bnsense.logic.solvers.formula import Formula, signed
from bnsense.proofs.blind_pair import BlindPair, Form, bits
from bnsense.proofs.self_composition import SelfComposition

# A query that takes much longer than reading its formula once is left to the full decision.
WORK_FOR_A_QUERY, _WORK_PER_VARIABLE = 30_000, 4
WORK_TO_SHRINK = 300_000
"""Shrinking a pair ends after about a third of a second. By then it mostly confirms nodes that are needed."""
# A large formula gets the work of some forty more solutions. A pair that is left large says next to nothing.
_WORK_TO_SHRINK_PER_VARIABLE = 20
# A smaller pair mostly turns up within these conflicts. Once a query has used them up, the next ones for the
# same pair tend to be as hard, so each gets half as many.
_CONFLICTS_TO_SHRINK, _FEWEST_CONFLICTS = 300, 10


def work_for_a_query(formula: Formula) -> int:
    """Return the work that an easy query to this formula may take."""
    return WORK_FOR_A_QUERY + _WORK_PER_VARIABLE * formula.variables


class PairFinder:
    """`pair` must admit only blind pairs of this form."""

    def __init__(self, pair: SelfComposition, form: Form) -> None:
        self._pair, self._form = pair, form
        self._formula = formula = pair.formula
        self.effort = work_for_a_query(formula)
        self.assumed: Sequence[int] = ()
        """What every query assumes."""
        self._popularity: Counter[int] = Counter()
        """On how many of the shrunk pairs each node differs."""
        differences_of = defaultdict(list)
        for differences in pair.differences[: form.steps]:
            for node, difference in differences.items():
                differences_of[node].append(difference)
        self._differs = {node: formula.fresh() for node in differences_of}
        for node, differs in self._differs.items():
            formula.add([-differs, *differences_of[node]])
            for difference in differences_of[node]:
                formula.add([-difference, differs])
            # A pair that differs on few nodes from the start takes few queries to shrink.
            formula.prefer(-literal for literal in (differs, *differences_of[node]))

    def find(self, measured: Collection[int]) -> BlindPair | None:
        """Return a blind pair, or None if there is none or it is hard to find."""
        return self._formula.budget.attempt(self.effort, lambda: self.any_pair(measured))

    def any_pair(self, measured: Collection[int]) -> BlindPair | None:
        """Return a blind pair, or None if it is proven that there is none."""
        if self.has_a_pair(measured):
            return self.last_pair()
        return None

    def has_a_pair(self, measured: Collection[int]) -> bool:
        """Say whether these sensors miss a pair. If so, see `last_pair`, and else `needed_sensors`."""
        agreeing = [-differs for node, differs in self._differs.items() if node in measured]
        return self._formula.solve([*self.assumed, *agreeing])

    def last_pair(self) -> BlindPair:
        """Return the pair that the solver found last."""
        return self._pair.blind(*self._form)

    def needed_sensors(self) -> Nodes:
        """After a query that had no pair: return those of its sensors that the proof used."""
        core = self._formula.core()
        return frozenset(node for node, differs in self._differs.items() if -differs in core)

    def start_from(self, blind: BlindPair) -> None:
        """Show the solver a pair that was found elsewhere. It looks near its last solution first."""
        pair, circuit = self._pair, self._pair.circuit
        values = [
            *(
                (literal_of(node, 0), value)
                for literal_of, start in zip((pair.first, pair.second), blind.starts(circuit))
                for node, value in enumerate(start)
            ),
            *(
                (pair.first(name, step), value)
                for step, on in enumerate(blind.inputs)
                for name, value in zip(circuit.inputs, bits(on, circuit.inputs))
            ),
        ]
        self._formula.solve([signed(literal, value) for literal, value in values])

    def shrunk(self, blind: BlindPair, candidates: Collection[int]) -> BlindPair:
        """Ask again with more candidates measured, until each that the runs differ on is needed.

        Nodes on which many earlier pairs differ go first, so that the new pair says something new.
        """
        suspects = [node for node in self._differs if node in candidates and node in blind.differing]
        if len(suspects) > 1:
            suspects.sort(key=self._popularity.__getitem__, reverse=True)
            others = (node for node in self._differs if node in candidates and node not in blind.differing)
            if self._finds_a_smaller_pair(suspects, [*self.assumed, *self._agreeing(others)]):
                blind = self.last_pair()
        self._popularity.update(blind.differing)
        return blind

    def _finds_a_smaller_pair(self, suspects: list[int], assumed: list[int]) -> bool:
        """Measure half of the suspects at once. Take fewer whenever that fails, and more when it does not."""
        formula, budget = self._formula, self._formula.budget
        end = budget.spent + WORK_TO_SHRINK + _WORK_TO_SHRINK_PER_VARIABLE * formula.variables
        conflicts = _CONFLICTS_TO_SHRINK
        at_once, has_shrunk = len(suspects) // 2, False
        while suspects and budget.spent < end:
            tried = suspects[:at_once]
            has_a_pair = formula.solve_briefly([*assumed, *self._agreeing(tried)], conflicts)
            if has_a_pair is None:
                conflicts = max(_FEWEST_CONFLICTS, conflicts // 2)
            if has_a_pair:
                has_shrunk = True
                assumed += self._agreeing(node for node in suspects if not formula.holds(self._differs[node]))
                suspects = [node for node in suspects if formula.holds(self._differs[node])]
                at_once = max(1, min(2 * at_once, len(suspects) // 2))
            elif len(tried) == 1:
                del suspects[0]
            else:
                at_once = len(tried) // 2
        return has_shrunk

    def _agreeing(self, nodes: Iterable[int]) -> list[int]:
        return [-self._differs[node] for node in nodes]
