"""A second look at an answer: its certificate is made, and verified against the model's own file."""

from __future__ import annotations

import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import bnsense
from benchmarks.bench import Bench, say
from bnsense.certificates import checker, making  # noqa: F401  The imports are not to be timed.
from bnsense.logic.solvers.budget import Budget
from bnsense.network.compiler import Compiler
from bnsense.network.problem import Problem
from bnsense.network.results import Design
from bnsense.operations.certifying import Certifier
from bnsense.search.compiled import CompiledProblem
from bnsense.search.implicit_hitting_set import Search

UNCERTIFIED = "the time ran out before its certificate was made"


class Audit(NamedTuple):
    """A certificate `is_verified` if it has the design's own sensors and bound. Times are in seconds."""

    is_verified: bool
    has_its_horizon: bool
    making: float
    checking: float
    size: int
    warnings: list[str]
    rejection: str | None

    def report(self, bench: Bench, model: str) -> None:
        bench.require(not self.rejection, f"{model}: its certificate is rejected: {self.rejection}")
        for warning in self.warnings:
            say(model[:24], warning.partition(": ")[2])


def audited(path: Path, problem: Problem, design: Design, search: Search | None, seconds: float) -> Audit:
    certifier, warnings, rejection = Certifier("proof.json.gz"), list[str](), None
    started = time.perf_counter()
    compiled = CompiledProblem(problem, Budget(seconds), Compiler())
    certified = certifier.certified(compiled, design, search, warnings.append)
    made, data = time.perf_counter(), certifier.data or b""
    try:
        if data:
            checker.check(checker.read_model(path.read_bytes()), checker.read_certificate(data))
    except checker.NotProvenError as reason:
        rejection = str(reason)
    is_verified = bool(data) and not rejection and certified.lower_bound == design.lower_bound
    times = made - started, time.perf_counter() - made
    return Audit(is_verified, certified.horizon == design.horizon, *times, len(data), warnings, rejection)


def verdict_of(function: Callable[..., Any], subject: Any, model: Path, **options: Any) -> str:
    """Call `design` or `check_observable` with a certificate. Return "verified", or else what went wrong."""
    with tempfile.TemporaryDirectory() as folder:
        certificate = Path(folder, "proof.json.gz")
        answer = function(subject, certificate=certificate, **options)
        if answer.witness:
            return "two runs look alike"
        if answer.horizon is None or not certificate.exists():
            return UNCERTIFIED
        return bnsense.verify(model, certificate).reason or "verified"


def judge(bench: Bench, question: str, verdict: str) -> None:
    """Record a verdict of `verdict_of`."""
    bench.require(verdict in ("verified", UNCERTIFIED), f"{question}: {verdict}")
    bench.aim(verdict != UNCERTIFIED, f"{question}: {verdict}")
