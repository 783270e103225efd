"""Markers on the largest published models, which lie in a folder `large` beside the corpus."""

from __future__ import annotations

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from shlex import quote
from typing import Any

from benchmarks.bench import BNSENSE, PYTHON, Bench, say, timed

_SECONDS = 60
_MPBN = "import mpbn, sys; list(mpbn.MPBooleanNetwork(sys.argv[1]).attractors(limit=2))"


def _designed(bench: Bench, path: Path, goal: str, seconds: float) -> tuple[dict[str, Any], str]:
    result = bench.scratch / f"{path.stem}.json"
    cost = timed(
        f"{BNSENSE} design {quote(str(path))} --goal {goal} --timeout {seconds} -o {quote(str(result))}"
    )
    record = json.loads(result.read_text())
    proven = "proven" if record["optimal"] else f"at least {record['lower_bound']:,}"
    return record, f"{record['cost']:,}, {proven}, in {cost}"


def _answer(*words: object) -> Any:
    """Run a command in its own process. Work in this one would count towards each later peak of memory."""
    done = subprocess.run(
        [sys.executable, "-m", "bnsense", *map(str, words), "--format", "json"], capture_output=True
    )
    return json.loads(done.stdout)


def _measured(bench: Bench, path: Path) -> list[tuple[str, str]]:
    profile = _answer("info", path)
    held = len(profile["self_sustaining"])
    figures = [(path.stem, f"{len(profile['nodes']):,} nodes, {held:,} held")]
    for goal in ("attractor", "steady"):
        record, figure = _designed(bench, path, goal, _SECONDS)
        markers = [word for sensor in record["sensors"] for word in ("--observe", sensor["name"])]
        verdict = _answer("check-observable", path, "--goal", goal, *markers)["verdict"]
        bench.require(verdict != "unobservable", f"{path.stem}, {goal}: the check refutes the markers")
        bench.aim(verdict == "observable", f"{path.stem}, {goal}: the check says {verdict}")
        figures.append((f"  {goal}", figure))
    record, figure = _designed(bench, path, "attractor", 1)
    bench.aim(record["lower_bound"] >= held, f"{path.stem}: the bound is below the held nodes")
    try:
        peer = str(timed(f"timeout {_SECONDS} {PYTHON} -c {quote(_MPBN)} {quote(str(path))}"))
    except subprocess.CalledProcessError as error:
        peer = f"no answer within {_SECONDS} s" if error.returncode == 124 else "it fails"
    return [*figures, ("  attractor, with 1 s", figure), ("  two trap spaces by mpbn", peer)]


def markers(bench: Bench) -> None:
    paths = sorted(
        (bench.folder.resolve().parent / "large").glob("*.bnet"), key=lambda path: -path.stat().st_size
    )
    if not paths:
        say("large", "no such folder, so only model 243 is measured")
    paths += [path for path in bench.models if path.name.startswith("243")]
    with ThreadPoolExecutor(2) as pool:
        for figures in pool.map(partial(_measured, bench), paths):
            for what, figure in figures:
                say(what, figure)
