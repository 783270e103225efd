"""Run a command on many models, writing each result as soon as those before it are written."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import cache

import click

from bnsense.cli.flags import Flags
from bnsense.cli.jobs import (
    Command,
    Job,
    Outcome,
    check_one_stdin,
    error_line,
    failure,
    job_for,
    print_messages,
    run_job,
    with_certificate_saved,
    writing,
)
from bnsense.cli.streams import Exit, models_done, warn, worst
from bnsense.errors import Error, located
from bnsense.formats.files import source
from bnsense.formats.files.output import check_not_input, make_folder
from bnsense.formats.models.folders import files_below, is_model, no_models
from bnsense.messages import Note
from bnsense.network.results import NOTIONS
from bnsense.views.csv_rows import summary_head, summary_line

_UNSTAMPED = Note(
    "this file has no stamp, as those of earlier releases do not, so it is skipped although it may answer "
    "another question; delete it to have it made again"
)
_LEFT_OVER = "this file is left from an earlier run, and this run has no answer to replace it with"


def run_many(command: Command, flags: Flags, paths: Sequence[str]) -> Exit:
    """Run a command on these files and folders, and return the worst exit code."""
    _check_usage(flags)
    job, folder, others = job_for(command, flags), flags.output_dir, flags.tables()
    if len(paths) == 1 and not (os.path.isdir(paths[0]) or folder or flags.scheduler):
        return run_job(job, paths[0])
    models = _models_in(paths, folder, others)
    check_one_stdin([*models, *others])
    job = _with_shared_files(job)
    targets = _output_files(models, folder, command.formats[job.format]) if folder else []
    certificates = _certificate_files(models, flags, targets)
    check_not_input([job.output] if job.output else [*targets, *certificates], [*models, *others])
    if folder:
        make_folder(folder)
    with ExitStack() as stack:
        if len(paths) == 1 and models == list(paths) and not folder:
            outcomes = _outcomes(replace(job, shows_progress=False), models, stack)
            return run_job(job, models[0], lambda: next(outcomes))
        if flags.certificate is not None and not folder:
            raise click.UsageError("--certificate holds one model: add --output-dir for many.")
        return _run_all(job, models, targets, certificates, stack)


def _with_shared_files(job: Job) -> Job:
    """Read the files of the variants and the experiment once, so that every model and worker has them."""
    files: dict[str, bytes | Error] = {}
    for path in (*job.flags.variant_files(), *job.flags.experiment_files()):
        if not os.path.isdir(path) or path != job.flags.variants:
            try:
                files[path] = source.fetch(path)
            except Error as error:
                files[path] = error  # Each model then fails, as it would alone.
        elif job.flags.scheduler:
            raise click.UsageError("--scheduler cannot send a folder of --variants: pack it as a zip file.")
    return replace(job, shared_files=files)


def _certificate_files(models: Sequence[str], flags: Flags, targets: Sequence[str]) -> list[str]:
    """In an output folder, the name that --certificate gives follows that of each model."""
    if flags.certificate is None or not flags.output_dir:
        return []
    folder, name = os.path.split(flags.certificate)
    files = _output_files(models, flags.output_dir, "." + name.lstrip("."))
    if name.strip(".") in ("", "-") or {*map(str.casefold, files)} & {*map(str.casefold, targets)}:
        raise click.UsageError("Each certificate needs a file of its own: give a name such as proof.json.")
    if folder and os.path.realpath(folder) != os.path.realpath(flags.output_dir):
        warn(f"the folder of --certificate is ignored: the files go to --output-dir, as {files[0]} does")
    return files


def _run_all(
    job: Job, models: Sequence[str], targets: Sequence[str], certificates: Sequence[str], stack: ExitStack
) -> Exit:
    """Run the batch. `targets` has a file for each model, or is empty if all go to one place."""
    output, form = job.output, "table" if targets else job.format
    if form not in ("table", "json", "csv"):
        raise click.UsageError(f"--format {form} holds one model: add --output-dir for many.")
    summarised = form != "json"
    columns = job.command.brief if form == "table" else job.command.columns
    if job.flags.notions:
        columns += ("strongest",) if form == "table" else NOTIONS
    each = replace(job, format="summary" if summarised and not targets else job.format, shows_progress=False)
    if targets:
        from bnsense.cli.batch.stamps import stamping

        each = stamping(each)

    @cache
    def standing(place: int) -> str:
        return _standing(each, models[place], targets[place], certificates[place] if certificates else None)

    # A file without a stamp is older than certificates are, so none belongs to it.
    skipped = ("done",) if certificates else ("done", "unstamped")
    done = {place for place in range(len(targets)) if job.flags.resume and standing(place) in skipped}
    outcomes = _outcomes(each, [model for place, model in enumerate(models) if place not in done], stack)
    write = stack.enter_context(writing(output))
    write(summary_head(form, columns) if summarised else "")
    one_done = stack.enter_context(models_done(len(models), job.shows_progress))
    status = Exit.DONE
    for place, model in enumerate(models):
        outcome = Outcome() if place in done else next(outcomes)
        if outcome.stopped == "interrupt":
            raise KeyboardInterrupt
        check_not_input([output] if output else [], outcome.files)
        if place in done and standing(place) == "unstamped":
            outcome = Outcome(warnings=(located(_UNSTAMPED, targets[place]),))
        elif targets and place not in done:
            if certificates:
                outcome = with_certificate_saved(outcome, certificates[place])
            outcome = _saved(outcome, targets[place], job, model)
            if outcome.text is None and standing(place) in ("stale", "unstamped"):
                outcome = replace(outcome, warnings=(*outcome.warnings, located(_LEFT_OVER, targets[place])))
        with one_done():
            print_messages(outcome, job.flags.quiet)
            if summarised:
                write(summary_line(form, columns, model, outcome.summary, outcome.error))
            else:
                write(error_line(model, outcome) if outcome.error else outcome.text or "")
        status = worst([status, outcome.status])
    return status


def _check_usage(flags: Flags) -> None:
    if flags.resume and not flags.output_dir:
        raise click.UsageError("--resume needs --output-dir.")
    if flags.output and flags.output_dir:
        raise click.UsageError("Give -o or --output-dir, not both.")
    if flags.scheduler and flags.jobs > 1:
        raise click.UsageError("Give --jobs or --scheduler, not both.")


def _outcomes(job: Job, models: Sequence[str], stack: ExitStack) -> Iterator[Outcome]:
    if job.flags.scheduler:
        from bnsense.cli.batch.cluster import connection, on_cluster

        return on_cluster(job, models, stack.enter_context(connection(job.flags.scheduler)))
    if job.flags.jobs > 1:
        from bnsense.cli.batch.processes import in_processes

        return stack.enter_context(closing(in_processes(job, models, job.flags.jobs)))
    return map(job.run, models)


def _standing(job: Job, model: str, target: str, certificate: str | None) -> str:
    """Say whether a model's file in the output folder is done. If there is none, the model is not read."""
    from bnsense.cli.batch.stamps import StampingJob, standing_of, with_certificate_file

    if not os.path.isfile(target):
        return "missing"
    assert isinstance(job, StampingJob)
    stamp = job.expected_stamp(model)
    if certificate:
        stamp = with_certificate_file(stamp, certificate)
    return standing_of(target, stamp)


def _saved(outcome: Outcome, target: str, job: Job, model: str) -> Outcome:
    """Write a model's own file. One that failed gets none, so `--resume` tries it again."""
    from bnsense.cli.batch.stamps import UNFINISHED, can_be_read_again, stamped, with_certificate

    if not isinstance(outcome.text, str):
        return outcome
    stamp = outcome.stamp or UNFINISHED
    if outcome.stopped or not can_be_read_again(model):
        stamp = UNFINISHED
    elif job.flags.certificate is not None:
        stamp = with_certificate(stamp, outcome.certificate)
    try:
        check_not_input([target], outcome.files)
        with writing(target) as write:
            write(stamped(outcome.text, job.format, stamp))
    except Error as error:
        return replace(failure(error), warnings=outcome.warnings)
    return outcome


def _models_in(paths: Iterable[str], output_dir: str | None, others: Sequence[str]) -> list[str]:
    """Replace each folder by the model files below it, in order of name, but for our own `others`."""
    models = []
    skipped = {os.path.realpath(path) for path in (output_dir, *others) if path}
    for path in paths:
        if os.path.isdir(path):
            found = list(filter(is_model, files_below(path, skipped)))
        else:
            found = [path]
        if not found:
            raise no_models(path)
        models += found
    return models


def _output_files(models: Sequence[str], folder: str, extension: str) -> list[str]:
    """Name each result after its model. Where that would clash, add a short digest of the model's path."""
    stems = [
        "stdin" if model == "-" else os.path.splitext(os.path.basename(model).removesuffix(".gz"))[0]
        for model in models
    ]
    paths = list(map(os.path.normpath, models))
    counts = Counter(stem.casefold() for stem, _ in set(zip(stems, paths)))
    names = (
        stem if counts[stem.casefold()] == 1 else f"{stem}-{_digest(path)}"
        for stem, path in zip(stems, paths)
    )
    return [os.path.join(folder, name + extension) for name in names]


def _digest(path: str) -> str:
    import hashlib

    return hashlib.sha256(os.fsencode(path)).hexdigest()[:12]
