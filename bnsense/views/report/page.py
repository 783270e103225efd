"""One self-contained page that a modeller can send to the lab."""

from __future__ import annotations

import os
from collections.abc import Sequence

from bnsense.errors import listed
from bnsense.goals import GOALS
from bnsense.network.problem import Problem
from bnsense.results.design import Design, equipped
from bnsense.results.fates import Guide
from bnsense.results.tradeoff import Tradeoff
from bnsense.version import __version__
from bnsense.views import cell_words, fates, matrices, words
from bnsense.views.marker_groups import choices_in_words
from bnsense.views.markup import filled
from bnsense.views.picture.scene import scene_of
from bnsense.views.picture.svg import svg
from bnsense.views.report.plot import plot

_LISTED_SENSORS = 2000


def report_page(
    problem: Problem,
    design: Design,
    guide: Guide,
    goals: Sequence[Design],
    tradeoff: Tradeoff,
    command: str,
    around: str | None,
) -> str:
    """`goals` has an exact design for each goal."""
    model = problem.model
    scene = scene_of(problem if design.sensors is None else equipped(problem, design), around)
    page = filled(
        "report.html",
        name="standard input" if model.path == "-" else os.path.basename(model.path),
        problem=problem,
        model=model,
        goal_words={name: goal.words for name, goal in GOALS.items()},
        question=problem.question,
        design=design,
        words=words,
        cell_words=cell_words,
        fates=fates,
        matrices=matrices,
        listed=listed,
        guide=guide,
        choices=choices_in_words(design) if design.alternatives else None,
        is_snapshot=GOALS[design.goal].is_snapshot,
        most=_LISTED_SENSORS,
        shown_by=scene.shown_by,
        picture=svg(scene, standalone=False),
        goals=goals,
        tradeoff=tradeoff,
        plot=plot(tradeoff, problem.is_priced),
        command=command,
        version=__version__,
    )
    return str(page)
