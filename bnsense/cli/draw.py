"""`bnsense draw`."""

from __future__ import annotations

from typing import Any

import click

from bnsense.cli import options
from bnsense.cli.designing import designed, notes_on, status_of, with_costs_read
from bnsense.cli.destination import Command
from bnsense.cli.job import Job, Outcome
from bnsense.cli.single import run_one
from bnsense.cli.terminal import Exit
from bnsense.network.design import equipped
from bnsense.network.network import Network


def _work(job: Job, network: Network) -> Outcome:
    from bnsense.views import dot, picture, scene  # Slow to import.

    status = Exit.DONE
    warnings: tuple[str, ...] = ()
    if network._added is None and not job.options["as_is"]:
        design = designed(job, network)
        status, warnings = status_of(design), design.warnings + notes_on(design)
        network = network if design.sensors is None else equipped(design)
    shown = scene.scene_of(network, job.options["around"], job.options["radius"])
    if shown.note and not job.options["around"]:
        warnings += (f"{shown.note} Choose the part with --around NODE.",)
    return Outcome(
        dot.dot(shown) if job.format == "dot" else str(picture.svg(shown)), status, warnings=warnings
    )


_COMMAND = Command(_work, {"svg": ".svg", "dot": ".dot"})


@click.command()
@click.argument("model", type=options.PATH)
@options.around
@click.option(
    "--radius", type=click.IntRange(1), default=2, help="How many edges from that node; 2 by default."
)
@click.option("--as-is", is_flag=True, help="Design no sensors: draw only those that the model has.")
@options.designing
@options.model
@options.output(_COMMAND.formats)
def draw(model: str, **given: Any) -> Exit:
    """Draw the wiring, with its sensors and paths.

    A designed file is drawn as it is. For any other model, sensors are designed first.

    \b
    Example:
      bnsense draw tcell.bnet --observe AP1,NFAT,PLCg_act -o tcell.svg
    """
    return run_one(_COMMAND, model, with_costs_read(given), [given["costs"]])
