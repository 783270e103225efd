"""The check, the fewest sensors and the tradeoff, for any goal."""

from __future__ import annotations

from collections.abc import Callable

Progress = Callable[[float, float], None]
"""Is told the lower bound, and the cost of the best design."""
