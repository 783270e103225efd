"""The part of a wiring that explains a snapshot: the feedback loops that decide, and the ways from them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from bnsense.logic.solvers.budget import Stopped

SignedEdges = Mapping[tuple[str, str], int]
"""The sign of each edge from a regulator to a node: 1, -1, or 0 if it acts in both ways."""


@dataclass(frozen=True)
class DecidingLoops:
    """Each loop is in opposite states in some two cells that the question wants told apart."""

    loops: SignedEdges
    paths: SignedEdges
    """Edges that lead from the loops to the markers and the targets."""
    changed: tuple[str, ...]
    """Nodes that take the place of a loop, since two hidden variants give them different rules."""
    settled: tuple[str, ...]
    """The targets that are proven to need no reading at all."""
    are_all: bool
    """It is proven that any two such cells are opposite on some node of these loops, or on a changed one."""
    stopped: Stopped | None
