"""`bnsense design`."""

from __future__ import annotations

from typing import Any

import click

from bnsense import api
from bnsense.cli import options
from bnsense.cli.batch import run_many
from bnsense.cli.destination import Command
from bnsense.cli.job import Job, Outcome
from bnsense.cli.terminal import Exit
from bnsense.errors import Error
from bnsense.formats.model import write_model
from bnsense.formats.sheets import write_rows
from bnsense.network.design import Design, equipped
from bnsense.network.network import Network
from bnsense.pinning.controlled import controlled_network
from bnsense.views.records import design_summary, json_line, sensor_rows


def _work(job: Job, network: Network) -> Outcome:
    if job.options["controlled"] and job.format not in ("bnet", "yaml"):
        raise Error("--controlled writes a network", hint="add --format bnet")
    result = api.design(network, **job.pick("method", "coupling", "explain"))
    return Outcome(_text(job, result), Exit.DONE, design_summary(result), result.warnings)


def _text(job: Job, result: Design) -> str | None:
    if job.format == "json":
        return json_line(result.to_dict())
    if job.format == "table":
        from bnsense.views.design import show_design

        return job.table(show_design, result)
    if job.format == "summary" or result.sensors is None:
        return None
    if job.format == "csv":
        return write_rows(sensor_rows(result))
    return write_model(
        controlled_network(result) if job.options["controlled"] else equipped(result), job.format
    )


_COMMAND = Command(
    _work,
    {"table": ".txt", "json": ".json", "bnet": ".bnet", "yaml": ".yaml", "csv": ".csv"},
    columns=("goal", "method", "nodes", "sensors", "horizon", "cost", "lower_bound", "optimal", "status"),
    brief=("nodes", "sensors", "horizon", "status"),
)


@click.command()
@click.argument("models", metavar="MODEL...", nargs=-1, required=True, type=options.PATH)
@options.designing
@click.option("--explain", is_flag=True, help="Show each pinned node's structure matrices.")
@click.option("--controlled", is_flag=True, help="With --format bnet: write the controlled network.")
@options.model
@options.output(_COMMAND.formats)
def design(models: tuple[str, ...], **given: Any) -> Exit:
    """Choose the sensors that determine a network's state.

    \b
    Examples:
      bnsense design tcell.bnet
      bnsense design tcell.bnet --observe AP1,NFAT -o designed.bnet
    """
    return run_many(_COMMAND, models, given)
