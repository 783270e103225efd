"""Design the sensors for each of many models, and verify each design by a certificate."""

from __future__ import annotations

import math
import multiprocessing
import time
import warnings
from dataclasses import dataclass
from pathlib import Path

import bnsense
from benchmarks.audits import judge, verdict_of
from benchmarks.bench import Bench
from bnsense.cli.streams import tune_collector
from bnsense.network.goals import GoalName
from bnsense.network.model import InputMode

_SECONDS, _CHECK_SECONDS = 20, 60


@dataclass(frozen=True)
class Outcome:
    model: str
    cost: float
    bound: float
    horizon: int | None
    seconds: float
    verdict: str
    resets: bool
    is_constant: bool

    @property
    def is_proven(self) -> bool:
        return self.cost == self.bound


def verified_designs(
    bench: Bench, paths: list[Path], goal: str, steps: int | None, mode: str | None = None
) -> list[Outcome]:
    """Use the exact method on each model, in its own input mode unless another is given."""
    with multiprocessing.get_context("fork").Pool(2, maxtasksperchild=1) as pool:
        outcomes = pool.starmap(_design, [(path, goal, steps, mode) for path in paths], chunksize=1)
    for outcome in outcomes:
        judge(bench, outcome.model, outcome.verdict)
    return outcomes


def _design(path: Path, goal: GoalName, steps: int | None, mode: InputMode | None) -> Outcome:
    """Design, and then verify that the sensors suffice, under their stimulus if they have one."""
    tune_collector()
    warnings.simplefilter("ignore")
    network, started = bnsense.load(path, input_mode=mode), time.perf_counter()
    design = bnsense.design(network, goal=goal, method="exact", max_steps=steps, timeout=_SECONDS)
    seconds = time.perf_counter() - started
    verdict = verdict_of(bnsense.check_observable, design, path, timeout=_CHECK_SECONDS)
    stimulus = design.stimulus or ()
    is_constant = all(step == stimulus[0] for step in stimulus)
    cost = math.inf if design.cost is None else design.cost
    return Outcome(
        path.stem, cost, design.lower_bound, design.horizon, seconds, verdict, design.resets, is_constant
    )
