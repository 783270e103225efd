"""Run a command on one model, and write its result.

A job is a plain value, so that a batch can send it to another process.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from bnsense.api.finishing import finished_and_rendered
from bnsense.api.rendering import Rendered, Result, View
from bnsense.cli import streams
from bnsense.cli.flags import FlagGroup, Flags
from bnsense.cli.streams import DEBUG, Exit, print_error, warn
from bnsense.errors import Error, Warn, errors_naming, located
from bnsense.formats.files import source
from bnsense.formats.files.output import check_not_input, check_writable, encoded, format_named_by, replacing
from bnsense.formats.models.registry import read_model
from bnsense.logic.solvers.budget import Stopped, TimeLimit
from bnsense.messages import Note
from bnsense.network.compiler import Compiler
from bnsense.network.problem import Problem
from bnsense.operations.certifying import Certifier, check_place_for_a_certificate, save_certificate
from bnsense.operations.experiment import ExperimentSource
from bnsense.operations.preparing import with_gene_names, with_options
from bnsense.operations.variants import VariantSource
from bnsense.search import Progress
from bnsense.version import __version__
from bnsense.views.command_line import CommandLine
from bnsense.views.csv_rows import Summary, summary_of
from bnsense.views.experiment_words import NAMES_IN_A_LIST, open_inputs_sentence, start_sentence
from bnsense.views.json_records import error_record, json_line, with_field
from bnsense.views.picture import FIGURE_FORMATS
from bnsense.views.picture.style import FigureStyle, figure_style, without_effect

RESULT_FORMATS = {"table": ".txt", "json": ".json", "csv": ".csv"}
_WARNINGS_SHOWN = 20


@dataclass(frozen=True)
class Outcome:
    """What came of one model.

    `text` may come in pieces, and is None if there is none. `files` are those that were read.
    `certificate` is None unless one was asked for, and could be made. In an output folder, `stamp`
    is that of the files that the answer came from.
    """

    text: Rendered | None = None
    status: Exit = Exit.DONE
    summary: Summary = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    error: Error | None = None
    stopped: Stopped | None = None
    files: tuple[str, ...] = ()
    traceback: str | None = None
    certificate: bytes | None = None
    stamp: str | None = None


class Command(NamedTuple):
    """A command's work on one model, and how its result can be written.

    `formats` maps each name to its extension, and the first is the default. In a batch, `columns` are those
    of the summary in CSV, and `brief` those that fit in a table.
    """

    work: Callable[[Run], Outcome]
    formats: Mapping[str, str]
    columns: tuple[str, ...] = ()
    brief: tuple[str, ...] = ()
    is_about_fates: bool = False
    writes_a_model: bool = False

    @property
    def name(self) -> str:
        """The command's name, which is that of its function."""
        return self.work.__name__.replace("_", "-")


@dataclass(frozen=True)
class Job:
    """A command with all that it needs but the model.

    `format` is "summary" where a batch wants no more than the summary row. A batch reads the files of
    `--variants`, `--conditions`, `--start` and `--treat` once for all its models, and `shared_files` then has
    their bytes.
    """

    command: Command
    flags: Flags
    format: str
    output: str | None
    costs: source.Fetched | None
    stimulus: source.Fetched | None
    width: int = 80
    colour: bool = False
    shows_progress: bool = False
    genes: source.Fetched | None = None
    shared_files: Mapping[str, bytes | Error] = field(default_factory=dict)
    style: FigureStyle = field(default_factory=FigureStyle)

    def run(self, path: str, gathered: Mapping[str, bytes | Error] | None = None) -> Outcome:
        """Do the work on one model. Any fault becomes its outcome, so that the rest of a batch goes on.

        `gathered` holds files that have been fetched already.
        """
        warnings: list[str] = []
        fetch = source.Fetcher({**self.shared_files, **(gathered or {})})
        command, flags, warn = self.command, self.flags, warnings.append
        try:
            with errors_naming(path):
                problem = read_model(path, fetch, configs=flags.cfg)
                warnings += (as_read := problem.warnings)
                problem = self._with_flags(problem, fetch, warn)
                warnings[: len(as_read)] = problem.warnings
                warnings += without_effect(self.style, self.format)
                certifier = None if flags.certificate is None else Certifier(flags.certificate)
                outcome = command.work(Run(self, problem, TimeLimit(flags.timeout), warn, certifier))
                outcome = replace(outcome, certificate=certifier.data) if certifier else outcome
        except Error as error:
            outcome = failure(error)
        except Exception as fault:
            outcome = internal_error(fault, path)
        distinct, text = tuple(dict.fromkeys(warnings)), outcome.text
        if self.format == "json" and not command.writes_a_model and not isinstance(text, bytes | None):
            text = with_field(text, "warnings", distinct)
        return replace(outcome, text=text, warnings=distinct, files=tuple(fetch.paths))

    def _with_flags(self, problem: Problem, fetch: source.Fetch, warn: Warn) -> Problem:
        flags, variants, experiment = self.flags, None, None
        if Flags.variants.name in flags.parsed:
            variants = VariantSource(flags.variants, flags.variant_mode, fetch)
            experiment = ExperimentSource(flags.conditions, flags.start or None, flags.treat or None, fetch)
        draws_a_key = self.command.name == "design" and self.format in FIGURE_FORMATS
        problem = with_options(
            problem,
            flags.options(),
            warn,
            self.costs,
            self.stimulus,
            self.command.is_about_fates,
            variants,
            experiment,
            needs_a_snapshot=flags.pilot is not None or flags.cells is not None or draws_a_key,
        )
        return with_gene_names(problem, self.genes, warn)


@dataclass
class Run:
    """One job at work on one model. This is what the function of a command gets."""

    job: Job
    problem: Problem
    time_limit: TimeLimit
    warn: Warn
    certifier: Certifier | None
    compiler: Compiler = field(default_factory=Compiler)

    @property
    def flags(self) -> Flags:
        """The flags of the job."""
        return self.job.flags

    def outcome(
        self, result: Result | None, status: Exit = Exit.DONE, progress: Progress | None = None, **shown: Any
    ) -> Outcome:
        """Write a result in the job's format. `shown` has any further fields of its `View`."""
        job, flags, text = self.job, self.flags, None
        if job.format != "summary":
            line = CommandLine(self.problem.model.path, flags.words)
            view = View(
                job.format,
                self.time_limit,
                self.warn,
                line,
                job.width,
                job.colour,
                flags.around,
                flags.radius,
                flags.whole,
                job.style,
            )
            text = finished_and_rendered(
                self.problem, result, view._replace(**shown), self.compiler, progress
            )
        if job.format not in ("table", "html"):
            self._note_what_was_left_unsaid()
        return Outcome(
            text, status, summary_of(self.problem, result), stopped=getattr(result, "stopped", None)
        )

    def _note_what_was_left_unsaid(self) -> None:
        """Say what stands in for the values that the conditions and the start do not give."""
        problem, start = self.problem, self.problem.question.start
        sentences = []
        if self.flags.conditions:
            sentences.append(open_inputs_sentence(problem, NAMES_IN_A_LIST))
        if self.flags.start and start and start.levels and start.unnamed(problem.model):
            sentences.append(start_sentence(problem, NAMES_IN_A_LIST))
        for sentence in filter(None, sentences):
            self.warn(located(Note(sentence), problem.model.path))

    def warn_of_ignored(self, ignored: FlagGroup, why: str) -> None:
        """Warn of each of these flags that was given."""
        for flag in self.flags.changed(ignored):
            self.warn(f"{flag.spelling} has no effect: {why}")


def failure(error: Error) -> Outcome:
    """Return the outcome of a model that was refused with this error."""
    # A fresh error, because the raised one holds on to the whole model through its traceback.
    bare = Error(error.cause, error.path, error.line, error.hint, error.excerpt)
    return Outcome(status=Exit.BAD_INPUT, error=bare)


def internal_error(fault: Exception, model: str | None = None) -> Outcome:
    """Report an exception that no input should cause."""
    from traceback import format_exception

    cause = f"internal error: {fault!r}. This is a fault of bnsense {__version__}, and not of your input"
    hint = f"run it again with {DEBUG}=1; a report needs that output, the command, and the files that it read"
    return replace(failure(Error(cause, model, hint=hint)), traceback="".join(format_exception(fault)))


def worker_died(model: str) -> Outcome:
    """Return the outcome of a model whose worker process died."""
    return failure(Error("the worker died on this model", model, hint="it may have run out of memory"))


def format_of(command: Command, flags: Flags) -> str:
    """Return the format of the output: that of --format, or else the one that the extension of -o names."""
    return flags.format or format_named_by(flags.output, command.formats)


def job_for(command: Command, flags: Flags) -> Job:
    """Make a job of a command and its flags. The tables that all models share are read here, once."""
    costs, stimulus = (
        source.Fetched(path, source.fetch(path)) if path else None for path in (flags.costs, flags.stimulus)
    )
    output = None if flags.output == "-" else flags.output
    to_screen = output is None and not flags.output_dir
    job = Job(
        command,
        flags,
        format_of(command, flags),
        output,
        costs,
        stimulus,
        style=figure_style(flags.width, flags.caption),
    )
    if flags.genes and Flags.pilot.name in flags.parsed:
        job = replace(job, genes=source.Fetched(flags.genes, source.fetch(flags.genes)))
    if to_screen and job.format in ("png", "pdf") and streams.is_terminal(sys.stdout):
        raise Error(
            f"a {job.format.upper()} cannot be shown in a terminal", hint=f"add -o picture.{job.format}"
        )
    if to_screen:
        job = replace(job, width=streams.width(), colour=streams.takes_colour(sys.stdout))
    return replace(job, shows_progress=streams.is_terminal(sys.stderr) and not flags.quiet)


@contextmanager
def writing(output: str | None) -> Iterator[Callable[[Rendered], None]]:
    """Give a function that writes UTF-8 to the file, whole or not at all, or else to standard output."""
    with ExitStack() as stack:
        if output is None and sys.stdout is None:
            raise Error("standard output is closed")
        stream = sys.stdout.buffer if output is None else stack.enter_context(replacing(output))

        def write(text: Rendered) -> None:
            try:
                for piece in [text] if isinstance(text, str | bytes) else text:
                    data = memoryview(encoded(piece))
                    while data:
                        data = data[stream.write(data) :]
                stream.flush()
            except BrokenPipeError:
                raise
            except OSError as error:
                raise Error(f"cannot be written: {error.strerror}", output or "standard output") from None

        yield write


def run_job(job: Job, model: str, elsewhere: Callable[[], Outcome] | None = None) -> Exit:
    """Do the job and write its result. `elsewhere` gives the outcome, if the work is not to be done here."""
    output, inputs = job.output, [model, *job.flags.tables()]
    check_one_stdin(inputs)
    check_not_input(filter(None, [output]), inputs)
    if output:
        check_writable(output)
    if (certificate := job.flags.certificate) is not None:
        check_place_for_a_certificate(certificate, inputs, output)
    outcome = elsewhere() if elsewhere else job.run(model)
    if certificate:
        outcome = with_certificate_saved(outcome, certificate)
    print_messages(outcome, job.flags.quiet)
    text = outcome.text
    if outcome.error and text is None and job.format == "json" and not output:
        text = error_line(model, outcome)
    if text is not None:
        check_not_input(filter(None, [output]), outcome.files)
        with writing(output) as write:
            write(text)
    return outcome.status


def with_certificate_saved(outcome: Outcome, path: str) -> Outcome:
    """Write an outcome's certificate. If that fails, the answer itself is kept."""
    warnings = list(outcome.warnings)
    try:
        save_certificate(outcome.certificate, path, outcome.files, warnings.append)
    except Error as error:
        return replace(outcome, status=Exit.BAD_INPUT, error=failure(error).error, certificate=None)
    return replace(outcome, warnings=tuple(warnings))


def check_one_stdin(inputs: list[str]) -> None:
    """Refuse a command that names standard input more than once."""
    if inputs.count("-") > 1:
        raise Error("standard input can be read only once", hint="give the others as files")


def print_messages(outcome: Outcome, quiet: bool) -> None:
    """Print an outcome's warnings and its error on standard error, and its notes unless it is to be quiet."""
    messages = [each for each in outcome.warnings if not (quiet and isinstance(each, Note))]
    for message in messages[:_WARNINGS_SHOWN]:
        warn(message)
    if len(messages) > _WARNINGS_SHOWN:
        warn(f"there are {len(messages) - _WARNINGS_SHOWN:,} more warnings, which are not shown")
    if outcome.error:
        print_error(outcome.error, outcome.traceback)


def error_line(model: str, outcome: Outcome) -> str:
    """Return the JSON record of a model that failed."""
    return json_line(error_record(model, str(outcome.error), outcome.warnings))
