"""`bnsense draw`."""

from __future__ import annotations

import sys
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
from bnsense.errors import Error
from bnsense.network.problem import Problem
from bnsense.operations.posing import Warn
from bnsense.results.design import equipped
from bnsense.views.picture import PICTURE_FORMATS
from bnsense.views.terminal.streams import Exit, is_terminal


def _work(job: Job, problem: Problem, warn: Warn) -> Outcome:
    from bnsense.views.picture import files, scene  # Slow to import.

    if job.format in ("png", "pdf") and not job.options["output"] and is_terminal(sys.stdout):
        raise Error(
            f"a {job.format.upper()} cannot be shown in a terminal", hint=f"add -o picture.{job.format}"
        )

    status = Exit.DONE
    warnings: tuple[str, ...] = ()
    if not problem.is_design and not job.options["as_is"]:
        problem, pilot = with_pilot(job, problem, warn)
        design = designed(job, problem, pilot, warn)
        status, warnings = status_of(design), design.warnings + notes_on(problem, design)
        problem = problem if design.sensors is None else equipped(problem, design)
    else:
        warn_of_idle_flags(job, options.DESIGNING, "the sensors are drawn as they are", warn)
    shown = scene.scene_of(problem, job.options["around"], job.options["radius"])
    if shown.note and not job.options["around"]:
        warnings += (f"{shown.note} Choose the part with --around NODE.",)
    return Outcome(files.picture(shown, job.format), status, warnings=warnings)


_COMMAND = Command(_work, PICTURE_FORMATS)


@click.command(cls=GroupedCommand)
@click.argument("model", type=options.PATH)
@options.around
@click.option(
    "--radius", type=click.IntRange(1), default=2, help="How many edges from that node; 2 by default."
)
@click.option("--as-is", is_flag=True, help="Design no sensors: draw only those that the model has.")
@options.designing
@options.model
@options.output(_COMMAND.formats)
def draw(model: str, **given: Any) -> Exit:
    """Draw the wiring, with its sensors and paths.

    A designed file is drawn as it is. For any other model, sensors are designed first.

    \b
    Example:
      bnsense draw tcell.bnet --observe AP1,NFAT,PLCg_act -o tcell.svg
    """
    return run_one(_COMMAND, model, with_costs_read(given), files_read(given))
