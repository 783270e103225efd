"""Turn an answer and a format into text, for the command line and for `save`.

A table, a page or a picture needs libraries that are slow to import, so each is imported where it is used.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from bnsense.errors import Warn
from bnsense.formats.models.registry import write_model
from bnsense.formats.tables.sheets import write_rows
from bnsense.logic.solvers.budget import Budget, TimeLimit
from bnsense.network.problem import Problem
from bnsense.network.readings import Readings
from bnsense.network.results import (
    Check,
    Design,
    Fates,
    Findings,
    Guide,
    ModelInfo,
    Pilot,
    Reconstruction,
    Simulation,
    Tradeoff,
    with_design_added,
)
from bnsense.search import Progress
from bnsense.views import csv_rows, json_records
from bnsense.views.command_line import CommandLine
from bnsense.views.json_records import json_line
from bnsense.views.picture import DEFAULT_RADIUS, FIGURE_FORMATS, PICTURE_FORMATS, budget_for_a_picture

if TYPE_CHECKING:
    from markupsafe import Markup

    from bnsense.views.picture.scene import Scene

Result = Design | Check | Tradeoff | Simulation | Reconstruction | Findings | Fates | ModelInfo
Rendered = str | bytes | Iterable[str]
"""A whole text or picture, or a long text in pieces."""
# The lines of a tall terminal, and the most rows of a key that can fit those beside the answer.
_SCREEN_LINES, _MOST_KEY_ROWS = 60, 48
_SHARE_FOR_A_REPORTS_PICTURE = 1 / 2


class View(NamedTuple):
    """The format of an answer, and all else that shapes how it is shown.

    A key, the names of fates and a report's comparisons are worked out on demand, within the `time_limit`.
    """

    format: str
    time_limit: TimeLimit
    warn: Warn
    line: CommandLine | None = None
    width: int = 80
    colour: bool = False
    around: str | None = None
    radius: int | None = None
    numbers_cells: bool = False
    """Whether the rows of a simulation are labelled as cells, and not as steps."""
    pilot: Pilot | None = None
    readings: Readings | None = None
    progress: Progress | None = None


def rendered(problem: Problem, result: Result | None, view: View) -> Rendered:
    """Write a result in the view's format. Without a result, write the problem's own model.

    JSON is left without its `warnings`, which are known only once all the work is done.
    """
    if isinstance(result, Findings):
        return _classification(problem, result, view)
    if isinstance(result, Fates | Tradeoff) and view.format in FIGURE_FORMATS:
        return _figure(problem, result, view)
    if view.format == "json":
        return json_line(json_records.record_of(problem, result))
    if result is not None and view.format == "table":
        return _table(problem, result, view)
    if isinstance(result, Simulation) and view.format == "csv":
        names = problem.question.variants.names if problem.question.variants else ()
        return csv_rows.run_csv(result.columns, result.rows, are_cells=view.numbers_cells, names=names)
    if isinstance(result, Reconstruction):
        return csv_rows.run_csv(problem.model.nodes, result.run)
    if result is not None and view.format == "csv":
        return write_rows(csv_rows.rows_of_result(problem, result))
    if isinstance(result, Design) and view.format == "html":
        return _report(problem, result, view)
    if isinstance(result, Design):
        problem = with_design_added(problem, result)
    return _picture(problem, view) if view.format in PICTURE_FORMATS else write_model(problem, view.format)


def _classification(problem: Problem, findings: Findings, view: View) -> Rendered:
    from bnsense.operations.classifying import with_overview, with_tallies

    if view.format == "json":
        return json_records.classification_json(problem, findings)
    if view.format in FIGURE_FORMATS:
        return _figure(problem, with_overview(problem, findings, view.time_limit), view)
    if view.format == "html":
        from bnsense.views.report.cells_page import cells_page

        return cells_page(problem, with_overview(problem, findings, view.time_limit))
    if view.format == "table" or csv_rows.needs_names(findings):
        findings = with_tallies(problem, findings, view.time_limit)
    return _table(problem, findings, view) if view.format == "table" else csv_rows.cells_csv(findings)


def _figure(problem: Problem, result: Findings | Fates | Tradeoff, view: View) -> str | bytes:
    """Draw the heat map or the chart of a result. Findings must have their overview."""
    from bnsense.operations.explaining import patterns_of_fates
    from bnsense.views.charts import cell_map, fate_map, tradeoff_chart
    from bnsense.views.picture.painting import painted

    if isinstance(result, Findings):
        svg = cell_map.cells_figure(problem, result)
    elif isinstance(result, Fates):
        shown = replace(result, fates=result.fates[: fate_map.MOST_FATES])
        svg = fate_map.fates_figure(problem, result, patterns_of_fates(problem, shown, view.time_limit))
    else:
        svg = tradeoff_chart.tradeoff_figure(problem, result)
    return painted(svg, view.format, view.time_limit, view.warn)


def _report(problem: Problem, design: Design, view: View) -> str:
    """Draw the picture first, since the comparisons may use whatever time is left."""
    from bnsense.operations import explaining
    from bnsense.views.picture.scene import as_drawn
    from bnsense.views.report.page import report_page

    budget = budget_for_a_picture(view.time_limit, _SHARE_FOR_A_REPORTS_PICTURE)
    scene = _scene(as_drawn(problem, design), view, budget)
    picture = _svg(scene, view, budget, standalone=False)
    report = explaining.report(problem, design, view.time_limit, view.progress)
    return report_page(problem, report, scene, picture, view.line)


def _picture(problem: Problem, view: View) -> str | bytes:
    """Draw the wiring."""
    from bnsense.views.picture.dot import dot
    from bnsense.views.picture.painting import painted

    budget = budget_for_a_picture(view.time_limit)
    scene = _scene(problem, view, budget)
    if scene.note and view.line and not view.around:
        view.warn(f"{scene.note} Choose the part with --around NODE.")
    if view.radius is not None and scene.centre is None:
        view.warn("--radius has no effect without --around")
    if view.format == "dot":
        return dot(scene)
    return painted(str(_svg(scene, view, budget, standalone=True)), view.format, view.time_limit, view.warn)


def _scene(problem: Problem, view: View, budget: Budget) -> Scene:
    from bnsense.views.picture.scene import scene_of

    scene = scene_of(problem, budget, view.around, view.radius or DEFAULT_RADIUS)
    if unsigned := sum(edge.sign is None and edge.kind != "tap" for edge in scene.edges):
        view.warn(f"there was no time to find the signs of {unsigned:,} of the edges; raise --timeout")
    return scene


def _svg(scene: Scene, view: View, budget: Budget, *, standalone: bool) -> Markup:
    from bnsense.views.picture.svg import drawing

    svg, layout_note = drawing(scene, budget, standalone=standalone)
    if layout_note:
        view.warn(
            f"{layout_note} Draw a part with --around NODE, or raise --timeout." if view.line else layout_note
        )
    return svg


def _table(problem: Problem, result: Result, view: View) -> str:
    from bnsense.views.terminal import check, design, fates
    from bnsense.views.terminal.screen import Screen

    screen = Screen(view.width, view.colour)
    if isinstance(result, Design):
        design.show_design(
            problem, result, screen, _fitting_guide(problem, result, view), view.pilot, view.line
        )
    elif isinstance(result, Tradeoff):
        design.show_tradeoff(problem, result, screen)
    elif isinstance(result, Check):
        check.show_check(problem, result, screen, view.line)
    elif isinstance(result, Fates) and view.line:
        fates.show_fates(problem, result, screen, view.line)
    else:
        from bnsense.views.terminal import info, run

        if isinstance(result, Findings):
            fates.show_classification(problem, result, screen)
        elif isinstance(result, ModelInfo):
            info.show_info(problem, result, screen)
        elif isinstance(result, Reconstruction) and view.readings:
            run.show_run(problem, result, screen, view.readings)
    return screen.text()


def _fitting_guide(problem: Problem, design: Design, view: View) -> Guide | None:
    """Return the fullest guide with which a design fits one screen. Alternatives and a pilot come on top."""
    from bnsense.operations import explaining
    from bnsense.views.terminal.design import show_design
    from bnsense.views.terminal.screen import Screen, height_of

    plain, guide = replace(design, alternatives=(), essential=None), None
    for guide in explaining.guides(problem, design, _MOST_KEY_ROWS, view.time_limit):
        screen = Screen(view.width, view.colour)
        show_design(problem, plain, screen, guide, line=view.line)
        if height_of(screen.text(), view.width) <= _SCREEN_LINES:
            break
    return guide
