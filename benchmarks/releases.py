"""The hardest models for `current`, side by side with the two releases that each did one thing best."""

from __future__ import annotations

import json
import os
import statistics
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.bench import Bench, say
from benchmarks.records import is_hardest

_ROOT = Path(__file__).parent.parent
# The first spent all of its time on the bound, and the second most of it on the design.
_BEST_BOUNDS, _BEST_DESIGNS, _NOW = "533cb5a", "2f546f2", "now"
_SECONDS = 20


def _design(checkout: Path, model: Path) -> dict:
    words = [
        "design",
        str(model.resolve()),
        "--goal",
        "current",
        "--timeout",
        str(_SECONDS),
        "--format",
        "json",
    ]
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    command = [sys.executable, "-m", "bnsense", *words]
    return json.loads(
        subprocess.run(command, cwd=checkout, env=environment, capture_output=True, check=True).stdout
    )


def side_by_side(bench: Bench) -> None:
    checkouts = {_NOW: _ROOT}
    for commit in (_BEST_BOUNDS, _BEST_DESIGNS):
        archive = subprocess.run(["git", "archive", commit, "bnsense"], cwd=_ROOT, capture_output=True)
        if archive.returncode:
            say("releases", "skipped: this needs the project's git history")
            return
        checkouts[commit] = bench.scratch / commit
        checkouts[commit].mkdir()
        subprocess.run(["tar", "-x"], cwd=checkouts[commit], input=archive.stdout, check=True)
    models = [path for path in bench.models if is_hardest(path.name)]
    with ThreadPoolExecutor(2) as pool:
        runs = {
            (name, model): pool.submit(_design, own, model)
            for model in models
            for name, own in checkouts.items()
        }
    say("models", " ".join(path.name[:3] for path in models))
    for name in checkouts if models else ():
        for key in ("cost", "lower_bound", "horizon", *["horizon_at_least"] * (name == _NOW)):
            records = (runs[name, model].result() for model in models)
            values = [record.get(key, record["horizon"]) for record in records]
            summary = (
                f"median {statistics.median(values):g}" if "horizon" in key else f"{sum(values):,} in all"
            )
            say(f"{name}, {key}", f"{' '.join(map(str, values))}; {summary}")
