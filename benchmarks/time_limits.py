"""Whether every command keeps its time limit, on networks that are long, wide, deep or dense.

Reading its files aside, a command must end within its limit, plus a tenth of that, plus two seconds.
"""

from __future__ import annotations

import random
import shlex
import subprocess
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import bnsense
from benchmarks.bench import BNSENSE, Bench, say
from benchmarks.random_network import random_network
from bnsense.network.variants import MAX_VARIANTS

_SIZE = 3000
# A short limit shows work that never looks at the clock, and a long one shows work that grows with a search.
_SHORT_LIMIT, _LONG_LIMIT = 2, 20
# Work on large rules, on a picture and on mutants comes before or after the search, so this limit shows it.
_SHORTEST_LIMIT = 1
# This leaves time to merge all mutants, so that the work after that is cut short too.
_LIMIT_PAST_THE_MERGING = 5
_SHARE_OF_GRACE, _SECONDS_OF_GRACE = 0.1, 2
# A command that is this far past its limit is killed, so that the sweep itself ends.
_SECONDS_UNTIL_KILLED = 20
_HARD_MODELS = "243", "263"
_GOALS = "initial", "current", "steady", "attractor"
_ROWS = 40


class Run(NamedTuple):
    model: Path
    words: str
    """The command and its flags, with {model} for the model."""
    limit: float
    reading: str = "info {model} --format json"
    """A command that reads the same files, and does no more."""


def shapes(size: int) -> dict[str, Iterable[str]]:
    """Return the lines of each network. All have about this many nodes, and one called x0."""
    half, last = size // 2, size - 1
    nested = "".join(f"x{i} {'&|'[i % 2]} (" for i in range(1, last)) + f"x{last}" + ")" * (last - 1)
    return {
        "chain": [*(f"x{i}, x{i + 1}" for i in range(last)), f"x{last}, x{last}"],
        "driven-chain": [f"x{i}, x{i + 1} & u | x{i} & !u" for i in range(size)],
        "ring": [f"x{i}, {'!' * (i == 0)}x{(i + 1) % size}" for i in range(size)],
        "two-chains": [
            rule
            for i, j in ((i, (i + 1) % half) for i in range(half))
            for rule in (f"x{i}, x{j} & y{j}", f"y{i}, x{j} | !y{j}")
        ],
        "hub": [
            f"x0, {' | '.join(f'x{i}' for i in range(1, size))}",
            *(f"x{i}, x{i} & !x0 | x{i - 1}" for i in range(1, size)),
        ],
        "switches": [rule for i in range(half) for rule in (f"x{i}, !y{i}", f"y{i}, !x{i} & u{i}")],
        "deep-rule": [f"x0, {nested}", *(f"x{i}, x{i // 2}" for i in range(1, size))],
        "random": [line.strip().replace("n", "x") for line in random_network(size, 0)],
    }


def heavy_shapes() -> dict[str, Iterable[str]]:
    """Return the lines of networks that have few nodes, but wide rules or a dense wiring."""
    generator = random.Random(0)

    def some_nodes(count: int, size: int) -> list[str]:
        return [f"x{i}" for i in generator.sample(range(size), count)]

    def sum_of_terms(names: list[str]) -> str:
        terms = (generator.sample(names, 5) for _ in range(250))
        return " | ".join(" & ".join(generator.choice(["", "!"]) + name for name in term) for term in terms)

    def dense(size: int, regulators: int) -> list[str]:
        return [f"x{i}, {' | '.join(some_nodes(regulators, size))}" for i in range(size)]

    return {
        "wide-rules": [f"x{i}, {sum_of_terms([*some_nodes(21, 60), 'u'])}" for i in range(60)],
        "votes": [f"x{i}, maj({', '.join(some_nodes(41, 64))})" for i in range(64)],
        "dense": dense(40, 10),
        "complete": dense(28, 28),
        "tangled": dense(140, 3),
    }


def _with_readings(nodes: tuple[str, ...], folder: Path) -> tuple[str, str]:
    """Write a table of readings for some nodes. Return the flag that observes those, and the table's path."""
    measured, table = nodes[:: max(1, len(nodes) // 10)], folder / "readings.csv"
    rows = ([step * place % 3 % 2 for place in range(len(measured))] for step in range(_ROWS))
    table.write_text("".join(",".join(map(str, row)) + "\n" for row in (measured, *rows)))
    return f"--observe {','.join(measured)}", shlex.quote(str(table))


def commands(nodes: tuple[str, ...], folder: Path) -> Iterator[str]:
    """Yield each command with each kind of question. Their tables are written into the folder."""
    first = nodes[0]
    observe, readings = _with_readings(nodes, folder)
    for goal in _GOALS:
        yield f"design {{model}} --goal {goal} --alternatives 5"
        yield f"check-observable {{model}} --goal {goal} --observe {first}"
        yield f"design {{model}} --goal {goal} --certificate {shlex.quote(str(folder / goal))}"
    for goal in ("initial", "current"):
        yield f"design {{model}} --goal {goal} --input-mode chosen"
        yield f"tradeoff {{model}} --goal {goal}"
    for goal in ("current", "attractor"):
        yield f"design {{model}} --goal {goal} --target {first} --exclude {nodes[-1]}"
        yield f"report {{model}} --goal {goal}"
    yield "design {model}"
    yield f"design {{model}} --certificate {shlex.quote(str(folder / 'pinning'))}"
    yield f"check-observable {{model}} {observe} --certificate {shlex.quote(str(folder / 'check'))}"
    yield "check-observable {model} --input-mode chosen"
    yield f"check-observable {{model}} --goal current --input-mode unknown {observe}"
    yield "design {model} --goal current --input-mode unknown"
    yield "design {model} --goal current --max-steps 500"
    yield f"design {{model}} --goal attractor --pilot {readings}"
    yield f"check-observable {{model}} --goal current --input-mode chosen --max-steps 200 {observe}"
    yield "design {model} --goal attractor --variants knockouts"
    yield f"report {{model}} --goal steady --target {first} --variants knockouts --variant-mode hidden"
    yield f"fates {{model}} --variants knockouts {observe}"
    yield f"classify {{model}} {readings} --variants knockouts --variant-mode hidden"
    yield f"design {{model}} --best-effort --candidates {','.join(nodes[::4])}"
    yield f"design {{model}} --goal steady --spare 1 --best-effort -o {shlex.quote(str(folder / 'key.svg'))}"
    yield f"report {{model}} --spare 1 --best-effort --target {first} --format pdf"
    yield f"check-observable {{model}} --spare 1 {observe}"
    yield "draw {model}"
    yield "draw {model} --as-is --format png"
    yield "draw {model} --goal current"
    yield f"draw {{model}} --goal attractor --target {first} --width 85"
    yield "draw {model} --as-is --whole --width 175 --format pdf"
    yield "fates {model}"
    yield "fates {model} --format png"
    yield "fates {model} --width 85 --format pdf"
    yield f"fates {{model}} --goal steady {observe}"
    yield f"simulate {{model}} --goal attractor --cells {_ROWS} {observe}"
    yield f"simulate {{model}} --steps {_ROWS} {observe}"
    yield f"reconstruct {{model}} {readings} --max-errors 2 {observe}"
    yield f"classify {{model}} {readings}"
    yield f"classify {{model}} {readings} --nearest --format html"


def _runs_with_many_mutants(scratch: Path) -> list[Run]:
    """Return the runs on five toggle switches and what they drive, with as many mutants as are allowed."""
    generator, size, switches = random.Random(0), 100, 10
    rules = [f"x{i}, !x{i ^ 1}" for i in range(switches)]
    for i in range(switches, size):
        one, other = generator.sample(range(i), 2)
        rules.append(f"x{i}, x{one} {generator.choice('&|')} !x{other}")
    rows = ["variant,node,level"]
    for number in range(MAX_VARIANTS):
        rows += (f"m{number},x{i},{generator.randrange(2)}" for i in generator.sample(range(size - 2), 2))
    model, table = _written(scratch / "mutants.bnet", rules), _written(scratch / "mutants.csv", rows)
    observe, readings = _with_readings(bnsense.load(model).nodes, _folder_for(model, scratch))
    every = [
        "design {model} --goal attractor",
        "design {model} --goal steady --format json",
        f"check-observable {{model}} --goal attractor {observe}",
        "design {model} --spare 1 --best-effort --candidates x0,x2,x4,x20",
        "tradeoff {model} --goal attractor",
        "report {model} --goal attractor",
        "draw {model} --goal attractor",
        "fates {model}",
        "fates {model} --format svg",
        f"fates {{model}} --goal steady {observe}",
        f"simulate {{model}} --goal attractor --cells {_ROWS} {observe}",
        f"classify {{model}} {readings}",
        f"classify {{model}} {readings} --goal steady --nearest --format html",
    ]
    flags = f"--target x{size - 1},x{size - 2} --variants {shlex.quote(str(table))} --variant-mode"
    # Pinning refuses variants as soon as they have been read.
    reading = f"design {{model}} --goal attractor --method pinning {flags} known"
    return [
        Run(model, f"{words} {flags} {mode}", limit, reading)
        for words in every
        for mode in ("known", "hidden")
        for limit in (_SHORTEST_LIMIT, _LIMIT_PAST_THE_MERGING)
    ]


def _written(path: Path, lines: Iterable[str]) -> Path:
    path.write_text("".join(f"{line}\n" for line in lines))
    return path


def _folder_for(model: Path, scratch: Path) -> Path:
    folder = scratch / f"{model.stem}-tables"
    folder.mkdir(exist_ok=True)
    return folder


def _runs(model: Path, limit: float, scratch: Path, only: tuple[str, ...] = ("",)) -> list[Run]:
    every = commands(bnsense.load(model).nodes, _folder_for(model, scratch))
    return [Run(model, words, limit) for words in every if words.startswith(only)]


def all_runs(bench: Bench) -> list[Run]:
    runs = _runs_with_many_mutants(bench.scratch)
    for networks, limit in ((heavy_shapes(), _SHORTEST_LIMIT), (shapes(_SIZE), _SHORT_LIMIT)):
        for name, lines in networks.items():
            runs += _runs(_written(bench.scratch / f"{name}.bnet", lines), limit, bench.scratch)
    for model in (model for model in bench.models if model.name.startswith(_HARD_MODELS)):
        runs += _runs(model, _SHORT_LIMIT, bench.scratch)
        runs += _runs(model, _LONG_LIMIT, bench.scratch, only=("design {model} --goal current", "report"))
    return runs


def _timed(run: Run) -> tuple[float, bool]:
    """Return the seconds of the whole process, and whether it ended without a fault of bnsense."""
    line = f"{BNSENSE} {run.words.format(model=shlex.quote(str(run.model)))} --timeout {run.limit}"
    started = time.perf_counter()
    try:
        done = subprocess.run(
            shlex.split(line), capture_output=True, timeout=run.limit + _SECONDS_UNTIL_KILLED
        )
    except subprocess.TimeoutExpired:
        return time.perf_counter() - started, True
    return time.perf_counter() - started, done.returncode >= 0 and b"internal error" not in done.stderr


def sweep(bench: Bench) -> None:
    runs = all_runs(bench)
    readers = {run.model: Run(run.model, run.reading, 0) for run in runs}
    reading = {model: _timed(reader)[0] for model, reader in readers.items()}
    with ThreadPoolExecutor(2) as pool:
        timings = list(pool.map(_timed, runs))
    overruns: dict[float, list[tuple[float, str]]] = {}
    for run, (seconds, is_sound) in zip(runs, timings):
        overrun, name = seconds - reading[run.model] - run.limit, run.words.format(model=run.model.name)[:100]
        overruns.setdefault(run.limit, []).append((overrun, name))
        bench.require(is_sound, f"{name} crashed")
        allowed = _SHARE_OF_GRACE * run.limit + _SECONDS_OF_GRACE
        bench.aim(overrun <= allowed, f"{name} ran {overrun:.1f} s past its limit of {run.limit} s")
    for limit, own in overruns.items():
        say(
            f"worst overrun of {len(own)} commands with a limit of {limit} s",
            "{:.2f} s: {}".format(*max(own)),
        )
