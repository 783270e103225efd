"""Markers under named conditions, and from a start.

The GINsim projects lie in a folder `other-formats` beside the models.
"""

from __future__ import annotations

import csv
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import compress
from pathlib import Path
from shlex import quote
from statistics import median
from typing import Any

import bnsense
from benchmarks.bench import BNSENSE, REFERENCE, Bench, Bounds, say, timed
from bnsense.api.network import problem_of

_SECONDS = 20
_T_HELPER_TARGETS = "TBET,GATA3,RORGT,FOXP3"
# The fewest markers under the file's own conditions: from any state, and from that of a naive cell.
_T_HELPER = {None: 4, "Th0": 2}
_SECONDS_FOR_T_HELPER = 5


def keywords_of(row: dict[str, str]) -> dict[str, Any]:
    """Turn a row of the reference answers into the keywords that ask its question."""
    keywords: dict[str, Any] = {"goal": "attractor", "target": row["sinks"].split()}
    if row["conditions"]:
        settings = enumerate(row["conditions"].split(";"), 1)
        keywords["conditions"] = {f"medium {number}": setting.split() for number, setting in settings}
    if row["start"]:
        keywords["start"] = ",".join(row["start"].split())
    if row["treatment"]:
        keywords["treat"] = ",".join(row["treatment"].split())
    return keywords


def reference_rows(bench: Bench, *, is_treated: bool) -> list[tuple[Path, dict[str, str]]]:
    """Return each row of the reference answers that has a treatment, or else has none, with its model."""
    models = {path.stem: path for path in bench.models}
    table = csv.DictReader((REFERENCE / "experiments" / "experiments.csv").read_text().splitlines())
    return [
        (models[row["model"]], row)
        for row in table
        if row["model"] in models and bool(row["treatment"]) == is_treated
    ]


def matches(bench: Bench, row: dict[str, str], design: bnsense.Design, outcomes: int | None) -> bool:
    """Compare the markers and the number of outcomes with a row. That is None if not all were listed."""
    has_the_markers = bench.compare(str(row), Bounds.of(design), row["markers"])
    bench.require(outcomes in (int(row["outcomes"]), None), f"{row}: {outcomes} outcomes")
    bench.aim(outcomes is not None, f"{row}: not all outcomes were listed")
    return has_the_markers and outcomes == int(row["outcomes"])


def _reference_answers(bench: Bench) -> None:
    rows = reference_rows(bench, is_treated=False)
    seconds, matched = [], 0
    for model, row in rows:
        keywords = keywords_of(row)
        started = time.perf_counter()
        design = bnsense.design(model, timeout=_SECONDS, **keywords)
        seconds.append(time.perf_counter() - started)
        fates = bnsense.fates(model, limit=10_000, **keywords)
        matched += matches(bench, row, design, len(fates.fates) if fates.complete else None)
    if rows:
        say("reference answers matched and proven", f"{matched} of {len(rows)}")
        say("  time", f"median {median(seconds):.2f} s, longest {max(seconds):.2f} s")


def _t_helper(bench: Bench, project: Path) -> None:
    for start, expected in _T_HELPER.items():
        design = bnsense.design(project, target=_T_HELPER_TARGETS, conditions="listed", start=start)
        bench.compare(f"T helper, start {start}", Bounds.of(design), expected)
        flags = f"--target {_T_HELPER_TARGETS} --conditions listed" + (f" --start {start}" if start else "")
        cost = timed(f"{BNSENSE} design {quote(str(project))} {flags}")
        bench.aim(cost.seconds <= _SECONDS_FOR_T_HELPER, f"T helper, start {start}: {cost}")
        say(f"T helper, start {start}", f"{design.cost} markers; the whole command takes {cost}")


def _listed_conditions(bench: Bench, folder: Path) -> None:
    projects = sorted(folder.glob("*.zginml"))
    naming = [path for path in projects if problem_of(bnsense.load(path)).listed_states.conditions]
    proven = 0
    for path in naming:
        try:
            design = bnsense.design(path, conditions="listed", timeout=_SECONDS)
        except bnsense.Error as error:
            say(f"  {path.name}", f"refused: {error.cause}")
            continue
        bench.aim(design.optimal, f"{path.name}: not proven")
        proven += design.optimal
    say("GINsim projects that name conditions", f"{proven} of {len(naming)} proven")


def _from_all_off(question: tuple[Path, list[str]]) -> tuple[bool, float, int]:
    """Return whether the answer is proven, the seconds, and the number of inputs."""
    model, targets = question
    started = time.perf_counter()
    design = bnsense.design(model, target=targets, start="off", timeout=_SECONDS)
    is_proven = design.optimal or bool(design.witness)
    return is_proven, time.perf_counter() - started, len(design.network.inputs)


def _corpus_from_all_off(bench: Bench) -> None:
    sinks = {path: bench.expected.get(path.stem, {}).get("sinks", "").split() for path in bench.models}
    asked: dict[str, list[tuple[Path, list[str]]]] = {
        "all nodes": [(path, []) for path in bench.models],
        "the sinks": [(path, targets) for path, targets in sinks.items() if targets],
    }
    for title, questions in asked.items():
        if not questions:
            continue
        with ProcessPoolExecutor(2) as pool:
            proven, seconds, inputs = zip(*pool.map(_from_all_off, questions))
        missed = ", ".join(path.name[:3] for (path, _), is_proven in zip(questions, proven) if not is_proven)
        share = f"{sum(proven)} of {len(questions)} proven in {_SECONDS} s; open: {missed or 'none'}"
        say(f"from all nodes off, to know {title}", share)
        say("  time", f"median {median(seconds):.2f} s, longest {max(seconds):.1f} s")
        say("  most inputs of a model that is proven", max(compress(inputs, proven), default=0))


def markers(bench: Bench) -> None:
    folder = bench.folder.parent / "other-formats"
    if (folder / "157.zginml").exists():
        _t_helper(bench, folder / "157.zginml")
        _listed_conditions(bench, folder)
    else:
        say("GINsim projects", f"skipped: no {folder / '157.zginml'}")
    _reference_answers(bench)
    _corpus_from_all_off(bench)
