"""Batches: what a second process gains, and that memory does not grow with the number of files."""

from __future__ import annotations

import shutil
from itertools import cycle
from shlex import quote

from benchmarks.bench import BNSENSE, Bench, say, side_by_side, timed


def in_parallel(bench: Bench) -> None:
    # The largest models are left out, or their own peak would hide any growth.
    ordinary = [model for model in bench.models if model.stat().st_size < 20_000]
    for count in (200, 2000):
        folder = bench.scratch / f"copies-{count}"
        folder.mkdir()
        for number, model in zip(range(count), cycle(ordinary)):
            shutil.copyfile(model, folder / f"{number}.bnet")
        one, two = (
            timed(f"{BNSENSE} design {quote(str(folder))} --format json -j {jobs}") for jobs in (1, 2)
        )
        say(f"{count:,} files", f"{one} with one job, {two} with two")
    search = f"{BNSENSE} design {quote(str(bench.models[0].parent))} --goal current --timeout 5 --format json"
    one, two = side_by_side([f"{search} -j 1", f"{search} -j 2"], 1)
    say(
        "--goal current --timeout 5",
        f"{one} with one job, {two} with two: {one.seconds / two.seconds:.2f} times",
    )
