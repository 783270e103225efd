"""Work out what a format shows beside an answer, so that its view gets finished values.

That is a key, the names of fates, a report's comparisons, or the signs and the layout of a picture. All of it
keeps to the view's time limit. What is slow to import is imported where it is used.
"""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from bnsense.api.rendering import Rendered, Result, View, rendered
from bnsense.logic.solvers.budget import DEFAULT_TIMEOUT, Budget, OutOfTimeError, TimeLimit
from bnsense.messages import Message, Note, Option
from bnsense.network.classified import Findings
from bnsense.network.compiler import Compiler
from bnsense.network.fates import Fates, Guide
from bnsense.network.loops import DecidingLoops
from bnsense.network.problem import Problem
from bnsense.network.results import Design, Report, Tradeoff, with_design_added
from bnsense.search import Progress
from bnsense.views import csv_rows
from bnsense.views.picture import DEFAULT_RADIUS, FIGURE_FORMATS, PICTURE_FORMATS, budget_for_a_picture

if TYPE_CHECKING:
    from bnsense.operations.classifying import Atlas
    from bnsense.views.picture.scene import Edge, Scene
    from bnsense.views.picture.sizing import Figure
    from bnsense.views.report.page import Wiring

# The lines of a tall terminal, and the most rows of a key that can fit those beside the answer.
_SCREEN_LINES, _MOST_KEY_ROWS = 60, 48
_SHARE_FOR_A_REPORTS_PICTURE = 1 / 2
# The layout needs the rest of a picture's time.
_SHARE_FOR_LOOPS = _SHARE_FOR_SIGNS = 1 / 2


def finished_and_rendered(
    problem: Problem, result: Result | None, view: View, compiler: Compiler, progress: Progress | None = None
) -> Rendered:
    """Work out whatever the view's format still needs, and write the result in it."""
    if isinstance(result, Findings):
        if not result.tallies:
            from bnsense.operations.classifying import Atlas

            result = finished_findings(Atlas(problem, view.time_limit, compiler), result, view.format)
    elif isinstance(result, Fates):
        if view.format in FIGURE_FORMATS and view.drawn_fates is None:
            from bnsense.operations.explaining import drawn_fates

            view = view._replace(drawn_fates=drawn_fates(problem, result, view.time_limit))
    elif isinstance(result, Design) and view.shown != "network":
        from bnsense.operations.explaining import guide_for_a_page

        view = view._replace(guide=guide_for_a_page(problem, result, view.time_limit, compiler))
    elif isinstance(result, Design) and view.format == "table":
        view = view._replace(guide=_fitting_guide(problem, result, view, compiler))
    elif isinstance(result, Design) and view.format == "html":
        view = view._replace(report=_report(problem, result, view, compiler, progress))
    elif view.format in PICTURE_FORMATS and not isinstance(result, Tradeoff):
        drawn = with_design_added(problem, result) if isinstance(result, Design) else problem
        view = view._replace(picture=_picture(drawn, view, compiler))
    return rendered(problem, result, view)


def finished_findings(atlas: Atlas, findings: Findings, form: str) -> Findings:
    """Add to a classification as much as this format shows."""
    from bnsense.operations.classifying import with_overview, with_tallies

    if form == "html" or form in FIGURE_FORMATS:
        return with_overview(atlas, findings)
    if form == "table" or (form == "csv" and csv_rows.needs_names(findings)):
        return with_tallies(atlas, findings)
    return findings


def svg_for_a_notebook(problem: Problem) -> str:
    """Draw a problem's network with its sensors, within the usual time."""
    view = _view_in_a_notebook()
    budget = Budget(DEFAULT_TIMEOUT)
    return str(_figure(_scene(problem, view, budget, Compiler()), view, budget, standalone=True).svg)


def design_for_a_notebook(problem: Problem, design: Design) -> str:
    """Show a design with its key, above its picture."""
    from bnsense.operations.explaining import with_fates
    from bnsense.views.report.page import design_in_a_notebook

    view, compiler = _view_in_a_notebook(), Compiler()
    report = with_fates(problem, Report(design), view.time_limit, compiler)
    wiring = _wiring(problem, design, view, budget_for_a_picture(view.time_limit), compiler)
    return str(design_in_a_notebook(problem, report, wiring))


def _view_in_a_notebook() -> View:
    """A picture says itself what it lacks, and showing one is no occasion for a warning."""
    return View("svg", TimeLimit(DEFAULT_TIMEOUT), warn=lambda _: None)


def _fitting_guide(problem: Problem, design: Design, view: View, compiler: Compiler) -> Guide | None:
    """Return the fullest guide with which a design fits one screen.

    Alternatives, a pilot, and what a best effort lacks come on top.
    """
    from bnsense.operations import explaining
    from bnsense.views.terminal.design import show_design
    from bnsense.views.terminal.screen import Screen, height_of

    plain, guide = replace(design, alternatives=(), essential=None, recognition=None, remedy=None), None
    for guide in explaining.guides(problem, design, _MOST_KEY_ROWS, view.time_limit, compiler):
        screen = Screen(view.width, view.colour)
        show_design(problem, plain, screen, guide, line=view.line)
        if height_of(screen.text(), view.width) <= _SCREEN_LINES:
            break
    return guide


def _report(
    problem: Problem, design: Design, view: View, compiler: Compiler, progress: Progress | None
) -> tuple[Report, Wiring]:
    """Draw the picture first, since the comparisons may use whatever time is left."""
    from bnsense.operations import explaining

    budget = budget_for_a_picture(view.time_limit, _SHARE_FOR_A_REPORTS_PICTURE)
    wiring = _wiring(problem, design, view, budget, compiler)
    return explaining.report(problem, design, view.time_limit, compiler, progress), wiring


def _wiring(problem: Problem, design: Design, view: View, budget: Budget, compiler: Compiler) -> Wiring:
    from markupsafe import Markup

    from bnsense.views.picture.scene import as_drawn
    from bnsense.views.report.page import Wiring

    drawn = as_drawn(problem, design)
    scene = _scene(drawn, view, budget, compiler)
    return Wiring(drawn, scene, Markup(_figure(scene, view, budget, standalone=False).svg))


def _picture(problem: Problem, view: View, compiler: Compiler) -> Figure | str:
    """Draw the wiring, as DOT or else as a figure."""
    from bnsense.views.picture.dot import dot

    budget = budget_for_a_picture(view.time_limit)
    scene = _scene(problem, view, budget, compiler)
    if scene.note and view.line and not view.around:
        view.warn(_only_a_part(problem, scene.note))
    if view.radius is not None and scene.centre is None:
        view.warn(Message(Option("radius"), " has no effect without ", Option("around")))
    if view.format == "dot":
        return dot(scene, has_caption=view.style.has_caption)
    return _figure(scene, view, budget, standalone=True)


def _only_a_part(problem: Problem, note: str) -> Message:
    from bnsense.views.picture.parts import is_drawn_by_its_loops

    if is_drawn_by_its_loops(problem):
        return Note(
            "The picture has only what decides a snapshot. ", Option("whole"), " draws all of the wiring."
        )
    return Message(f"{note} Choose the part with ", Option("around", "NODE"), ".")


def _loops(problem: Problem, view: View, budget: Budget, compiler: Compiler) -> DecidingLoops | None:
    """Find the loops that explain a snapshot, if the picture is to show those."""
    from bnsense.operations.explaining import loops_to_draw
    from bnsense.views.picture.parts import is_drawn_by_its_loops, markers_in_a_picture, targets_in_a_picture

    if view.is_whole or view.around is not None or not is_drawn_by_its_loops(problem):
        return None
    markers, targets = markers_in_a_picture(problem), targets_in_a_picture(problem)
    loops = loops_to_draw(problem, markers, targets, Budget(_SHARE_FOR_LOOPS * budget.seconds_left), compiler)
    if loops.stopped == "timeout":
        view.warn(Message("there was no time to find all loops for the picture; raise ", Option("timeout")))
    return loops


def _scene(problem: Problem, view: View, budget: Budget, compiler: Compiler) -> Scene:
    """Choose what to draw, and find the signs of its edges. Graphviz loads meanwhile."""
    from bnsense.views.picture import graphviz
    from bnsense.views.picture.scene import scene_of

    if view.format != "dot":
        graphviz.start()
    loops = _loops(problem, view, budget, compiler)
    scene = scene_of(problem, view.around, view.radius or DEFAULT_RADIUS, loops=loops, is_whole=view.is_whole)
    for_signs = Budget(_SHARE_FOR_SIGNS * budget.seconds_left)

    def signed(edge: Edge) -> Edge:
        if edge.sign is not None:
            return edge
        try:
            return replace(
                edge, sign=problem.model.sign(edge.source, scene.functions[edge.target], for_signs)
            )
        except OutOfTimeError:
            return edge

    edges = tuple(map(signed, scene.edges))
    if unsigned := sum(edge.sign is None and edge.kind != "tap" for edge in edges):
        cause = f"there was no time to find the signs of {unsigned:,} of the edges"
        view.warn(Message(f"{cause}; raise ", Option("timeout")))
    return replace(scene, edges=edges)


def _figure(scene: Scene, view: View, budget: Budget, *, standalone: bool) -> Figure:
    from bnsense.views.picture.svg import wiring_figure

    figure, layout_note = wiring_figure(scene, budget, view.style, standalone=standalone)
    if layout_note and view.line:
        ways = "Draw a part with ", Option("around", "NODE"), ", or raise ", Option("timeout")
        view.warn(Message(f"{layout_note} ", *ways, "."))
    elif layout_note:
        view.warn(layout_note)
    return figure
