"""python -m benchmarks FOLDER [PART...]: print every figure of docs/reference/benchmarks.md.

FOLDER is a clone of the Biodivine Boolean Models collection, or holds `.bnet` models. The answers for
the collection's models are compared with those in tests/reference.
"""

from __future__ import annotations

import multiprocessing
import os
import platform
import sys
import tempfile
import warnings
from pathlib import Path

from benchmarks import (
    batches,
    chance,
    experiments,
    input_modes,
    keys,
    large_models,
    large_tables,
    markers,
    other_formats,
    panels,
    readings,
    real_cells,
    records,
    speed,
    time_limits,
    tolerance,
    treatments,
    variants,
)
from benchmarks.bench import Bench

PARTS = {
    "speed": speed.beside_peers,
    "draw": speed.drawing,
    "scale": speed.at_scale,
    "pinning": records.pinning,
    "initial": records.initial,
    "steady": records.steady,
    "current": records.current,
    "within5": records.current_within_5,
    "within10": records.current_within_10,
    "steps": records.step_limits,
    "attractor": records.attractor,
    "sinks": records.sinks,
    "certificates": records.certificates,
    "inputs": input_modes.small_models,
    "stimuli": input_modes.larger_models,
    "chance": chance.second_rules,
    "uncertain": chance.published_files,
    "keys": keys.on_one_screen,
    "variants": variants.panels,
    "experiments": experiments.markers,
    "treatments": treatments.responses,
    "panels": panels.best_efforts,
    "aeon": markers.beside_aeon,
    "classify": markers.many_cells,
    "cells": real_cells.accuracy,
    "atlas": large_tables.at_scale,
    "formats": other_formats.minima_and_round_trips,
    "hardest": records.hardest,
    "large": large_models.markers,
    "sbml": speed.sbml,
    "unrecorded": readings.unrecorded_inputs,
    "random": records.random_networks,
    "readings": readings.long_runs,
    "loop": readings.closed_loop,
    "tolerance": tolerance.of_a_time_series,
    "batches": batches.in_parallel,
    "limits": time_limits.sweep,
}


def _run(part: str, folder: str, scratch: str) -> None:
    warnings.simplefilter("ignore", UserWarning)  # Those about the models themselves.
    bench = Bench(Path(folder), Path(scratch))
    PARTS[part](bench)
    sys.exit(bool(bench.faults))


def main(folder: str, *parts: str) -> int:
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores", flush=True)
    failed = False
    with tempfile.TemporaryDirectory() as scratch:
        for part in parts or PARTS:
            print(f"\n{part}", flush=True)
            # A child's peak memory starts at its parent's, so no part may leave a large parent behind.
            process = multiprocessing.get_context("fork").Process(target=_run, args=(part, folder, scratch))
            process.start()
            process.join()
            failed |= bool(process.exitcode)
    return int(failed)


if __name__ == "__main__":
    if len(sys.argv) < 2 or not PARTS.keys() >= set(sys.argv[2:]):
        sys.exit(f"usage: python -m benchmarks FOLDER [{' '.join(PARTS)}]")
    sys.exit(main(*sys.argv[1:]))
