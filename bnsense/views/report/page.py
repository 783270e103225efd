"""One self-contained page that a modeller can send to the lab."""

from __future__ import annotations

import os
from typing import Any

from markupsafe import Markup

from bnsense.goals import GOALS
from bnsense.network.problem import Problem
from bnsense.phrases import listed
from bnsense.results.design import equipped
from bnsense.results.report import Report
from bnsense.version import __version__
from bnsense.views import advice, cell_words, fates, matrices, protocol, words
from bnsense.views.command_line import CommandLine
from bnsense.views.marker_groups import choices_in_words
from bnsense.views.markup import filled
from bnsense.views.picture.scene import scene_of
from bnsense.views.picture.svg import svg
from bnsense.views.report.fate_map import fate_map
from bnsense.views.report.plot import plot

_LISTED_SENSORS = 2000


def report_page(
    problem: Problem, report: Report, line: CommandLine | None = None, around: str | None = None
) -> str:
    """Write the whole page. `line` is the command that was given, if this is not for Python."""
    model, design = problem.model, report.design
    page = filled(
        "report.html",
        **_answer(problem, report, around),
        name="standard input" if model.path == "-" else os.path.basename(model.path),
        goal_words={name: goal.words for name, goal in GOALS.items()},
        matrices=matrices,
        choices=choices_in_words(design) if design.alternatives else None,
        is_snapshot=GOALS[design.goal].is_snapshot,
        fate_map=fate_map(problem, report),
        goals=report.goals,
        tradeoff=report.tradeoff,
        plot=report.tradeoff and plot(report.tradeoff, problem.is_priced),
        advice=list(advice.on_the_guide(problem, design, report.guide, line)) if line else [],
        command=line and line.as_given("report"),
        version=__version__,
    )
    return str(page)


def design_in_a_notebook(problem: Problem, report: Report) -> Markup:
    """Return the answer above the picture."""
    return filled("notebook_part.html", body=filled("notebook_design.html", **_answer(problem, report)))


def _answer(problem: Problem, report: Report, around: str | None = None) -> dict[str, Any]:
    design = report.design
    scene = scene_of(problem if design.sensors is None else equipped(problem, design), around)
    return {
        "problem": problem,
        "model": problem.model,
        "question": problem.question,
        "design": design,
        "guide": report.guide,
        "words": words,
        "protocol": protocol,
        "cell_words": cell_words,
        "fates": fates,
        "listed": listed,
        "most": _LISTED_SENSORS,
        "shown_by": scene.shown_by,
        "picture": svg(scene, standalone=False),
    }
