"""What the commands that design sensors have in common."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from bnsense import api
from bnsense.cli.job import Job
from bnsense.cli.progress import closing_bounds
from bnsense.cli.terminal import Exit
from bnsense.errors import located
from bnsense.formats import source
from bnsense.formats.costs import read_costs
from bnsense.network.design import Design
from bnsense.network.network import Network
from bnsense.network.question import ask
from bnsense.views.words import design_sentence, standing, way_out


def with_costs_read(given: dict[str, Any]) -> dict[str, Any]:
    """Fetch the costs file once, so that every model and every worker has it."""
    return given | {"costs_data": source.fetch(given["costs"]) if given["costs"] else None}


def asked(job: Job, network: Network) -> tuple[Network, tuple[str, ...]]:
    """Return the network with the goal and constraints of the flags, and any warnings."""
    costs = None
    warnings: list[str] = []
    if job.options["costs"]:
        costs, warnings = read_costs(job.options["costs_data"], job.options["costs"], network._rules)
    flags = job.pick("goal", "max_steps", "exclude")
    return ask(network, **flags, candidates=job.options["candidates"] or None, costs=costs), tuple(warnings)


def designed(job: Job, network: Network) -> Design:
    network, warnings = asked(job, network)
    method = api.method_for(network, **job.pick("method", "alternatives"))
    flags = job.pick("method", "coupling", "alternatives", "explain", "timeout")
    with closing_bounds(job.shows_progress and method == "exact") as progress:
        design = api.design(network, **flags, _progress=progress)
    return replace(design, warnings=warnings + design.warnings)


def notes_on(design: Design) -> tuple[str, ...]:
    """Warn that an exact search fell short, for the formats that have no place to say so."""
    if design.method != "exact" or design.optimal:
        return ()
    notes = [standing(design)] if design.sensors else [design_sentence(design), *way_out(design)]
    return (located(" ".join(notes), design.network.model),)


def status_of(design: Design) -> Exit:
    if design.sensors is None:
        return Exit.NO if design.witness else Exit.UNKNOWN
    return Exit.DONE
