"""What a picture of a network shows, whichever format it is drawn in."""

from __future__ import annotations

from collections.abc import Collection, Container, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise, zip_longest

import networkx

from bnsense.errors import unknown
from bnsense.logic.function import Function
from bnsense.messages import Option
from bnsense.network.model import Model
from bnsense.network.names import full_name
from bnsense.network.problem import Problem
from bnsense.network.results import Design, with_design_added
from bnsense.views.picture import DEFAULT_RADIUS
from bnsense.views.words import counted, with_genes

# More than this cannot be read on one page.
MAX_VERTICES, MAX_EDGES = 160, 420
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
    """An arrow. `kind` is "wire", "path", "added" by pinning, or "tap" into a logic sensor.

    Its `sign` is None until that has been found out, and stays so if there was no time.
    """

    source: str
    target: str
    kind: str
    sign: int | None
    delays: tuple[int, ...] = ()
    """The delays with which its target reads its source, unless that is only the last step."""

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

    @property
    def vertex_marks(self) -> set[str]:
        """The marks that the boxes use, which a legend must explain."""
        return {mark for vertex in self.vertices for mark in vertex.marks}

    @property
    def edge_kinds(self) -> set[str]:
        """The kinds of edges that a legend must explain."""
        return {edge.kind for edge in self.edges} | {"delayed" for edge in self.edges if edge.delays}

    @property
    def signs(self) -> set[int | None]:
        """The signs that a legend must explain. An edge into a logic sensor shows none."""
        return {edge.sign for edge in self.edges if edge.kind != "tap"}


def as_drawn(problem: Problem, design: Design) -> Problem:
    """Return the problem with the design's sensors, if it has any."""
    return problem if design.sensors is None else with_design_added(problem, design)


def scene_of(problem: Problem, around: str | None = None, radius: int = DEFAULT_RADIUS) -> Scene:
    """Choose what a picture shows: the whole network if that can be read, and else a part of it.

    The signs of the edges are left open, since those may take a solver.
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
    targets, noun = _targets(problem), problem.question.definition.sensor_noun
    kept, note, centre = _part_to_draw(model, regulators, around, radius, roles, targets, noun)
    regulators = {
        name: tuple(source for source in regulators.get(name, ()) if source in kept) for name in kept
    }
    if sum(map(len, regulators.values())) > MAX_EDGES:
        regulators, which = _edges_of_sensors(regulators, roles)
        note = f"{note} Only {which} of {noun}s are drawn."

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
    return Scene(model.path, tuple(vertices), tuple(edges), shown_by, note, centre, functions, noun)


def _edges_of_sensors(
    regulators: Mapping[str, Sequence[str]], sensors: Container[str]
) -> tuple[dict[str, tuple[str, ...]], str]:
    """Keep the edges into and out of sensors. If those are still too many, each box keeps only a few."""
    kept = {
        name: tuple(source for source in sources if name in sensors or source in sensors)
        for name, sources in regulators.items()
    }
    if sum(map(len, kept.values())) <= MAX_EDGES:
        return kept, "the edges"
    return {name: sources[: MAX_EDGES // len(kept)] for name, sources in kept.items()}, "some edges"


def _targets(problem: Problem) -> Collection[str]:
    """Return the targets, and the nodes that a named fate reads."""
    question = problem.question
    return dict.fromkeys([*question.targets, *problem.model.regulators(list(question.fates.values()))])


def _detail(model: Model, name: str, reads: Function | None) -> str:
    if reads is None:
        return f" 0–{model.levels[name]}" if name in model.levels else ""
    text = reads.text() if len(reads.shape.gates) < _LONGEST_EXPRESSION else None
    is_short = text is not None and len(text) <= _LONGEST_EXPRESSION
    return f" = {text}" if is_short else f" = logic of {len(reads.regulators())}"


def _part_to_draw(
    model: Model,
    regulators: Mapping[str, Sequence[str]],
    around: str | None,
    radius: int,
    roles: dict[str, str],
    targets: Collection[str],
    noun: str,
) -> tuple[set[str], str | None, str | None]:
    """Take everything if that can be read, and otherwise the sensors, or what is nearest to one node.

    Return the names, a note, and that one node.
    """
    graph: networkx.Graph[str] = networkx.Graph()
    graph.add_nodes_from((*regulators, *model.inputs))
    graph.add_edges_from((source, name) for name, sources in regulators.items() for source in sources)
    around = around and full_name(around, graph)
    if around is not None and around not in graph:
        raise unknown(around, list(graph), Option("around"), "node")
    if around is None and len(graph) <= MAX_VERTICES and graph.number_of_edges() <= MAX_EDGES:
        return set(graph), None, None
    room = MAX_VERTICES * 2 // 3
    if around is None and targets and len(both := [*dict.fromkeys([*roles, *targets])]) <= room:
        return *_with_neighbours(model, graph, both, f"{noun} and target"), None
    if around is None and 0 < len(roles) <= room:
        return *_with_neighbours(model, graph, list(roles), noun), None
    centre = around or max(model.nodes, key=lambda node: (node in roles, len(graph[node])))
    kept, edges = {centre}, 0
    for _, name in networkx.bfs_edges(graph, centre, depth_limit=radius):
        edges += len(kept.intersection(graph[name]))
        if len(kept) == MAX_VERTICES // 3 or edges > MAX_EDGES // 3:
            break
        kept.add(name)
    if len(kept) == len(graph):
        return kept, None, centre
    shown = sum(name in model.node_set for name in kept)
    note = f"Only part is drawn: {shown} of {counted(len(model.nodes), 'node')}, around {centre}."
    return kept, note if around else f"{note} The whole is too large to read.", centre


def _with_neighbours(
    model: Model, graph: networkx.Graph[str], centres: Sequence[str], kind: str
) -> tuple[set[str], str]:
    """Keep the centres with their neighbours. If there is no room for all, each gets the same number."""
    in_turn = chain.from_iterable(zip_longest(*(graph[centre] for centre in centres)))
    names = list(dict.fromkeys([*centres, *filter(None, in_turn)]))
    kept = set(names[:MAX_VERTICES])
    shown = f"{sum(name in model.node_set for name in kept)} of {counted(len(model.nodes), 'node')}"
    neighbours = "its" if len(kept) == len(names) else "some of its"
    return kept, f"Only part is drawn: every {kind} with {neighbours} neighbours, {shown}."
