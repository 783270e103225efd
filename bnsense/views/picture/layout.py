"""Place a scene's vertices and route its edges, with Graphviz.

Graphviz sees only numbered boxes of known size. So no user's text reaches it, and no font of this
machine changes the result.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, product
from typing import Any

from bnsense.logic.solvers.budget import Budget, OutOfTimeError
from bnsense.views.picture.graphviz import CrashError, placed_in_time
from bnsense.views.picture.ring import Point, Route, on_a_ring
from bnsense.views.picture.scene import Scene

_POINTS_PER_INCH = 72
_PAGE_WIDTH = 1400
# For networks of up to so many boxes, in inches. A small one has room to keep its edges well apart.
_SPACINGS = (
    (12, "nodesep=0.7; ranksep=0.7;"),
    (50, "nodesep=0.34; ranksep=0.4;"),
    (math.inf, "nodesep=0.16; ranksep=0.4;"),
)
# Loops have few edges, but need room for the two bars between nodes that inhibit each other.
_SPACING_OF_LOOPS = "nodesep=0.42; ranksep=0.36;"
_SIDEWAYS = "rankdir=LR; nodesep=0.16; ranksep=0.5;"
_SPACINGS_IN_A_COLUMN = ("nodesep=0.16; ranksep=0.3;", "rankdir=LR; nodesep=0.16; ranksep=0.3;")
# Parts of a picture that no edge joins would otherwise stand in one long row.
_PACKED, _STACKED = " pack=16;", ' pack=10; packmode="array_1";'
# Each further layout of a larger picture takes too long, and none would fit a column.
_MOST_BOXES_TO_PACK = 50
_DEFAULTS = 'node [label="", shape=box, fixedsize=true]; edge [arrowsize=0.8];'


@dataclass(frozen=True)
class Layout:
    """Where the vertices and edges go.

    In points from the top left. A route is a chain of cubic curves that stops short of its `tip`.
    `note` says so if Graphviz could not make the layout.
    """

    size: Point
    centres: list[Point]
    routes: list[tuple[list[Point], Point]]
    note: str | None = None


def layouts(
    scene: Scene, sizes: Sequence[Point], budget: Budget, *, is_for_a_column: bool
) -> Iterator[Layout]:
    """Flow from top to bottom or, if that is too wide for a page and the other way is narrower, sideways.

    For a column, tighter layouts follow, each made only if it is asked for. If there is no time for the
    first, put the boxes on a ring.
    """
    spacing = next(spacing for most, spacing in _SPACINGS if len(sizes) <= most)
    if "loop" in scene.edge_kinds:
        spacing = _SPACING_OF_LOOPS + _PACKED
    try:
        first = _by_dot(scene, sizes, spacing, budget)
    except OutOfTimeError:
        yield _as_a_ring(scene, sizes, "time ran out for a better layout")
        return
    except CrashError:
        yield _as_a_ring(scene, sizes, "Graphviz failed on this network")
        return
    if not is_for_a_column and first.size[0] > _PAGE_WIDTH:
        with suppress(OutOfTimeError, CrashError):
            first = min(first, _by_dot(scene, sizes, _SIDEWAYS, budget), key=lambda each: each.size)
    yield first
    if is_for_a_column:
        packings = ("", _PACKED, _STACKED) if len(sizes) <= _MOST_BOXES_TO_PACK else ("",)
        with suppress(OutOfTimeError, CrashError):
            for packing, tight in product(packings, _SPACINGS_IN_A_COLUMN):
                yield _by_dot(scene, sizes, tight + packing, budget)


def _as_a_ring(scene: Scene, sizes: Sequence[Point], why: str) -> Layout:
    centres, routes = on_a_ring(scene, sizes)
    corners = [centre + side * complex(*size) / 2 for centre, size in zip(centres, sizes) for side in (1, -1)]
    layout = _from_the_top_left(corners, centres, routes)
    return replace(layout, note=f"The nodes are drawn on a ring, because {why}.")


def _by_dot(scene: Scene, sizes: Sequence[Point], spacing: str, budget: Budget) -> Layout:
    """Lay out in one direction.

    Only the wiring shapes the layout, and one edge into each logic sensor.

    The other edges go round the boxes.
    """
    number = {vertex.name: place for place, vertex in enumerate(scene.vertices)}
    ends = [(number[edge.source], number[edge.target]) for edge in scene.edges]
    anchors = {edge.target: edge for edge in scene.edges if edge.kind == "tap"}
    shaping = [
        place
        for place, edge in enumerate(scene.edges)
        if edge.kind in ("path", "wire", "loop") or anchors.get(edge.target) is edge
    ]
    boxes = [
        f"{place} [width={width / _POINTS_PER_INCH:.3f}, height={height / _POINTS_PER_INCH:.3f}];"
        for place, (width, height) in enumerate(sizes)
    ]

    def edges(places: Iterable[int]) -> Iterator[str]:
        for place in places:
            yield "{} -> {} [id={}, weight={}];".format(
                *ends[place], place, 3 if scene.edges[place].kind in ("path", "loop") else 1
            )

    graph = _drawn("dot", [spacing, *boxes, *edges(shaping)], budget)
    centres, routes = _centres(graph), _routes(graph)
    if others := sorted(set(range(len(ends))) - routes.keys()):
        places = (f'{place} [pos="{centre.real},{centre.imag}"];' for place, centre in enumerate(centres))
        around = _drawn(
            "nop2", ['splines=true; esep="+3"; sep="+4";', *boxes, *places, *edges(others)], budget
        )
        shift = centres[0] - _centres(around)[0]
        routes |= {place: [point + shift for point in route] for place, route in _routes(around).items()}
    for place, (source, target) in enumerate(ends):
        routes.setdefault(
            place, [centres[target], centres[source], centres[source], centres[target], centres[target]]
        )
    corners = [0j, _point(graph["bb"])]
    return _from_the_top_left(corners, centres, [routes[place] for place in range(len(ends))])


def _drawn(program: str, lines: Iterable[str], budget: Budget) -> Any:
    return placed_in_time(f"digraph {{{_DEFAULTS} {' '.join(lines)}}}", program, budget)


def _point(text: str) -> complex:
    return complex(*map(float, text.split(",")[-2:]))


def _centres(graph: Any) -> list[complex]:
    return [
        _point(vertex["pos"]) for vertex in sorted(graph["objects"], key=lambda vertex: int(vertex["name"]))
    ]


def _routes(graph: Any) -> dict[int, Route]:
    return {
        int(edge["id"]): list(map(_point, edge["pos"].split()))
        for edge in graph.get("edges", ())
        if "pos" in edge
    }


def _from_the_top_left(corners: list[complex], centres: list[complex], routes: list[Route]) -> Layout:
    points = [*corners, *chain.from_iterable(routes)]
    left, top = min(point.real for point in points), max(point.imag for point in points)
    size = max(point.real for point in points) - left, top - min(point.imag for point in points)

    def moved(point: complex) -> Point:
        return point.real - left, top - point.imag

    return Layout(
        size, list(map(moved, centres)), [(list(map(moved, curve)), moved(tip)) for tip, *curve in routes]
    )
