"""Run a command on one model."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from bnsense.batch.destination import Command, job_for, writing
from bnsense.batch.job import Outcome
from bnsense.errors import Error
from bnsense.formats.files.output import check_not_input, check_writable
from bnsense.views.json_records import error_record, json_line
from bnsense.views.terminal.streams import Exit, complain, warn

_WARNINGS_SHOWN = 20


def run_one(
    command: Command,
    model: str,
    options: dict[str, Any],
    also_read: Iterable[str | None] = (),
    elsewhere: Callable[[], Outcome] | None = None,
) -> Exit:
    """`elsewhere` gives the outcome, if the work is not to be done here."""
    job = job_for(command, options)
    output, inputs = options["output"], [model, *filter(None, also_read)]
    check_one_stdin(inputs)
    check_not_input(filter(None, [output]), inputs)
    if output:
        check_writable(output)
    outcome = elsewhere() if elsewhere else job.run(model)
    tell(outcome)
    text = outcome.text
    if outcome.error and job.format == "json" and not output:
        text = error_line(model, outcome.error)
    if text is not None:
        check_not_input(filter(None, [output]), outcome.files)
        with writing(output) as write:
            write(text)
    return outcome.status


def check_one_stdin(inputs: list[str]) -> None:
    if inputs.count("-") > 1:
        raise Error("standard input can be read only once", hint="give the others as files")


def tell(outcome: Outcome) -> None:
    for warning in outcome.warnings[:_WARNINGS_SHOWN]:
        warn(warning)
    if len(outcome.warnings) > _WARNINGS_SHOWN:
        warn(f"and {len(outcome.warnings) - _WARNINGS_SHOWN:,} more warnings")
    if outcome.error:
        complain(outcome.error)


def error_line(model: str, error: Error) -> str:
    return json_line(error_record(model, error))
