"""Panels for a model's knock-outs, for its listed mutants, and for an ensemble.

The MAPK mutants and the invasion models lie in a folder `variants` beside the models.
"""

from __future__ import annotations

import csv
import time
import zipfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import combinations
from pathlib import Path
from shlex import quote
from statistics import median
from typing import Any

import bnsense
from benchmarks.bench import BNSENSE, REFERENCE, Bench, Bounds, say, timed
from bnsense.network.variants import VariantMode

_SECONDS = 20
_COLUMNS = "plain", "known", "hidden"
_MAPK_SINKS, _INVASION_SINKS = "Apoptosis,Growth_Arrest,Proliferation", "Apoptosis,CellCycleArrest,Metastasis"
# The fewest markers for the model alone, for known variants and for hidden ones.
_MAPK, _INVASION = ("0", "2", "5"), ("1", "4", "impossible")


def _fewest(model: Path, target: str | list[str], variants: str | Path, **options: Any) -> list[Bounds]:
    """Return the fewest markers for the model alone, for known variants and for hidden ones."""
    questions: list[dict[str, Any]] = [
        {},
        *({"variants": variants, "variant_mode": mode} for mode in ("known", "hidden")),
    ]
    designs = (
        bnsense.design(model, goal="attractor", target=target, **each, **options) for each in questions
    )
    return [Bounds.of(design) for design in designs]


def _reference_answers(bench: Bench) -> None:
    models = {path.stem: path for path in bench.models}
    rows = csv.DictReader((REFERENCE / "variants" / "expected.csv").read_text().splitlines())
    matched = total = 0
    for row in (row for row in rows if row["model"] in models):
        found = _fewest(models[row["model"]], row["sinks"].split(), "knockouts")
        for column, bounds in zip(_COLUMNS, found):
            if row[column]:
                matched += bench.compare(f"{row['model']}, {column}", bounds, row[column])
                total += 1
    say("reference answers matched and proven", f"{matched} of {total}")


def _knockouts(mode: VariantMode, model: tuple[Path, list[str]]) -> tuple[bool, float, bool]:
    """Return whether the answer is proven, the seconds, and whether all of its summary was found."""
    started = time.perf_counter()
    design = bnsense.design(
        model[0], goal="attractor", target=model[1], variants="knockouts", variant_mode=mode, timeout=_SECONDS
    )
    summary = design.variants
    parts = (
        () if summary is None else [summary.blind] if design.witness else [summary.groups, summary.wrong_key]
    )
    return design.optimal or bool(design.witness), time.perf_counter() - started, None not in parts


def _all_knockouts(bench: Bench) -> None:
    sinks = {path: bench.expected.get(path.stem, {}).get("sinks", "").split() for path in bench.models}
    models = [(path, value) for path, value in sinks.items() if value]
    for mode in ("known", "hidden") if models else ():
        with ProcessPoolExecutor(2) as pool:
            proven, seconds, whole = zip(*pool.map(partial(_knockouts, mode), models))
        missed = ", ".join(path.name[:3] for (path, _), is_proven in zip(models, proven) if not is_proven)
        say(
            f"knockouts, {mode}",
            f"{sum(proven)} of {len(models)} proven in {_SECONDS} s; open: {missed or 'none'}",
        )
        say(
            "  time",
            f"median {median(seconds):.2f} s, longest {max(seconds):.1f} s; {sum(whole)} whole summaries",
        )


def _published_lists(bench: Bench, folder: Path) -> None:
    mapk = next(path for path in bench.models if path.name.startswith("070"))
    project = folder.parent / "other-formats" / "070.zginml"
    invasion = folder / "invasion-0.bnet", _INVASION_SINKS, folder / "invasion.zip"
    for name, found, expected in (
        ("MAPK, its table of mutants", _fewest(mapk, _MAPK_SINKS, folder / "mapk-mutants.csv"), _MAPK),
        ("MAPK, its GINsim file's list", _fewest(project, _MAPK_SINKS, "listed"), _MAPK),
        ("invasion", _fewest(*invasion, held_as_inputs=True), _INVASION),
    ):
        say(name, ", ".join(map(str, found)))
        for column, bounds, reference in zip(_COLUMNS, found, expected):
            bench.compare(f"{name}, {column}", bounds, reference)


def _screen(bench: Bench) -> None:
    """Time all pairs of knock-outs in the MAPK model."""
    mapk = next(path for path in bench.models if path.name.startswith("070"))
    sinks = bench.expected[mapk.stem]["sinks"].split()
    pairs = list(combinations([node for node in bnsense.load(mapk).nodes if node not in sinks], 2))
    rows = (f"{' and '.join(pair)},{node},0\n" for pair in pairs for node in pair)
    (table := bench.scratch / "pairs.csv").write_text("".join(rows))
    words = f"{quote(str(mapk))} --goal attractor --target {_MAPK_SINKS} --variants {quote(str(table))}"
    say(f"MAPK, {len(pairs):,} double knock-outs", timed(f"{BNSENSE} design {words}"))


def _growth(bench: Bench, folder: Path) -> None:
    """Time a tenth of the ensemble, the whole, and ten copies of the whole."""
    whole = zipfile.ZipFile(folder / "invasion.zip")
    names = whole.namelist()
    design = (
        f"{BNSENSE} design {quote(str(folder / 'invasion-0.bnet'))} --held-as-inputs --goal attractor "
        f"--target {_INVASION_SINKS} --timeout 600"
    )
    for members in (names[::10], names, names * 10):
        with zipfile.ZipFile(path := bench.scratch / "ensemble.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            for number, name in enumerate(members):
                archive.writestr(f"{number}.bnet", whole.read(name))
        known = timed(f"{design} --variants {quote(str(path))}")
        # Exit code 1 is the proof that no design is possible.
        hidden = timed(f"{design} --variants {quote(str(path))} --variant-mode hidden || [ $? = 1 ]")
        say(f"{len(members):,} invasion models", f"known {known}; hidden {hidden}")


def panels(bench: Bench) -> None:
    folder = bench.folder.parent / "variants"
    if (folder / "invasion.zip").exists():
        _growth(bench, folder)
        _published_lists(bench, folder)
        _screen(bench)
    else:
        say("published lists", f"skipped: no {folder / 'invasion.zip'}")
    _reference_answers(bench)
    _all_knockouts(bench)
