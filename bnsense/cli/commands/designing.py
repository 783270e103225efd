"""The commands that choose, check and show sensors."""

from __future__ import annotations

import os
import sys
from dataclasses import replace
from typing import get_args

import click

from bnsense.cli.flags import (
    CONSTRAINT_FLAGS,
    DESIGN_FLAGS,
    EXPERIMENT_FLAGS,
    GOAL_FLAGS,
    METHOD_FLAGS,
    PANEL_FLAGS,
    PILOT_TABLE_FLAGS,
    QUESTION_FLAGS,
    FlagGroup,
    Flags,
    choice,
)
from bnsense.cli.jobs import RESULT_FORMATS, Command, Outcome, Run, format_of
from bnsense.cli.parsing import command
from bnsense.cli.streams import Exit, closing_bounds
from bnsense.errors import Error, located, warn_of_each
from bnsense.formats.files.source import is_stream
from bnsense.logic.solvers.budget import TimeLimit
from bnsense.messages import Note
from bnsense.network.classified import Pilot
from bnsense.network.goals import only_for_a_snapshot
from bnsense.network.measurements import Measurements
from bnsense.network.results import CheckMethod, Design
from bnsense.operations import checking, designing
from bnsense.operations.preparing import SHARE_BEFORE_VIEWS
from bnsense.pinning.controlled import controlled_network
from bnsense.views import words
from bnsense.views.csv_rows import summary_of
from bnsense.views.panel_words import own_sink_sentence, witness_sentence
from bnsense.views.picture import FIGURE_FORMATS, PICTURE_FORMATS, graphviz
from bnsense.views.remedy_words import remedy_sentences

_STATUS_OF_A_VERDICT = {"observable": Exit.DONE, "unobservable": Exit.NO, "unknown": Exit.UNKNOWN}


def _check_design_usage(declared: Command, flags: Flags) -> None:
    if flags.controlled and format_of(declared, flags) not in ("bnet", "yaml"):
        raise click.UsageError("--controlled writes a network: add --format bnet.")
    is_batch = len(flags.models) > 1 or os.path.isdir(flags.models[0]) or flags.output_dir
    if is_batch and format_of(declared, flags) in FIGURE_FORMATS:
        raise click.UsageError("A key is drawn for one model at a time: give one MODEL, and -o FILE.")
    if flags.pilot and (flags.scheduler or (is_batch and is_stream(flags.pilot))):
        raise click.UsageError(
            "--pilot is read anew for each model: give files, and use --jobs on one machine."
        )


@command(
    Flags.models,
    *DESIGN_FLAGS,
    Flags.controlled,
    Flags.certificate,
    formats={"table": ".txt", "json": ".json", "bnet": ".bnet", "yaml": ".yaml", "csv": ".csv"}
    | FIGURE_FORMATS,
    columns=("goal", "method", "nodes", "sensors", "horizon", "cost", "lower_bound", "optimal", "status"),
    brief=("nodes", "sensors", "horizon", "status"),
    check_usage=_check_design_usage,
    is_grouped=True,
)
def design(run: Run) -> Outcome:
    """Choose the markers or sensors to measure.

    For markers that tell cell fates apart in one snapshot, give --goal attractor. Without a goal, the sensors
    determine the initial state from a time series, and are not proven the fewest.

    \b
    Examples:
      bnsense design model.bnet --goal attractor --target Apoptosis,Growth
      bnsense design model.bnet --goal current --max-steps 5 --exclude Lck
      bnsense design model.bnet --conditions media.csv --start off --variants mutants.csv
      bnsense design model.bnet --target Apoptosis --treat MEK=0
      bnsense design model.bnet --target Apoptosis --candidates Bax,p21 --best-effort -o key.svg
      bnsense design model.bnet --goal current --input-mode chosen
      bnsense design model.bnet --observe AP1,NFAT -o designed.bnet
    """
    flags, form = run.flags, run.job.format
    if flags.controlled and designing.method_for(run.problem, flags.method, flags.alternatives) == "exact":
        raise Error(
            "--controlled needs pinned nodes, and the exact method has none", hint="use --method pinning"
        )
    if form in FIGURE_FORMATS and not run.problem.question.definition.is_snapshot:
        cause = only_for_a_snapshot("a figure of the key", run.problem.question.goal)
        raise Error(cause, hint="use --goal attractor; to draw the network, use `bnsense draw`")
    shows_a_key = form in ("table", *FIGURE_FORMATS) and run.problem.question.definition.is_snapshot
    result, pilot = _designed(run, run.time_limit.part(SHARE_BEFORE_VIEWS if shows_a_key else 1))
    problem, status = run.problem, _status_of(result)
    if form != "table" and (held := words.held_markers_sentence(problem, result)):
        run.warn(Note(located(f"{held} --held-as-inputs treats all of them so.", problem.model.path)))
    if form != "table" and (sink := own_sink_sentence(problem, result)):
        run.warn(Note(located(f"{sink} --exclude forbids such a node.", problem.model.path)))
    if form in ("bnet", "yaml") and flags.pilot is None:
        run.warn_of_ignored((Flags.genes,), "a designed file keeps no gene names, so give them to `report`")
    if form not in ("table", "json", "summary"):
        _warn_if_short_of_the_goal(run, result)
        if result.sensors is None:
            return Outcome(None, status, summary_of(problem, result), stopped=result.stopped)
    if form == "csv" and result.stimulus and problem.seeks_a_stimulus and problem.model.known_inputs:
        run.warn("these sensors need their stimulus, which CSV does not hold; write any other format")
    if flags.controlled:
        run.problem = controlled_network(problem, result)
        return replace(run.outcome(None, status), summary=summary_of(problem, result))
    outcome = run.outcome(result, status, pilot=pilot, shown="key" if form in FIGURE_FORMATS else "network")
    if shows_a_key and not run.time_limit.seconds_left:
        return replace(outcome, stopped=result.stopped or "timeout")
    return outcome


def _check_that_there_is_a_model(declared: Command, flags: Flags) -> None:
    if not flags.models and sys.stdin is not None and sys.stdin.isatty():
        raise click.UsageError("Give a MODEL, or pipe one in.")


@command(
    Flags.models.with_settings(metavar="[MODEL...]", required=False),
    Flags.method.with_settings(
        type=choice(get_args(CheckMethod)),
        help="Prove or refute that the sensors suffice (exact, the default), or only test the wiring for the "
        "paper's Properties P1 and P2 (structural).",
    ),
    *QUESTION_FLAGS,
    Flags.spare,
    *EXPERIMENT_FLAGS,
    Flags.notions,
    Flags.certificate,
    columns=("goal", "method", "nodes", "sensors", "horizon", "least", "verdict"),
    brief=("nodes", "sensors", "horizon", "verdict"),
    check_usage=_check_that_there_is_a_model,
)
def check_observable(run: Run) -> Outcome:
    """Prove that sensors suffice, or show two runs that they miss.

    Without a MODEL, the model is read from standard input.

    \b
    Examples:
      bnsense check-observable tcell.bnet --observe AP1,NFAT
      bnsense check-observable model.bnet --goal attractor --observe Bax,p21
      bnsense check-observable textbook.txt --notions
      bnsense design tcell.bnet --format bnet | bnsense check-observable
    """
    check = checking.check(
        run.problem,
        run.flags.method or "exact",
        run.time_limit,
        run.warn,
        run.compiler,
        run.flags.notions,
        run.certifier,
    )
    return run.outcome(check, _STATUS_OF_A_VERDICT[check.verdict])


@command(Flags.model, *CONSTRAINT_FLAGS, *EXPERIMENT_FLAGS, formats=RESULT_FORMATS | FIGURE_FORMATS)
def tradeoff(run: Run) -> Outcome:
    """Show how many sensors each extra step of reading saves.

    \b
    Examples:
      bnsense tradeoff tcell.bnet --goal current
      bnsense tradeoff tcell.bnet --goal current -o chart.pdf
    """
    problem, is_csv = run.problem, run.job.format == "csv"
    is_a_figure = run.job.format in FIGURE_FORMATS
    with closing_bounds(run.job.shows_progress) as progress:
        result = designing.tradeoff(problem, run.time_limit, run.warn, progress)
    if (is_csv or is_a_figure) and not result.is_whole:
        run.warn(located(words.cut_list_sentence(result), problem.model.path))
    if is_csv and problem.seeks_a_stimulus and problem.model.known_inputs:
        run.warn("each row needs its own stimulus, which CSV does not hold; use --format json to get those")
    return run.outcome(result, _status_of(result.outcome))


def _check_the_part(declared: Command, flags: Flags) -> None:
    if flags.whole and flags.around is not None:
        raise click.UsageError("--whole draws all of the network, and --around a part: give one of them.")


def _warn_that_nothing_is_designed(run: Run) -> None:
    """Name the options that only a design would use. A snapshot's question still chooses its loops."""
    from bnsense.views.picture.parts import is_drawn_by_its_loops  # Slow to import.

    problem, flags = run.problem, run.flags
    choosing_the_loops: FlagGroup = ()
    if not flags.whole and flags.around is None and is_drawn_by_its_loops(problem):
        choosing_the_loops = *GOAL_FLAGS, Flags.fate, *EXPERIMENT_FLAGS
    for_a_design = *METHOD_FLAGS, *CONSTRAINT_FLAGS, *PANEL_FLAGS, *EXPERIMENT_FLAGS
    ignored = tuple(flag for flag in for_a_design if flag not in choosing_the_loops)
    run.warn_of_ignored(ignored, f"the {problem.question.definition.sensor_noun}s are drawn as they are")
    if problem.is_design:
        for flag in flags.changed(choosing_the_loops):
            run.warn(f"{flag.spelling} has no effect on the markers: they are drawn as they are")


def _start_the_picture(run: Run) -> None:
    """Refuse a picture that cannot be made before any search, and let Graphviz load during that."""
    if run.flags.whole:
        from bnsense.views.picture.parts import check_the_whole  # Slow to import.

        check_the_whole(run.problem.model)
    graphviz.start()


@command(
    Flags.model,
    Flags.around,
    Flags.radius,
    Flags.whole,
    Flags.as_is,
    *DESIGN_FLAGS,
    formats=PICTURE_FORMATS,
    check_usage=_check_the_part,
    is_grouped=True,
)
def draw(run: Run) -> Outcome:
    """Draw the network, with its sensors.

    A designed file is drawn as it is. For any other model, sensors are designed first. For a snapshot, a
    large network is drawn as its markers, its targets and the feedback loops that decide between the fates.

    \b
    Examples:
      bnsense draw tcell.bnet --observe AP1,NFAT,PLCg_act -o tcell.svg
      bnsense draw markers.bnet --width 85 -o loops.pdf
    """
    if run.job.format != "dot":
        _start_the_picture(run)
    if run.problem.is_design or run.flags.as_is:
        _warn_that_nothing_is_designed(run)
        return run.outcome(None)
    if designing.method_for(run.problem, run.flags.method, run.flags.alternatives) != "exact":
        run.warn_of_ignored((Flags.explain,), "a picture shows no matrices; `report` and `design` do")
    result, _ = _designed(run, run.time_limit.part(SHARE_BEFORE_VIEWS))
    _warn_if_short_of_the_goal(run, result)
    return run.outcome(None if result.sensors is None else result, _status_of(result))


@command(
    Flags.model,
    *DESIGN_FLAGS,
    Flags.around,
    Flags.whole,
    formats={"html": ".html", "pdf": ".pdf"},
    check_usage=_check_the_part,
    is_grouped=True,
)
def report(run: Run) -> Outcome:
    """Write a page that can be sent to the lab.

    Its first printed sheet says what to measure, under which conditions, and how to read the result. As PDF,
    the report is just that sheet.

    \b
    Examples:
      bnsense report tcell.bnet --goal current -o tcell.html
      bnsense report markers.bnet --genes genes.csv -o plan.pdf
    """
    is_a_sheet = run.job.format == "pdf"
    if is_a_sheet:
        run.warn_of_ignored(
            (Flags.around, Flags.whole, Flags.alternatives, Flags.explain), "only the HTML page shows that"
        )
    else:
        _start_the_picture(run)
    # The design itself gets half of the time, and the keys and the comparisons the rest.
    half, keeps_stimulus = run.time_limit.part(1 / 2), run.job.stimulus is not None
    run.problem = designing.without_a_barred_design(run.problem, keeps_stimulus, run.warn)
    plan = None
    if run.problem.is_design:
        plan = designing.plan_of(run.problem, keeps_stimulus, half, run.warn, run.compiler)
    if plan:
        run.problem, result = plan
        run.warn_of_ignored(METHOD_FLAGS, "the report shows this file's own design")
    else:
        if run.problem.is_design:
            noun = run.problem.question.definition.sensor_noun
            message = f"this file's {noun}s are not proven to meet the goal, so more are sought"
            run.warn(located(message, run.problem.model.path))
        result, _ = _designed(run, half)
    _warn_if_short_of_the_goal(run, result)
    with closing_bounds(run.job.shows_progress) as progress:
        return run.outcome(result, _status_of(result), progress, shown="sheet" if is_a_sheet else "network")


def _designed(run: Run, time_limit: TimeLimit) -> tuple[Design, Pilot | None]:
    """Design as the flags say. A pilot narrows the run's problem to the nodes that it measures."""
    flags, table = run.flags, None

    def note_the_columns(measurements: Measurements) -> None:
        from bnsense.views.cell_words import column_sentences  # Most designs have no pilot.

        if run.job.format != "table":
            warn_of_each(map(Note, column_sentences(measurements)), run.warn)

    if flags.pilot is None:
        run.warn_of_ignored(PILOT_TABLE_FLAGS, "it describes the table of --pilot, and none was given")
    else:
        reading = flags.reading()._replace(genes=run.problem.genes or None)
        table = designing.PilotTable(flags.pilot, reading, note_the_columns)
    method = designing.Method(flags.method, flags.coupling, flags.alternatives, flags.explain)
    is_exact = (
        table is not None or designing.method_for(run.problem, flags.method, flags.alternatives) == "exact"
    )
    with closing_bounds(run.job.shows_progress and is_exact) as progress:
        run.problem, result, pilot = designing.design(
            run.problem, method, time_limit, run.warn, run.compiler, table, progress, run.certifier
        )
    warn_of_each(result.warnings, run.warn)
    return result, pilot


def _warn_if_short_of_the_goal(run: Run, result: Design) -> None:
    """Warn that a design is not complete or not proven optimal, since not every format can say so."""
    problem, sentences = run.problem, []
    if not result.complete:
        sentences += [words.design_sentence(problem, result), *remedy_sentences(problem, result)]
    if result.witness and problem.question.definition.is_snapshot:
        sentences.insert(1, witness_sentence(problem, result.witness))
        sentences.append("--best-effort gives the best panel that the candidates allow.")
    if result.method == "exact" and result.sensors and not result.optimal:
        sentences.append(words.optimality_sentence(problem, result))
    if sentences:
        run.warn(located(" ".join(sentences), problem.model.path))


def _status_of(result: Design) -> Exit:
    if result.sensors is None:
        return Exit.NO if result.witness else Exit.UNKNOWN
    return Exit.DONE
