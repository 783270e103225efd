"""How often `classify` is right on published measurements, beside scanpy's `score_genes`.

They lie in a folder `cells` beside the models. Each file `*pairings.json` there lists pairings, with a
`name`, a `model`, the `cells`, a map of `genes`, the kind of `values`, the `targets`, and as `fates` each
population's values of those.
"""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from shlex import quote
from statistics import mean
from typing import Any

import bnsense
from benchmarks.bench import BNSENSE, Bench, say, timed

Fate = tuple[object, ...]
Score = tuple[float, float]
# More than any of these models has.
_MOST_ATTRACTORS = 1000
# A skewed table has nine cells of one fate for each other cell, and at least three of those.
_SKEW, _FEWEST_OTHERS = 9, 3
# With fewer cells of a fate than this, the other fate of a skewed table would be a handful.
_FEWEST_TO_SKEW = 40
_SHUFFLES, _POPULATIONS_SHOWN = 10, 8


@dataclass(frozen=True)
class Pairing:
    name: str
    network: bnsense.Network
    cells: Any
    options: Mapping[str, Any]
    fates: Mapping[str, Fate]

    def classified(self, cells: Any, **more: Any) -> bnsense.Classification:
        return bnsense.classify(self.network, cells, **self.options, **more)

    def score(self, calls: Iterable[Fate | None], populations: Iterable[str]) -> Score:
        """Return the percentages of a fate's cells that get it, and another, averaged over the fates."""
        by_fate = defaultdict(list)
        for call, population in zip(calls, populations):
            if population in self.fates:
                by_fate[self.fates[population]].append(call)
        right = mean(calls.count(fate) / len(calls) for fate, calls in by_fate.items())
        wrong = mean(mean(call not in (fate, None) for call in calls) for fate, calls in by_fate.items())
        return 100 * right, 100 * wrong


def skewed_tables(pairing: Pairing) -> list[Any]:
    """For a pairing of two common fates: all cells of each, with a few evenly spaced cells of the other."""
    import numpy

    fates = [pairing.fates.get(population) for population in pairing.cells["population"]]
    rows = [[row for row, own in enumerate(fates) if own == fate] for fate in set(pairing.fates.values())]
    if len(rows) != 2 or min(map(len, rows)) < _FEWEST_TO_SKEW:
        return []
    tables = []
    for own, others in sorted([rows, rows[::-1]]):
        places = numpy.linspace(0, len(others) - 1, max(_FEWEST_OTHERS, len(own) // _SKEW)).astype(int)
        tables.append(pairing.cells.iloc[sorted([*own, *(others[place] for place in places)])])
    return tables


def pairings_in(folder: Path) -> list[Pairing]:
    import pandas

    return [
        Pairing(
            each["name"],
            bnsense.load(folder / each["model"]),
            pandas.read_csv(folder / each["cells"], index_col=0),
            {"genes": folder / each["genes"], "values": each["values"], "target": each["targets"]},
            {population: tuple(values) for population, values in each["fates"].items()},
        )
        for table in sorted(folder.glob("*pairings.json"), reverse=True)
        for each in json.loads(table.read_text())
    ]


def calls_in(result: bnsense.Classification) -> list[Fate | None]:
    return [tuple(cell.values.values()) if cell.status == "nearest" else None for cell in result.rows]


def _by_score_genes(pairing: Pairing, cells: Any) -> list[Fate | None]:
    """Give each cell the fate of the attractor whose active genes score highest, if that is above 0."""
    import anndata
    import numpy
    import scanpy

    data = anndata.AnnData(cells.drop(columns="population").astype(float))
    if pairing.options["values"] == "counts":
        scanpy.pp.normalize_total(data)
        scanpy.pp.log1p(data)
    if pairing.options["values"] == "ct":
        data.X = data.X.max(axis=0) - data.X
    matched = pairing.classified(pairing.cells).matched
    scores: list[Any] = [numpy.zeros(len(data))]
    fates: list[Fate | None] = [None]
    for attractor in (fate.values for fate in bnsense.fates(pairing.network, limit=_MOST_ATTRACTORS).fates):
        if active := [gene for node, genes in matched.items() if attractor.get(node) == 1 for gene in genes]:
            # If a gene is alone in its bin, scanpy finds no control for it, and needs other bins.
            for bins in range(min(25, data.n_vars // 5), 1, -1):
                with suppress(RuntimeError):
                    scanpy.tl.score_genes(data, active, n_bins=bins, random_state=0)
                    break
            scores.append(data.obs["score"].to_numpy())
            fates.append(tuple(attractor[target] for target in pairing.options["target"]))
    return [fates[best] for best in numpy.argmax(scores, axis=0)]


def _scores(pairing: Pairing) -> dict[str, Score]:
    def score(cells: Any, columns: Sequence[str] | None = None, **more: Any) -> Score:
        given = cells if columns is None else cells[list(columns)]
        return pairing.score(calls_in(pairing.classified(given, **more)), cells["population"])

    cells = pairing.cells
    seen, unseen = cells.iloc[::2], cells.iloc[1::2]
    design = bnsense.design(pairing.network, goal="attractor", pilot=seen, **pairing.options)
    assert design.rehearsal
    matched = pairing.classified(seen).matched
    markers = [gene for sensor in design.sensors or () for gene in matched[sensor.name]]
    further = [gene for name in design.rehearsal.further_markers for gene in matched[name]]
    told = f"reproduce {design.rehearsal.reproduced:.0%}; further: {', '.join(further) or 'none'}"
    say(f"{pairing.name}, markers from the pilot", f"{', '.join(markers)}; {told}")
    on_markers = score(unseen, markers) if markers else (0.0, 0.0)
    return {
        "default": score(cells),
        "--no-neighbours": score(cells, neighbours=False),
        "score_genes": pairing.score(_by_score_genes(pairing, cells), cells["population"]),
        "unseen rows, markers alone": on_markers,
        "unseen rows, with the further markers": score(unseen, markers + further),
        "unseen rows, all genes": score(unseen),
        "unseen rows, all genes, --no-neighbours": score(unseen, neighbours=False),
    }


def _say_scores(method: str, scores: Sequence[Score]) -> None:
    right, wrong = map(mean, zip(*scores))
    apart = ", ".join("{:.0f}/{:.0f}".format(*score) for score in scores)
    say(method, f"{right:.1f} right, {wrong:.1f} wrong ({apart})")


def _skewed(pairings: Sequence[Pairing]) -> None:
    tables = [(pairing, cells) for pairing in pairings for cells in skewed_tables(pairing)]
    ours = [each.score(calls_in(each.classified(cells)), cells["population"]) for each, cells in tables]
    _say_scores(f"{len(tables)} skewed tables", ours)
    theirs = [each.score(_by_score_genes(each, cells), cells["population"]) for each, cells in tables]
    _say_scores("skewed, score_genes", theirs)


def _doubts(pairing: Pairing) -> None:
    """Count the doubts, also with the genes' names shuffled, and see what other populations are called."""
    import numpy

    result, cells = pairing.classified(pairing.cells), pairing.cells
    genes = list(dict.fromkeys(gene for own in result.matched.values() for gene in own))
    orders = (numpy.random.RandomState(seed).permutation(genes) for seed in range(_SHUFFLES))
    doubted = sum(bool(pairing.classified(cells.rename(columns=dict(zip(genes, o)))).doubts) for o in orders)
    say(f"{pairing.name}, doubts", f"{len(result.doubts)}; with shuffled genes, in {doubted} of {_SHUFFLES}")
    others = defaultdict(list)
    for call, population in zip(calls_in(result), cells["population"]):
        if population not in pairing.fates:
            others[str(population)].append(call in pairing.fates.values())
    if 0 < len(others) <= _POPULATIONS_SHOWN:
        shares = (f"{name} {sum(given)}/{len(given)}" for name, given in sorted(others.items()))
        say("  other populations given one of these fates", ", ".join(shares))


def _tumours(folder: Path) -> None:
    import pandas

    model, table = folder / "zanudo.bnd", folder / "metabric.csv"
    cost = timed(f"{BNSENSE} classify {quote(str(model))} {quote(str(table))} --nearest --target ER")
    tumours = pandas.read_csv(table, index_col=0)
    result = bnsense.classify(bnsense.load(model), tumours, nearest=True, target="ER")
    both = tumours[["ER_status"]].join(result.to_pandas()).dropna(subset=["ER_status"])
    called = both[both["status"] == "nearest"]
    matches = ((called["ER"] == 1) == (called["ER_status"] == "pos")).sum()
    say("tumours", f"{cost}; fit {result.fit}")
    say("ER as ER_status", f"{matches} of the {len(called)} that get a fate, among {len(both)} with a status")
    say("ER_status is pos", f"in {(called['ER_status'] == 'pos').sum()} of those")


def accuracy(bench: Bench) -> None:
    folder = bench.folder.parent / "cells"
    if not (folder / "pairings.json").exists():
        say("cells", f"skipped: no {folder / 'pairings.json'}")
        return
    pairings = pairings_in(folder)
    scores = list(map(_scores, pairings))
    for method in scores[0]:
        _say_scores(method, [own[method] for own in scores])
    _skewed(pairings)
    for pairing in pairings:
        _doubts(pairing)
    verdicts = []
    for pairing in pairings:
        result = pairing.classified(pairing.cells, by="population")
        calls = dict(zip((cell.id for cell in result.rows), calls_in(result)))
        verdicts += [calls[population] == fate for population, fate in pairing.fates.items()]
        missed = [population for population, fate in pairing.fates.items() if calls[population] != fate]
        say(pairing.name, f"fit {result.fit}; populations missed: {', '.join(missed) or 'none'}")
    say("populations right", f"{sum(verdicts)} of {len(verdicts)}")
    _tumours(folder)
