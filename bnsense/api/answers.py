"""The public answers: each plain result, with the network that it is about."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, TypeVar

from bnsense.api.network import Network, network_of, problem_of
from bnsense.errors import Error
from bnsense.network.problem import Problem
from bnsense.results import check, design, fates, runs
from bnsense.results.design import equipped
from bnsense.views import json_records

_Answer = TypeVar("_Answer", bound="_OfNetwork")


@dataclass(frozen=True)
class _OfNetwork:
    network: Network = field(repr=False)


@dataclass(frozen=True)
class Design(design.Design, _OfNetwork):
    """Sensors to add to a network. `sensors` is None if no design exists, or none was found in time."""

    def to_dict(self) -> dict[str, Any]:
        return json_records.design_record(problem_of(self.network), self)

    def _repr_svg_(self) -> str:
        from bnsense.views.picture.svg import svg_of  # Slow to import.

        problem = problem_of(self.network)
        return svg_of(problem if self.sensors is None else equipped(problem, self))


@dataclass(frozen=True)
class Check(check.Check, _OfNetwork):
    """Whether a network's sensors meet the goal: "observable", "unobservable" or "unknown"."""

    def to_dict(self) -> dict[str, Any]:
        return json_records.check_record(problem_of(self.network), self)


@dataclass(frozen=True)
class Simulation(runs.Simulation, _OfNetwork):
    """A run, and what its sensors read."""

    def to_dict(self) -> dict[str, Any]:
        return json_records.simulation_record(problem_of(self.network), self)


@dataclass(frozen=True)
class Reconstruction(runs.Reconstruction, _OfNetwork):
    """The values that all runs share which fit the readings."""

    @property
    def initial(self) -> dict[str, int | None]:
        return dict(zip(self.network.nodes, self.run[0]))

    @property
    def current(self) -> dict[str, int | None]:
        return dict(zip(self.network.nodes, self.run[-1]))

    def to_dict(self) -> dict[str, Any]:
        return json_records.reconstruction_record(problem_of(self.network), self)


@dataclass(frozen=True)
class Classification(fates.Classification, _OfNetwork):
    """Each of the `rows` has an `id`, a `status`, and the `values` of the targets."""

    def to_dict(self) -> dict[str, Any]:
        record = json_records.classification_record(problem_of(self.network), self)
        return record | {"rows": [row | {"values": dict(row["values"])} for row in record["rows"]]}


def fronted(kind: type[_Answer], problem: Problem, result: object) -> _Answer:
    return kind(network_of(problem), **vars(result))


def problem_in(subject: Network | Design) -> Problem:
    """A design stands for its network, with the added sensors among the outputs."""
    if isinstance(subject, Network):
        return problem_of(subject)
    if not isinstance(subject, Design):
        raise Error(f"expected a network or a design, not {type(subject).__name__}", hint="call load() first")
    return equipped(problem_of(subject.network), subject)
