"""`bnsense classify`."""

from __future__ import annotations

from typing import Any

import click

from bnsense.batch.destination import RESULT_FORMATS, Command
from bnsense.batch.job import Job, Outcome
from bnsense.batch.single import run_one
from bnsense.cli import options
from bnsense.goals import snapshot_goals
from bnsense.network.problem import Problem
from bnsense.operations import estimating
from bnsense.operations.posing import Warn
from bnsense.views.csv_rows import classification_csv
from bnsense.views.json_records import classification_record, json_line
from bnsense.views.terminal.progress import rows_done
from bnsense.views.terminal.streams import Exit
from bnsense.views.words import classification_sentence


def _work(job: Job, problem: Problem, warn: Warn) -> Outcome:
    flags = job.pick("max_errors", "timeout")
    with rows_done(job.shows_progress) as progress:
        result = estimating.classify(problem, job.options["snapshots"], **flags, warn=warn, progress=progress)
    if job.format == "table":
        from bnsense.views.terminal.classification import show_classification

        text = job.table(show_classification, problem, result)
    elif job.format == "json":
        text = json_line(classification_record(problem, result))
    else:
        text = classification_csv(result)
        if result.stopped:
            warn(classification_sentence(result))
    return Outcome(text, Exit.UNKNOWN if result.stopped else Exit.DONE)


_COMMAND = Command(_work, RESULT_FORMATS)


@click.command()
@click.argument("model", type=options.PATH)
@click.argument("snapshots", type=options.PATH)
@options.max_errors
@click.option(
    "--goal",
    type=options.choice(snapshot_goals()),
    help="Cells rest in fixed points, or are in any attractor (the default, unless the file says).",
)
@options.target
@options.model
@options.output(_COMMAND.formats)
def classify(model: str, **given: Any) -> Exit:
    """Tell each cell's fate from one reading of it.

    \b
    Example:
      bnsense classify markers.bnet cells.csv -o fates.csv
    """
    return run_one(_COMMAND, model, given, [given["snapshots"]])
