"""Markers beside AEON's minimal trap spaces and attractors, and the speed of `classify`."""

from __future__ import annotations

import multiprocessing
import random
import statistics
import time
from collections import defaultdict
from functools import reduce
from itertools import islice
from multiprocessing.connection import Connection
from operator import or_
from pathlib import Path
from shlex import quote

import bnsense
from benchmarks.bench import BNSENSE, Bench, say, timed

_AEON_SECONDS = 5
# AEON holds millions of spaces in one diagram, and lists them slowly.
_SPACES_LISTED = 20_000


def _ask_aeon(path: Path, pipe: Connection) -> None:
    """Send the time for the minimal trap spaces, then the spaces, then whether the attractors match."""
    import biodivine_aeon as aeon

    rules = bnsense.load(path, input_mode="hidden").rules
    text = "".join(
        f"{node}, {({'0': 'false', '1': 'true'}).get(rule, rule)}\n" for node, rule in rules.items()
    )
    network = aeon.BooleanNetwork.from_bnet(text).infer_valid_graph()
    context = aeon.SymbolicSpaceContext(network)
    graph = aeon.AsynchronousGraph(network, context)
    pipe.send(None)
    started = time.perf_counter()
    spaces = aeon.TrapSpaces.minimal_symbolic(context, graph)
    pipe.send(time.perf_counter() - started)
    listed = islice(spaces.spaces(), _SPACES_LISTED)
    pipe.send([space.to_named_dict() for space in listed])
    # Each minimal trap space holds an attractor, so equal counts mean a match one to one.
    pipe.send(len(aeon.Attractors.attractors(graph)) == spaces.cardinality())


def _compare(path: Path) -> tuple[float, float, bool, bool | None] | None:
    """Return AEON's time and ours, whether the markers tell its spaces apart, and whether its
    attractors match.
    """
    pipe, far_end = multiprocessing.Pipe()
    process = multiprocessing.get_context("fork").Process(target=_ask_aeon, args=(path, far_end))
    process.start()
    answers = []
    for limit in (60, _AEON_SECONDS, 60, _AEON_SECONDS):
        if not pipe.poll(limit):
            break
        answers.append(pipe.recv())
    process.kill()
    process.join()
    if len(answers) < 3:
        return None
    started = time.perf_counter()
    design = bnsense.design(bnsense.load(path), goal="attractor", timeout=20)
    seconds = time.perf_counter() - started
    looks = defaultdict(list)
    for space in answers[2]:
        looks[tuple(map(space.get, design.network.inputs))].append(
            [space.get(sensor.name) for sensor in design.sensors or ()]
        )
    return answers[1], seconds, all(map(_all_apart, looks.values())), (*answers, None)[3]


def _all_apart(readings: list[list[bool | None]]) -> bool:
    """Each reading is a bit of these integers."""
    everything = (1 << len(readings)) - 1
    having = [
        {value: sum(1 << row for row, own in enumerate(column) if own == value) for value in (False, True)}
        for column in zip(*readings)
    ]
    return all(
        reduce(or_, (rows[not value] for rows, value in zip(having, reading) if value is not None), 1 << row)
        == everything
        for row, reading in enumerate(readings)
    )


def beside_aeon(bench: Bench) -> None:
    results = {path.stem: result for path in bench.models if (result := _compare(path))}
    theirs, ours, apart, matches = zip(*results.values())
    for model in (model for model, result in results.items() if not result[2]):
        bench.require(False, f"{model}: the markers confuse two of AEON's trap spaces")
    say("told apart", f"{sum(apart)} of the {len(results)} models that AEON finishes in {_AEON_SECONDS} s")
    say("time", f"{sum(ours):.1f} s against {sum(theirs):.1f} s: {sum(ours) / sum(theirs):.2f} times")
    say("median ratio", f"{statistics.median(mine / other for mine, other in zip(ours, theirs)):.2f}")
    say(
        "attractors match one to one",
        f"{matches.count(True)} of the {len(matches) - matches.count(None)} finished",
    )


def many_cells(bench: Bench) -> None:
    model = next((path for path in bench.models if path.name.startswith("179")), None)
    if model is None:
        say("classify", "skipped: no model 179")
        return
    network, generator = bnsense.load(model, input_mode="hidden"), random.Random(0)
    read = generator.sample(network.nodes, 20)
    cells = bnsense.simulate(network, 1999, goal="attractor", observe=read)
    table = bench.scratch / "cells.csv"
    for count in (100_000, 1_000_000):
        with table.open("w") as stream:
            print("cell", *cells.columns, sep=",", file=stream)
            for number in range(count):
                values = ("" if generator.random() < 0.1 else value for value in generator.choice(cells.rows))
                print(f"c{number}", *values, sep=",", file=stream)
        for form in ("csv", "json") if count == 100_000 else ("csv",):
            command = (
                f"{BNSENSE} classify {quote(str(model))} {quote(str(table))} --input-mode hidden "
                f"--format {form}"
            )
            say(f"{count:,} cells, {form}", timed(command))
