"""What a picture of a network shows, whichever format it is drawn in."""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from bnsense.logic.function import Function
from bnsense.network.loops import DecidingLoops
from bnsense.network.model import Model
from bnsense.network.problem import Problem
from bnsense.network.results import Design, with_design_added
from bnsense.views.picture import DEFAULT_RADIUS
from bnsense.views.picture.overview import Links, overview
from bnsense.views.picture.parts import (
    MAX_EDGES,
    Part,
    markers_in_a_picture,
    part_around,
    readable_part,
    targets_in_a_picture,
    what_to_leave_out,
    wiring_of,
)
from bnsense.views.words import with_genes

_LONGEST_EXPRESSION = 36


@dataclass(frozen=True, slots=True)
class Vertex:
    """A box. `kind` is "node", "input" or "gate", a logic sensor. `role` is "output", "sensor" or ""."""

    name: str
    kind: str
    role: str
    pinned: bool
    detail: str = ""
    """What follows the name: its genes and levels, or what a logic sensor reads."""
    is_target: bool = False
    has_several_rules: bool = False
    is_disturbance: bool = False

    @property
    def marks(self) -> list[str]:
        """What it is drawn with. The first is the one that a sample in a legend stands for."""
        is_used = {
            "pinned": self.pinned,
            "target": self.is_target,
            "chance": self.has_several_rules,
            "disturbance": self.is_disturbance,
            self.kind: self.kind != "node",
            self.role: bool(self.role),
        }
        return [mark for mark in is_used if is_used[mark]]


@dataclass(frozen=True, slots=True)
class Edge:
    """An arrow. `kind` is "wire", "loop", "path", "added" by pinning, or "tap" into a logic sensor.

    Its `sign` is None until that has been found out, and stays so if there was no time.
    """

    source: str
    target: str
    kind: str
    sign: int | None
    delays: tuple[int, ...] = ()
    """The delays with which its target reads its source, unless that is only the last step."""
    is_indirect: bool = False
    """It stands for a chain of edges through nodes that are not drawn."""

    @property
    def label(self) -> str:
        """Its delays as BoolNet writes them, such as -2, or -5..-1 for all steps in that range."""
        if len(self.delays) > 2 and self.delays[-1] - self.delays[0] == len(self.delays) - 1:
            return f"-{self.delays[-1]}..-{self.delays[0]}"
        return ",".join(f"-{delay}" for delay in reversed(self.delays))


@dataclass(frozen=True)
class Scene:
    """The boxes and arrows of a picture.

    `shown_by` maps each sensor to its vertex. `note` says so if this is only part of the network.
    The `centre` is the node around which that part lies, if it was chosen so.
    """

    title: str
    vertices: tuple[Vertex, ...]
    edges: tuple[Edge, ...]
    shown_by: dict[str, str]
    note: str | None
    centre: str | None
    functions: Mapping[str, Sequence[Function]]
    """The rules of each node and logic sensor, from which the signs of the edges follow."""
    noun: str = "sensor"
    """What the legend calls a node that is measured."""
    to_leave_out: str = ""
    """What to tell a user if the picture does not fit its column."""

    @property
    def vertex_marks(self) -> set[str]:
        """The marks that the boxes use, which a legend must explain."""
        return {mark for vertex in self.vertices for mark in vertex.marks}

    @property
    def edge_kinds(self) -> set[str]:
        """The kinds of edges that a legend must explain."""
        kinds = {edge.kind for edge in self.edges}
        kinds.update("delayed" for edge in self.edges if edge.delays)
        kinds.update("indirect" for edge in self.edges if edge.is_indirect)
        return kinds

    @property
    def signs(self) -> set[int | None]:
        """The signs that a legend must explain. An edge into a logic sensor shows none."""
        return {edge.sign for edge in self.edges if edge.kind != "tap"}


def as_drawn(problem: Problem, design: Design) -> Problem:
    """Return the problem with the design's sensors, if it has any."""
    return problem if design.sensors is None else with_design_added(problem, design)


def scene_of(
    problem: Problem,
    around: str | None = None,
    radius: int = DEFAULT_RADIUS,
    *,
    loops: DecidingLoops | None = None,
    is_whole: bool = False,
) -> Scene:
    """Choose what a picture shows: the `loops` if there are any, or else as much as can be read.

    The signs of the wiring's edges are left open, since those may take a solver.
    """
    model, added = problem.model, problem.added or frozenset()
    before = {node: earlier for path in problem.question.paths for earlier, node in pairwise(path)}
    roles: dict[str, str] = {}
    functions = {node: model.rules_of(node) for node in model.nodes}
    shown_by = {}
    for sensor in problem.sensors:
        literal = sensor.function.literal()
        is_gate = not literal or literal[1] or literal[0] in model.thresholds
        if literal and not is_gate:
            vertex = shown_by[sensor.name] = literal[0]
        else:
            vertex = shown_by[sensor.name] = sensor.name
        roles.setdefault(vertex, "sensor" if sensor.name in added else "output")
        if is_gate:
            functions[vertex] = [sensor.function]
    regulators = {name: model.regulators(rules) for name, rules in functions.items()}
    targets, noun = targets_in_a_picture(problem), problem.question.definition.sensor_noun
    graph, links = wiring_of(model, regulators), None
    if is_whole:
        part = Part(set(graph))
    elif around is not None:
        part = part_around(model, graph, around, radius)
    elif loops is not None:
        part, links = overview(problem, loops, graph, markers_in_a_picture(problem), targets)
    else:
        part = readable_part(model, graph, list(roles), targets, noun, radius)
    kept, note = set(part.names), part.note
    if loops is not None:
        gates = functions.keys() - model.node_set
        kept.update(gate for gate in gates if not kept.isdisjoint(regulators[gate]))
        if links is not None:
            regulators = {gate: regulators[gate] for gate in gates}
    regulators = {
        name: tuple(source for source in regulators.get(name, ()) if source in kept) for name in kept
    }
    if part.hubs:
        regulators = _edges_at(regulators, {*part.hubs, *roles})
    if not is_whole and sum(map(len, regulators.values())) > MAX_EDGES:
        regulators, which = _edges_of_sensors(regulators, roles)
        note = f"{note or ''} Only {which} of {noun}s are drawn.".lstrip()

    vertices, edges = [], []
    for name in (*model.inputs, *functions):
        if name not in kept:
            continue
        sources, earlier = regulators.get(name, ()), before.get(name)
        if name in model.node_set:
            kind = "node"
        elif name in functions:
            kind = "gate"
        else:
            kind = "input"
        is_pinned = earlier is not None and model.rules[name].regulators() != (earlier,)
        detail = _detail(model, name, functions[name][0] if kind == "gate" else None)
        if name in roles:
            detail = with_genes(problem, name).removeprefix(name) + detail
        vertices.append(
            Vertex(
                name,
                kind,
                roles.get(name, ""),
                is_pinned,
                detail,
                is_target=name in targets,
                has_several_rules=name in model.choices,
                is_disturbance=name in model.disturbances,
            )
        )
        for source in sources:
            if kind == "gate":
                style = "tap"
            elif source == earlier:
                style = "path"
            else:
                style = "wire"
            edges.append(Edge(source, name, style, None, tuple(model.delays_of_edge(source, name))))
        if earlier is not None and earlier in kept and earlier not in sources:
            edges.append(Edge(earlier, name, "added", 1))
    edges += _edges_of(links or {}, model)
    advice = what_to_leave_out(problem, is_whole=is_whole, shows_loops=loops is not None)
    return Scene(
        model.path, tuple(vertices), tuple(edges), shown_by, note, part.centre, functions, noun, advice
    )


def _edges_of(links: Links, model: Model) -> Iterator[Edge]:
    for (source, target), link in links.items():
        delays = () if link.is_indirect else tuple(model.delays_of_edge(source, target))
        yield Edge(
            source, target, "loop" if link.is_on_a_loop else "wire", link.sign, delays, link.is_indirect
        )


def _edges_at(regulators: Mapping[str, Sequence[str]], hubs: Container[str]) -> dict[str, tuple[str, ...]]:
    return {
        name: tuple(source for source in sources if name in hubs or source in hubs)
        for name, sources in regulators.items()
    }


def _edges_of_sensors(
    regulators: Mapping[str, Sequence[str]], sensors: Container[str]
) -> tuple[dict[str, tuple[str, ...]], str]:
    """Keep the edges into and out of sensors. If those are still too many, each box keeps only a few."""
    kept = _edges_at(regulators, sensors)
    if sum(map(len, kept.values())) <= MAX_EDGES:
        return kept, "the edges"
    return {name: sources[: MAX_EDGES // len(kept)] for name, sources in kept.items()}, "some edges"


def _detail(model: Model, name: str, reads: Function | None) -> str:
    if reads is None:
        return f" 0–{model.levels[name]}" if name in model.levels else ""
    text = reads.text() if len(reads.shape.gates) < _LONGEST_EXPRESSION else None
    is_short = text is not None and len(text) <= _LONGEST_EXPRESSION
    return f" = {text}" if is_short else f" = logic of {len(reads.regulators())}"
