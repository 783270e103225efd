"""Chosen and unknown inputs: the reference answers, and what a stimulus saves on the larger models."""

from __future__ import annotations

from pathlib import Path

import bnsense
from benchmarks.bench import Bench, Bounds, say
from benchmarks.designs import Outcome, verified_designs

# The reference answers are for the models of up to this many nodes.
_SMALL = 60
_COLUMNS = "initial_chosen_within_5", "current_chosen_within_5", "current_unknown_within_5"


def _designs(bench: Bench, paths: list[Path], goal: str, mode: str, steps: int) -> list[Outcome]:
    outcomes = verified_designs(bench, paths, goal, steps, mode)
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
            if cell:
                bench.compare(f"{outcome.model}, {column}", Bounds(outcome.bound, outcome.cost), cell)
            elif bench.expected:
                say(f"  a blank, {outcome.model[:3]}", f"{outcome.cost}, at least {outcome.bound}")
        say("  compared with", f"{sum(bool(cell) for _, cell in cells)} reference answers")


def larger_models(bench: Bench) -> None:
    paths = _with_inputs(bench, small=False)
    chosen, varying = (_designs(bench, paths, "current", mode, 10) for mode in ("chosen", "varying"))
    for own, other in zip(chosen, varying):
        finding = f"{own.model}: {Bounds(own.bound, own.cost)} with a stimulus, and {other.cost} without"
        bench.require(own.bound <= other.cost, finding)
        bench.aim(own.cost <= other.cost, finding)
        if not own.is_proven:
            say(own.model[:24], f"{own.cost}, at least {own.bound}, against {other.cost}")
