"""Run a command on many models, writing each result as soon as those before it are written."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import click

from bnsense.cli.destination import Command, job_for, writing
from bnsense.cli.job import Outcome
from bnsense.cli.single import error_line, report, run_one
from bnsense.cli.terminal import Exit, worst
from bnsense.formats.output import check_not_input
from bnsense.views.summary import summary_head, summary_line


def run_many(
    command: Command, models: Sequence[str], options: dict[str, Any], also_read: Iterable[str | None] = ()
) -> Exit:
    if len(models) == 1:
        return run_one(command, models[0], options, also_read)
    job = job_for(command, options)
    form, output = job.format, options["output"]
    if form not in ("table", "json", "csv"):
        raise click.UsageError(f"--format {form} holds one model.")
    job = replace(job, format="json" if form == "json" else "summary", shows_progress=False)
    columns = command.brief if form == "table" else command.columns
    if output:
        check_not_input(output, [*models, *filter(None, also_read)])
    status = Exit.DONE
    with writing(output) as write:
        write("" if form == "json" else summary_head(form, columns))
        for model in models:
            outcome = job.run(model)
            report(outcome)
            if output:
                check_not_input(output, outcome.files)
            write(_line(form, columns, model, outcome))
            status = worst([status, outcome.status])
    return status


def _line(form: str, columns: Sequence[str], model: str, outcome: Outcome) -> str:
    if form != "json":
        return summary_line(form, columns, model, outcome.summary, outcome.error)
    return error_line(model, outcome.error) if outcome.error else outcome.text or ""
