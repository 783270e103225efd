"""A scene as SVG. Shape, fill and line tell everything apart, so colour only helps."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any

from markupsafe import Markup
from rich.cells import cell_len

from bnsense.logic.solvers.budget import Budget
from bnsense.views.markup import filled
from bnsense.views.picture.layout import Layout, layouts
from bnsense.views.picture.lettering import SANS, shortened, width_of
from bnsense.views.picture.ring import Point
from bnsense.views.picture.scene import Edge, Scene, Vertex
from bnsense.views.picture.sizing import (
    TEXT_SIZE,
    Drawing,
    Figure,
    Frame,
    best_of,
    framed,
    misfit_of,
    rooms_to_try,
)
from bnsense.views.picture.style import FigureStyle

_CHARACTER, _HEIGHT, _MARGIN, _LINE = 7.2, 24.0, 16.0, 28.0
_DELAY_SIZE, _DELAY_CHARACTER = 10, 6.1
# The room inside a box for the mark of a pinned node.
_PIN = 12
_LONGEST_LABEL = 28
# A target's border stands this far outside its box, and edges end there.
_HALO = 5
# A column of the legend has a sample and a text. A wide picture has no wider legend than a page.
_SAMPLE, _NARROWEST, _WIDEST_LEGEND = 46, 420.0, 1000
# The first layout has the most room between its edges, and is kept if its letters have this size.
_POINTS_WORTH_A_ROOMY_LAYOUT = 7
_VERTEX_KEYS = {
    "input": Vertex("", "input", "", False),
    "disturbance": Vertex("", "input", "", False, is_disturbance=True),
    "several rules": Vertex("", "node", "", False, has_several_rules=True),
    "existing output": Vertex("", "node", "output", False),
    "sensor to add": Vertex("", "node", "sensor", False),
    "logic sensor": Vertex("", "gate", "sensor", False),
    "target": Vertex("", "node", "", False, is_target=True),
    "pinned node": Vertex("", "node", "", True),
}
_EDGE_KEYS = {
    "activation": Edge("", "", "wire", 1),
    "inhibition": Edge("", "", "wire", -1),
    "both, by context": Edge("", "", "wire", 0),
    "sign not found in time": Edge("", "", "wire", None),
    "feedback loop": Edge("", "", "loop", 1),
    "through other nodes": Edge("", "", "wire", 1, is_indirect=True),
    "observed path": Edge("", "", "path", 1),
    "edge added by pinning": Edge("", "", "added", 1),
    "read by a logic sensor": Edge("", "", "tap", 1),
    "read with a delay": Edge("", "", "wire", 1, (2,)),
}


def wiring_figure(
    scene: Scene, budget: Budget, style: FigureStyle, *, standalone: bool
) -> tuple[Figure, str | None]:
    """Lay a scene out, and draw it with its legend. It is `standalone` unless it goes inside a page.

    Also return what the picture says of a layout that Graphviz could not make.
    """
    labels = [shortened(vertex.name, _LONGEST_LABEL) + vertex.detail for vertex in scene.vertices]
    sizes = [(_width(vertex, label), _HEIGHT) for vertex, label in zip(scene.vertices, labels)]
    halos = [2 * _HALO * (vertex.is_target or vertex.has_several_rules) for vertex in scene.vertices]
    outer_sizes = [(width + halo, height + halo) for (width, height), halo in zip(sizes, halos)]
    choices = layouts(scene, outer_sizes, budget, is_for_a_column=style.width is not None)
    first = next(choices)
    caption = " ".join(filter(None, [scene.note, first.note]))
    least_width = _NARROWEST if style.width is None else next(rooms_to_try(style))

    def frame_of(layout: Layout) -> Frame:
        return framed(_drawing(scene, labels, sizes, layout, least_width), caption, style)

    frame = frame_of(first)
    if not frame.fits or frame.points < _POINTS_WORTH_A_ROOMY_LAYOUT:
        frame = best_of([frame, *map(frame_of, choices)])
    svg = filled("picture.svg", scene=scene, frame=frame, standalone=standalone, font=Markup(SANS))
    return Figure(svg, frame.left_off, misfit_of(frame, scene.to_leave_out)), first.note


def _drawing(
    scene: Scene, labels: Sequence[str], sizes: Sequence[Point], layout: Layout, least_width: float
) -> Drawing:
    """Draw the legend, and the boxes and arrows below it."""
    width = max(layout.size[0], least_width)
    legend = list(_legend(scene, min(width, _WIDEST_LEGEND)))
    top = max((key["y"] for key in legend), default=0) + _LINE
    body = filled(
        "wiring.svg",
        offset=((width - layout.size[0]) / 2, top),
        legend=legend,
        sample_width=_SAMPLE,
        boxes=[_box(*parts) for parts in zip(scene.vertices, labels, layout.centres, sizes)],
        arrows=[_arrow(edge, *route) for edge, route in zip(scene.edges, layout.routes)],
    )
    width = max([width, *(key["x"] + _SAMPLE + width_of(key["text"], TEXT_SIZE) for key in legend)])
    smallest_text = _DELAY_SIZE if "delayed" in scene.edge_kinds else TEXT_SIZE
    return Drawing(body, width, top + layout.size[1], smallest_text)


def _width(vertex: Vertex, label: str) -> float:
    return cell_len(label) * _CHARACTER + (18 if vertex.kind == "node" else 28) + _PIN * vertex.pinned


def _box(vertex: Vertex, label: str, centre: Point, size: Point) -> dict[str, Any]:
    text_width = cell_len(label) * _CHARACTER
    return {"vertex": vertex, "label": label, "centre": centre, "size": size, "text_width": text_width}


def _arrow(edge: Edge, curve: list[Point], tip: Point) -> dict[str, Any]:
    start, *rest = (f"{x:.1f},{y:.1f}" for x, y in curve)
    angle = math.degrees(math.atan2(tip[1] - curve[-1][1], tip[0] - curve[-1][0]))
    arrow = {"edge": edge, "line": f"M{start}C{' '.join(rest)}", "end": curve[-1], "angle": angle}
    if edge.delays:
        arrow |= {"middle": _middle_of(curve), "label_width": len(edge.label) * _DELAY_CHARACTER + 6}
    return arrow


def _middle_of(curve: list[Point]) -> Point:
    """Return the point halfway along a chain of cubic Bézier curves, counted by their number."""
    centre = (len(curve) - 1) // 2
    if (len(curve) - 1) % 6 == 0:
        return curve[centre]
    first, second, third, fourth = curve[centre - 1 : centre + 3]
    x, y = ((a + 3 * b + 3 * c + d) / 8 for a, b, c, d in zip(first, second, third, fourth))
    return x, y


def _stands_for_an_edge(sample: Edge, kinds: set[str], signs: set[int | None]) -> bool:
    if sample.delays:
        return "delayed" in kinds
    if sample.is_indirect:
        return "indirect" in kinds
    return sample.sign in signs if sample.kind == "wire" else sample.kind in kinds


def _legend(scene: Scene, width: float) -> Iterator[dict[str, Any]]:
    """Explain just the marks that this picture uses."""
    marks, kinds, signs = scene.vertex_marks, scene.edge_kinds, scene.signs
    keys: list[dict[str, Any]] = [
        {
            "text": text.replace("sensor to", f"{scene.noun} to"),
            "box": _box(sample, "", (18.0, 0.0), (36.0, 18.0)),
            "arrow": None,
        }
        for text, sample in _VERTEX_KEYS.items()
        if sample.marks[0] in marks
    ]
    line = [(0.0, 0.0), (0.0, 0.0), (28.0, 0.0), (28.0, 0.0)]
    keys += [
        {"text": text, "box": None, "arrow": _arrow(sample, line, (36.0, 0.0))}
        for text, sample in _EDGE_KEYS.items()
        if _stands_for_an_edge(sample, kinds, signs)
    ]
    column = _SAMPLE + _MARGIN + max((width_of(key["text"], TEXT_SIZE) for key in keys), default=0)
    columns = max(1, int((width + _MARGIN) // column))
    for place, key in enumerate(keys):
        yield key | {"x": place % columns * column, "y": 14 + place // columns * _LINE}
