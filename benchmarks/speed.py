"""Pinning beside its peers, and as networks grow."""

from __future__ import annotations

from itertools import pairwise
from shlex import join, quote, split

from benchmarks.bench import BNSENSE, PYTHON, TCELL, Bench, say, side_by_side
from bnsense.formats.models.registry import read_model

_AEON = """import sys
from biodivine_aeon import BooleanNetwork
for path in sys.argv[1:]:
    BooleanNetwork.from_bnet(open(path).read()).infer_valid_graph()"""
_AEON_FILES = _AEON.replace("from_bnet(open(path).read())", "from_file(path)")
_IMPORTS = "import click, networkx, rich.console, rich.table"


def beside_peers(bench: Bench) -> None:
    paths = join(map(str, bench.models))
    for what, ours, peer, rounds in (
        (f"{len(bench.models)} models, beside AEON", f"{paths} --format json", f"{quote(_AEON)} {paths}", 5),
        ("T-cell, beside the imports", quote(str(TCELL)), quote(_IMPORTS), 15),
    ):
        mine, theirs = side_by_side([f"{BNSENSE} design {ours}", f"{PYTHON} -c {peer}"], rounds)
        say(what, f"{mine} against {theirs}: {mine.seconds / theirs.seconds:.2f} times")


def drawing(bench: Bench) -> None:
    """A picture when Graphviz comes from the cache, and when there can be no cache."""
    draw = f"{BNSENSE} draw {quote(str(TCELL))}"
    writable, below_a_file = bench.scratch / "cache", TCELL / "cache"
    commands = [f"XDG_CACHE_HOME={quote(str(folder))} {draw}" for folder in (writable, below_a_file)]
    cached, compiled = side_by_side(commands, 7)
    say("the T-cell", f"{cached} with the cache, and {compiled} without")


def sbml(bench: Bench) -> None:
    folder = bench.folder.resolve()
    files = sorted(folder.glob("models/*/model.sbml")) or sorted(folder.parent.glob("published/*.sbml"))
    paths = join(str(path) for path in files if not read_model(str(path)).model.levels)
    if not paths:
        say("SBML", "skipped: there are no such files")
        return
    mine, theirs = side_by_side(
        [f"{BNSENSE} design {paths} --format json", f"{PYTHON} -c {quote(_AEON_FILES)} {paths}"], 5
    )
    say(
        f"{len(split(paths))} Boolean SBML files, beside AEON",
        f"{mine} against {theirs}: {mine.seconds / theirs.seconds:.1f} times",
    )


def at_scale(bench: Bench) -> None:
    sizes = 10_000, 100_000, 1_000_000
    designs = [f"{BNSENSE} design {quote(str(bench.generated(size)))}" for size in sizes]
    costs = side_by_side([f"{design} --format json" for design in designs], 3)
    say(f"{sizes[0]:,} nodes", costs[0])
    for size, (before, cost) in zip(sizes[1:], pairwise(costs)):
        growth = f"{cost.seconds / before.seconds:.1f} and {cost.megabytes / before.megabytes:.1f} times"
        say(f"{size:,} nodes", f"{cost}: {growth}")
    for coupling in ("direct", "xor"):
        design = f"{designs[1]} --coupling {coupling} --format bnet"
        alone, piped = side_by_side([design, f"{design} | {BNSENSE} check-observable"], 3)
        ratio = piped.seconds / alone.seconds
        say(f"design | check, 100,000 nodes, {coupling}", f"{piped} against {alone}: {ratio:.1f} times")
