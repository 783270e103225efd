"""A quick layout, for when Graphviz takes too long: all boxes on a ring, with the edges inside it."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence

from bnsense.views.picture.scene import Scene

Point = tuple[float, float]
Route = list[complex]
"""An edge's tip, and then its cubic curve, which stops short of the tip."""
# In points: the room between two boxes, the length of an edge's head, and how far a loop stands out.
_GAP, _HEAD, _LOOP = 14, 8, 34
_SMALLEST_RADIUS, _GROWTH = 90, 1.02
# An edge bends towards the middle by this share of its length, or by so many widths, to clear the boxes.
_BEND, _LEAST_BEND = 0.12, 1.6
# The two ends of a loop are this far to either side of straight out, in radians.
_HALF_A_LOOP = 0.5


def on_a_ring(scene: Scene, sizes: Sequence[Point]) -> tuple[list[complex], list[Route]]:
    """Return the centre of each box and the route of each edge, around the origin."""
    centres = _centres(sizes)
    number = {vertex.name: place for place, vertex in enumerate(scene.vertices)}
    least_bend = _LEAST_BEND * max(width for width, _ in sizes)
    routes = []
    for edge in scene.edges:
        source, target = number[edge.source], number[edge.target]
        if source == target:
            routes.append(_loop(centres[source], sizes[source]))
        else:
            routes.append(_chord(centres[source], sizes[source], centres[target], sizes[target], least_bend))
    return centres, routes


def _centres(sizes: Sequence[Point]) -> list[complex]:
    """Grow the ring until it has room for all boxes."""
    width = max(size[0] for size in sizes) + _GAP
    height = max(size[1] for size in sizes) + _GAP
    radius = float(_SMALLEST_RADIUS)
    while len(angles := _angles(radius, width, height)) < len(sizes):
        radius *= max(_GROWTH, len(sizes) / (len(angles) + 2))
    chosen = (angles[place * len(angles) // len(sizes)] for place in range(len(sizes)))
    return [cmath.rect(radius, angle) for angle in chosen]


def _angles(radius: float, width: float, height: float) -> list[float]:
    """Go round clockwise from the top, a point at a time, and take each place that is clear of all before."""
    taken: list[complex] = []
    for step in range(int(2 * math.pi * radius)):
        place = cmath.rect(radius, math.pi / 2 - step / radius)
        offsets = (place - other for other in reversed(taken))
        if all(abs(offset.real) >= width or abs(offset.imag) >= height for offset in offsets):
            taken.append(place)
    return list(map(cmath.phase, taken))


def _chord(
    source: complex, source_size: Point, target: complex, target_size: Point, least_bend: float
) -> Route:
    length = abs(target - source)
    bend = max(_BEND * length, least_bend)
    leaving = (target - source) / 4 - bend * source / abs(source)
    arriving = (source - target) / 4 - bend * target / abs(target)
    start = source + _to_the_border(leaving, source_size)
    tip = target + _to_the_border(arriving, target_size)
    return [tip, start, source + leaving, target + arriving, tip + _HEAD * arriving / abs(arriving)]


def _loop(centre: complex, size: Point) -> Route:
    outwards = _LOOP * centre / abs(centre)
    leaving, arriving = (outwards * cmath.rect(1, side * _HALF_A_LOOP) for side in (1, -1))
    start, tip = (centre + _to_the_border(way, size) for way in (leaving, arriving))
    return [tip, start, start + leaving, tip + arriving, tip + _HEAD * arriving / abs(arriving)]


def _to_the_border(direction: complex, size: Point) -> complex:
    """Return the way from the centre of a box to its border, in this direction."""
    return direction / max(abs(direction.real) / (size[0] / 2), abs(direction.imag) / (size[1] / 2))
