"""`bnsense tradeoff`."""

from __future__ import annotations

from typing import Any

import click

from bnsense import api
from bnsense.cli import options
from bnsense.cli.designing import asked, status_of, with_costs_read
from bnsense.cli.destination import RESULT_FORMATS, Command
from bnsense.cli.job import Job, Outcome
from bnsense.cli.progress import closing_bounds
from bnsense.cli.single import run_one
from bnsense.cli.terminal import Exit
from bnsense.formats.sheets import write_rows
from bnsense.network.network import Network
from bnsense.views.records import json_line, point_rows


def _work(job: Job, network: Network) -> Outcome:
    network, warnings = asked(job, network)
    with closing_bounds(job.shows_progress) as progress:
        result = api.tradeoff(network, job.options["timeout"], progress)
    if job.format == "table":
        from bnsense.views.tradeoff import show_tradeoff

        text = job.table(show_tradeoff, result)
    else:
        text = json_line(result.to_dict()) if job.format == "json" else write_rows(point_rows(result))
    return Outcome(text, status_of((result.unlimited, *result.designs)[-1]), warnings=warnings)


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
