"""`bnsense simulate`."""

from __future__ import annotations

from typing import Any

import click

from bnsense.batch.destination import Command
from bnsense.batch.job import Job, Outcome
from bnsense.batch.single import run_one
from bnsense.cli import options
from bnsense.goals import GOALS
from bnsense.network.problem import Problem
from bnsense.operations import estimating
from bnsense.operations.posing import Warn
from bnsense.views.csv_rows import run_csv
from bnsense.views.json_records import json_line, simulation_record
from bnsense.views.terminal.streams import Exit


def _work(job: Job, problem: Problem, warn: Warn) -> Outcome:
    are_cells = GOALS[problem.question.goal].may_oscillate
    flags = job.pick("steps", "cells", "initial", "inputs", "seed", "states", "timeout")
    run = estimating.simulate(problem, **flags, warn=warn)
    if job.format == "json":
        return Outcome(json_line(simulation_record(problem, run)))
    return Outcome(run_csv(run.columns, run.rows, are_cells=are_cells))


_COMMAND = Command(_work, {"csv": ".csv", "json": ".json"})


@click.command()
@click.argument("model", metavar="DESIGN", type=options.PATH)
@click.option("--steps", type=click.IntRange(0), metavar="K", help="Write rows for t = 0 to K.")
@click.option("--cells", type=click.IntRange(1), metavar="N", help="For the goal attractor: write N cells.")
@click.option(
    "--initial",
    multiple=True,
    metavar="A=1,B=0",
    help="Values at step 0, or a digit for each node, as in 0110.",
)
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
    if (given["steps"] is None) == (given["cells"] is None):
        raise click.UsageError("Give either --steps or --cells.")
    return run_one(_COMMAND, model, given, [given["inputs"]])
