"""Markers that predict the response to a treatment, and the responses of real tumours.

The tumours and their model lie in a folder `cells` beside the models.
"""

from __future__ import annotations

import random
import time
from collections import Counter
from collections.abc import Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from shlex import quote
from statistics import median

import bnsense
from benchmarks.bench import BNSENSE, Bench, say, timed
from benchmarks.experiments import keywords_of, matches, reference_rows
from bnsense.api.network import problem_of
from bnsense.network.classified import responses_of
from bnsense.network.model import Model

_SECONDS, _SECONDS_FOR_TUMOURS = 20, 60
_DRUGS_OF_143 = (
    *("Alpelisib", "Everolimus", "Fulvestrant", "Ipatasertib", "Navitoclax"),
    *("Neratinib", "Palbociclib", "S63845", "Trametinib"),
)
# The model of the tumours has no nodes for its drugs, so each is held where it acts.
_INHIBITED = {
    "PI3K inhibitor": ["PI3K", "PI3K_2"],
    "AKT inhibitor": ["AKT"],
    "mTORC1 inhibitor": ["mTORC1"],
    "ER degrader": ["ESR1", "ESR1_2"],
    "CDK4/6 inhibitor": ["CDK46"],
}
_CELLS, _RUNS_FOR_A_CELL = 10, 3
# A run that has not come to rest is given so many updates for each node, and then watched for a tenth of
# that.
_UPDATES_FOR_A_NODE = 300


def _reference_answers(bench: Bench) -> None:
    seconds, matched = [], 0
    for model, row in reference_rows(bench, is_treated=True):
        keywords = keywords_of(row)
        started = time.perf_counter()
        design = bnsense.design(model, timeout=_SECONDS, **keywords)
        seconds.append(time.perf_counter() - started)
        fates = bnsense.fates(model, limit=10_000, **keywords)
        by_fate = [
            each for fate in fates.fates for outcomes in (fate.outcomes or {}).values() for each in outcomes
        ]
        outcomes = {tuple(fate.name for fate in outcome.fates) for outcome in by_fate}
        has_all = fates.complete and all(fate.outcomes_complete for fate in fates.fates)
        matched += matches(bench, row, design, len(outcomes) if has_all else None)
    if seconds:
        bench.aim(median(seconds) < 1, "the reference answers take a second or more")
        say("reference answers matched and proven", f"{matched} of {len(seconds)}")
        say("  time", f"median {median(seconds):.2f} s, longest {max(seconds):.2f} s")


def hub_of(model: Model) -> str:
    """Return the first node with the most edges out."""
    edges_out = Counter(name for node in model.nodes for name in model.regulators(model.rules_of(node)))
    return max(model.nodes, key=edges_out.__getitem__)


def _without_its_hub(question: tuple[Path, list[str]]) -> tuple[bool, float, str]:
    """Return whether the answer is proven, the seconds, and what is known if it is not."""
    path, sinks = question
    network = bnsense.load(path)
    treat = {hub_of(problem_of(network).model): 0}
    started = time.perf_counter()
    design = bnsense.design(network, target=sinks, treat=treat, timeout=_SECONDS)
    bounds = f"{path.name[:3]}, with {design.cost} markers and a bound of {design.lower_bound}"
    return design.optimal or bool(design.witness), time.perf_counter() - started, bounds


def _corpus(bench: Bench, questions: Sequence[tuple[Path, list[str]]]) -> None:
    with ProcessPoolExecutor(2) as pool:
        proven, seconds, bounds = zip(*pool.map(_without_its_hub, questions))
    missed = "; ".join(text for text, is_proven in zip(bounds, proven) if not is_proven)
    bench.aim(10 * sum(proven) >= 9 * len(proven), "fewer than nine in ten are proven")
    say(
        "the sinks, after a knock-out of the hub",
        f"{sum(proven)} of {len(proven)} proven; open: {missed or 'none'}",
    )
    longest = max((each for each, is_proven in zip(seconds, proven) if is_proven), default=0)
    say("  time", f"median {median(seconds):.2f} s, longest proof {longest:.1f} s")


def states_in_the_end(
    model: Model, cell: Mapping[str, int], held: Mapping[str, int], generator: random.Random
) -> tuple[dict[str, set[int]], bool]:
    """Update one random node at a time. Return the values that each has in the end, and whether it rests."""
    state = {**cell, **held}
    rules = {node: rule for node, rule in model.rules.items() if node not in held}
    readers: dict[str, list[str]] = {name: [name] * (name in rules) for name in state}
    for node, rule in rules.items():
        for name in rule.names:
            readers[name].append(node)

    def can_move(node: str) -> bool:
        return rules[node].shape.evaluate(map(state.__getitem__, rules[node].names)) != state[node]

    moving = dict.fromkeys(filter(can_move, rules))
    updates, moved_late = _UPDATES_FOR_A_NODE * len(rules), set()
    for update in range(updates + updates // 10):
        if not moving:
            return {name: {value} for name, value in state.items()}, True
        node = generator.choice(list(moving))
        state[node] ^= 1
        if update >= updates:
            moved_late.add(node)
        for reader in readers[node]:
            moving.pop(reader, None)
            if can_move(reader):
                moving[reader] = None
    return {name: {0, 1} if name in moved_late else {value} for name, value in state.items()}, False


def simulated_endings(network: bnsense.Network, sinks: list[str]) -> Counter[str]:
    """Treat some settled cells, run them asynchronously, and count how they end against the prediction."""
    model, generator = problem_of(network).model, random.Random(0)
    held = {hub_of(model): 0}
    cells = bnsense.simulate(network, cells=_CELLS, states=True)
    rows = [dict(zip(cells.columns, row)) for row in cells.rows]
    counts: Counter[str] = Counter()
    for row, cell in zip(rows, bnsense.classify(network, rows, target=sinks, treat={"KO": held}).rows):
        fates = responses_of(cell)["KO"].fates
        for _ in range(_RUNS_FOR_A_CELL):
            values, rests = states_in_the_end(model, row, held, generator)
            free = () if rests else ("*",)
            is_predicted = any(
                all(value in free or values[name] == {value} for name, value in fate.values.items())
                for fate in fates or ()
            )
            if not is_predicted:
                counts["outside"] += 1
            else:
                counts["at rest" if rests else "oscillating"] += 1
    return counts


def _endings_in_a_file(question: tuple[Path, list[str]]) -> Counter[str]:
    path, sinks = question
    return simulated_endings(bnsense.load(path), sinks)


def _simulations(bench: Bench, questions: Sequence[tuple[Path, list[str]]]) -> None:
    with ProcessPoolExecutor(2) as pool:
        by_model = list(pool.map(_endings_in_a_file, questions))
    for (path, _), counts in zip(questions, by_model):
        bench.require(not counts["outside"], f"{path.name}: {counts['outside']} runs end outside the outcome")
    total = sum(by_model, Counter[str]())
    endings = f"{total['at rest']:,} at rest and {total['oscillating']:,} oscillating as predicted"
    say(
        f"asynchronous runs of {len(questions)} models",
        f"{endings}, {total['outside']:,} outside the outcome",
    )


def _drugs_of_143(bench: Bench, path: Path) -> None:
    drugs, untreated = bench.scratch / "drugs.csv", bench.scratch / "untreated.csv"
    drugs.write_text("treatment,node,level\n" + "".join(f"{drug},{drug},1\n" for drug in _DRUGS_OF_143))
    untreated.write_text(f"condition,{','.join(_DRUGS_OF_143)}\nuntreated{',0' * len(_DRUGS_OF_143)}\n")
    for title, targets in {"the sinks": bench.expected[path.stem]["sinks"].split(), "all nodes": []}.items():
        design = bnsense.design(path, target=targets, conditions=untreated, treat=drugs, timeout=_SECONDS)
        flags = f"--conditions {quote(str(untreated))} --treat {quote(str(drugs))}"
        cost = timed(
            f"{BNSENSE} design {quote(str(path))} {flags} " + " ".join(f"--target {each}" for each in targets)
        )
        bench.aim(design.optimal and cost.seconds < _SECONDS, f"model 143, {title}: {cost}")
        say(
            f"model 143, {len(_DRUGS_OF_143)} drugs, {title}",
            f"{design.cost} markers; with the keys, {cost.seconds:.1f} s",
        )


def _tumours(bench: Bench, folder: Path) -> None:
    drugs, output = bench.scratch / "inhibitors.csv", bench.scratch / "responses.csv"
    lines = (f"{name},{node},0\n" for name, nodes in _INHIBITED.items() for node in nodes)
    drugs.write_text("treatment,node,level\n" + "".join(lines))
    files = " ".join(quote(str(folder / name)) for name in ("zanudo.bnd", "metabric.csv"))
    for flags in ("--target Apoptosis,Proliferation", "--target Apoptosis,Proliferation --nearest", ""):
        cost = timed(
            f"{BNSENSE} classify {files} --treat {quote(str(drugs))} {flags} -o {quote(str(output))}"
        )
        bench.aim(cost.seconds < _SECONDS_FOR_TUMOURS, f"tumours, {flags}: {cost}")
        statuses = Counter(line.split(",")[1] for line in output.read_text().splitlines()[1:])
        say(
            f"tumours, {len(_INHIBITED)} treatments, {flags or 'all nodes'}",
            f"{cost.seconds:.1f} s; {dict(statuses)}",
        )


def responses(bench: Bench) -> None:
    _reference_answers(bench)
    sinks = {path: bench.expected.get(path.stem, {}).get("sinks", "").split() for path in bench.models}
    if questions := [(path, targets) for path, targets in sinks.items() if targets]:
        _corpus(bench, questions)
        _simulations(bench, questions)
    for path in bench.models:
        if path.name.startswith("143") and path.stem in bench.expected:
            _drugs_of_143(bench, path)
    folder = bench.folder.parent / "cells"
    if (folder / "metabric.csv").exists():
        _tumours(bench, folder)
    else:
        say("tumours", f"skipped: no {folder / 'metabric.csv'}")
