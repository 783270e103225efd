"""Best efforts from a few antibodies, and panels with a spare marker."""

from __future__ import annotations

import csv
import random
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import mean, median
from typing import Any, NamedTuple

import bnsense
from benchmarks.bench import REFERENCE, Bench, say

_SECONDS, _SHARE_TO_PROVE = 20, 0.95
_COLUMNS = "markers", "with_spare", "spare_is_whole", "is_whole", "best"


def expected_for(row: dict[str, str]) -> dict[str, float | None]:
    """Return the cells of one row of the reference answers."""
    return {column: int(row[column]) for column in _COLUMNS}


def answers_for(model: Path | bnsense.Network, row: dict[str, str]) -> dict[str, float | None]:
    """Answer each cell of that row. An answer that is not proven is None."""

    def design(**keywords: Any) -> bnsense.Design:
        return bnsense.design(
            model, goal="attractor", target=row["sinks"].split(), timeout=_SECONDS, **keywords
        )

    def fewest(**keywords: Any) -> float | None:
        found = design(best_effort=True, **keywords)
        return found.cost if found.optimal else None

    candidates = row["candidates"].split()
    return {
        "markers": fewest(),
        "with_spare": fewest(spare=1),
        "spare_is_whole": design(spare=1).complete,
        "is_whole": design(candidates=candidates).complete,
        "best": fewest(candidates=candidates),
    }


def _reference_answers(bench: Bench) -> None:
    models = {path.stem: path for path in bench.models}
    table = csv.DictReader((REFERENCE / "experiments" / "panels.csv").read_text().splitlines())
    matches = []
    for row in (row for row in table if row["model"] in models):
        found, expected = answers_for(models[row["model"]], row), expected_for(row)
        finding = f"{row['model']}: {found}, and the reference answers are {expected}"
        bench.require(all(found[column] in (expected[column], None) for column in _COLUMNS), finding)
        bench.aim(None not in found.values(), finding)
        matches += [found[column] == expected[column] for column in _COLUMNS]
    say("cells of the reference answers matched and proven", f"{sum(matches)} of {len(matches)}")


class _Measured(NamedTuple):
    is_proven: bool
    seconds: float
    markers: int
    is_complete: bool | None
    knows_what_it_tells: bool


def _best_effort(question: tuple[Path, dict[str, Any]]) -> _Measured:
    model, keywords = question
    started = time.perf_counter()
    design = bnsense.design(model, best_effort=True, timeout=_SECONDS, **keywords)
    seconds = time.perf_counter() - started
    is_explained = design.recognition is not None and design.recognition.recognised is not None
    return _Measured(design.optimal, seconds, len(design.sensors or ()), design.complete, is_explained)


def _questions(path: Path, sinks: list[str]) -> dict[str, dict[str, Any]]:
    nodes = bnsense.load(path).nodes
    others = [node for node in nodes if node not in sinks]
    quarter = random.Random(path.stem).sample(others, min(len(others), max(1, len(nodes) // 4)))
    return {
        "a random quarter of the nodes as candidates": {"target": sinks, "candidates": quarter},
        "one spare marker, from all nodes but the sinks": {"target": sinks, "spare": 1},
        "one spare marker, from all nodes": {"target": sinks, "spare": 1, "candidates": nodes},
    }


def _corpus(bench: Bench) -> None:
    sinks = {path: bench.expected.get(path.stem, {}).get("sinks", "").split() for path in bench.models}
    asked = {path: _questions(path, targets) for path, targets in sinks.items() if targets}
    for title in next(iter(asked.values()), ()):
        with ProcessPoolExecutor(2) as pool:
            results = list(pool.map(_best_effort, [(path, each[title]) for path, each in asked.items()]))
        missed = [path.name[:3] for path, result in zip(asked, results) if not result.is_proven]
        proven = [result for result in results if result.is_proven]
        bench.aim(len(proven) >= _SHARE_TO_PROVE * len(results), f"{title}: too few are proven")
        say(
            title,
            f"{len(proven)} of {len(results)} proven in {_SECONDS} s; open: {', '.join(missed) or 'none'}",
        )
        seconds = [result.seconds for result in proven]
        say("  time of those", f"median {median(seconds):.2f} s, longest {max(seconds):.1f} s")
        say("  markers of those", f"mean {mean(result.markers for result in proven):.1f}")
        incomplete = [result for result in results if result.is_complete is False]
        explained = sum(result.knows_what_it_tells for result in incomplete)
        say("  not complete", f"{len(incomplete)}, of which {explained} have their recognised fates listed")


def best_efforts(bench: Bench) -> None:
    _reference_answers(bench)
    _corpus(bench)
