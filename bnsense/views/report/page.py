"""One self-contained page that a modeller can send to the lab, with its chart and its maps."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from markupsafe import Markup

from bnsense.errors import listed
from bnsense.network.fates import Fates
from bnsense.network.goals import GOALS
from bnsense.network.problem import Problem
from bnsense.network.results import Report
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
from bnsense.views.key_table import conditions_of, key_table, signs_of
from bnsense.views.marker_groups import choices_in_words
from bnsense.views.markup import filled
from bnsense.views.panel_words import own_sinks
from bnsense.views.picture.scene import Scene
from bnsense.views.remedy_words import remedy_sentences
from bnsense.views.report.fitting import FittedSheet, fitted_sheet, has_flat_titles
from bnsense.views.report.sheet import Item, Paragraph, SheetPart, model_name, sheet_of

_LONGEST_LIST = 2000
# With the names of the fates, this many fit across a sheet of paper.
_COLUMNS = 18


class Wiring(NamedTuple):
    """The picture inside a page. Its `problem` has the design's sensors, if there are any."""

    problem: Problem
    scene: Scene
    svg: Markup


def report_page(problem: Problem, report: Report, wiring: Wiring, line: CommandLine | None = None) -> str:
    """Write the whole page. `line` is the command that was given, if this is not for Python."""
    design, guide = report.design, report.guide
    tradeoff = report.tradeoff if report.tradeoff and report.tradeoff.designs else None
    fitted = fitted_sheet(problem, design, guide, is_pdf=False)
    next_steps: list[advice.Advice] = []
    if line and design.witness and problem.question.definition.is_snapshot:
        next_steps += advice.best_effort_advice(problem, line)
    if line:
        next_steps += advice.guide_advice(problem, design, guide, line)
    page = filled(
        "report.html",
        **_answer(problem, report, wiring),
        name=model_name(problem),
        sheet=fitted.sheet,
        left_off=list(_left_off(problem, report, fitted)),
        definitions=GOALS,
        is_snapshot=GOALS[design.goal].is_snapshot,
        fate_map=guide and fate_map(wiring.problem, guide.single_fates, report.patterns, guide.part),
        is_drawn_in_part=wiring.scene.note and not wiring.scene.centre,
        goals=report.goals,
        remedy_sentences=remedy_sentences,
        chart=tradeoff and tradeoff_chart(problem, tradeoff),
        chart_caption=tradeoff and tradeoff_caption(problem, tradeoff),
        advice=next_steps,
        command=line and line.as_given("report"),
        version=__version__,
    )
    return str(page)


def _left_off(problem: Problem, report: Report, fitted: FittedSheet) -> Iterator[SheetPart]:
    """Yield in full what the sheet had no room for."""
    if keys := fitted.other_keys:
        yield SheetPart(keys.title, [keys, Paragraph(" ".join(signs_of(keys)), "small")])
    on_the_sheet = {part.heading: part.items for part in fitted.sheet.parts}
    for heading, items in sheet_of(
        problem, report.design, report.guide, (), _LONGEST_LIST, _LONGEST_LIST
    ).parts:
        if items != on_the_sheet[heading]:
            yield SheetPart(f"{heading}, in full", items)


def design_in_a_notebook(problem: Problem, report: Report, wiring: Wiring) -> Markup:
    """Return the answer above the picture. A notebook has room for all of it."""
    design, guide = report.design, report.guide
    key: list[Item] = []
    if guide:
        table = key_table(problem, design, guide)
        key = [table, Paragraph(" ".join(signs_of(table)), "small")]
    sheet = sheet_of(problem, design, guide, key, _LONGEST_LIST, _LONGEST_LIST)
    body = filled("notebook_design.html", **_answer(problem, report, wiring), sheet=sheet)
    return filled("notebook_part.html", body=body)


def _answer(problem: Problem, report: Report, wiring: Wiring) -> dict[str, Any]:
    design, across = report.design, report.occurrences
    return {
        "problem": problem,
        "model": problem.model,
        "question": problem.question,
        "design": design,
        "guide": report.guide,
        "choices": choices_in_words(design) if design.alternatives else None,
        "occurrence_map": across and _occurrence_map(problem, across),
        "response_map": across and response_map(problem, across),
        "needs_many_inputs": advice.needs_many_inputs(problem, report.guide),
        "own_sinks": own_sinks(problem, design),
        "kind_of": lambda item: type(item).__name__,
        "has_flat_titles": has_flat_titles,
        "conditions_of": conditions_of,
        "experiment": experiment_words,
        "treatments": treatment_words,
        "variants": variant_words,
        "words": words,
        "cell_words": cell_words,
        "fates": fate_words,
        "listed": listed,
        "most": _LONGEST_LIST,
        "map_columns": _COLUMNS,
        "shown_by": wiring.scene.shown_by,
        "picture": wiring.svg,
    }


def _occurrence_map(problem: Problem, fates: Fates) -> HeatMap | None:
    variants = problem.question.variants
    if variants and not problem.question.conditions:
        return variant_map(fates, variants.names)
    return condition_map(problem, fates)
