"""`bnsense reconstruct`."""

from __future__ import annotations

from typing import Any

import click

from bnsense import api
from bnsense.cli import options
from bnsense.cli.destination import RESULT_FORMATS, Command
from bnsense.cli.job import Job, Outcome, noting_warnings
from bnsense.cli.single import run_one
from bnsense.cli.terminal import Exit
from bnsense.network.network import Network
from bnsense.views.records import json_line, run_csv
from bnsense.views.words import run_sentence

_STATUS = {"unique": Exit.DONE, "ambiguous": Exit.NO, "inconsistent": Exit.NO, "unknown": Exit.UNKNOWN}


def _work(job: Job, network: Network) -> Outcome:
    with noting_warnings() as warnings:
        result = api.reconstruct(network, **job.pick("readings", "max_errors", "goal", "timeout"))
    if job.format == "table":
        from bnsense.views.run import show_run

        text = job.table(show_run, result)
    elif job.format == "json":
        text = json_line(result.to_dict())
    else:
        text = run_csv(network.nodes, result.run)
        warnings += [run_sentence(result)] * (result.status != "unique")
    return Outcome(text, _STATUS[result.status], warnings=tuple(warnings))


_COMMAND = Command(_work, RESULT_FORMATS)


@click.command()
@click.argument("model", metavar="DESIGN", type=options.PATH)
@click.argument("readings", type=options.PATH)
@click.option("--max-errors", type=click.IntRange(0), default=0, metavar="K", help="Allow K wrong readings.")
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
