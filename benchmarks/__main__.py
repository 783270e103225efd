"""python -m benchmarks FOLDER [PART...]: print every figure of docs/reference/benchmarks.md.

FOLDER is a clone of the Biodivine Boolean Models collection, or holds `.bnet` models. The answers for
the collection's models are compared with those in tests/reference.

The exit code is 1 if an answer is wrong, and 2 if a part could not be run. A search that runs out of time is
reported as MISSED, and does not change the exit code.
"""

from __future__ import annotations

import multiprocessing
import os
import platform
import sys
import tempfile
import time
import traceback
import warnings
from pathlib import Path

from benchmarks import (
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
from benchmarks.bench import Bench, say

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
    "large": large_models.markers,
    "sbml": speed.sbml,
    "unrecorded": readings.unrecorded_inputs,
    "readings": readings.long_runs,
    "loop": readings.closed_loop,
    "tolerance": tolerance.of_a_time_series,
    "limits": time_limits.sweep,
}
_WRONG_ANSWER, _BROKEN = 1, 2


def _run(part: str, folder: str, scratch: str) -> None:
    warnings.simplefilter("ignore", UserWarning)  # Those about the models themselves.
    try:
        bench = Bench(Path(folder), Path(scratch))
    except OSError as error:
        print(error, file=sys.stderr)
        sys.exit(_BROKEN)
    try:
        PARTS[part](bench)
    except Exception:
        traceback.print_exc()
        sys.exit(_WRONG_ANSWER if bench.faults else _BROKEN)
    sys.exit(_WRONG_ANSWER if bench.faults else 0)


def main(folder: str, *parts: str) -> int:
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores", flush=True)
    wrong, broken = [], []
    with tempfile.TemporaryDirectory() as scratch:
        for part in parts or PARTS:
            print(f"\n{part}", flush=True)
            # A child's peak memory starts at its parent's, so no part may leave a large parent behind.
            process = multiprocessing.get_context("fork").Process(target=_run, args=(part, folder, scratch))
            started = time.perf_counter()
            process.start()
            process.join()
            say("this part took", f"{time.perf_counter() - started:.0f} s")
            if process.exitcode == _WRONG_ANSWER:
                wrong.append(part)
            elif process.exitcode:
                broken.append(part)
    if broken:
        print(f"\nParts that could not be run: {', '.join(broken)}")
    print(f"\nParts with a wrong answer: {', '.join(wrong) or 'none'}")
    if wrong:
        return _WRONG_ANSWER
    return _BROKEN if broken else 0


if __name__ == "__main__":
    if len(sys.argv) < 2 or not PARTS.keys() >= set(sys.argv[2:]):
        print(f"usage: python -m benchmarks FOLDER [{' '.join(PARTS)}]", file=sys.stderr)
        sys.exit(_BROKEN)
    sys.exit(main(*sys.argv[1:]))
