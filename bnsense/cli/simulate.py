"""`bnsense simulate`."""

from __future__ import annotations

from typing import Any

import click

from bnsense import api
from bnsense.cli import options
from bnsense.cli.destination import Command
from bnsense.cli.job import Job, Outcome, noting_warnings
from bnsense.cli.single import run_one
from bnsense.cli.terminal import Exit
from bnsense.network.network import Network
from bnsense.views.records import json_line, run_csv


def _work(job: Job, network: Network) -> Outcome:
    with noting_warnings() as warnings:
        run = api.simulate(
            network, **job.pick("steps", "initial", "inputs", "seed", "states", "goal", "timeout")
        )
    text = json_line(run.to_dict()) if job.format == "json" else run_csv(run.columns, run.rows)
    return Outcome(text, warnings=tuple(warnings))


_COMMAND = Command(_work, {"csv": ".csv", "json": ".json"})


@click.command()
@click.argument("model", metavar="DESIGN", type=options.PATH)
@click.option(
    "--steps", type=click.IntRange(0), required=True, metavar="K", help="Write rows for t = 0 to K."
)
@click.option("--initial", multiple=True, metavar="A=1,B=0", help="Values at step 0.")
@click.option("--inputs", type=options.PATH, metavar="FILE", help="A CSV with the inputs at each step.")
@click.option("--seed", type=int, default=0, help="What is not given is drawn from this; 0 by default.")
@click.option("--states", is_flag=True, help="Add a column for every node.")
@options.goal
@options.model
@options.output(_COMMAND.formats)
def simulate(model: str, **given: Any) -> Exit:
    """Run a model, and write what its sensors would read.

    \b
    Example:
      bnsense simulate designed.bnet --steps 10 --seed 1 -o readings.csv
    """
    return run_one(_COMMAND, model, given, [given["inputs"]])
