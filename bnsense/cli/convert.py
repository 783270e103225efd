"""`bnsense convert`."""

from __future__ import annotations

from typing import Any

import click

from bnsense.cli import options
from bnsense.cli.destination import Command
from bnsense.cli.job import Job, Outcome
from bnsense.cli.single import run_one
from bnsense.cli.terminal import Exit
from bnsense.formats.model import write_model
from bnsense.network.network import Network
from bnsense.views.records import json_line


def _work(job: Job, network: Network) -> Outcome:
    return Outcome(json_line(network.to_dict()) if job.format == "json" else write_model(network, job.format))


_COMMAND = Command(_work, {"bnet": ".bnet", "yaml": ".yaml", "json": ".json", "sbml": ".sbml"})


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
