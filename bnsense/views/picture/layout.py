"""Place a scene's vertices and route its edges, with the Graphviz that pygraphviz carries.

Graphviz sees only numbered boxes of known size. So no user's text reaches it, and no font of this
machine changes the result.
"""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass

import pygraphviz

from bnsense.views.picture.scene import Scene

Point = tuple[float, float]
_POINTS_PER_INCH = 72
_ARROW = 8
_PAGE_WIDTH = 1400
_DEFAULTS = 'node [label="", shape=box, fixedsize=true]; edge [arrowsize=0.8];'


@dataclass(frozen=True)
class Layout:
    """In points from the top left. A route is a chain of cubic curves that stops short of its `tip`."""

    size: Point
    centres: list[Point]
    routes: list[tuple[list[Point], Point]]


def lay_out(scene: Scene, sizes: Sequence[Point]) -> Layout:
    """Flow from top to bottom or, if that is too wide for a page and the other way is narrower, sideways."""
    gap = 0.34 if len(sizes) <= 50 else 0.16
    layout = _by_dot(scene, sizes, f"nodesep={gap}; ranksep=0.4;")
    if layout.size[0] <= _PAGE_WIDTH:
        return layout
    return min(
        layout, _by_dot(scene, sizes, "rankdir=LR; nodesep=0.16; ranksep=0.5;"), key=lambda each: each.size
    )


def _by_dot(scene: Scene, sizes: Sequence[Point], spacing: str) -> Layout:
    """Only the wiring shapes the layout, and one edge into each logic sensor. The other edges are arcs."""
    number = {vertex.name: place for place, vertex in enumerate(scene.vertices)}
    ends = [(number[edge.source], number[edge.target]) for edge in scene.edges]
    anchors = {edge.target: edge for edge in scene.edges if edge.kind == "tap"}
    lines = [spacing, _DEFAULTS]
    for place, (width, height) in enumerate(sizes):
        lines.append(
            f"{place} [width={width / _POINTS_PER_INCH:.3f}, height={height / _POINTS_PER_INCH:.3f}];"
        )
    for place, (edge, (source, target)) in enumerate(zip(scene.edges, ends)):
        if edge.kind in ("path", "wire") or anchors.get(edge.target) is edge:
            lines.append(f"{source} -> {target} [id={place}, weight={3 if edge.kind == 'path' else 1}];")
    graph = json.loads(
        pygraphviz.AGraph(string=f"digraph {{{' '.join(lines)}}}").draw(format="json0", prog="dot")
    )
    width, height = map(float, graph["bb"].split(",")[2:])

    def point(text: str) -> Point:
        x, y = text.split(",")[-2:]
        return float(x), height - float(y)

    placed = {int(vertex["name"]): point(vertex["pos"]) for vertex in graph["objects"]}
    centres = [placed[place] for place in range(len(sizes))]
    routes = [_arc(centres[source], centres[target], sizes[target]) for source, target in ends]
    for drawn in graph.get("edges", ()):
        if "pos" in drawn:
            tip, *curve = map(point, drawn["pos"].split())
            routes[int(drawn["id"])] = curve, tip
    return Layout((width, height), centres, routes)


def _arc(start: Point, end: Point, box: Point) -> tuple[list[Point], Point]:
    """Bow gently from one centre to the border of the box around the other."""
    source, target = complex(*start), complex(*end)
    bow = (target - source) * 1j
    bend = (source + target) / 2 + bow * min(0.2, 28 / (abs(bow) or 1))
    outward = (bend - target) / abs(bend - target) if bend != target else 1j
    border = 1 / max(2 * abs(outward.real) / box[0], 2 * abs(outward.imag) / box[1])
    points = (source, bend, bend, target + outward * (border + _ARROW), target + outward * border)
    *curve, tip = ((each.real, each.imag) for each in points)
    return curve, tip
