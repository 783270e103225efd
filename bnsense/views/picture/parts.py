"""Choose the part of a network that a picture shows, and say what that leaves out."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from itertools import chain, zip_longest
from typing import NamedTuple

import networkx

from bnsense.errors import Error, unknown
from bnsense.messages import Message, Option, Wording
from bnsense.network.model import Model
from bnsense.network.names import full_name
from bnsense.network.problem import Problem
from bnsense.views.words import counted

# More than this cannot be read on one page.
MAX_VERTICES, MAX_EDGES = 160, 420
# Up to this size, the whole wiring explains a snapshot as well as any part of it.
_VERTICES_AT_A_GLANCE, _EDGES_AT_A_GLANCE = 20, 40
# Past this size, even the quick layout on a ring takes seconds.
_MOST_VERTICES_OF_A_WHOLE, _MOST_EDGES_OF_A_WHOLE = 1000, 4000
Regulators = Mapping[str, Sequence[str]]


class Part(NamedTuple):
    """The names that are drawn. `note` says so if they are not all, and any `centre` is their middle."""

    names: Collection[str]
    note: str | None = None
    centre: str | None = None
    hubs: Collection[str] | None = None
    """If there are any, only the edges into and out of these are drawn."""


def markers_in_a_picture(problem: Problem) -> list[str]:
    """Return the nodes that the sensors read."""
    model = problem.model
    read = model.regulators([sensor.function for sensor in problem.sensors])
    return [name for name in read if name in model.node_set]


def targets_in_a_picture(problem: Problem) -> list[str]:
    """Return the targets, and the nodes that a named fate reads."""
    question = problem.question
    return list(dict.fromkeys([*question.targets, *problem.model.regulators(list(question.fates.values()))]))


def _exceeds(model: Model, vertices: int, edges: int) -> bool:
    if len(model.nodes) + len(model.inputs) > vertices:
        return True
    return sum(len(model.regulators(model.rules_of(node))) for node in model.nodes) > edges


def is_drawn_by_its_loops(problem: Problem) -> bool:
    """Say whether the picture shows only what explains a snapshot, unless the user asks for more."""
    is_snapshot = problem.question.definition.is_snapshot
    return is_snapshot and _exceeds(problem.model, _VERTICES_AT_A_GLANCE, _EDGES_AT_A_GLANCE)


def what_to_leave_out(problem: Problem, *, is_whole: bool, shows_loops: bool) -> Message:
    """Tell a user how to get a smaller picture."""
    if shows_loops:
        return Message("name fewer nodes in ", Option("target"))
    if is_whole and is_drawn_by_its_loops(problem):
        return Message("leave out ", Option("whole"), ", to draw only what decides between the fates")
    # Python has no keyword for the part around a node.
    return Message(
        "draw fewer nodes, ",
        Wording("with --around NODE and --radius 1", "by drawing a part of wiring() yourself"),
    )


def check_the_whole(model: Model) -> None:
    """Refuse to lay out a network that is far too large for that."""
    if _exceeds(model, _MOST_VERTICES_OF_A_WHOLE, _MOST_EDGES_OF_A_WHOLE):
        limit = f"{_MOST_VERTICES_OF_A_WHOLE:,} names and {_MOST_EDGES_OF_A_WHOLE:,} edges"
        hint = Message("write DOT, which has no limit, or draw a part with ", Option("around", "NODE"))
        raise Error(
            f"a whole network is drawn with up to {limit}, and this one has more", model.path, hint=hint
        )


def wiring_of(model: Model, regulators: Regulators) -> networkx.Graph[str]:
    """Return which names are neighbours."""
    graph: networkx.Graph[str] = networkx.Graph()
    graph.add_nodes_from((*regulators, *model.inputs))
    graph.add_edges_from((source, name) for name, sources in regulators.items() for source in sources)
    return graph


def readable_part(
    model: Model,
    graph: networkx.Graph[str],
    sensors: Sequence[str],
    targets: Sequence[str],
    noun: str,
    radius: int,
) -> Part:
    """Take everything if that can be read, and otherwise the sensors, or what is nearest to one of them."""
    if len(graph) <= MAX_VERTICES and graph.number_of_edges() <= MAX_EDGES:
        return Part(set(graph))
    room, both = MAX_VERTICES * 2 // 3, list(dict.fromkeys([*sensors, *targets]))
    if targets and len(both) <= room:
        return with_neighbours(model, graph, both, f"{noun} and target", MAX_VERTICES)
    if 0 < len(sensors) <= room:
        return with_neighbours(model, graph, sensors, noun, MAX_VERTICES)
    measured = set(sensors)
    centre = max(model.nodes, key=lambda node: (node in measured, len(graph[node])))
    part = part_around(model, graph, centre, radius)
    return part._replace(note=f"{part.note} The whole is too large to read.")


def part_around(model: Model, graph: networkx.Graph[str], name: str, radius: int) -> Part:
    """Take what is nearest to one node, as far as that can be read."""
    centre = full_name(name, graph)
    if centre not in graph:
        raise unknown(centre, list(graph), Option("around"), "node")
    kept, edges = {centre}, 0
    for _, neighbour in networkx.bfs_edges(graph, centre, depth_limit=radius):
        edges += len(kept.intersection(graph[neighbour]))
        if len(kept) == MAX_VERTICES // 3 or edges > MAX_EDGES // 3:
            break
        kept.add(neighbour)
    if len(kept) == len(graph):
        return Part(kept, None, centre)
    return Part(kept, f"Only part is drawn: {share_of_the_nodes(model, kept)}, around {centre}.", centre)


def with_neighbours(
    model: Model, graph: networkx.Graph[str], centres: Sequence[str], kind: str, most: int
) -> Part:
    """Keep the centres with their neighbours. If there is no room for all, each gets the same number."""
    in_turn = chain.from_iterable(zip_longest(*(graph[centre] for centre in centres)))
    names = list(dict.fromkeys([*centres, *filter(None, in_turn)]))
    kept = set(names[:most])
    neighbours = "its" if len(kept) == len(names) else "some of its"
    shown = share_of_the_nodes(model, kept)
    return Part(kept, f"Only part is drawn: every {kind} with {neighbours} neighbours, {shown}.")


def share_of_the_nodes(model: Model, names: Collection[str]) -> str:
    """Say how many of the model's nodes are among these names."""
    return f"{sum(name in model.node_set for name in names)} of {counted(len(model.nodes), 'node')}"
