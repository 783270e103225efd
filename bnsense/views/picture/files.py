"""A scene in each format that a picture can have."""

from __future__ import annotations

from bnsense.errors import Warn
from bnsense.views.picture.dot import dot
from bnsense.views.picture.graphviz import painted
from bnsense.views.picture.scene import Scene
from bnsense.views.picture.svg import svg


def picture(scene: Scene, form: str, warn: Warn) -> str | bytes:
    """Draw a scene. PNG and PDF are Graphviz's drawing of the DOT."""
    if form in ("svg", "dot"):
        return str(svg(scene)) if form == "svg" else dot(scene)
    return painted(dot(scene), form, warn)
