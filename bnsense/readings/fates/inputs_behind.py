"""The inputs on which the values of some nodes in one attractor depend."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from graphlib import CycleError, TopologicalSorter

from bnsense.logic.solvers.bitsets import as_bits
from bnsense.network.conditions import Condition
from bnsense.proofs.trap_spaces.minimal import TrapSpaces
from bnsense.proofs.trap_spaces.snapshot_rules import Space
from bnsense.readings.fates.cubes import Cube

# No solver counts this work, so it is estimated from timings on published models.
_WORK_FOR_A_RULE, _VALUES_COPIED_PER_WORK = 8, 20


class InputsBehind:
    """Finds the few inputs that suffice for some attractor to have the same values on the `targets`."""

    def __init__(self, spaces: TrapSpaces, targets: Iterable[int]) -> None:
        self._spaces, self._circuit, self._targets = spaces, spaces.circuit, frozenset(targets)

    def of(self, space: Space, condition: Condition | None = None) -> Cube:
        """Free each input whose effect dies out before it reaches a target.

        What is left is a trap space with the same targets, and under any setting it holds a minimal one. It
        surely holds a fixed point only if the nodes that were reached form no cycle. If there is a start,
        each node that needed a freed input to leave it is freed too, so that cells can still get to that
        space.
        """
        circuit, hulls = self._circuit, self._spaces.hulls
        inputs_behind = hulls.inputs_behind(space) if hulls else {}
        reached: set[int] = set()
        for name in self._inputs_that_may_be_freed(space, condition):
            bits = circuit.numbers([name])
            set_off = [node for node, inputs in inputs_behind.items() if inputs & as_bits(bits)]
            wider, further = self._percolated(space, [*bits, *set_off], reached)
            if not self._targets.isdisjoint(further):
                continue
            if not (self._spaces.fixed_points and self._has_cycle(further)):
                space, reached = wider, further
        return {place: value for place, value in enumerate(space[circuit.size :]) if value is not None}

    def _inputs_that_may_be_freed(self, space: Space, given: Condition | None) -> Sequence[str]:
        """The space must still fit its condition. If the goal has a rule, no other attractor need count."""
        inputs, rules = self._circuit.model.inputs, self._spaces.rules
        if rules.snapshot.counts is not None:
            return ()
        for condition in [given] if given else rules.conditions.all:
            if rules.conditions.fits(condition, space):
                return [name for name in inputs if name not in condition.levels]
        return inputs

    def _percolated(
        self, space: Space, freed: Sequence[int], before: Iterable[int]
    ) -> tuple[Space, set[int]]:
        """Return the space with these bits free, and all names that may then behave otherwise."""
        values, reached, queue = list(space), {*before, *freed}, list(freed)
        for bit in freed:
            values[bit] = None
        for name in queue:
            if name in self._targets:
                break
            for node in self._circuit.regulated[name]:
                if node in reached:
                    continue
                rule = self._circuit.rules[node]
                if values[node] is None or self._spaces.value_on(values, rule) != values[node]:
                    values[node] = None
                    reached.add(node)
                    queue.append(node)
        readers = sum(len(self._circuit.regulated[name]) for name in queue)
        self._spaces.budget.spend(_WORK_FOR_A_RULE * readers + len(values) // _VALUES_COPIED_PER_WORK)
        return tuple(values), reached

    def _has_cycle(self, names: Collection[int]) -> bool:
        successors = {
            name: [node for node in self._circuit.regulated[name] if node in names] for name in names
        }
        try:
            TopologicalSorter(successors).prepare()
        except CycleError:
            return True
        return False
