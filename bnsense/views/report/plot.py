"""Sensors against steps, as a bar chart in SVG."""

from __future__ import annotations

import math

from markupsafe import Markup

from bnsense.results.tradeoff import Tradeoff
from bnsense.views.markup import filled

_WIDTH, _HEIGHT, _LEFT, _TOP, _FLOOR = 860, 280, 64, 24, 236
_LABELS = 28


def plot(tradeoff: Tradeoff, is_priced: bool) -> Markup:
    """Draw the chart. A bar is solid up to its proven bound, and hollow from there to the best design."""
    most = max((design.cost or 0 for design in tradeoff.designs), default=0) or 1
    decade = 10 ** math.floor(math.log10(most / 4))
    tick = next(decade * factor for factor in (1, 2, 5, 10) if decade * factor >= most / 5)
    tick = max(tick, 1) if isinstance(most, int) else tick
    slot = (_WIDTH - _LEFT) / max(len(tradeoff.designs), 4)

    def height(value: float) -> float:
        return _FLOOR - (_FLOOR - _TOP) * value / most

    bars = [
        {
            "steps": steps,
            "cost": design.cost,
            "x": _LEFT + slot * (steps + 0.5),
            "top": height(design.cost or 0),
            "bound": height(design.lower_bound),
            "is_labelled": steps % math.ceil(len(tradeoff.designs) / _LABELS) == 0,
        }
        for steps, design in enumerate(tradeoff.designs)
    ]
    return filled(
        "plot.svg",
        width=_WIDTH,
        height=_HEIGHT,
        left=_LEFT,
        floor=_FLOOR,
        half=min(slot * 0.36, 28.0),
        axis="Cost of added sensors" if is_priced else "Sensors to add",
        ticks=[(tick * place, height(tick * place)) for place in range(int(most / tick) + 1)],
        bars=bars,
    )
