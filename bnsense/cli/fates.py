"""`bnsense fates`."""

from __future__ import annotations

from functools import partial
from typing import Any

import click

from bnsense.batch.destination import RESULT_FORMATS, Command
from bnsense.batch.job import Job, Outcome
from bnsense.batch.single import run_one
from bnsense.cli import options
from bnsense.errors import located
from bnsense.formats.tables.sheets import write_rows
from bnsense.network.problem import Problem
from bnsense.operations import explaining
from bnsense.operations.posing import Warn
from bnsense.views.command_line import CommandLine
from bnsense.views.csv_rows import fate_rows
from bnsense.views.fates import fates_sentence
from bnsense.views.json_records import fates_record, json_line
from bnsense.views.terminal.streams import Exit


def _work(job: Job, problem: Problem, warn: Warn) -> Outcome:
    result = explaining.fates(problem, **job.pick("limit", "timeout"), warn=warn)
    if job.format == "table":
        from bnsense.views.terminal.fates import show_fates

        line = CommandLine(problem.model.path, job.options["flags"])
        text = job.table(partial(show_fates, line=line), problem, result)
    elif job.format == "json":
        text = json_line(fates_record(problem, result))
    else:
        text = write_rows(fate_rows(problem, result))
        if result.stopped or not result.complete:
            warn(located(fates_sentence(problem, result), problem.model.path))
    return Outcome(text, Exit.UNKNOWN if result.stopped else Exit.DONE)


_COMMAND = Command(_work, RESULT_FORMATS)


@click.command()
@click.argument("model", type=options.PATH)
@click.option(
    "--limit", type=click.IntRange(1), default=100, metavar="N", help="List up to N; 100 by default."
)
@options.snapshot_goal
@options.model
@options.output(_COMMAND.formats)
def fates(model: str, **given: Any) -> Exit:
    """List a model's fates, and the inputs under which each occurs.

    For a designed file, each also gets the readings of the markers that mean it.

    \b
    Examples:
      bnsense fates model.bnet --target Apoptosis,Proliferation
      bnsense fates model.bnet --fate 'Erythroid=GATA1 & EKLF' --format csv
    """
    return run_one(_COMMAND, model, given | {"flags": options.flags_given()})
