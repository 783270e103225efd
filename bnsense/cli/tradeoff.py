"""`bnsense tradeoff`."""

from __future__ import annotations

from typing import Any

import click

from bnsense.batch.destination import RESULT_FORMATS, Command
from bnsense.batch.job import Job, Outcome
from bnsense.batch.single import run_one
from bnsense.cli import options
from bnsense.cli.design_steps import status_of, with_costs_read
from bnsense.errors import located
from bnsense.formats.tables.sheets import write_rows
from bnsense.network.problem import Problem
from bnsense.operations import designing
from bnsense.operations.posing import Warn
from bnsense.views.csv_rows import point_rows
from bnsense.views.json_records import json_line, tradeoff_record
from bnsense.views.terminal.progress import closing_bounds
from bnsense.views.terminal.streams import Exit
from bnsense.views.words import cut_list


def _work(job: Job, problem: Problem, warn: Warn) -> Outcome:
    with closing_bounds(job.shows_progress) as progress:
        result = designing.tradeoff(problem, job.options["timeout"], warn, progress)
    if job.format == "csv" and not result.is_whole:
        warn(located(cut_list(result), problem.model.path))
    if job.format == "table":
        from bnsense.views.terminal.tradeoff import show_tradeoff

        text = job.table(show_tradeoff, problem, result)
    else:
        text = (
            json_line(tradeoff_record(problem, result))
            if job.format == "json"
            else write_rows(point_rows(result))
        )
    return Outcome(text, status_of(result.outcome))


_COMMAND = Command(_work, RESULT_FORMATS)


@click.command()
@click.argument("model", type=options.PATH)
@options.constraints
@options.model
@options.output(_COMMAND.formats)
def tradeoff(model: str, **given: Any) -> Exit:
    """Show how many sensors each extra step of reading saves.

    \b
    Example:
      bnsense tradeoff tcell.bnet --goal current
    """
    return run_one(_COMMAND, model, with_costs_read(given), [given["costs"]])
