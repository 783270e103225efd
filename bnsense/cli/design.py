"""`bnsense design`."""

from __future__ import annotations

from typing import Any

import click

from bnsense.cli import options
from bnsense.cli.batch import run_many
from bnsense.cli.designing import designed, notes_on, status_of, with_costs_read
from bnsense.cli.destination import Command, job_for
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
    result = designed(job, network)
    if job.options["controlled"] and result.method == "exact":
        raise Error(
            "--controlled needs pinned nodes, and the exact method has none", hint="use --method pinning"
        )
    warnings = result.warnings + (() if job.format in ("table", "json", "summary") else notes_on(result))
    interrupted = result.stopped == "interrupt"
    return Outcome(
        _text(job, result), status_of(result), design_summary(result), warnings, interrupted=interrupted
    )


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
@click.option("--controlled", is_flag=True, help="With --format bnet: write the controlled network.")
@options.model
@options.output(_COMMAND.formats)
@options.batch
def design(models: tuple[str, ...], **given: Any) -> Exit:
    """Choose the sensors that determine a network's state.

    \b
    Examples:
      bnsense design tcell.bnet
      bnsense design tcell.bnet --goal current --max-steps 5 --exclude Lck
      bnsense design tcell.bnet --observe AP1,NFAT -o designed.bnet
    """
    if given["controlled"] and job_for(_COMMAND, given).format not in ("bnet", "yaml"):
        raise click.UsageError("--controlled writes a network: add --format bnet.")
    return run_many(_COMMAND, models, with_costs_read(given), [given["costs"]])
