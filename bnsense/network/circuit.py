"""A network with numbers for names and compact rules, ready to be simulated or encoded."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from copy import copy
from functools import cached_property
from itertools import chain

from bnsense.logic.compact import compact, compact_by_name, is_narrow, over_its_support
from bnsense.logic.encoding import Encoding
from bnsense.logic.function import Function
from bnsense.logic.gates import Gate, Shape, variable, wire_values
from bnsense.logic.solvers.budget import Budget, OutOfTimeError
from bnsense.logic.solvers.formula import Formula
from bnsense.network.model import Levels, Model
from bnsense.network.sensors import Sensors, observed_nodes, sensor_bits

Term = tuple[Shape, tuple[int, ...]]
# Fitted to timings of the simulation.
_GATES_PER_WORK = 8


class Circuit:
    """A model and its sensors, in numbers.

    Nodes are numbered from 0 in file order, and inputs follow them. A term reads every name that has an
    effect on it, and no other unless the circuit `may_have_idle_edges`.

    Here a node, input or sensor is one bit. The `levels` of each kind say which bits belong together.
    If it `reorders`, large rules are tried in another order of their names, which can take seconds. Once the
    time of the `budget` is up, wide rules are left as they are written.
    """

    def __init__(self, model: Model, sensors: Sensors, budget: Budget, *, reorders: bool = True) -> None:
        self.reorders = reorders
        self.may_have_idle_edges = False
        self.size = len(model.rules)
        self.names = (*model.rules, *model.bits(model.inputs))
        self.number = {name: number for number, name in enumerate(self.names)}
        self.nodes, self.inputs = range(self.size), range(self.size, len(self.names))
        self.rules = self._terms(map(model.on_levels, model.rules.values()), budget)
        self.node_levels = Levels(map(model.highest, model.nodes))
        self.input_levels = Levels(map(model.highest, model.inputs))
        upper = (self.number[bit] for bit, (_, level) in model.thresholds.items() if level > 1)
        self.upper_bits = dict.fromkeys(sorted(upper))
        """A state exists only if each of these is off, or the bit before it is on."""
        self._attach(model, sensors, budget)

    def _attach(self, model: Model, sensors: Sensors, budget: Budget) -> None:
        """Set all that does not follow from the rules."""
        self.model, self.given_sensors = model, sensors
        self.known_inputs = self.inputs[: len(model.bits(model.known_inputs))]
        """The bits that are recorded, or that a stimulus sets."""
        self.constant_inputs = self.inputs[: len(model.bits(model.constant_inputs))]
        """The bits that keep their values. In a circuit that is searched, those are all or none."""
        self.inputs_vary = len(self.constant_inputs) < len(self.inputs)
        reads = [sensor_bits(model, sensor) for sensor in sensors]
        whole = (bit if len(bits) > 1 else model.on_levels(bit) for bits in reads for bit in bits)
        self.sensors = self._terms(whole, budget)
        self.sensor_names = [sensor.name for sensor in sensors]
        self.sensor_levels = Levels(map(len, reads))
        self.observed_names = list(observed_nodes(model, sensors))
        self.observed = frozenset(self.numbers(self.observed_names))

    def has_the_rules_of(self, model: Model) -> bool:
        """Say whether a model has the same nodes, inputs and rules, in the same order."""
        if (model.inputs, model.levels) != (self.model.inputs, self.model.levels):
            return False
        return model.rules is self.model.rules or list(model.rules.items()) == list(self.model.rules.items())

    def reused_for(self, model: Model, sensors: Sensors, budget: Budget) -> Circuit:
        """Return the circuit of a model with the same rules, without compiling those again."""
        circuit = copy(self)
        for depends_on_the_sensors in ("sensed_by", "program", "step_work"):
            vars(circuit).pop(depends_on_the_sensors, None)
        Circuit._attach(circuit, model, sensors, budget)
        return circuit

    def _terms(self, functions: Iterable[Function], budget: Budget) -> list[Term]:
        # This work is counted apart, so that it uses up no allowance of the search.
        for_rules = Budget(budget.seconds_left)
        return [self._term(function, budget, for_rules) for function in functions]

    def _term(self, function: Function, budget: Budget, for_rules: Budget) -> Term:
        if budget.has_time():
            shape, names = self._made_small(function, for_rules)
        elif is_narrow(function.shape):
            shape, names = over_its_support(function.shape), function.regulators()
        else:
            shape, names = function.shape, function.names
            self.may_have_idle_edges = True
        return shape, tuple(map(self.number.__getitem__, names))

    def _made_small(self, function: Function, for_rules: Budget) -> tuple[Shape, tuple[str, ...]]:
        if self.reorders:
            with suppress(OutOfTimeError):
                return compact_by_name(function, for_rules)
        return compact(function.shape), function.regulators()

    def numbers(self, components: Iterable[str]) -> list[int]:
        """Return the numbers of all bits of these nodes or inputs."""
        return [self.number[bit] for bit in self.model.bits(components)]

    def components(self, numbers: Iterable[int]) -> tuple[str, ...]:
        """Return the names of the nodes or inputs that these bits belong to, in the model's order."""
        return self.model.components(self.names[number] for number in sorted(numbers))

    def input_bits(self, levels: Mapping[str, int]) -> Sequence[int]:
        """Turn a level for each input, or for each known one, into a value for each of their bits."""
        return self.input_levels.bits([levels[name] for name in self.model.inputs[: len(levels)]])

    def named_inputs(self, bits: Sequence[int]) -> dict[str, int]:
        """Turn a value for each bit of the inputs into a level for each input."""
        return dict(zip(self.model.inputs, self.input_levels.levels(bits)))

    def named_stimulus(self, bits: Sequence[int]) -> dict[str, int]:
        """Like `named_inputs`, for just the known inputs."""
        return dict(zip(self.model.known_inputs, self.input_levels.levels(bits)))

    def whole(self, bits: Iterable[int]) -> list[int]:
        """Return all bits of the components that have any of these."""
        return self.numbers(self.components(set(bits)))

    def upstream(self, names: Iterable[int], among: Container[int] | None = None) -> set[int]:
        """Return these bits, and all from which a path leads to them. Only those `among` some may count."""
        among = range(len(self.names)) if among is None else among
        seen = {name for name in names if name in among}
        queue = list(seen)
        for name in queue:
            regulators = self.rules[name][1] if name < self.size else ()
            new = {regulator for regulator in regulators if regulator in among} - seen
            seen |= new
            queue += new
        return seen

    def connections(self, node: int) -> int:
        """Count the ways through a node. One with many lies on many cycles, and passes on much."""
        return len(self.rules[node][1]) * len(self.regulated[node])

    def make_exist(self, values: list[int], first: int = 0) -> None:
        """Turn off each bit above one that is off, in every lane. The values are numbered from `first`."""
        for bit in self.upper_bits:
            if 0 < bit - first < len(values):
                values[bit - first] &= values[bit - first - 1]

    def require_to_exist(self, literals: Sequence[int], formula: Formula, first: int = 0) -> None:
        """Add clauses that forbid a bit to be on above one that is off. Bits count from `first`."""
        for bit in self.upper_bits:
            if 0 < bit - first < len(literals):
                formula.add([-literals[bit - first], literals[bit - first - 1]])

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


def circuit_to_replay(model: Model) -> Circuit:
    """Return a circuit for a few runs, which do not repay any work on its rules."""
    return Circuit(model, (), Budget(0))


def fixed_point(circuit: Circuit, formula: Encoding) -> list[int]:
    """Return a literal for each node and input, so that the formula's solutions are the fixed points."""
    literals = [formula.fresh() for _ in circuit.names]
    circuit.require_to_exist(literals, formula)
    for literal, (shape, arguments) in zip(literals, circuit.rules):
        formula.equate(literal, formula.apply(shape, [literals[argument] for argument in arguments]))
    return literals
