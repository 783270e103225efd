"""What to show beside a design for one snapshot: its key, or as much of it as there is room for."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from bnsense.goals import GOALS, goal_of
from bnsense.logic.encoding import Encoding
from bnsense.network.named_fates import with_fate_nodes
from bnsense.network.problem import Problem
from bnsense.pairs.blind_pair import BlindPair
from bnsense.results.fates import Fate, FateValue, Guide
from bnsense.snapshots.catalogue import having, shared_values, those_that_vary
from bnsense.snapshots.key import Key, inputs_that_matter, key_of
from bnsense.snapshots.names import FateNames
from bnsense.snapshots.projection import Projection, projection_of
from bnsense.solvers.budget import Budget, OutOfTimeError
from bnsense.trap_spaces.minimal import SpaceVariables

_Result = TypeVar("_Result")
# The design is known by then, so each part of the guide gets about two seconds.
_WORK = 2_000_000
# A key for some of the sinks tries this many, and gives each a share of that work.
_NODES_TRIED, _SHARE_FOR_A_NODE = 16, 1 / 4
# With more nodes, a name would not tell of them all. Nodes that nobody asked about are only a sample.
_MOST_TELLING, _MOST_OTHERS = 6, 3


class Guides:
    """The problem's sensors must meet its goal."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self._problem, self._budget = with_fate_nodes(problem), budget
        self._whole = projection_of(self._problem, budget)
        self._has_run_out = False

    def from_most_to_least(self, most_rows: int) -> Iterator[Guide]:
        """Yield the key, that for the sinks, the fates alone, keys for fewer nodes, and at last nothing."""
        problem, whole = self._problem, self._whole
        inputs = self._briefly(lambda: inputs_that_matter(whole.spaces, whole.targets))
        bare = Guide(problem.model.inputs if inputs is None else inputs, confuses_attractors=self._confuses())
        if (key := self._key(bare, None, most_rows)) is not None:
            yield self._with_key(bare, None, key)
        telling = problem.question.targets or problem.model.sinks
        varying = self._varying(telling)
        sinks = () if problem.question.targets else varying
        if sinks and (key := self._key(bare, sinks, most_rows)):
            yield replace(self._with_key(bare, sinks, key), has_all_sinks=True)
        for part in (None, sinks) if sinks else (None,):
            names = self._names(part)
            if names.fates and len(names.fates) <= most_rows:
                fates = tuple(map(names.fate, names.in_order(names.fates)))
                yield replace(bare, fates=fates, part=part, has_all_sinks=bool(part))
        nodes = varying or self._varying(whole.targets)
        for part, key in reversed(
            self._growing_keys(bare, nodes, _MOST_TELLING if varying else _MOST_OTHERS, most_rows)
        ):
            yield self._with_key(bare, part, key)
        yield replace(bare, is_too_long=not self._has_run_out, is_unfinished=self._has_run_out)

    def patterns(self, guide: Guide) -> list[dict[str, FateValue]]:
        """Return each fate's value of every node, or None where its attractors differ.

        If that takes too long, each has its own values alone.
        """

        def of_each() -> list[dict[str, FateValue]]:
            projection, nodes = self._projection(guide.part), self._problem.model.nodes
            variables = SpaceVariables(projection.spaces, Encoding(self._budget))
            fates = (having(variables, projection, tuple(fate.values.values())) for fate in guide.fates)
            return [shared_values(variables, projection.spaces.circuit, nodes, fate) for fate in fates]

        return self._briefly(of_each) or [dict(fate.values) for fate in guide.fates]

    def _briefly(self, work: Callable[[], _Result], share: float = 1) -> _Result | None:
        with suppress(OutOfTimeError), self._budget.at_most(share * _WORK):
            return work()
        self._has_run_out = True
        return None

    def _varying(self, nodes: Sequence[str]) -> tuple[str, ...]:
        return tuple(self._briefly(lambda: those_that_vary(self._whole.spaces, nodes)) or ())

    def _projection(
        self, part: Sequence[str] | None, inputs: Sequence[str] = (), sensors: Sequence[str] = ()
    ) -> Projection:
        return Projection(self._whole.spaces, self._whole.goal, part or self._whole.targets, inputs, sensors)

    def _key(self, bare: Guide, part: Sequence[str] | None, most_rows: int, share: float = 1) -> Key | None:
        projection = self._projection(part, bare.inputs, [sensor.name for sensor in self._problem.sensors])
        return self._briefly(lambda: key_of(projection, most_rows), share)

    def _names(self, part: tuple[str, ...] | None) -> FateNames:
        """Name the fates of a part as if it were all that is asked."""
        problem = self._problem
        if part:
            fates = {name: rule for name, rule in problem.question.fates.items() if name in part}
            problem = replace(problem, question=replace(problem.question, targets=part, fates=fates))
        return FateNames(problem, self._budget)

    def _with_key(self, bare: Guide, part: tuple[str, ...] | None, key: Key) -> Guide:
        names = self._names(part)
        fates: list[Fate] = [
            replace(names.fate(values), readings=key[values]) for values in names.in_order(key)
        ]
        return replace(bare, fates=tuple(fates), part=part)

    def _growing_keys(
        self, bare: Guide, nodes: Sequence[str], most_nodes: int, most_rows: int
    ) -> list[tuple[tuple[str, ...], Key]]:
        """Take one node after another, as long as the key stays short. The furthest downstream go first."""
        circuit = self._whole.spaces.circuit
        ranked = sorted(nodes, key=lambda node: -circuit.count_upstream(node))
        # The last are sure to have short keys, if the first do not.
        tried = dict.fromkeys([*ranked[: _NODES_TRIED // 2], *ranked[-_NODES_TRIED // 2 :]])
        keys, taken = [], []
        for node in tried:
            part = tuple(other for other in nodes if other == node or other in taken)
            if len(part) < len(self._whole.targets) and (
                key := self._key(bare, part, most_rows, _SHARE_FOR_A_NODE)
            ):
                keys.append((part, key))
                taken.append(node)
            if len(taken) == most_nodes:
                break
        return keys

    def _confuses(self) -> bool:
        """Say whether sensors for fixed points are found to miss the goal `attractor`."""
        if GOALS[self._whole.goal].may_oscillate:
            return False
        question = replace(self._problem.question, goal="attractor")
        with suppress(OutOfTimeError), self._budget.at_most(_WORK):
            return isinstance(
                goal_of(self._whole.spaces.circuit, question, self._budget).decide(()), BlindPair
            )
        return False
