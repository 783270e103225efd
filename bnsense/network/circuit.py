"""A network with numbers for names and compact rules, ready to be simulated or encoded."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain

from bnsense.logic.compact import compact
from bnsense.logic.function import Function
from bnsense.logic.gates import Gate, Shape, variable, wire_values
from bnsense.network.model import Model
from bnsense.network.sensors import Sensors, observed_nodes

Term = tuple[Shape, tuple[int, ...]]
# Fitted to timings of the simulation.
_GATES_PER_WORK = 8


class Circuit:
    """Nodes are numbered from 0 in file order, and inputs follow them. A term reads only functional names."""

    def __init__(self, model: Model, sensors: Sensors = ()) -> None:
        self.model = model
        self.size = len(model.nodes)
        self.names = model.nodes + model.inputs
        self.number = {name: number for number, name in enumerate(self.names)}
        self.nodes, self.inputs = range(self.size), range(self.size, len(self.names))
        self.rules = [self._term(rule) for rule in model.rules.values()]
        self.sensors = [self._term(sensor.function) for sensor in sensors]
        self.sensor_names = [sensor.name for sensor in sensors]
        self.observed_names = list(observed_nodes(model, sensors))
        self.observed = frozenset(map(self.number.__getitem__, self.observed_names))
        self.inputs_vary = bool(model.inputs) and model.input_mode == "varying"

    def _term(self, function: Function) -> Term:
        return compact(function.shape), tuple(map(self.number.__getitem__, function.regulators()))

    @cached_property
    def regulated(self) -> list[list[int]]:
        """For each node and input, the nodes whose rules it is functional in."""
        return self._readers(self.rules)

    @cached_property
    def sensed_by(self) -> list[list[int]]:
        """For each node and input, the outputs that it is functional in."""
        return self._readers(self.sensors)

    def _readers(self, terms: list[Term]) -> list[list[int]]:
        readers: list[list[int]] = [[] for _ in self.names]
        for reader, (_, arguments) in enumerate(terms):
            for argument in arguments:
                readers[argument].append(reader)
        return readers

    @cached_property
    def program(self) -> tuple[list[Gate], list[int], list[int]]:
        """All rules and sensors as one list of gates, with the literal of each rule and of each sensor."""
        gates: list[Gate] = []
        roots: list[int] = []
        first_gate = variable(len(self.names))
        for shape, arguments in chain(self.rules, self.sensors):
            wires = [0, 1]
            for argument in arguments:
                wires += (2 * argument + 2, 2 * argument + 3)
            start = first_gate + 2 * len(gates)
            wires += range(start, start + 2 * len(shape.gates))
            gates += [(wires[left], wires[right]) for left, right in shape.gates]
            roots.append(wires[shape.root])
        return gates, roots[: self.size], roots[self.size :]

    @cached_property
    def step_work(self) -> int:
        """What one `step` costs, in a budget's units."""
        return 2 + (len(self.program[0]) + len(self.names)) // _GATES_PER_WORK

    def step(self, state: Sequence[int], inputs: Sequence[int], ones: int = 1) -> tuple[list[int], list[int]]:
        """Return the next state and this step's readings. Each bit of `ones` is a run of its own."""
        gates, rules, sensors = self.program
        value = wire_values(gates, chain(state, inputs), ones).__getitem__
        return list(map(value, rules)), list(map(value, sensors))

    def run(
        self, state: Sequence[int], inputs: Sequence[Sequence[int]]
    ) -> Iterator[tuple[Sequence[int], list[int]]]:
        """Yield the state and the readings at each step that has inputs."""
        for values in inputs:
            following, readings = self.step(state, values)
            yield state, readings
            state = following
