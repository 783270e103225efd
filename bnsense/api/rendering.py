"""Turn a finished answer and a format into text, for the command line and for `save`. No search starts here.

A table, a page or a picture needs libraries that are slow to import, so each is imported where it is used.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Literal, NamedTuple

from bnsense.errors import Warn
from bnsense.formats.models.registry import write_model
from bnsense.formats.tables.sheets import write_rows
from bnsense.logic.solvers.budget import TimeLimit
from bnsense.messages import Message, Note, command
from bnsense.network.classified import Findings, Pilot
from bnsense.network.fates import DrawnFates, Fates, Guide
from bnsense.network.measurements import Readings
from bnsense.network.problem import Problem
from bnsense.network.results import (
    Check,
    Design,
    ModelInfo,
    Reconstruction,
    Report,
    Simulation,
    Tradeoff,
    with_design_added,
)
from bnsense.views import csv_rows, json_records
from bnsense.views.command_line import CommandLine
from bnsense.views.json_records import json_line
from bnsense.views.picture import FIGURE_FORMATS
from bnsense.views.picture.style import FigureStyle

if TYPE_CHECKING:
    from bnsense.views.picture.sizing import Figure
    from bnsense.views.report.page import Wiring

Result = Design | Check | Tradeoff | Simulation | Reconstruction | Findings | Fates | ModelInfo
Rendered = str | bytes | Iterable[str]
"""A whole text or picture, or a long text in pieces."""

Shown = Literal["network", "key", "sheet"]
"""What a picture of a design shows."""


class View(NamedTuple):
    """The format of an answer, and all else that shapes how it is shown.

    The `time_limit` is for a layout and for painting. `finishing.py` fills in the fields from `guide` on.
    """

    format: str
    time_limit: TimeLimit
    warn: Warn
    line: CommandLine | None = None
    width: int = 80
    colour: bool = False
    around: str | None = None
    radius: int | None = None
    is_whole: bool = False
    """Whether a picture has the whole wiring, however large that is."""
    style: FigureStyle = FigureStyle()
    numbers_cells: bool = False
    """Whether the rows of a simulation are labelled as cells, and not as steps."""
    shown: Shown = "network"
    pilot: Pilot | None = None
    readings: Readings | None = None
    guide: Guide | None = None
    drawn_fates: DrawnFates | None = None
    picture: Figure | str | None = None
    """The wiring as a figure, or as DOT."""
    report: tuple[Report, Wiring] | None = None


def rendered(problem: Problem, result: Result | None, view: View) -> Rendered:
    """Write a result in the view's format. Without a result, write the problem's own model.

    JSON is left without its `warnings`, which are known only once all the work is done.
    """
    if isinstance(result, Findings):
        return _classification(problem, result, view)
    if isinstance(result, Fates | Tradeoff) and view.format in FIGURE_FORMATS:
        return _figure(problem, result, view)
    if isinstance(result, Design) and view.shown != "network":
        return _for_the_lab(problem, result, view)
    if view.format == "json":
        return json_line(json_records.record_of(problem, result))
    if result is not None and view.format == "table":
        return _table(problem, result, view)
    if isinstance(result, Simulation) and view.format == "csv":
        names = [condition.name for condition in problem.question.conditions]
        names += problem.question.variants.names if problem.question.variants else ()
        return csv_rows.run_csv(result.columns, result.rows, are_cells=view.numbers_cells, names=names)
    if isinstance(result, Reconstruction):
        return csv_rows.run_csv(problem.model.nodes, result.run)
    if result is not None and view.format == "csv":
        return write_rows(csv_rows.rows_of_result(problem, result))
    if view.report:
        from bnsense.views.report.page import report_page

        return report_page(problem, *view.report, view.line)
    if view.picture is not None:
        return view.picture if isinstance(view.picture, str) else _painted(view.picture, view)
    if isinstance(result, Design):
        problem = with_design_added(problem, result)
    return write_model(problem, view.format)


def _classification(problem: Problem, findings: Findings, view: View) -> Rendered:
    if view.format == "json":
        return json_records.classification_json(problem, findings)
    if view.format in FIGURE_FORMATS:
        return _figure(problem, findings, view)
    if view.format == "html":
        from bnsense.views.report.cells_page import cells_page

        return cells_page(problem, findings)
    if view.format == "table":
        return _table(problem, findings, view)
    return csv_rows.cells_csv(findings)


def _figure(problem: Problem, result: Findings | Fates | Tradeoff, view: View) -> str | bytes:
    """Draw the heat map or the chart of a result."""
    from bnsense.views.charts import cell_map, fate_map, tradeoff_chart

    if isinstance(result, Findings):
        figure = cell_map.cells_figure(problem, result, view.style)
    elif isinstance(result, Fates):
        assert view.drawn_fates
        figure = fate_map.fates_figure(problem, result, view.drawn_fates, view.style)
    else:
        figure = tradeoff_chart.tradeoff_figure(problem, result, view.style)
    return _painted(figure, view)


def _for_the_lab(problem: Problem, design: Design, view: View) -> str | bytes:
    """Draw the key of a design, or typeset its sheet."""
    from bnsense.views.charts.key_figure import key_figure
    from bnsense.views.key_table import key_table
    from bnsense.views.report.fitting import fitted_sheet
    from bnsense.views.report.sheet_pdf import sheet_pdf

    table = view.guide and key_table(problem, design, view.guide)
    if table and table.lacks_a_key:
        cause = "some of the key is too long to show, or took too long to find; "
        view.warn(Message(cause, command("classify"), " still reads every cell"))
    if view.shown == "key":
        assert table
        return _painted(key_figure(problem, design, table, view.style), view)
    fitted = fitted_sheet(problem, design, view.guide, is_pdf=True)
    if fitted.other_keys or fitted.has_cut_lists:
        view.warn("one sheet has no room for the whole plan; the report in HTML has the rest below it")
    return sheet_pdf(fitted.sheet)


def _painted(figure: Figure, view: View) -> str | bytes:
    from bnsense.views.picture.painting import painted

    if figure.misfit:
        view.warn(figure.misfit)
    if figure.left_off and view.line:
        view.warn(Note(f"The caption that was left off: {figure.left_off}"))
    return painted(str(figure.svg), view.format, view.time_limit, view.warn)


def _table(problem: Problem, result: Result, view: View) -> str:
    from bnsense.views.terminal import check, design, fates
    from bnsense.views.terminal.screen import Screen

    screen = Screen(view.width, view.colour)
    if isinstance(result, Design):
        design.show_design(problem, result, screen, view.guide, view.pilot, view.line)
    elif isinstance(result, Tradeoff):
        design.show_tradeoff(problem, result, screen)
    elif isinstance(result, Check):
        check.show_check(problem, result, screen, view.line)
    elif isinstance(result, Fates) and view.line:
        fates.show_fates(problem, result, screen, view.line)
    else:
        from bnsense.views.terminal import cells, info, run

        if isinstance(result, Findings):
            cells.show_classification(problem, result, screen)
        elif isinstance(result, ModelInfo):
            info.show_info(problem, result, screen)
        elif isinstance(result, Reconstruction) and view.readings:
            run.show_run(problem, result, screen, view.readings)
    return screen.text()
