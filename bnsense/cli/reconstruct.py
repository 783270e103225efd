"""`bnsense reconstruct`."""

from __future__ import annotations

from functools import partial
from typing import Any

import click

from bnsense.batch.destination import RESULT_FORMATS, Command
from bnsense.batch.job import Job, Outcome
from bnsense.batch.single import run_one
from bnsense.cli import options
from bnsense.network.problem import Problem
from bnsense.operations import estimating
from bnsense.operations.posing import Warn
from bnsense.views.csv_rows import run_csv
from bnsense.views.json_records import json_line, reconstruction_record
from bnsense.views.terminal.streams import Exit
from bnsense.views.words import run_sentence

_STATUS = {"unique": Exit.DONE, "ambiguous": Exit.NO, "inconsistent": Exit.NO, "unknown": Exit.UNKNOWN}


def _work(job: Job, problem: Problem, warn: Warn) -> Outcome:
    flags = job.pick("max_errors", "timeout")
    result, readings = estimating.reconstruct(problem, job.options["readings"], **flags, warn=warn)
    if job.format == "table":
        from bnsense.views.terminal.run import show_run

        text = job.table(partial(show_run, readings=readings), problem, result)
    elif job.format == "json":
        text = json_line(reconstruction_record(problem, result))
    else:
        text = run_csv(problem.model.nodes, result.run)
        if result.status != "unique":
            warn(run_sentence(problem, result))
    return Outcome(text, _STATUS[result.status])


_COMMAND = Command(_work, RESULT_FORMATS)


@click.command()
@click.argument("model", metavar="DESIGN", type=options.PATH)
@click.argument("readings", type=options.PATH)
@options.max_errors
@options.goal
@options.model
@options.output(_COMMAND.formats)
def reconstruct(model: str, **given: Any) -> Exit:
    """Recover the network's state from a CSV of readings.

    \b
    Example:
      bnsense reconstruct designed.bnet readings.csv --max-errors 1
    """
    return run_one(_COMMAND, model, given, [given["readings"]])
