"""`bnsense check-observable`."""

from __future__ import annotations

import sys
from typing import Any

import click

from bnsense.batch.destination import RESULT_FORMATS, Command
from bnsense.batch.job import Job, Outcome
from bnsense.batch.many import run_many
from bnsense.cli import options
from bnsense.network.problem import Problem
from bnsense.operations import designing
from bnsense.operations.posing import Warn
from bnsense.views.csv_rows import check_summary
from bnsense.views.json_records import check_record, json_line
from bnsense.views.terminal.streams import Exit
from bnsense.views.terminal.summary import summary_csv

_STATUS = {"observable": Exit.DONE, "unobservable": Exit.NO, "unknown": Exit.UNKNOWN}
_COLUMNS = ("goal", "method", "nodes", "sensors", "horizon", "least", "verdict")


def _work(job: Job, problem: Problem, warn: Warn) -> Outcome:
    check = designing.check(problem, **job.pick("method", "timeout"), warn=warn)
    summary, text = check_summary(problem, check), None
    if job.format == "json":
        text = json_line(check_record(problem, check))
    elif job.format == "csv":
        text = summary_csv(_COLUMNS, problem.model.path, summary)
    elif job.format == "table":
        from bnsense.views.terminal.check import show_check

        text = job.table(show_check, problem, check)
    return Outcome(text, _STATUS[check.verdict], summary, interrupted=check.stopped == "interrupt")


_COMMAND = Command(
    _work,
    RESULT_FORMATS,
    _COLUMNS,
    ("nodes", "sensors", "horizon", "verdict"),
)


@click.command("check-observable")
@click.argument("models", metavar="[MODEL...]", nargs=-1, type=options.PATH)
@click.option(
    "--method",
    type=options.choice(["exact", "structural"]),
    default="exact",
    help="Prove or refute (the default), or only test the wiring for Properties P1 and P2.",
)
@options.goal
@options.fate
@options.max_steps
@options.model
@options.output(_COMMAND.formats)
@options.batch
def check_observable(models: tuple[str, ...], **given: Any) -> Exit:
    """Prove that sensors suffice, or show two runs that they miss.

    With no MODEL, reads standard input.

    \b
    Examples:
      bnsense check-observable tcell.bnet --observe AP1,NFAT
      bnsense design tcell.bnet --format bnet | bnsense check-observable
    """
    if not models and sys.stdin is not None and sys.stdin.isatty():
        raise click.UsageError("Give a MODEL, or pipe one in.")
    return run_many(_COMMAND, models or ("-",), given)
