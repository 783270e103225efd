"""What becomes of a reconstruction if the run, or one of its readings, is not as the proofs assume."""

from __future__ import annotations

import multiprocessing
import random
import warnings
from collections import Counter
from pathlib import Path
from typing import Any, NamedTuple

import bnsense
from benchmarks.bench import Bench, say
from bnsense.network.goals import GoalName

Row = dict[str, int]
# Every design of this size is proven in a moment, and a lab could run it.
_MOST_NODES, _MOST_STEPS = 40, 5
_RUNS_OF_A_DESIGN = 10
_MISSED_UPDATE, _WRONG_READING = "one node misses one update", "one reading is wrong"
_OUTCOMES = "right", "wrong", "ambiguous", "inconsistent"


class Trial(NamedTuple):
    """A fault, the readings as a multiple of those that the design asks for, and the errors allowed."""

    fault: str
    times: int
    max_errors: int


_TRIALS = (
    Trial(_MISSED_UPDATE, 1, 0),
    Trial(_MISSED_UPDATE, 3, 0),
    Trial(_WRONG_READING, 1, 0),
    Trial(_WRONG_READING, 1, 1),
    Trial(_WRONG_READING, 3, 1),
)


def _run(design: bnsense.Design, steps: int, **given: Any) -> list[Row]:
    simulation = bnsense.simulate(design, steps, states=True, **given)
    return [dict(zip(simulation.columns, row)) for row in simulation.rows]


def _with_a_missed_update(design: bnsense.Design, run: list[Row], draw: random.Random) -> list[Row] | None:
    """Let one node keep its value where it should change. Return None if no node changes at all."""
    nodes, inputs = design.network.nodes, design.network.inputs
    changes = [(t, node) for t in range(1, len(run)) for node in nodes if run[t][node] != run[t - 1][node]]
    if not changes:
        return None
    t, late = draw.choice(changes)
    state = {node: run[t - 1 if node == late else t][node] for node in nodes}
    settings = [{name: row[name] for name in inputs} for row in run[t:]] if inputs else None
    return run[:t] + _run(design, len(run) - 1 - t, initial=state, inputs=settings)


def _outcome(design: bnsense.Design, trial: Trial, seed: int) -> str | None:
    assert design.sensors and design.horizon
    draw, sensors = random.Random(seed), [sensor.name for sensor in design.sensors]
    run = _run(design, trial.times * (design.horizon + 1) - 1, seed=seed)
    if trial.fault == _MISSED_UPDATE:
        faulty = _with_a_missed_update(design, run, draw)
        if faulty is None:
            return None
        run = faulty
    readings = [{name: row[name] for name in (*design.network.inputs, *sensors)} for row in run]
    if trial.fault == _WRONG_READING:
        draw.choice(readings)[draw.choice(sensors)] ^= 1
    result = bnsense.reconstruct(design, readings, max_errors=trial.max_errors)
    if result.status != "unique":
        return result.status
    truth = run[0 if design.goal == "initial" else -1]
    return "right" if getattr(result, design.goal).items() <= truth.items() else "wrong"


def _outcomes(path: Path, goal: GoalName) -> dict[Trial, Counter[str]]:
    """Return nothing for a large model, or for a design that has no sensor or takes one reading."""
    warnings.simplefilter("ignore", UserWarning)
    network = bnsense.load(path)
    if len(network.nodes) > _MOST_NODES:
        return {}
    design = bnsense.design(network, goal=goal, max_steps=_MOST_STEPS)
    if not (design.sensors and design.horizon):
        return {}
    seeds = range(_RUNS_OF_A_DESIGN)
    return {
        trial: Counter(filter(None, (_outcome(design, trial, seed) for seed in seeds))) for trial in _TRIALS
    }


def of_a_time_series(bench: Bench) -> None:
    for goal in ("current", "initial"):
        with multiprocessing.get_context("spawn").Pool(2) as pool:
            tried = pool.starmap(_outcomes, [(path, goal) for path in bench.models], chunksize=1)
        designs = [outcomes for outcomes in tried if outcomes]
        say(goal, f"{len(designs)} designs")
        for trial in _TRIALS if designs else ():
            counts = sum((outcomes[trial] for outcomes in designs), Counter[str]())
            shares = ", ".join(f"{counts[name] / counts.total():.1%} {name}" for name in _OUTCOMES)
            name = f"{trial.fault}, {trial.times} times the readings, --max-errors {trial.max_errors}"
            say(f"  {name}", f"{shares}, of {counts.total():,} runs")
            if trial.max_errors:
                bench.require(not counts["wrong"] + counts["inconsistent"], f"{name}: the true run was lost")
