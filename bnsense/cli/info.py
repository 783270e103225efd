"""`bnsense info`."""

from __future__ import annotations

from typing import Any

import click

from bnsense.cli import options
from bnsense.cli.batch import run_many
from bnsense.cli.destination import RESULT_FORMATS, Command
from bnsense.cli.job import Job, Outcome
from bnsense.cli.terminal import Exit
from bnsense.network.network import Network
from bnsense.network.profile import profile_of
from bnsense.views.records import json_line, profile_summary
from bnsense.views.summary import summary_csv

_COLUMNS = ("nodes", "inputs", "edges", "max_in_degree")


def _work(job: Job, network: Network) -> Outcome:
    profile = profile_of(network)
    summary, text = profile_summary(profile), None
    if job.format == "json":
        text = json_line(profile.to_dict())
    elif job.format == "csv":
        text = summary_csv(_COLUMNS, network.model, summary)
    elif job.format == "table":
        from bnsense.views.profile import show_profile

        text = job.table(show_profile, profile)
    return Outcome(text, summary=summary)


_COMMAND = Command(_work, RESULT_FORMATS, _COLUMNS, _COLUMNS)


@click.command()
@click.argument("models", metavar="MODEL...", nargs=-1, required=True, type=options.PATH)
@options.model
@options.output(_COMMAND.formats)
@options.batch
def info(models: tuple[str, ...], **given: Any) -> Exit:
    """Show how a model is read: its size, inputs and idle names.

    \b
    Example:
      bnsense info model.sbml
    """
    return run_many(_COMMAND, models, given)
