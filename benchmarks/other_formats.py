"""The models of `other-formats`, beside the folder of `.bnet` models: their minima, and their round trips."""

from __future__ import annotations

import csv
import time
from pathlib import Path

import bnsense
from benchmarks.audits import judge, verdict_of
from benchmarks.bench import REFERENCE, Bench, Bounds, say
from bnsense.formats.files.source import Fetcher
from bnsense.formats.models.registry import read_model, write_model
from bnsense.logic.function import ever_exceeds
from bnsense.network.goals import GoalName

_COLUMNS: dict[str, tuple[GoalName, int | None]] = {
    "steady": ("steady", None),
    "initial_within_5": ("initial", 5),
    "current_within_5": ("current", 5),
}


def minima_and_round_trips(bench: Bench) -> None:
    folder = bench.folder.resolve().parent / "other-formats"
    if not folder.exists():
        say("other formats", "skipped: no such folder")
        return
    table = REFERENCE / "other-formats" / "expected.csv"
    rows, seconds = list(csv.DictReader(table.read_text().splitlines())), []
    for row in rows:
        for column in filter(row.get, _COLUMNS):
            started, (goal, max_steps) = time.perf_counter(), _COLUMNS[column]
            network = bnsense.load(folder / row["file"], input_mode="hidden")
            design = bnsense.design(network, goal=goal, max_steps=max_steps, timeout=20)
            seconds.append(time.perf_counter() - started)
            question = f"{row['file']}, {column}"
            bench.compare(question, Bounds.of(design), row[column])
            verdict = verdict_of(
                bnsense.design, network, folder / row["file"], goal=goal, max_steps=max_steps
            )
            judge(bench, question, verdict)
        _round_trips(bench, folder / row["file"])
    say("minima", f"{len(seconds)}, in {sum(seconds):.1f} s, and {max(seconds):.1f} s at most")
    say("round trips", f"{len(rows)} models through .bnet, YAML and SBML")


def _round_trips(bench: Bench, path: Path) -> None:
    # At the top, these would count towards the peak memory of every other part's processes.
    import biodivine_aeon
    import libsbml

    problem = read_model(str(path))
    model = problem.model
    texts = {form: write_model(problem, form) for form in ("bnet", "yaml", "sbml")}
    for form, text in texts.items():
        again = read_model("again", Fetcher({"again": text.encode()})).model
        is_same = (again.nodes, again.inputs, again.levels) == (model.nodes, model.inputs, model.levels)
        rules = (map(model.on_levels, pair) for pair in zip(model.rules.values(), again.rules.values()))
        is_same &= not any(ever_exceeds(one, other) or ever_exceeds(other, one) for one, other in rules)
        bench.require(is_same, f"{path.name} changes through {form}")
    document = libsbml.readSBMLFromString(texts["sbml"])
    document.checkConsistency()
    bench.require(
        not document.getNumErrors(libsbml.LIBSBML_SEV_ERROR), f"{path.name}: the SBML is inconsistent"
    )
    loaded = biodivine_aeon.BooleanNetwork.from_bnet(texts["bnet"])
    bench.require(loaded.variable_count() >= len(model.rules), f"{path.name}: AEON loses nodes")
