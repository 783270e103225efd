"""One self-contained page that a modeller can send to the lab, with its chart and its maps."""

from __future__ import annotations

import os
from typing import Any, NamedTuple

from markupsafe import Markup

from bnsense.errors import listed
from bnsense.network.coverage import FIELDS_OF_FORMAT_6, refuse_uncovered_fields
from bnsense.network.fates import Fates, Guide
from bnsense.network.goals import GOALS
from bnsense.network.problem import Problem
from bnsense.network.results import Report
from bnsense.network.variants import changes_by_variant
from bnsense.version import __version__
from bnsense.views import (
    advice,
    cell_words,
    experiment_words,
    fate_words,
    treatment_words,
    variant_words,
    words,
)
from bnsense.views.charts.condition_map import condition_map
from bnsense.views.charts.fate_map import fate_map
from bnsense.views.charts.heat_map import HeatMap
from bnsense.views.charts.response_map import response_map
from bnsense.views.charts.tradeoff_chart import tradeoff_caption, tradeoff_chart
from bnsense.views.charts.variant_map import variant_map
from bnsense.views.command_line import CommandLine
from bnsense.views.condition_groups import key_blocks
from bnsense.views.marker_groups import choices_in_words
from bnsense.views.markup import filled
from bnsense.views.picture.scene import Scene

_LISTED_SENSORS = 2000
# With the names of the fates, this many fit across a sheet of paper.
_COLUMNS = 18


class Wiring(NamedTuple):
    """The picture inside a page. Its `problem` has the design's sensors, if there are any."""

    problem: Problem
    scene: Scene
    svg: Markup


def report_page(problem: Problem, report: Report, wiring: Wiring, line: CommandLine | None = None) -> str:
    """Write the whole page. `line` is the command that was given, if this is not for Python."""
    model, design, guide = problem.model, report.design, report.guide
    tradeoff = report.tradeoff if report.tradeoff and report.tradeoff.designs else None
    page = filled(
        "report.html",
        **_answer(problem, report, wiring),
        name="standard input" if model.path == "-" else os.path.basename(model.path),
        goal_words={name: goal.words for name, goal in GOALS.items()},
        choices=choices_in_words(design) if design.alternatives else None,
        is_snapshot=GOALS[design.goal].is_snapshot,
        fate_map=guide and fate_map(wiring.problem, guide.fates, report.patterns, guide.part),
        goals=report.goals,
        chart=tradeoff and tradeoff_chart(problem, tradeoff),
        chart_caption=tradeoff and tradeoff_caption(problem, tradeoff),
        advice=list(advice.guide_advice(problem, design, guide, line)) if line else [],
        command=line and line.as_given("report"),
        version=__version__,
    )
    return str(page)


def design_in_a_notebook(problem: Problem, report: Report, wiring: Wiring) -> Markup:
    """Return the answer above the picture."""
    return filled(
        "notebook_part.html", body=filled("notebook_design.html", **_answer(problem, report, wiring))
    )


def _answer(problem: Problem, report: Report, wiring: Wiring) -> dict[str, Any]:
    refuse_uncovered_fields(problem, FIELDS_OF_FORMAT_6, "the report")
    design, across = report.design, report.occurrences
    keys = (across and across.keys) or ()
    blocks = treatment_words.key_blocks(report.guide.keys if report.guide else ())
    return {
        "problem": problem,
        "model": problem.model,
        "question": problem.question,
        "design": design,
        "guide": report.guide,
        "occurrence_map": across and _occurrence_map(problem, across),
        "needs_many_inputs": advice.needs_many_inputs(problem, report.guide),
        "changes": _changes(problem),
        "experiment": experiment_words,
        "key_blocks": key_blocks,
        "keys": [(key, Guide(problem.inputs_to_record, key.fates or ())) for key in keys],
        "treatment_keys": [
            (each, Guide(problem.model.inputs, tuple(each.outcomes or ()))) for each in blocks
        ],
        "response_map": across and response_map(problem, across),
        "treatments": treatment_words,
        "variants": variant_words,
        "words": words,
        "cell_words": cell_words,
        "fates": fate_words,
        "listed": listed,
        "most": _LISTED_SENSORS,
        "map_columns": _COLUMNS,
        "shown_by": wiring.scene.shown_by,
        "picture": wiring.svg,
    }


def _occurrence_map(problem: Problem, fates: Fates) -> HeatMap | None:
    variants = problem.question.variants
    if variants and not problem.question.conditions:
        return variant_map(fates, variants.names)
    return condition_map(problem, fates)


def _changes(problem: Problem) -> dict[str, dict[str, int | str]]:
    """Return what each mutant holds. The members of an ensemble hold nothing, but have rules of their own."""
    variants = problem.question.variants
    if not variants or variants.is_ensemble:
        return {}
    return changes_by_variant(variants, problem.model)
