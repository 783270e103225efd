"""`bnsense report`."""

from __future__ import annotations

import shlex
from dataclasses import replace
from typing import Any

import click
from click.core import ParameterSource

from bnsense.batch.destination import Command
from bnsense.batch.job import Job, Outcome
from bnsense.batch.single import run_one
from bnsense.cli import options
from bnsense.cli.design_steps import (
    designed,
    files_read,
    notes_on,
    status_of,
    warn_of_idle_flags,
    with_costs_read,
    with_pilot,
)
from bnsense.errors import located
from bnsense.network.circuit import Circuit
from bnsense.network.problem import Problem
from bnsense.operations import designing
from bnsense.operations.posing import Warn
from bnsense.views.terminal.progress import closing_bounds
from bnsense.views.terminal.streams import Exit


def _work(job: Job, problem: Problem, warn: Warn) -> Outcome:
    from bnsense.views.report.page import report_page  # Slow to import.

    # The design itself gets half of the time, and the comparisons the rest.
    half = job.options["timeout"] / 2
    plan = designing.plan_of(problem, half, warn) if problem.is_design else None
    if plan:
        problem, design = plan
        circuit = Circuit(problem.model, problem.sensors)
        warn_of_idle_flags(
            job,
            (*options.METHOD_OPTIONS, *options.PILOT_OPTIONS, "explain"),
            "the report shows this file's own design",
            warn,
        )
    else:
        if problem.is_design:
            warn(
                located(
                    "this file's sensors are not proven to meet the goal, so more are sought",
                    problem.model.path,
                )
            )
        circuit = Circuit(problem.model, problem.sensors)
        problem, pilot = with_pilot(job, problem, warn)
        design = designed(
            replace(job, options={**job.options, "timeout": half}), problem, pilot, warn, circuit
        )
    left = 0 if design.stopped == "interrupt" else half
    with closing_bounds(job.shows_progress) as progress:
        goals, tradeoff = designing.comparisons(circuit, problem.question, design, left, progress)
    page = report_page(
        problem,
        design,
        designing.snapshot_guide(problem, design, left),
        goals,
        tradeoff,
        job.options["command"],
        job.options["around"],
    )
    return Outcome(page, status_of(design), warnings=design.warnings + notes_on(problem, design))


def _command_line(context: click.Context) -> str:
    """Spell out what was given, but for where the page goes."""
    words = ["bnsense", "report", context.params["model"]]
    for option in context.command.params:
        name = option.name or ""
        if (
            name not in ("model", "output")
            and context.get_parameter_source(name) == ParameterSource.COMMANDLINE
        ):
            given = context.params[name]
            for value in given if isinstance(given, tuple) else [given]:
                text = f"{value:g}" if isinstance(value, float) else str(value)
                words += [option.opts[-1]] if value is True else [option.opts[-1], text]
    return shlex.join(words)


_COMMAND = Command(_work, {"html": ".html"})


@click.command()
@click.argument("model", type=options.PATH)
@options.designing
@options.around
@options.model
@options.output(_COMMAND.formats)
def report(model: str, **given: Any) -> Exit:
    """Write one HTML page that can be sent to the lab.

    \b
    Example:
      bnsense report tcell.bnet --goal current -o tcell.html
    """
    given["command"] = _command_line(click.get_current_context())
    return run_one(_COMMAND, model, with_costs_read(given), files_read(given))
