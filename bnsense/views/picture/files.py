"""A scene in each format that a picture can have."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager

import pygraphviz

from bnsense.errors import Error
from bnsense.views.picture.dot import dot
from bnsense.views.picture.scene import Scene
from bnsense.views.picture.svg import svg

_DOTS_PER_INCH, _LARGEST_INCHES = 144, 40


def picture(scene: Scene, form: str) -> str | bytes:
    """Draw a scene. PNG and PDF are Graphviz's drawing of the DOT."""
    if form in ("svg", "dot"):
        return str(svg(scene)) if form == "svg" else dot(scene)
    graph = pygraphviz.AGraph(string=dot(scene))
    graph.graph_attr.update(
        size=_LARGEST_INCHES, pad=0.2, **({"dpi": _DOTS_PER_INCH} if form == "png" else {})
    )
    try:
        with _without_standard_error():
            data: bytes = graph.draw(format=form, prog="dot")
    except (OSError, ValueError) as fault:
        raise Error(
            f"this build of Graphviz cannot write {form.upper()}: {fault}", hint="write SVG"
        ) from None
    return data


@contextmanager
def _without_standard_error() -> Iterator[None]:
    """Silence the font library in pygraphviz's wheel, which complains of any newer system's settings."""
    kept = os.dup(2)
    with open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), 2)
    try:
        yield
    finally:
        os.dup2(kept, 2)
        os.close(kept)
