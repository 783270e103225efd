"""One self-contained page that a modeller can send to the lab."""

from __future__ import annotations

import os
from collections.abc import Sequence

from bnsense.network.design import Design, equipped
from bnsense.network.tradeoff import Tradeoff
from bnsense.version import __version__
from bnsense.views import words
from bnsense.views.markup import filled
from bnsense.views.picture import svg
from bnsense.views.plot import plot
from bnsense.views.scene import scene_of

_LISTED_SENSORS = 2000


def report_page(
    design: Design, goals: Sequence[Design], tradeoff: Tradeoff, command: str, around: str | None
) -> str:
    """`goals` has an exact design for each goal."""
    network = design.network
    scene = scene_of(network if design.sensors is None else equipped(design), around)
    page = filled(
        "report.html",
        name="standard input" if network.model == "-" else os.path.basename(network.model),
        network=network,
        question=network._question,
        design=design,
        words=words,
        most=_LISTED_SENSORS,
        shown_by=scene.shown_by,
        picture=svg(scene, standalone=False),
        goals=goals,
        tradeoff=tradeoff,
        plot=plot(tradeoff),
        command=command,
        version=__version__,
    )
    return str(page)
