"""Reconstruction: its speed on long and wide tables, and that it returns the true state."""

from __future__ import annotations

import multiprocessing
from pathlib import Path
from shlex import quote

import bnsense
from benchmarks.bench import BNSENSE, TCELL, Bench, say, timed
from bnsense.api.network import network_of
from bnsense.formats.models.registry import read_model


def long_runs(bench: Bench) -> None:
    cases = [
        (TCELL, flag, steps) for flag in ("--method pinning", "--goal current") for steps in (10_000, 100_000)
    ]
    cases.append((bench.generated(100_000), "--method pinning", 12))
    design, table = (quote(str(bench.scratch / name)) for name in ("design.bnet", "readings.csv"))
    for model, flag, steps in cases:
        timed(f"{BNSENSE} design {quote(str(model))} {flag} -o {design}")
        timed(f"{BNSENSE} simulate {design} --steps {steps} -o {table}")
        say(f"{model.stem}, {flag}, {steps:,} steps", timed(f"{BNSENSE} reconstruct {design} {table}"))


def unrecorded_inputs(bench: Bench) -> None:
    design = bnsense.design(bnsense.load(TCELL), goal="current")
    sensors, table = [sensor.name for sensor in design.sensors or ()], bench.scratch / "readings.csv"
    for steps in (1250, 12_500):
        rows = (row[len(design.network.inputs) :] for row in bnsense.simulate(design, steps).rows)
        table.write_text("".join(",".join(map(str, row)) + "\n" for row in (sensors, *rows)))
        command = (
            f"{BNSENSE} reconstruct {quote(str(TCELL))} {quote(str(table))} --observe "
            f"{','.join(sensors)} --goal current"
        )
        # Exit 1 says that the answer is ambiguous, as it may be.
        say(f"no inputs recorded, {steps:,} steps", timed(f"{command} || test $? = 1"))


def _misses(path: Path) -> list[str]:
    network, missed = network_of(read_model(str(path))), []
    for options in ({"coupling": "direct"}, {"coupling": "xor"}, {"goal": "current", "timeout": 2}):
        design = bnsense.design(network, **options)
        run = bnsense.simulate(design, design.horizon)
        result = bnsense.reconstruct(design, run)
        if (result.status, getattr(result, design.goal)) != ("unique", getattr(run, design.goal)):
            missed.append(f"{path.stem}, {options}: {result.status}")
    return missed


def closed_loop(bench: Bench) -> None:
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        misses = pool.map(_misses, bench.models, chunksize=1)
    for missed in filter(None, misses):
        bench.require(False, "; ".join(missed))
    say("true state with each coupling, and for current", f"{misses.count([])} of {len(misses)} models")
