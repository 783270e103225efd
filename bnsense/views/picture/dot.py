"""A scene in Graphviz's DOT language, with the same marks as the SVG."""

from __future__ import annotations

import re

from bnsense.errors import safe
from bnsense.views.picture.scene import Scene

_KINDS = {"node": "shape=box", "input": "shape=hexagon", "gate": "shape=ellipse"}
_ROLES = {"output": ", peripheries=2", "sensor": ', fillcolor="#12467a", fontcolor=white', "": ""}
_TARGET = ', color="#b36b00", penwidth=3'
_LINES = {
    "wire": 'color="#66707a"',
    "loop": 'color="#00785a", penwidth=2.5',
    "path": 'color="#b3261e", penwidth=2.5',
    "added": 'color="#b3261e", penwidth=1.5, style=dashed, constraint=false',
    "tap": 'color="#12467a", style=dotted',
}
_HEADS = {1: "normal", -1: "tee", 0: "odot", None: "odiamond"}


def dot(scene: Scene, *, has_caption: bool) -> str:
    """Write a scene in the DOT language, with its legend."""
    sentences = re.split(r"(?<=\.) ", scene.note) if has_caption and scene.note else []
    caption = "".join(f"{_escaped(line)}\\l" for line in filter(None, [*sentences, *_legend(scene)]))
    lines = [
        f'graph [fontname=Helvetica, fontsize=11, labeljust=l, label="{caption}"]',
        'node [fontname=Helvetica, fontsize=12, height=0.3, style="rounded,filled", fillcolor=white]',
    ]
    for vertex in scene.vertices:
        label = _escaped(vertex.name + vertex.detail) + (" ◆" if vertex.pinned else "")
        shape = "shape=box3d" if vertex.has_several_rules else _KINDS[vertex.kind]
        marks = shape + _ROLES[vertex.role] + (_TARGET if vertex.is_target else "")
        if vertex.is_disturbance:
            marks += ', style="filled,dashed"'
        lines.append(f'"{_escaped(vertex.name)}" [label="{label}", {marks}]')
    for edge in scene.edges:
        head = "none" if edge.kind == "tap" else _HEADS[edge.sign]
        marks = f"arrowhead={head}, {_LINES[edge.kind]}"
        if edge.is_indirect:
            marks += ", style=dashed"
        if edge.delays:
            marks += f', label="[{edge.label}]", fontname=Helvetica, fontsize=11, fontcolor="#6a3d9a"'
        lines.append(f'"{_escaped(edge.source)}" -> "{_escaped(edge.target)}" [{marks}]')
    return "digraph wiring {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"


def _legend(scene: Scene) -> list[str]:
    """Explain just the marks that this picture uses, with a line each for boxes, heads and lines."""
    marks, lines, signs = scene.vertex_marks, scene.edge_kinds, scene.signs
    groups = (
        {
            "hexagon: input": "input" in marks,
            "dashed hexagon: disturbance": "disturbance" in marks,
            "box with depth: several rules": "chance" in marks,
            "double border: output": "output" in marks,
            f"dark: {scene.noun} to add": "sensor" in marks,
            "ellipse: logic sensor": "gate" in marks,
            "◆: pinned node": "pinned" in marks,
            "thick amber border: target": "target" in marks,
        },
        {
            "arrow: activation": 1 in signs,
            "bar: inhibition": -1 in signs,
            "circle: both": 0 in signs,
            "diamond: sign not found in time": None in signs,
        },
        {
            "thick green: feedback loop": "loop" in lines,
            "dashed: through other nodes": "indirect" in lines,
            "thick: observed path": "path" in lines,
            "dashed: edge added by pinning": "added" in lines,
            "dotted: read by a logic sensor": "tap" in lines,
            "number in brackets: delay": "delayed" in lines,
        },
    )
    return ["Legend", *(";  ".join(text for text, is_used in group.items() if is_used) for group in groups)]


def _escaped(text: str) -> str:
    """Keep a text literal. Graphviz reads backslash codes and HTML entities even inside quotes."""
    return safe(text).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
