"""Chosen and unknown inputs: the reference answers, and what a stimulus saves on the larger models."""

from __future__ import annotations

import math
import multiprocessing
import time
import warnings
from dataclasses import dataclass
from pathlib import Path

import bnsense
from benchmarks.audits import verdict_of
from benchmarks.bench import Bench, say
from bnsense.cli.streams import tune_collector
from bnsense.network.goals import GoalName
from bnsense.network.model import InputMode

_SECONDS, _CHECK_SECONDS = 20, 60
# The reference answers are for the models of up to this many nodes.
_SMALL = 60
_COLUMNS = "initial_chosen_within_5", "current_chosen_within_5", "current_unknown_within_5"


@dataclass(frozen=True)
class _Outcome:
    model: str
    cost: float
    bound: float
    seconds: float
    verdict: str
    resets: bool
    is_constant: bool

    @property
    def is_proven(self) -> bool:
        return self.cost == self.bound


def _design(path: Path, goal: GoalName, mode: InputMode, steps: int) -> _Outcome:
    """Design, and then verify that the sensors suffice, under their stimulus if they have one."""
    tune_collector()
    warnings.simplefilter("ignore")
    network, started = bnsense.load(path, input_mode=mode), time.perf_counter()
    design = bnsense.design(network, goal=goal, max_steps=steps, timeout=_SECONDS)
    seconds = time.perf_counter() - started
    verdict = verdict_of(bnsense.check_observable, design, path, timeout=_CHECK_SECONDS)
    stimulus = design.stimulus or ()
    is_constant = all(step == stimulus[0] for step in stimulus)
    cost = math.inf if design.cost is None else design.cost
    return _Outcome(path.stem, cost, design.lower_bound, seconds, verdict, design.resets, is_constant)


def _designs(bench: Bench, paths: list[Path], goal: str, mode: str, steps: int) -> list[_Outcome]:
    with multiprocessing.get_context("fork").Pool(2, maxtasksperchild=1) as pool:
        outcomes = pool.starmap(_design, [(path, goal, mode, steps) for path in paths], chunksize=1)
    for outcome in outcomes:
        bench.require(outcome.verdict == "verified", f"{outcome.model}: {outcome.verdict}")
    figures = [
        f"{sum(each.cost for each in outcomes):,} sensors",
        f"{sum(each.is_proven for each in outcomes)} of {len(outcomes)} proven",
        f"{sum(each.seconds for each in outcomes):.0f} s in all",
        f"{max((each.seconds for each in outcomes), default=0):.1f} s at most",
    ]
    if mode == "chosen":
        figures.append(f"{sum(each.is_constant for each in outcomes)} constant")
        figures.append(f"{sum(each.resets for each in outcomes)} resets")
    say(f"{goal}, {mode}, within {steps}", ", ".join(figures))
    return outcomes


def _with_inputs(bench: Bench, *, small: bool) -> list[Path]:
    networks = ((path, bnsense.load(path)) for path in bench.models)
    return [path for path, network in networks if network.inputs and (len(network.nodes) <= _SMALL) == small]


def small_models(bench: Bench) -> None:
    paths = _with_inputs(bench, small=True)
    for goal in ("initial", "current"):
        _designs(bench, paths, goal, "varying", 5)
    for column in _COLUMNS:
        goal, mode, _, steps = column.split("_")
        outcomes = _designs(bench, paths, goal, mode, int(steps))
        cells = [(each, bench.expected.get(each.model, {}).get(column)) for each in outcomes]
        for outcome, cell in cells:
            bench.require(not cell or outcome.cost == outcome.bound == int(cell), f"{outcome} is not {cell}")
            if not cell and bench.expected:
                say(f"  a blank, {outcome.model[:3]}", f"{outcome.cost}, at least {outcome.bound}")
        say("  compared with", f"{sum(bool(cell) for _, cell in cells)} reference answers")


def larger_models(bench: Bench) -> None:
    paths = _with_inputs(bench, small=False)
    chosen, varying = (_designs(bench, paths, "current", mode, 10) for mode in ("chosen", "varying"))
    for own, other in zip(chosen, varying):
        bench.require(
            own.cost <= other.cost, f"{own.model}: {own.cost} with a stimulus, {other.cost} without"
        )
        if not own.is_proven:
            say(own.model[:24], f"{own.cost}, at least {own.bound}, against {other.cost}")
