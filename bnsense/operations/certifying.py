"""Make a certificate for an answer, and verify one."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, TypeVar

from bnsense.errors import Error, Warn, located, warn_of_each
from bnsense.formats.files import source
from bnsense.formats.files.output import check_not_input, check_writable, replacing
from bnsense.logic.printer import TooLongError
from bnsense.logic.solvers.budget import OutOfTimeError, TimeLimit
from bnsense.messages import Message, Note, Option
from bnsense.network.problem import Problem
from bnsense.network.results import Check, Design, Verification
from bnsense.search.compiled import CompiledProblem

if TYPE_CHECKING:
    from bnsense.certificates import checker
    from bnsense.search.implicit_hitting_set import Search

_Answer = TypeVar("_Answer", Design, Check)
# A search that takes all its time leaves the rest for proving again what it has reached.
_SHARE_FOR_THE_SEARCH = 0.6
_NONE = "no certificate could be made, because"


@dataclass
class Certifier:
    """Makes the certificate of one answer, for a file of this name. Until then, its `data` is None."""

    name: str
    data: bytes | None = None

    def time_for_the_search(self, problem: Problem, time_limit: TimeLimit) -> TimeLimit:
        """Refuse a question that certificates do not cover, and else return the search's part of the time."""
        from bnsense.certificates.claims import refuse_what_is_not_covered

        refuse_what_is_not_covered(problem)
        return time_limit.part(_SHARE_FOR_THE_SEARCH)

    def certified(
        self, compiled: CompiledProblem, answer: _Answer, search: Search | None, warn: Warn
    ) -> _Answer:
        """Make the certificate, and return the answer with no more in it than that proves."""
        from bnsense.certificates.checker import NotProvenError
        from bnsense.certificates.making import as_bytes, certificate_of

        def tell(message: str) -> None:
            warn(located(message, compiled.problem.model.path))

        budget = compiled.budget
        if answer.stopped == "interrupt":
            tell(f"{_NONE} of Ctrl-C")
            return answer
        if answer.horizon is None and not answer.witness:
            tell(f"{_NONE} nothing was proven")
            return answer
        try:
            stated = budget.run(lambda: certificate_of(compiled, answer, search))
            self.data = as_bytes(stated, self.name.lower().endswith(".gz"))
        except OutOfTimeError:
            if budget.stopped == "interrupt":
                tell(f"{_NONE} of Ctrl-C")
            else:
                tell(Message(f"{_NONE} time ran out; raise ", Option("timeout")))
            return replace(answer, stopped=budget.stopped)
        except (NotProvenError, TooLongError) as limit:
            tell(f"{_NONE} {limit}")
            return answer
        if getattr(answer, "alternatives", None) or getattr(answer, "notions", None):
            extra = "alternatives" if isinstance(answer, Design) else "notions"
            tell(Note(f"the certificate covers the answer itself, and not the {extra}"))
        return _as_certified(answer, stated, budget.stopped, tell)


def _as_certified(answer: _Answer, stated: dict[str, Any], stopped: Any, warn: Warn) -> _Answer:
    """Give the answer the figures of its certificate, where time did not suffice for its own."""
    for key, words in (("horizon", "a horizon"), ("lower_bound", "a lower bound")):
        if (found := getattr(answer, key, stated[key])) != stated[key]:
            warn(
                Message(
                    f"the search proved {words} of {found}, but the time left sufficed to certify only "
                    f"{stated[key]}, so the answer gives that; raise ",
                    Option("timeout"),
                )
            )
            changes = {key: stated[key], "least" if key == "horizon" else "optimal": False}
            answer = replace(answer, **changes, stopped=stopped or "timeout")
    return answer


def check_place_for_a_certificate(path: str, inputs: Iterable[str], output: str | None = None) -> None:
    """Refuse, before the search, a name under which the certificate could not be written."""
    if path in ("", "-") or (output and os.path.realpath(output) == os.path.realpath(path)):
        raise Error("the certificate needs a file of its own", hint="give it a name such as proof.json")
    check_not_input([path], inputs)
    check_writable(path)


def save_certificate(data: bytes | None, path: str, inputs: Iterable[str], warn: Warn) -> None:
    """Write a certificate. If there is none, say so of an older file, which could be taken for it."""
    check_not_input([path], inputs)
    if data is not None:
        with replacing(path) as stream:
            stream.write(data)
    elif os.path.isfile(path):
        warn(
            located(
                "this file is left from an earlier run, and this run has no certificate to replace it with",
                path,
            )
        )


def verify(
    model: str | Problem, certificate: str, read: Callable[[str, bytes], Problem], warn: Warn, has_cfg: bool
) -> Verification:
    """Check a certificate against a model, or against the model in a file.

    The checker reads a plain `.bnet` itself. Any other file goes through `read`, which is then trusted.
    """
    from bnsense.certificates import checker

    data = source.fetch(model) if isinstance(model, str) else b""
    try:
        stated = checker.read_certificate(source.fetch(certificate))
    except checker.UnreadableError as fault:
        raise Error(fault.cause, certificate, fault.line) from None
    path = model if isinstance(model, str) else model.model.path

    def verdict(checked: checker.Model, is_converted: bool) -> Verification:
        try:
            claim = tuple(checker.check(checked, stated))
        except checker.NotProvenError as reason:
            return Verification(path, certificate, False, (), str(reason), is_converted)
        return Verification(path, certificate, True, claim, None, is_converted)

    plain = None
    with suppress(checker.UnreadableError):
        plain = checker.read_model(data)
    if has_cfg and (plain or not isinstance(model, str)):
        warn(located("the MaBoSS configuration has no effect: the model is not in MaBoSS format", path))
    if plain:
        return verdict(plain, is_converted=False)
    problem = read(model, data) if isinstance(model, str) else model
    warn_of_each(problem.warnings if isinstance(model, str) else (), warn)
    return verdict(_converted(problem), is_converted=True)


def _converted(problem: Problem) -> checker.Model:
    """Hand the checker a model that it has not read, under the digest of a file that it could read."""
    import hashlib

    from bnsense.certificates.claims import as_the_checker_reads
    from bnsense.formats.models.registry import write_model

    digest = hashlib.sha256(write_model(problem, "bnet").encode()).hexdigest()
    origin = f"the .bnet file that bnsense converts it to has the SHA-256 digest {digest}"
    return as_the_checker_reads(problem)._replace(origin=origin)
