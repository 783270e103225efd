"""A Boolean network, with the sensors that it has and the question that is asked of it."""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import count
from typing import TYPE_CHECKING, Any

from bnsense.logic.function import Function

if TYPE_CHECKING:
    import networkx

SCHEMA = 1
GOALS = ("initial", "current", "steady")
INPUT_MODES = ("varying", "constant", "hidden")
COUPLINGS = ("and", "or", "xor", "replace")
Path = tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Sensor:
    """A function of the nodes and inputs at one step, under the name of its column of readings."""

    name: str
    _function: Function

    @property
    def expression(self) -> str:
        return self._function.text()

    def to_dict(self) -> dict[str, str]:
        return {"name": self.name, "expression": self._function.text()}


def node_sensor(node: str) -> Sensor:
    return Sensor(node, Function.of(node))


def is_plain(sensor: Sensor) -> bool:
    """Say whether the sensor is one node under that node's own name."""
    return sensor._function.literal() == (sensor.name, False)


def sensor_names(*taken: Container[str]) -> Iterator[str]:
    """Yield y1, y2, … without those that are taken."""
    names = (f"y{number}" for number in count(1))
    return (name for name in names if not any(name in used for used in taken))


@dataclass(frozen=True)
class Question:
    """The goal, a lab's constraints, and a spec's choices for pinning."""

    goal: str = "initial"
    max_steps: int | None = None
    exclude: tuple[str, ...] = ()
    candidates: tuple[str, ...] | None = None
    costs: Mapping[str, Fraction] = field(default_factory=dict)
    paths: tuple[Path, ...] = ()
    couplings: Mapping[str, str] = field(default_factory=dict)

    def constraints(self) -> list[str]:
        """Name the constraints that are in force."""
        given = {
            "max-steps": self.max_steps is not None,
            "exclude": bool(self.exclude),
            "candidates": self.candidates is not None,
            "costs": bool(self.costs),
        }
        return [name for name, is_given in given.items() if is_given]


@dataclass(frozen=True, repr=False)
class Network:
    """A model as `load` returns it. Fixed names are gone, and hidden inputs are nodes.

    Fields that start with an underscore are shared within the package, and are no promise to its users.
    """

    model: str
    _rules: Mapping[str, Function]
    inputs: tuple[str, ...] = ()
    outputs: tuple[Sensor, ...] = ()
    input_mode: str = "varying"
    warnings: tuple[str, ...] = field(default=(), compare=False)
    _hidden: tuple[str, ...] = ()
    _question: Question = Question()
    # The outputs that a design added, or None if this network is not a design.
    _added: frozenset[str] | None = None

    @cached_property
    def nodes(self) -> tuple[str, ...]:
        return tuple(self._rules)

    @property
    def rules(self) -> dict[str, str]:
        """Each node's rule as text."""
        return {node: rule.text() for node, rule in self._rules.items()}

    def wiring(self) -> networkx.DiGraph[str]:
        """Return the digraph with an edge for each functional name.

        A vertex has a `kind`, "node" or "input". An edge has a `sign`: 1 for activation, -1 for
        inhibition, and 0 if it can do both.
        """
        from bnsense.network.wiring import signed_digraph

        return signed_digraph(self._rules, self.inputs)

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON of `convert`, which `load` reads back."""
        from bnsense.network.spec import spec_of

        return {"schema": SCHEMA, "model": self.model, **spec_of(self)}

    def __repr__(self) -> str:
        sizes = f"{len(self._rules)} nodes, {len(self.inputs)} inputs, {len(self.outputs)} outputs"
        return f"<Network {self.model!r}: {sizes}>"


def observed_nodes(network: Network) -> dict[str, tuple[str, bool]]:
    """Map each directly observable node, in the order of the outputs, to (its output, negated)."""
    observed: dict[str, tuple[str, bool]] = {}
    for output in network.outputs:
        literal = output._function.literal()
        if literal and literal[0] in network._rules:
            observed.setdefault(literal[0], (output.name, literal[1]))
    return observed


def stated(network: Network) -> tuple[Mapping[str, Function], tuple[str, ...]]:
    """Return the rules and inputs as a file states them, with hidden inputs as inputs."""
    if not network._hidden:
        return network._rules, network.inputs
    hidden = set(network._hidden)
    return {node: rule for node, rule in network._rules.items() if node not in hidden}, network._hidden
