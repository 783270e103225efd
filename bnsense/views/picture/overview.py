"""The picture of a large network for a snapshot: its markers, its targets, and the loops that decide."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import networkx

from bnsense.errors import listed
from bnsense.network.loops import DecidingLoops
from bnsense.network.problem import Problem
from bnsense.views.picture.parts import Part, share_of_the_nodes, with_neighbours
from bnsense.views.words import why_stopped

# So many boxes fit one column of a journal. In a larger picture, mere relays are skipped.
_BOXES_IN_A_COLUMN = 16
# With more markers and targets than these, only those that the loops lead to are drawn.
_MOST_ENDS = 30
_NAMES_LISTED = 6


class Link(NamedTuple):
    """An edge, or a chain of edges if it `is_indirect`."""

    sign: int
    is_on_a_loop: bool
    is_indirect: bool = False


Links = Mapping[tuple[str, str], Link]


def overview(
    problem: Problem,
    found: DecidingLoops,
    graph: networkx.Graph[str],
    markers: Sequence[str],
    targets: Sequence[str],
) -> tuple[Part, Links | None]:
    """Return what to draw. Without any loop there are no links, and the part has the wiring's own edges."""
    ends = list(dict.fromkeys([*markers, *targets]))
    if not found.loops and not found.changed:
        return _without_a_loop(problem, found, graph, ends), None
    links = {edge: Link(sign, is_on_a_loop=False) for edge, sign in found.paths.items()}
    links |= {edge: Link(sign, is_on_a_loop=True) for edge, sign in found.loops.items()}
    always = {*found.changed, *(ends if len(ends) <= _MOST_ENDS else ())}
    links = _shortened(links, {*ends, *found.changed}, _BOXES_IN_A_COLUMN - len(always.difference(*links)))
    names = always.union(*links)
    sentences = [
        f"Only part is drawn: {share_of_the_nodes(problem.model, names)}, and only some of their edges."
    ]
    for noun, wanted in (("markers", markers), ("targets", targets)):
        if not names.issuperset(wanted):
            shown = len(names.intersection(wanted))
            sentences.append(f"There is room for {shown} of the {len(wanted):,} {noun}.")
    return Part(names, " ".join([*sentences, *_meaning(problem, found)])), links


def _shortened(links: Links, kept: Collection[str], most_boxes: int) -> dict[tuple[str, str], Link]:
    """Skip nodes that have one edge in and one out until few enough are left, with those on loops last."""
    graph: networkx.DiGraph[str] = networkx.DiGraph()
    graph.add_edges_from(links)
    links = dict(links)
    on_loops = {source for (source, _), link in links.items() if link.is_on_a_loop}
    for node in sorted(graph, key=on_loops.__contains__):
        if len(graph) <= most_boxes:
            break
        if node in kept or graph.in_degree(node) != 1 or graph.out_degree(node) != 1:
            continue
        [before], [after] = graph.predecessors(node), graph.successors(node)
        if before == after or graph.has_edge(before, after):
            continue
        entering, leaving = links.pop((before, node)), links.pop((node, after))
        links[before, after] = Link(entering.sign * leaving.sign, entering.is_on_a_loop, is_indirect=True)
        graph.remove_node(node)
        graph.add_edge(before, after)
    return links


def _without_a_loop(
    problem: Problem, found: DecidingLoops, graph: networkx.Graph[str], ends: Sequence[str]
) -> Part:
    model = problem.model
    if 0 < len(ends) <= _MOST_ENDS:
        part = with_neighbours(model, graph, ends, "marker and target", max(len(ends), _BOXES_IN_A_COLUMN))
        hubs = set(ends)
    else:
        hub = max(ends or model.nodes, key=lambda name: len(graph[name]))
        names = set(list(dict.fromkeys(chain([hub], graph[hub])))[:_BOXES_IN_A_COLUMN])
        part = Part(names, f"Only part is drawn: {share_of_the_nodes(model, names)}, around {hub}.")
        hubs = {hub}
    if found.are_all:
        alike = f" that share their {known}" if (known := _known(problem)) else ""
        why = f"No feedback loop decides, since no two cells{alike} differ in their {_noun(problem)}."
    elif found.stopped:
        why = f"The feedback loops that decide were not found, because {why_stopped(found.stopped)}."
    else:
        why = "No feedback loop that decides was found."
    return part._replace(note=f"{part.note} Edges among the neighbours are left out. {why}", hubs=hubs)


def _meaning(problem: Problem, found: DecidingLoops) -> Iterator[str]:
    noun = _noun(problem)
    if found.loops:
        yield f"Each feedback loop is in opposite states in some two cells that differ in their {noun}."
    if found.changed:
        changed = listed(found.changed, _NAMES_LISTED)
        yield f"The {noun}s also depend on the rules that the variants change, for {changed}."
    if found.are_all:
        together = f", together with its {known}" if (known := _known(problem)) else ""
        yield f"Their nodes settle the {noun} of a cell{together}."
    elif found.stopped:
        yield f"There may be more such loops, because {why_stopped(found.stopped)}."
    else:
        yield "There may be more such loops."
    if found.settled:
        yield f"No loop decides {listed(found.settled, _NAMES_LISTED)}."


def _noun(problem: Problem) -> str:
    return "response" if problem.question.treatments else "fate"


def _known(problem: Problem) -> str:
    """Name what one knows of a cell without measuring it."""
    variants = problem.question.variants
    is_known = {
        "condition": problem.knows_the_condition,
        "inputs": bool(problem.inputs_to_record),
        "variant": bool(variants and variants.mode == "known"),
    }
    return " and ".join(name for name in is_known if is_known[name])
