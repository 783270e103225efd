"""From paths to pinned nodes to sensors. Zhu et al., Sections IV and V."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from itertools import pairwise

from bnsense.errors import Error, listed, located
from bnsense.logic.function import Function
from bnsense.messages import Message, Option
from bnsense.network.problem import Path, Problem
from bnsense.network.results import Design, MethodName, Pin
from bnsense.network.sensors import Sensor, names_for_new_sensors, node_sensor, observed_nodes
from bnsense.pinning import couplings
from bnsense.pinning.paths import given_paths, greedy_paths, joined, observed_pieces
from bnsense.pinning.register import XorSensors

_NOT_COMPUTED = "no sensor can compute a rule that depends on chance, an earlier value or a disturbance"


def design_by_pinning(problem: Problem, method: MethodName, coupling: str) -> Design:
    """Pin each node that does not already copy its predecessor. Linear in the size of the rules.

    A node copies another only if all of its rules do, without a delay. So the design holds whatever chance,
    the earlier values and the disturbances are.
    """
    rules, chosen = problem.model.rules, problem.question.couplings
    default = "logic" if coupling == "xor" else coupling
    kit, unrecorded = _SensorSet(problem), problem.model.unrecorded_names
    paths = _paths(problem, kit.observed, method)
    pinned: list[Pin] = []
    horizon = 0
    for path in paths:
        if path[-1] not in kit.observed:
            kit.measure(path[-1])
        delay = 0
        for node, predecessor in pairwise(reversed(path)):
            delay = 0 if predecessor in kit.observed else delay + 1
            if (rule := rules[node]).regulators() != (predecessor,):
                choice = chosen.get(node, default)
                if unrecorded and problem.model.reads_what_nobody_records(node):
                    choice = _coupling_without_xor(node, problem)
                pin = kit.pin(node, rule, predecessor, choice)
                pinned.append(pin)
                delay = delay if pin.coupling == "xor" else 0
            if delay > horizon:
                horizon = delay
    unused = sorted(chosen.keys() - {pin.node for pin in pinned}) if chosen else []
    warnings = [
        located(f'"{node}" is not pinned, so its coupling has no effect', problem.model.path)
        for node in unused
    ]
    if coupling == "xor":
        warnings += _xor_warnings(pinned, problem)
    sensors = tuple(kit.added.values())
    return Design(
        "initial",
        method,
        sensors,
        horizon,
        cost=len(sensors),
        optimal=not sensors,
        paths=tuple(paths),
        pinned=tuple(pinned),
        warnings=tuple(warnings),
    )


def _coupling_without_xor(node: str, problem: Problem) -> str:
    """A sensor for xor computes the node's rule, and cannot if that reads what nobody records."""
    chosen = problem.question.couplings.get(node)
    if chosen == "xor":
        cause = f'the coupling "xor" has no solution for the pinned node "{node}": {_NOT_COMPUTED}'
        raise Error(cause, hint="replace always has one")
    return chosen or "direct"


def _xor_warnings(pinned: Iterable[Pin], problem: Problem) -> Iterator[str]:
    model = problem.model
    if nodes := [pin.node for pin in pinned if model.reads_what_nobody_records(pin.node)]:
        cause = Message(Option("coupling", "xor"), f" is not used for {listed(nodes)}: {_NOT_COMPUTED}")
        yield located(cause, model.path)


def _paths(problem: Problem, observed: Collection[str], method: MethodName) -> list[Path]:
    model = problem.model
    pieces = observed_pieces(model, observed)
    has_p1_and_p2 = len(pieces) == len(observed)
    if problem.question.paths and not has_p1_and_p2:
        try:
            return given_paths(model, observed, problem.question.paths)
        except Error:
            # An earlier design's paths may have been outdated by an edit. A spec's are an order.
            if not problem.is_design:
                raise
    if method == "greedy" and not has_p1_and_p2:
        return greedy_paths(model, observed)
    return joined(model, pieces, len(observed))


class _SensorSet:
    """The sensors so far. One that exists already is used in place of a new one."""

    def __init__(self, problem: Problem) -> None:
        model, outputs = problem.model, problem.sensors
        self.observed = observed_nodes(model, outputs)
        self.added: dict[str, Sensor] = {}
        self._existing = XorSensors(model, outputs) if problem.question.paths else None
        self._unrecorded = model.unrecorded_names
        self._outputs = {output.name for output in outputs}
        self._names = names_for_new_sensors(model.rules, model.inputs, (output.name for output in outputs))

    def measure(self, node: str) -> str:
        if node not in self._outputs:
            self.added[node] = node_sensor(node)
        return node

    def pin(self, node: str, rule: Function, predecessor: str, choice: str) -> Pin:
        position = couplings.position_of(predecessor, rule)
        if predecessor in self.observed:
            name, negated = self.observed[predecessor]
            return Pin(node, couplings.pin_type(rule.shape, position), predecessor, "replace", negated, name)
        if self._existing and (found := self._existing.find(predecessor, node)):
            return Pin(node, couplings.pin_type(rule.shape, position), predecessor, "xor", found[1], found[0])
        solution = couplings.solve(rule.shape, position, choice)
        if solution is None:
            raise Error(
                f'the coupling "{choice}" has no solution for the pinned node "{node}": '
                f'no sensor turns its rule into "{predecessor}" or its negation',
                hint="xor and replace always have one",
            )
        pin_type, coupling, negated = solution
        if coupling == "xor":
            # Such names have no effect on this rule, but a sensor must not even mention them.
            idle = dict.fromkeys(self._unrecorded.intersection(rule.names), 0)
            name = self._add(couplings.xor_sensor(predecessor, rule.fixed(idle)))
        else:
            if negated:
                name = self._add(Function.of(predecessor, True))
            else:
                name = self.measure(predecessor)
        return Pin(node, pin_type, predecessor, coupling, negated, name)

    def _add(self, function: Function) -> str:
        literal = function.literal()
        if literal and not literal[1]:
            return self.measure(literal[0])
        name = next(self._names)
        self.added[name] = Sensor(name, function)
        return name
