"""What one command does with one model, as a value that can be sent to another process."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, TypeVar
from warnings import catch_warnings, simplefilter

from bnsense.cli.options import MODEL_OPTIONS
from bnsense.cli.terminal import Exit
from bnsense.errors import Error, concerning
from bnsense.formats import source
from bnsense.formats.model import read_model
from bnsense.network.amend import amend
from bnsense.network.network import Network
from bnsense.views.records import Summary

if TYPE_CHECKING:
    from bnsense.views.screen import Screen

_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Outcome:
    """`text` is None if there is nothing to write. `files` are those that were read."""

    text: str | None = None
    status: Exit = Exit.DONE
    summary: Summary = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    error: Error | None = None
    interrupted: bool = False
    files: tuple[str, ...] = ()


@dataclass(frozen=True)
class Job:
    """`format` is "summary" where a batch wants no more than the summary row."""

    work: Callable[[Job, Network], Outcome]
    options: Mapping[str, Any]
    format: str
    width: int = 80
    colour: bool = False
    shows_progress: bool = False

    def run(self, path: str, gathered: Mapping[str, bytes | Error] | None = None) -> Outcome:
        """Never raises for a fault of the model, so that the rest of a batch goes on.

        `gathered` holds files that have been fetched already.
        """
        warnings: tuple[str, ...] = ()
        files: list[str] = []

        def fetch_and_note(name: str) -> bytes:
            files.append(name)
            data = gathered[name] if gathered and name in gathered else source.fetch(name)
            if isinstance(data, Error):
                raise data
            return data

        try:
            with concerning(path):
                network = read_model(path, fetch_and_note)
                warnings = network.warnings
                outcome = self.work(self, amend(network, **self.pick(*MODEL_OPTIONS)))
        except Error as error:
            outcome = failure(error)
        except Exception as fault:
            outcome = failure(
                Error(f"internal error: {fault!r}", path, hint="please report it, with the model")
            )
        return replace(outcome, warnings=warnings + outcome.warnings, files=tuple(files))

    def pick(self, *names: str) -> dict[str, Any]:
        return {name: self.options[name] for name in names}

    def table(self, show: Callable[[_Result, Screen], None], result: _Result) -> str:
        from bnsense.views.screen import Screen  # rich is slow to import.

        screen = Screen(self.width, self.colour)
        show(result, screen)
        return screen.text()


@contextmanager
def noting_warnings() -> Iterator[list[str]]:
    """Collect, by the end of the block, what the Python interface issues as warnings."""
    messages: list[str] = []
    with catch_warnings(record=True) as caught:
        simplefilter("always", UserWarning)
        yield messages
    messages += [str(warning.message) for warning in caught]


def failure(error: Error) -> Outcome:
    # A fresh error, because the raised one holds on to the whole model through its traceback.
    bare = Error(error.cause, error.path, error.line, error.hint, error.excerpt)
    return Outcome(status=Exit.BAD_INPUT, error=bare)


def worker_died(model: str) -> Outcome:
    return failure(Error("the worker died on this model", model, hint="it may have run out of memory"))


def tune_collector() -> None:
    """A model is millions of small objects without cycles, which the collector would scan over and over."""
    gc.set_threshold(200_000, 100, 100)
