"""The number of sensors that each method and goal needs, and how much of it is proven."""

from __future__ import annotations

import multiprocessing
import random
import resource
import statistics
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import bnsense
from benchmarks.audits import Audit, audited
from benchmarks.bench import Bench, Bounds, Cost, say
from bnsense.api.answers import problem_in
from bnsense.api.network import network_of
from bnsense.cli.streams import tune_collector
from bnsense.formats.files.source import Fetcher
from bnsense.formats.models.registry import read_model, write_model
from bnsense.logic.solvers.budget import Budget, TimeLimit
from bnsense.network.compiler import Compiler
from bnsense.network.options import apply_options
from bnsense.operations import checking
from bnsense.search.compiled import CompiledProblem
from bnsense.search.fewest_sensors import FewestSensors

_CERTIFICATE_SECONDS = 60
_HARDEST = (79, 151, 209, 210, 243, 247, 251, 254, 255, 258, 261, 263, 277, 282, 283, 285)
_FOR_STEP_LIMITS, _NODES_TO_FIX = ("247", "261", "263", "285"), 4


@dataclass(frozen=True)
class Record:
    model: str
    nodes: int
    start: int
    cost: int
    bound: int
    seconds: float
    megabytes: float
    horizon: int
    horizon_at_least: int
    audit: Audit


def _search(path: Path, goal: str, max_steps: int | None, limit: float, targets: list[str]) -> Record:
    """Search in a fresh process, and then certify the answer and verify it."""
    tune_collector()
    started = time.perf_counter()
    problem = apply_options(read_model(str(path)), {"goal": goal, "max_steps": max_steps, "target": targets})
    compiler = Compiler()
    circuit = CompiledProblem(problem, Budget(), compiler).circuit
    minimum = FewestSensors(CompiledProblem(problem, Budget(limit), compiler))
    design = minimum.design()
    seconds, peak = time.perf_counter() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**10
    audit = audited(path, problem, design, minimum.search, _CERTIFICATE_SECONDS)
    start = FewestSensors(CompiledProblem(problem, Budget(0), compiler)).design().cost
    sizes = circuit.size, int(start or 0), int(design.cost or 0), int(design.lower_bound)
    return Record(path.stem, *sizes, seconds, peak, design.horizon or 0, design.horizon_at_least, audit)


def _searched(
    bench: Bench,
    paths: Iterable[Path],
    goal: str,
    max_steps: int | None,
    limit: float,
    for_sinks: bool = False,
) -> list[Record]:
    tasks = [
        (path, goal, max_steps, limit, bench.expected[path.stem]["sinks"].split() if for_sinks else [])
        for path in paths
    ]
    with multiprocessing.get_context("spawn").Pool(2, maxtasksperchild=1) as pool:
        records = pool.starmap(_search, tasks, chunksize=1)
    for record in records:
        record.audit.report(bench, record.model)
    return records


def _corpus(bench: Bench, column: str, goal: str, max_steps: int | None = None) -> None:
    for_sinks = column.startswith("sinks")
    models = [
        path for path in bench.models if not for_sinks or bench.expected.get(path.stem, {}).get("sinks")
    ]
    if not models:
        say(column, "skipped: these models have no reference answers")
        return
    records = _searched(bench, models, goal, max_steps, 20, for_sinks)
    known = {model: row[column] for model, row in bench.expected.items() if row.get(column)}
    for record in (record for record in records if record.model in known):
        bench.compare(f"{record.model}, {column}", Bounds(record.bound, record.cost), known[record.model])
    proven = [record for record in records if record.bound == record.cost]
    new = [record for record in proven if record.model not in known]
    say(
        "proven",
        f"{len(proven)} of {len(records)}, with {len(new)} of {len(records) - len(known)} blanks",
    )
    say("sensors", _sizes([(record.cost, record.nodes) for record in records]))
    seconds = [record.seconds for record in records]
    say("time", f"{sum(seconds):.1f} s in all, {max(seconds):.1f} s at most")
    say("time of the proven", f"{sum(record.seconds for record in proven):.1f} s")
    say("sensors above the bounds", sum(record.cost - record.bound for record in records))
    say("memory", f"{max(record.megabytes for record in records):.0f} MB at most")
    if hard := [record for record in records if _is_hardest(record.model) and column == "current"]:
        others = [record for record in records if not _is_hardest(record.model)]
        say("but for the hardest", f"{len(others)} models in {sum(each.seconds for each in others):.0f} s")
        _say_the_sums("the hardest", hard)
    _say_what_is_verified("proven", proven)
    _say_what_is_verified("not proven", [record for record in records if record.bound < record.cost])
    for record in records:
        is_new = known and record.model not in known
        if is_new or record.bound < record.cost or _is_hardest(record.model):
            say(record.model[:24], _outcome(record))


def _say_what_is_verified(which: str, records: list[Record]) -> None:
    verified = [record for record in records if record.audit.is_verified]
    if not records:
        return
    whole = sum(record.audit.has_its_horizon for record in verified)
    say(f"{which}, and verified", f"{len(verified)} of {len(records)}, {whole} with the search's own horizon")
    if verified:
        making = statistics.median(record.audit.making / record.seconds for record in verified)
        checking = statistics.median(record.audit.checking / record.seconds for record in verified)
        slowest = (
            max(record.audit.making for record in verified),
            max(each.audit.checking for each in verified),
        )
        sizes = [record.audit.size / 1000 for record in verified]
        say("  to make, and to check", f"a median {making:.2f} and {checking:.2f} times the design's time")
        say("  at most", "{:.1f} s and {:.1f} s".format(*slowest))
        say("  gzipped", f"a median {statistics.median(sizes):.1f} kB, and {max(sizes):,.0f} kB at most")


def _is_hardest(model: str) -> bool:
    return model[:3].isdigit() and int(model[:3]) in _HARDEST


def _outcome(record: Record) -> str:
    found = "proven" if record.bound == record.cost else f"at least {record.bound}"
    return (
        f"{record.cost}, {found}, from {record.start}, over {record.horizon} steps, "
        f"in {Cost(record.seconds, record.megabytes)}"
    )


def _sizes(pairs: list[tuple[int, int]]) -> str:
    sensors, nodes = map(sum, zip(*pairs))
    median = statistics.median(count / size for count, size in pairs)
    return f"{sensors:,} for {nodes:,} nodes, a median {median:.0%} of a model"


def pinning(bench: Bench) -> None:
    paths = {path.stem: path for path in bench.models}
    networks = {name: network_of(read_model(str(path))) for name, path in paths.items()}
    for method in ("greedy", "pinning"):
        for coupling in ("direct", "xor"):
            sizes, passed, verified = [], 0, 0
            for name, network in networks.items():
                design = bnsense.design(network, method=method, coupling=coupling)
                sizes.append((len(design.sensors or ()), len(network.nodes)))
                data = write_model(problem_in(design), "bnet").encode()
                again = read_model(name, Fetcher({name: data}))
                passed += (
                    checking.check(again, "exact", TimeLimit(0), print, Compiler()).verdict == "observable"
                )
                audit = audited(paths[name], problem_in(network), design, None, _CERTIFICATE_SECONDS)
                audit.report(bench, name)
                verified += audit.is_verified
                if method == "pinning" and name in bench.expected:
                    bench.require(
                        design.cost == int(bench.expected[name]["path_cover"]), f"{name}: path cover"
                    )
            bench.require(passed == len(networks), f"{method}, {coupling}: a design fails its check")
            say(f"{method}, {coupling}", f"{_sizes(sizes)}; {passed} pass the check, {verified} are verified")


def initial(bench: Bench) -> None:
    _corpus(bench, "initial", "initial")


def steady(bench: Bench) -> None:
    _corpus(bench, "steady", "steady")


def current(bench: Bench) -> None:
    _corpus(bench, "current", "current")


def _say_the_sums(which: str, records: list[Record]) -> None:
    say(f"{which}, proven", " ".join(record.model[:3] for record in records if record.bound == record.cost))
    for figure in ("cost", "bound", "horizon", "horizon_at_least"):
        values = [getattr(record, figure) for record in records]
        say(f"{which}, {figure}", f"{' '.join(map(str, values))}; {sum(values):,} in all")
    say(f"{which}, memory", f"{max(record.megabytes for record in records):.0f} MB at most")


def current_within_5(bench: Bench) -> None:
    _corpus(bench, "current_within_5", "current", 5)


def current_within_10(bench: Bench) -> None:
    _corpus(bench, "current_within_10", "current", 10)


def step_limits(bench: Bench) -> None:
    """Hard models under one limit after another, and then networks that are not in the corpus."""
    paths = [path for path in bench.models if path.name[:3] in _FOR_STEP_LIMITS]
    for steps in (8, 9, 14, 20) if paths else ():
        records = _searched(bench, paths, "current", steps, 20)
        say(f"{steps} steps", ", ".join(f"{each.model[:3]}: {each.cost} / {each.bound}" for each in records))
    fixed = [_with_nodes_fixed(path, bench.scratch) for path in paths]
    for record in _searched(bench, [*fixed, bench.generated(400), bench.generated(1000)], "current", 5, 20):
        say(f"5 steps, {record.model[:24]}", _outcome(record))


def _with_nodes_fixed(path: Path, scratch: Path) -> Path:
    """Write the model with a few random nodes held on or off."""
    network, pick = bnsense.load(path), random.Random(0)
    rules = dict(network.rules)
    for node in pick.sample(network.nodes, _NODES_TO_FIX):
        rules[node] = pick.choice("01")
    changed = scratch / f"fixed-{path.name}"
    changed.write_text("".join(f"{node}, {rule}\n" for node, rule in rules.items()))
    return changed


def attractor(bench: Bench) -> None:
    _corpus(bench, "attractor", "attractor")


def sinks(bench: Bench) -> None:
    _corpus(bench, "sinks_attractor", "attractor")
    _corpus(bench, "sinks_current_within_5", "current", 5)
