"""The wiring as a picture, and any SVG as PNG or PDF."""

from bnsense.logic.solvers.budget import Budget, TimeLimit

FIGURE_FORMATS = {"svg": ".svg", "png": ".png", "pdf": ".pdf"}
PICTURE_FORMATS = {"svg": ".svg", "dot": ".dot"} | FIGURE_FORMATS
DEFAULT_RADIUS = 2
# A search may have used all the time, and most layouts take less than this.
_SECONDS_OF_GRACE = 0.6


def budget_for_a_picture(time_limit: TimeLimit, share: float = 1) -> Budget:
    """Return the time for the signs of a picture's edges, and for its layout."""
    return time_limit.budget_with_grace(share, _SECONDS_OF_GRACE)
