"""What one command does with one model, as a value that can be sent to another process."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, TypeVar, cast

from bnsense.errors import Error, concerning
from bnsense.formats.files import source
from bnsense.formats.models.registry import read_model
from bnsense.network.problem import Problem
from bnsense.operations import posing
from bnsense.operations.posing import Warn
from bnsense.options.amend import Options
from bnsense.views.csv_rows import Summary
from bnsense.views.terminal.streams import Exit

if TYPE_CHECKING:
    from bnsense.views.terminal.screen import Screen

_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Outcome:
    """`text` may come in pieces, and is None if there is none. `files` are those that were read."""

    text: str | bytes | Iterable[str] | None = None
    status: Exit = Exit.DONE
    summary: Summary = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    error: Error | None = None
    interrupted: bool = False
    files: tuple[str, ...] = ()


Work = Callable[["Job", Problem, Warn], Outcome]


@dataclass(frozen=True)
class Job:
    """`options` are the flags. `format` is "summary" where a batch wants no more than the summary row."""

    work: Work
    options: Mapping[str, Any]
    format: str
    width: int = 80
    colour: bool = False
    shows_progress: bool = False

    def run(self, path: str, gathered: Mapping[str, bytes | Error] | None = None) -> Outcome:
        """Never raises for a fault of the model, so that the rest of a batch goes on.

        `gathered` holds files that have been fetched already.
        """
        warnings: list[str] = []
        files: list[str] = []

        def fetch_and_note(name: str) -> bytes:
            files.append(name)
            data = gathered[name] if gathered and name in gathered else source.fetch(name)
            if isinstance(data, Error):
                raise data
            return data

        try:
            with concerning(path):
                problem = read_model(path, fetch_and_note, config=self.options["cfg"])
                warnings += problem.warnings
                outcome = self.work(self, self._posed(problem, warnings.append), warnings.append)
        except Error as error:
            outcome = failure(error)
        except Exception as fault:
            outcome = failure(
                Error(f"internal error: {fault!r}", path, hint="please report it, with the model")
            )
        return replace(
            outcome, warnings=tuple(dict.fromkeys([*warnings, *outcome.warnings])), files=tuple(files)
        )

    def _posed(self, problem: Problem, warn: Warn) -> Problem:
        flags = self.pick(*self.options.keys() & Options.__optional_keys__)
        given = cast(
            Options, {name: value for name, value in flags.items() if value != () or name == "target"}
        )
        return posing.posed(problem, given, warn, self.options.get("costs_file"))

    def pick(self, *names: str) -> dict[str, Any]:
        return {name: self.options[name] for name in names}

    def table(
        self, show: Callable[[Problem, _Result, Screen], None], problem: Problem, result: _Result
    ) -> str:
        from bnsense.views.terminal.screen import Screen  # rich is slow to import.

        screen = Screen(self.width, self.colour)
        show(problem, result, screen)
        return screen.text()


def failure(error: Error) -> Outcome:
    # A fresh error, because the raised one holds on to the whole model through its traceback.
    bare = Error(error.cause, error.path, error.line, error.hint, error.excerpt)
    return Outcome(status=Exit.BAD_INPUT, error=bare)


def worker_died(model: str) -> Outcome:
    return failure(Error("the worker died on this model", model, hint="it may have run out of memory"))


def tune_collector() -> None:
    """A model is millions of small objects without cycles, which the collector would scan over and over."""
    gc.set_threshold(200_000, 100, 100)
