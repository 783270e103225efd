"""`bnsense convert`."""

from __future__ import annotations

from typing import Any

import click

from bnsense.batch.destination import Command
from bnsense.batch.job import Job, Outcome
from bnsense.batch.single import run_one
from bnsense.cli import options
from bnsense.formats.models.registry import WRITTEN_FORMATS, write_model
from bnsense.network.problem import Problem
from bnsense.operations.posing import Warn
from bnsense.views.json_records import json_line, spec_record
from bnsense.views.terminal.streams import Exit


def _work(job: Job, problem: Problem, warn: Warn) -> Outcome:
    return Outcome(
        json_line(spec_record(problem)) if job.format == "json" else write_model(problem, job.format)
    )


_COMMAND = Command(_work, WRITTEN_FORMATS)


@click.command()
@click.argument("model", type=options.PATH)
@options.model
@options.output(_COMMAND.formats)
def convert(model: str, **given: Any) -> Exit:
    """Write a model in another format, with its sensors.

    \b
    Example:
      bnsense convert model.sbml -o model.bnet
    """
    return run_one(_COMMAND, model, given)
