"""How long the table of a design for one snapshot is, and how much of its key it shows."""

from __future__ import annotations

import math
import os
import re
import subprocess
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from shlex import quote

from benchmarks.bench import BNSENSE, Bench, say

_WIDTH, _SCREEN = 80, 60
_KINDS = {
    r"Which readings mean which fate$": "the whole key",
    r"Which readings mean which fate of the \d": "the key for all sinks that vary",
    r"\d+ fates?(?: of the \d.*)?$": "a list of all fates, or of those of all sinks",
    r"Which readings mean which fate of ": "a key for three nodes or fewer",
    r"\d+ fates? of ": "a list of fates for three nodes or fewer",
    r".*has no steady state": "no fixed point",
}


def _table(goal: str, model: Path) -> str:
    command = f"{BNSENSE} design {quote(str(model))} --goal {goal} --timeout 20"
    environment = os.environ | {"COLUMNS": str(_WIDTH)}
    return subprocess.run(
        command, shell=True, env=environment, capture_output=True, check=True
    ).stdout.decode()


def on_one_screen(bench: Bench) -> None:
    """A line that is too wide, such as a whole command, counts for all the lines that a terminal gives it."""
    for goal in ("attractor", "steady"):
        with ThreadPoolExecutor(2) as pool:
            tables = dict(zip(bench.models, pool.map(partial(_table, goal), bench.models)))
        heights, kinds = {}, Counter[str]()
        for model, table in tables.items():
            heights[model.stem] = sum(max(1, math.ceil(len(line) / _WIDTH)) for line in table.splitlines())
            bench.aim(heights[model.stem] <= _SCREEN, f"{model.stem}: {heights[model.stem]} lines")
            shown = (kind for start, kind in _KINDS.items() if re.search(f"(?m)^{start}", table))
            kinds[next(shown, "nothing but a command")] += 1
        longest = max(heights, key=heights.__getitem__)
        say(f"{goal}, longest", f"{heights[longest]} lines, for {longest}")
        for kind, count in kinds.most_common():
            say(f"{goal}, {kind}", count)
