"""`bnsense report`."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import click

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
from bnsense.cli.grouped_help import GroupedCommand
from bnsense.errors import located
from bnsense.network.circuit import Circuit
from bnsense.network.problem import Problem
from bnsense.operations import designing, explaining
from bnsense.operations.posing import Warn, searchable
from bnsense.views.command_line import CommandLine
from bnsense.views.terminal.progress import closing_bounds
from bnsense.views.terminal.streams import Exit


def _work(job: Job, problem: Problem, warn: Warn) -> Outcome:
    from bnsense.views.report.page import report_page  # Slow to import.

    # The design itself gets half of the time, and the comparisons the rest.
    half = job.options["timeout"] / 2
    plan = designing.plan_of(problem, half, warn) if problem.is_design else None
    if plan:
        problem, design = plan
        circuit = None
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
        problem, pilot = with_pilot(job, problem, warn)
        circuit = Circuit(searchable(problem).model, problem.sensors)
        design = designed(
            replace(job, options={**job.options, "timeout": half}), problem, pilot, warn, circuit
        )
    with closing_bounds(job.shows_progress) as progress:
        findings = explaining.report(problem, design, half, progress, circuit)
    line = CommandLine(problem.model.path, job.options["flags"])
    page = report_page(problem, findings, line, job.options["around"])
    return Outcome(page, status_of(design), warnings=design.warnings + notes_on(problem, design))


_COMMAND = Command(_work, {"html": ".html"})


@click.command(cls=GroupedCommand)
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
    given["flags"] = options.flags_given()
    return run_one(_COMMAND, model, with_costs_read(given), files_read(given))
