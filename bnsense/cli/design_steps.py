"""What the commands that design sensors have in common."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from bnsense.batch.job import Job
from bnsense.cli import options
from bnsense.errors import Note, located
from bnsense.formats.cells.options import ReadingOptions
from bnsense.formats.files import source
from bnsense.network.circuit import Circuit
from bnsense.network.problem import Problem
from bnsense.operations import designing
from bnsense.operations.posing import CostsFile, Warn
from bnsense.results.design import Design
from bnsense.views.terminal.progress import closing_bounds
from bnsense.views.terminal.streams import Exit
from bnsense.views.words import design_sentence, standing, way_out

if TYPE_CHECKING:
    from bnsense.results.cells import Pilot


def with_costs_read(given: dict[str, Any]) -> dict[str, Any]:
    """Fetch the costs file once, so that every model and every worker has it."""
    path = given["costs"]
    return given | {"costs": None, "costs_file": CostsFile(path, source.fetch(path)) if path else None}


def files_read(given: dict[str, Any]) -> list[str | None]:
    """Return the files that a design reads, beside the model."""
    return [given["costs"], given["pilot"], given["genes"]]


def with_pilot(job: Job, problem: Problem, warn: Warn) -> tuple[Problem, Pilot | None]:
    if job.options["pilot"] is None:
        warn_of_idle_flags(job, options.READING_OPTIONS, "it is for the table of --pilot", warn)
        return problem, None
    from bnsense.operations.piloting import piloted  # NumPy is slow to import.
    from bnsense.views.cell_words import on_columns

    reading = ReadingOptions(**job.pick(*options.READING_OPTIONS))
    problem, pilot = piloted(problem, job.options["pilot"], reading, job.options["timeout"], warn)
    for sentence in () if job.format == "table" else on_columns(pilot.table):
        warn(Note(sentence))
    return problem, pilot


def designed(
    job: Job, problem: Problem, pilot: Pilot | None, warn: Warn, circuit: Circuit | None = None
) -> Design:
    method = designing.method_for(problem, **job.pick("method", "alternatives"))
    flags = job.pick("method", "coupling", "alternatives", "explain", "timeout")
    agreement = pilot.trust.agreement if pilot else None
    with closing_bounds(job.shows_progress and method == "exact") as progress:
        return designing.design(
            problem, **flags, agreement=agreement, warn=warn, progress=progress, circuit=circuit
        )


def warn_of_idle_flags(job: Job, names: Iterable[str], why: str, warn: Warn) -> None:
    """Warn of those among these options that were given."""
    for name in names:
        value = job.options["costs_file" if name == "costs" else name]
        if value and value != "direct":
            warn(f"--{name.replace('_', '-')} has no effect: {why}")


def notes_on(problem: Problem, design: Design) -> tuple[str, ...]:
    """Warn that an exact search fell short, for the formats that have no place to say so."""
    if design.method != "exact" or design.optimal:
        return ()
    notes = (
        [standing(problem, design)]
        if design.sensors
        else [design_sentence(problem, design), *way_out(problem, design)]
    )
    return (located(" ".join(notes), problem.model.path),)


def status_of(design: Design) -> Exit:
    if design.sensors is None:
        return Exit.NO if design.witness else Exit.UNKNOWN
    return Exit.DONE
